//! Named formulas that refer to each other, and the values of formulas over them.

use std::cell::Cell;
use std::sync::Arc;

use num_complex::Complex64;

use super::Formula;
use super::arithmetic::{Fault, as_real, finite};
use super::name::Name;
use super::order::dependency_order;
use super::spatial::{Compiler, SpatialFunction};
use super::table::{Binding, NameTable};
use super::tree::Tree;
use crate::spelling::excerpt;
use crate::{Error, Result};

/// Up to 2⁵³ a float holds every whole number.
const MAX_COUNT: f64 = (1_u64 << 53) as f64;

/// An ordered set of parameters. A change that fails leaves it as it was.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scope {
    table: Arc<NameTable>,
    formulas: Vec<Formula>,
    /// The parameters that each formula refers to.
    uses: Vec<Vec<usize>>,
    /// Each parameter after those it uses.
    order: Vec<usize>,
    values: Vec<Evaluated>,
}

#[derive(Clone, Copy, Debug)]
enum Evaluated {
    /// Perhaps infinite, so that giving a name to part of `1/exp(1000)` does not change its value.
    Number(Complex64),
    /// It depends on the coordinates.
    Varying,
    /// An error only once it is used: `h/eps` may stand idle while eps = 0.
    Undefined {
        fault: Fault,
        /// The parameter at fault, if it is not the formula itself.
        culprit: Option<usize>,
    },
}

impl Scope {
    pub(crate) fn new(parameters: impl IntoIterator<Item = (String, Formula)>) -> Result<Self> {
        let mut table = NameTable::default();
        let mut formulas = Vec::new();
        for (name, formula) in parameters {
            table.push(&name)?;
            formulas.push(formula);
        }
        Self::evaluated(Arc::new(table), formulas)
    }

    fn evaluated(table: Arc<NameTable>, formulas: Vec<Formula>) -> Result<Self> {
        let bind = |(index, formula)| table.bind(formula).map_err(|error| error.under(table.name(index)));
        let bindings = formulas.iter().enumerate().map(bind).collect::<Result<Vec<_>>>()?;
        let uses: Vec<Vec<usize>> = bindings.iter().map(|bindings| parameters_among(bindings).collect()).collect();
        let order = dependency_order(&uses, |index| table.name(index))?;
        let mut scope = Self { table, values: vec![Evaluated::Varying; formulas.len()], formulas, uses, order };
        for &index in &scope.order {
            scope.values[index] = scope.evaluate(&scope.formulas[index], &bindings[index]);
        }
        Ok(scope)
    }

    /// The parameter's name as it was defined, given any spelling of it.
    pub(crate) fn resolve_name(&self, name: &str) -> Result<&str> {
        Ok(self.table.name(self.table.find(&Name::new(name))?))
    }

    /// The same, without the cost of a message where there is none.
    pub(crate) fn find_name(&self, name: &str) -> Option<&str> {
        self.table.lookup(&Name::new(name)).map(|index| self.table.name(index))
    }

    /// Whether a parameter is spelt exactly so. `H` does not define `h`.
    pub(crate) fn defines(&self, name: &str) -> bool {
        self.table.defines(name)
    }

