//! The SAFE scheme as an ordinary method, in two or three dimensions, on edges or on nodes.

use std::sync::Arc;

use super::forms::{Differences, Forms, plain_differences};
use super::medium::{Flow, MAX_COEFFICIENT, checked};
use super::sweeps::{Sweeps, sweep};
use super::symbols::Smoother;
use super::weights::{Weights, largest, least_weight, snapped};
use crate::formula::{Formula, Scope};
use crate::method::{Auxiliary, Cycle, Discretization, Interpolation, Medium, Method, Stencil, Step, Transfer};
use crate::spelling::choose;
use crate::{Error, Result};

/// The most by which diffusion or convection may outweigh the reaction on a cell; past it, double-double runs out.
const MAX_DOMINANCE: f64 = 1e22;

/// Where the unknowns lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Form {
    Nodes,
    Edges,
}

/// One level.
pub(crate) struct Scheme {
    dimension: usize,
    form: Form,
    unknowns: Forms,
    gamma: f64,
    flow: Flow,
    /// ε and β, unless they vary in space.
    uniform: Option<(f64, [f64; 3])>,
    smoother: Smoother,
    sweeps: Sweeps,
    cycle: Cycle,
}

impl Smoother {
    /// The nodal scheme has no kernel to correct.
    pub(crate) fn named(form: Form, name: &str) -> Result<Self> {
        let all = [("downwind", Self::Downwind), ("hybrid", Self::Hybrid), ("hiptmair", Self::Hiptmair)];
        choose("smoother", name, &all[..if form == Form::Edges { 3 } else { 1 }]).copied()
    }
}

impl Scheme {
    /// Reads the parameters `eps`, `gamma`, `h` and `beta1`, `beta2`, …. The cells are `growth` times as wide as `h`.
    pub fn new(
        scope: &Scope,
        growth: f64,
        dimension: usize,
        form: Form,
        smoother: Smoother,
        sweeps: Sweeps,
        cycle: Cycle,
    ) -> Result<Self> {
        let constant = |name: &str, least: f64| {
            checked(name, scope.get(name).map_err(|e| e.under("parameters"))?, least, String::new)
        };
        let function = |name: &str, least: f64| {
            let formula = Formula::parse(name)?;
            let value = if scope.varies(&formula) { None } else { Some(constant(name, least)?) };
            Ok((scope.function(&formula).map_err(|e| e.under(name).under("parameters"))?, value))
        };
        let (eps, uniform_eps) = function("eps", 0.0)?;
        let beta = ["beta1", "beta2", "beta3"][..dimension].iter().map(|name| function(name, -MAX_COEFFICIENT));
        let (beta, uniform_beta): (Vec<_>, Vec<_>) = beta.collect::<Result<_>>()?;
        let uniform_beta = uniform_beta.into_iter().collect::<Option<Vec<f64>>>();
        let uniform_beta =
            uniform_beta.map(|beta| snapped(std::array::from_fn(|axis| beta.get(axis).copied().unwrap_or(0.0))));
        let gamma = constant("gamma", if form == Form::Nodes { 0.0 } else { 1e-20 })?;
        let h = growth * constant("h", 1e-12)?;

        let uniform = uniform_eps.zip(uniform_beta);
        if uniform
            .is_some_and(|(eps, beta)| form == Form::Edges && eps + largest(beta) * h > MAX_DOMINANCE * gamma * h * h)
        {
            let cause =
                format!("(ε + |β|h)/(γh²) exceeds {MAX_DOMINANCE:e}, where rounding would swamp the reaction term");
            return Err(Error::input(cause).under("parameters"));
        }
        let unknowns = Forms::conforming(dimension, i32::from(form == Form::Edges), 0);
        let fields = match form {
            Form::Nodes => unknowns.fields(&["u"]),
            Form::Edges => {
                [unknowns.fields(&["u1", "u2", "u3"]), Forms::conforming(dimension, 0, 0).fields(&["potential"])]
                    .concat()
            }
        };
        let flow = Flow { eps, beta, fields, h, is_followed: matches!(sweeps, Sweeps::Aligned(_)) };
        Ok(Self { dimension, form, unknowns, gamma, flow, uniform, smoother, sweeps, cycle })
    }

    /// The method with these levels.
    pub fn method(levels: &[Self], galerkin: bool) -> Result<Method> {
        let is_alike = |level: &Self| {
            level
                .cycle
                .coarsening
                .factors()
                .is_some_and(|factors| factors[..level.dimension].iter().all(|&c| c == factors[0]))
        };
        if !levels.iter().all(is_alike) {
            return Err(Error::input("the SAFE scheme has square cells, so it coarsens alike in every direction")
                .under("cycle.coarsening"));
        }
        levels[0].with_levels(levels, galerkin)
    }

    fn with_levels(&self, levels: &[Self], galerkin: bool) -> Result<Method> {
        if galerkin && levels.iter().any(|level| level.uniform.is_none()) {
            return Err(Error::input("with coefficients that vary in space, every level is discretised afresh")
                .under("cycle.coarse"));
        }
        let (h, unknowns) = (self.flow.h, self.unknowns.indices());
        let mut method = Method::new(self.dimension, self.flow.fields.clone(), unknowns.len(), self.cycle);
        method.add_levels(levels, galerkin)?;
        // An edge's unknown is its line integral, h times the value.
        let length = if self.form == Form::Edges { h } else { 1.0 };
        let mass = self.unknowns.mass(h)?;
        method.load = mass.scaled(length);
        method.components.iter_mut().for_each(|component| component.values = component.values.scaled(length.recip()));
        (method.mesh, method.exact) = (Some([h; 3]), true);
        method.lattice =
            method.lattice.stretched(std::array::from_fn(|axis| if axis < self.dimension { h } else { 1.0 }));

        method.operators =
            vec![("K".into(), self.unknowns.stiffness(h, &self.fitted(h, false, false))?), ("M".into(), mass)];
        let single = |orthant: usize| (format!("sweep-{}", orthant + 1), vec![sweep(&unknowns, orthant, false)]);
        method.smoothers = [("downwind".into(), vec![self.downwind()])]
            .into_iter()
            .chain((0..1 << self.dimension).map(single))
            .collect();
        if self.form == Form::Edges {
            let operator = &method.levels[0].operator;
            let gradient = self.gradient(&plain_differences());
            let flux = if self.smoother == Smoother::Hiptmair {
                gradient.clone()
            } else {
                self.gradient(&self.fitted(h, true, false))
            };
            let auxiliary = gradient.transposed().times(operator)?.times(&flux)?;
            method.operators.extend([
                ("Gt".into(), gradient.transposed()),
                ("G".into(), gradient),
                ("J".into(), flux),
                ("aux".into(), auxiliary),
            ]);
            let correction = self.kernel_correction(h, operator)?;
            method.smoothers.push(("hybrid".into(), vec![self.downwind(), correction.clone(), self.downwind()]));
            method.smoothers.push(("kernel-correction".into(), vec![correction]));
        }
        Ok(method)
    }

    /// The fitted differences in cells or on edges. With `limiting`, ε = 0 means the limit ε → 0.
    fn fitted(&self, h: f64, on_edges: bool, limiting: bool) -> Differences {
        let Some((eps, beta)) = self.uniform else { return self.flow.differences(on_edges) };
        let b = beta.map(|beta| beta * h);
        let floor = if limiting { least_weight(b) } else { 0.0 };
        b.map(|b| Weights::new(eps, b, floor)).map(|weights| [(weights.behind, None), (weights.ahead, None)])
    }

    /// G, or J with fitted differences.
    fn gradient(&self, differences: &Differences) -> Stencil {
        Forms::conforming(self.dimension, 0, self.dimension).derivative(&self.unknowns, differences)
    }

    fn sweeps_over(&self, fields: &[usize]) -> Vec<Step> {
        self.sweeps.steps(fields, self.dimension, self.uniform.map(|(_, beta)| beta))
    }

    fn downwind(&self) -> Step {
        Step::Group(self.sweeps_over(&self.unknowns.indices()))
    }

    fn kernel_correction(&self, h: f64, operator: &Stencil) -> Result<Step> {
        let gradient = self.gradient(&plain_differences());
        let flux = if self.smoother == Smoother::Hiptmair {
            gradient.clone()
        } else {
            self.gradient(&self.fitted(h, true, true))
        };
        // The correction does not depend on the scale of J, and at unit scale nothing underflows.
        let flux = flux.scaled(flux.magnitude().recip());
        let space = Auxiliary::new(operator, flux, gradient.transposed(), vec![self.dimension])?;
        Ok(Step::Auxiliary(Arc::new(Auxiliary { steps: self.sweeps_over(&space.fields), ..space })))
    }
}

impl Discretization for Scheme {
    fn unknowns(&self) -> Vec<usize> {
        self.unknowns.indices()
    }

    fn cycle(&self) -> Cycle {
        self.cycle
    }

    fn operator(&self) -> Result<Stencil> {
        let h = self.flow.h;
        self.unknowns.stiffness(h, &self.fitted(h, false, true))?.plus(&self.unknowns.mass(h)?.scaled(self.gamma))
    }

    fn smoothers(&self, operator: &Stencil) -> Result<[Vec<Step>; 2]> {
        let steps = match self.smoother {
            Smoother::Downwind => vec![self.downwind()],
            _ => vec![self.downwind(), self.kernel_correction(self.flow.h, operator)?, self.downwind()],
        };
        Ok([steps.clone(), steps])
    }

    fn transfer(&self, _: &Stencil, _: &Self) -> Result<Transfer> {
        let fields = &self.flow.fields[..self.unknowns.indices().len()];
        let restriction = Interpolation::Integral.weights(fields, self.cycle.coarsening)?;
        Ok(Transfer { prolongation: restriction.transposed(), restriction, coarsening: self.cycle.coarsening })
    }

    fn medium(&self) -> Option<Arc<dyn Medium>> {
        self.uniform.is_none().then(|| Arc::new(self.flow.clone()) as Arc<dyn Medium>)
    }
}