    /// The parameters in the order of their definition.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (&str, &Formula)> {
        self.formulas.iter().enumerate().map(|(index, formula)| (self.table.name(index), formula))
    }

    /// Sets several parameters at once, so that only the final state has to be free of circles.
    pub(crate) fn set_all(&mut self, changes: impl IntoIterator<Item = (impl AsRef<str>, Formula)>) -> Result<()> {
        let mut formulas = self.formulas.clone();
        let mut is_set = vec![false; formulas.len()];
        for (name, formula) in changes {
            let index = self.table.find(&Name::new(name.as_ref()))?;
            if is_set[index] {
                return Err(Error::input("this parameter is set twice").under(self.table.name(index)));
            }
            (formulas[index], is_set[index]) = (formula, true);
        }
        *self = Self::evaluated(self.table.clone(), formulas)?;
        Ok(())
    }

    /// Adds a parameter or replaces it. Letter case counts here, so defining `h` leaves an `H` alone.
    pub(crate) fn define(&mut self, name: impl AsRef<str>, formula: Formula) -> Result<()> {
        let (mut table, mut formulas) = (self.table.clone(), self.formulas.clone());
        if let Some(index) = table.same_name(&Name::new(name.as_ref())) {
            formulas[index] = formula;
        } else {
            Arc::make_mut(&mut table).push(name.as_ref())?;
            formulas.push(formula);
        }
        *self = Self::evaluated(table, formulas)?;
        Ok(())
    }

    /// Writes numbers in place of some parameters, in the formulas of `names` and of all that these depend on.
    pub(crate) fn write_into(&mut self, names: &[String], numbers: &[(&str, f64)]) -> Result<()> {
        let indices = names.iter().map(|name| self.table.find(&Name::new(name))).collect::<Result<Vec<usize>>>()?;
        let replacement = |(variable, binding): (usize, Binding)| {
            let is_meant = |name: &str| matches!(binding, Binding::Parameter(index) if self.table.name(index) == name);
            let number = numbers.iter().find(|(name, _)| is_meant(name));
            number.map_or(Tree::Variable(variable), |&(_, value)| Tree::Constant(value.into()))
        };
        let mut formulas = self.formulas.clone();
        for (formula, _) in formulas.iter_mut().zip(self.with_all_used(indices)).filter(|(_, is_chosen)| *is_chosen) {
            let replacements: Vec<Tree> = self.table.bind(formula)?.into_iter().enumerate().map(replacement).collect();
            let tree = formula.0.tree.substitute(&replacements);
            *formula = Formula::with_own_names(&formula.0.text, &tree, &formula.0.names);
        }
        *self = Self::evaluated(self.table.clone(), formulas)?;
        Ok(())
    }

    pub(crate) fn value(&self, formula: &Formula) -> Result<Complex64> {
        self.number(formula, self.evaluate(formula, &self.table.bind(formula)?))
    }

    pub(crate) fn real(&self, formula: &Formula) -> Result<f64> {
        require_real(formula, self.value(formula)?)
    }

    /// The real value of a parameter. An error in its formula is placed under its name.
    pub(crate) fn get(&self, name: &str) -> Result<f64> {
        let index = self.table.find(&Name::new(name))?;
        let formula = &self.formulas[index];
        let real = self.number(formula, self.values[index]).and_then(|value| require_real(formula, value));
        real.map_err(|error| error.under(self.table.name(index)))
    }

    /// The value as a whole number from 0 up. It forgives round-off, as in `0.1*3*10`.
    pub(crate) fn count(&self, formula: &Formula) -> Result<usize> {
        let value = self.real(formula)?;
        let whole = value.round();
        let flaw = if value < 0.0 || (value - whole).abs() > (4.0 * f64::EPSILON * whole).min(1e-9) {
            "is not a whole number from 0 up"
        } else if whole > MAX_COUNT.min(usize::MAX as f64) {
            "is too large for a count"
        } else {
            return Ok(whole as usize);
        };
        let computed = Formula::from(value);
        let aside = if computed == *formula { String::new() } else { format!(" = {computed}") };
        Err(Error::input(format!("{}{aside} {flaw}", quoted(formula))))
    }

    /// Whether the formula names a coordinate, itself or through parameters.
    pub(crate) fn varies(&self, formula: &Formula) -> bool {
        formula.0.names.iter().any(|name| self.table.binding(name).is_ok_and(|binding| self.is_varying(binding)))
    }

    /// Whether a name in a formula stands for something that varies in space, or why it stands for nothing.
    pub(super) fn name_varies(&self, name: &str) -> Result<bool> {
        Ok(self.is_varying(self.table.binding(&Name::new(name))?))
    }

    /// The formula as a function of the coordinates. A constant without a value is an error.
    pub(crate) fn function(&self, formula: &Formula) -> Result<SpatialFunction> {
        let bindings = self.table.bind(formula)?;
        if !self.varies(formula) {
            return Ok(Compiler::default().finish(Tree::Constant(self.value(formula)?)));
        }
        let is_needed = self.with_all_used(parameters_among(&bindings));

        let mut compiler = Compiler::default();
        let mut parameters = vec![Tree::Undefined(Fault::NotFinite); self.formulas.len()];
        for &index in self.order.iter().filter(|&&index| is_needed[index]) {
            parameters[index] = match self.values[index] {
                Evaluated::Number(value) => Tree::Constant(value),
                Evaluated::Undefined { fault, .. } => Tree::Undefined(fault),
                Evaluated::Varying => compiler.share(self.substitute(&self.formulas[index], &parameters)?),
            };
        }
        let result = self.substitute(formula, &parameters)?;
        if result.is_constant()
            && let Err(fault) = result.evaluate(&|_| Err(Fault::NotFinite)).and_then(finite)
        {
            return Err(Error::input(format!("{} {fault}", quoted(formula))));
        }
        Ok(compiler.finish(result))
    }

    /// For each parameter, whether it is one of these or they depend on it.
    fn with_all_used(&self, parameters: impl IntoIterator<Item = usize>) -> Vec<bool> {
        let mut is_needed = vec![false; self.formulas.len()];
        parameters.into_iter().for_each(|index| is_needed[index] = true);
        for &index in self.order.iter().rev() {
            if is_needed[index] {
                self.uses[index].iter().for_each(|&used| is_needed[used] = true);
            }
        }
        is_needed
    }

    fn substitute(&self, formula: &Formula, parameters: &[Tree]) -> Result<Tree> {
        let replacement = |binding| match binding {
            Binding::Parameter(index) => parameters[index].clone(),
            Binding::Coordinate(axis) => Tree::Variable(axis),
            Binding::ImaginaryUnit => Tree::Constant(Complex64::I),
        };
        let replacements: Vec<_> = self.table.bind(formula)?.into_iter().map(replacement).collect();
        Ok(formula.0.tree.substitute(&replacements))
    }

    fn is_varying(&self, binding: Binding) -> bool {
        match binding {
            Binding::Parameter(index) => matches!(self.values[index], Evaluated::Varying),
            Binding::Coordinate(_) => true,
            Binding::ImaginaryUnit => false,
        }
    }

    fn evaluate(&self, formula: &Formula, bindings: &[Binding]) -> Evaluated {
        if bindings.iter().any(|&binding| self.is_varying(binding)) {
            return Evaluated::Varying;
        }
        let blamed = Cell::new(None);
        let variable = |variable: usize| {
            let Binding::Parameter(index) = bindings[variable] else { return Ok(Complex64::I) };
            match self.values[index] {
                Evaluated::Number(value) => Ok(value),
                Evaluated::Varying => Err(Fault::NotFinite),
                Evaluated::Undefined { fault, culprit } => {
                    blamed.set(culprit.or(Some(index)));
                    Err(fault)
                }
            }
        };
        match formula.0.tree.evaluate(&variable) {
            Ok(value) => Evaluated::Number(value),
            Err(fault) => Evaluated::Undefined { fault, culprit: blamed.get() },
        }
    }

    fn number(&self, formula: &Formula, value: Evaluated) -> Result<Complex64> {
        let flaw = match value {
            Evaluated::Number(value) if value.is_finite() => return Ok(value),
            Evaluated::Number(_) => Fault::NotFinite.to_string(),
            Evaluated::Varying => "depends on the coordinates x, y, z, but a constant is needed here".to_owned(),
            Evaluated::Undefined { fault, culprit: None } => fault.to_string(),
            Evaluated::Undefined { fault, culprit: Some(index) } => {
                format!("has no value, because {} = {} {fault}", self.table.name(index), quoted(&self.formulas[index]))
            }
        };
        Err(Error::input(format!("{} {flaw}", quoted(formula))))
    }
}

fn parameters_among(bindings: &[Binding]) -> impl Iterator<Item = usize> {
    bindings.iter().filter_map(|binding| if let Binding::Parameter(index) = binding { Some(*index) } else { None })
}

fn require_real(formula: &Formula, value: Complex64) -> Result<f64> {
    as_real(value).ok_or_else(|| Error::input(format!("{} is complex, but a real number is needed", quoted(formula))))
}

fn quoted(formula: &Formula) -> String {
    format!("`{}`", excerpt(&formula.0.text))
}
