//! Analyses that are asked for with plain numbers.
//!
//! Each type here is a view of a [command](super::command), and each method makes that command and runs it. A new
//! option goes to the command alone.

use super::command::text::{Assignment, Range, Span, Syntax};
use super::command::{Cells, Export, Given, Map, Scaled, Solve, Sweep, Tune, Validate, Varied};
use super::{
    Assembly, Basis, Boundary, Factor, FrequencyMap, Krylov, Landscape, MapValue, Objective, Sampling, Solution,
    Tuning, Validation,
};
use crate::{Boundaries, Case, Result};

/// The options of [`Case::map`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MapOptions {
    /// What to show.
    pub value: MapValue,
    /// The basis of the entries.
    pub basis: Basis,
    /// The range of each axis. By default [−π/2, 3π/2], or the base frequencies where harmonics are coupled. A map
    /// with [`zones`](FrequencyMap::zones) takes components of the wave vector, and by default shows the Brillouin zone.
    pub window: Option<Vec<(f64, f64)>>,
    /// The intervals along each axis, which has one sample more. By default 256, or fewer for a large symbol.
    pub resolution: Option<usize>,
    /// In three dimensions, the component of θ that is held fixed, counted from 1, and its value. By default θ₃ = 0.
    pub slice: Option<(usize, f64)>,
}

/// The options of [`Case::tune`].
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TuneOptions {
    /// Up to 16 parameters, each with its lower and upper bound.
    pub vary: Vec<(String, f64, f64)>,
    /// The factor to minimise.
    pub objective: Objective,
    /// Parameters or options with lists of values. The worst of all their combinations is minimised.
    pub worst_over: Vec<(String, Vec<String>)>,
}

/// The options of [`Case::validate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ValidationOptions {
    /// Cells a side. Unlike in a solve, `h` stays as it is. By default a small grid that fits the method.
    pub cells: Option<usize>,
    /// If not empty, the cells in each direction, in place of `cells`.
    pub shape: Vec<usize>,
    /// By default periodic.
    pub boundary: Boundary,
    /// If given, the conditions by direction and by field, in place of `boundary`.
    pub boundaries: Option<Boundaries>,
    /// The cycles in the residual history; by default 40.
    pub cycles: usize,
    /// The seed of the first error.
    pub seed: u64,
}

impl Default for ValidationOptions {
    fn default() -> Self {
        Self {
            cells: None,
            shape: Vec::new(),
            boundary: Boundary::Periodic,
            boundaries: None,
            cycles: Validate::CYCLES,
            seed: 0,
        }
    }
}

/// The options of [`Case::solve`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SolveOptions {
    /// By default none.
    pub krylov: Krylov,
    /// The relative residual to reach; by default 1e-8.
    pub tolerance: f64,
    /// By default 100.
    pub max_iterations: usize,
    /// Whether to give up once the residual falls far too slowly to reach the tolerance within the limit. That is a
    /// forecast, so it is off by default. The outcome is then [`IterationLimit`](crate::Outcome::IterationLimit), and [`Solution::stalled`].
    pub stop_at_stall: bool,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self {
            krylov: Krylov::None,
            tolerance: Solve::TOLERANCE,
            max_iterations: Solve::MAX_ITERATIONS,
            stop_at_stall: false,
        }
    }
}

/// Where the vector b comes from.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum RightHandSide {
    /// f = 1 in every field. Where that may have no solution, a random solution: without a Dirichlet wall, and for an
    /// enclosed flow.
    #[default]
    Standard,
    /// A formula in x, y and z for each field, or for each component of finite elements. b is the case's mass operator times their values.
    Formulas(Vec<String>),
    /// b = A x, with x uniform in (−1, 1).
    RandomSolution,
}

/// A linear system on a box of cells, whose first side has length 1.
///
/// ```
/// use lfakit::{Boundaries, Boundary::*, Case, Problem};
///
/// let mut channel = Problem::new(32);
/// (channel.shape, channel.boundaries) = (vec![32, 8], Some(Boundaries::by_direction([Periodic, Dirichlet])));
/// assert!(Case::builtin("stokes-mac")?.solve(&channel, &Default::default())?.converged);
/// # Ok::<(), lfakit::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Problem {
    /// Cells a side. This sets the parameter `h`.
    pub cells: usize,
    /// If not empty, the cells in each direction, in place of `cells`. The first sets `h`.
    pub shape: Vec<usize>,
    /// By default the case's own.
    pub boundary: Option<Boundary>,
    /// If given, the conditions by direction and by field, in place of `boundary`.
    pub boundaries: Option<Boundaries>,
    /// The right-hand side.
    pub rhs: RightHandSide,
    /// The seed of a random solution.
    pub seed: u64,
}

impl Problem {
    /// The standard problem on `cells` cells a side.
    pub fn new(cells: usize) -> Self {
        Self { cells, shape: Vec::new(), boundary: None, boundaries: None, rhs: RightHandSide::Standard, seed: 0 }
    }
}

impl Case {
    /// A map of the symbol with this name; see [`Case::symbol`]. `smoothing` shows ρ(Q Sᵛ)^(1/ν).
    ///
    /// ```
    /// let map = lfakit::Case::builtin("poisson-1d")?.with("h", 1)?.map("A", &Default::default())?;
    /// assert!((map.maximum - 4.0).abs() < 1e-12 && map.values.len() == map.axes[0].theta.len());
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn map(&self, name: &str, options: &MapOptions) -> Result<FrequencyMap> {
        let MapOptions { value, basis, window, resolution, slice } = options.clone();
        self.run_map(&Map {
            norm: value == MapValue::Norm,
            entry: if let MapValue::Entry(row, column) = value { Some(Given::of(vec![row, column])) } else { None },
            basis: Some(basis).filter(|&basis| basis != Basis::default()),
            window: window.map(|ranges| Given::of(ranges.into_iter().map(|(from, to)| range(from, to)).collect())),
            resolution,
            slice: slice.map(|(component, value)| assigned(&format!("theta{component}"), value.into())),
            ..Map::default().of(name)
        })
    }

    /// The factor at each value of a parameter, or of an option such as `pre`.
    ///
    /// ```
    /// use lfakit::{Case, Objective, Sampling};
    ///
    /// let case = Case::builtin("poisson-2d")?.with_option("smoother", "jacobi")?;
    /// let factors = case.sweep("omega", &[0.5, 0.8], Objective::Smoothing, Sampling::Supremum)?;
    /// assert!((factors[0].factor - 0.75).abs() < 1e-9 && (factors[1].factor - 0.6).abs() < 1e-9);
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn sweep(&self, name: &str, values: &[f64], objective: Objective, sampling: Sampling) -> Result<Vec<Factor>> {
        let value = Scaled { span: Span::List(values.iter().map(|&value| value.into()).collect()), log: false };
        let vary = Some(Given::of(Varied(vec![Assignment { name: name.into(), value }])));
        let sweep = Sweep { vary, ..Sweep::default().objective(objective) };
        Ok(self.curves(&sweep, sweep.axes(self)?.remove(0), sampling)?.remove(0).factors)
    }

    /// Minimises a supremum over bounded parameters. The same input always gives the same result.
    ///
    /// ```
    /// use lfakit::{Case, Objective, TuneOptions};
    ///
    /// let mut options = TuneOptions::default();
    /// options.vary = vec![("omega".into(), 0.5, 1.0)];
    /// options.objective = Objective::Smoothing;
    /// let tuning = Case::builtin("poisson-2d")?.with_option("smoother", "jacobi")?.tune(&options)?;
    /// assert!((tuning.factor - 0.6).abs() < 1e-8);
    /// assert!(tuning.parameters["omega"].as_f64().is_some_and(|omega| (omega - 0.8).abs() < 1e-8));
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn tune(&self, options: &TuneOptions) -> Result<Tuning> {
        self.run_tune(&options.command())
    }

    /// The factor around a result of [`Case::tune`], at `points` samples along each axis.
    pub fn landscape(&self, options: &TuneOptions, tuning: &Tuning, points: usize) -> Result<Landscape> {
        self.run_landscape(&options.command(), tuning, points)
    }

    /// Checks the two-grid or multigrid factor against the iteration on real matrices.
    ///
    /// ```
    /// let validation = lfakit::Case::builtin("stokes-mac")?.validate(&Default::default())?;
    /// assert!((validation.measured - validation.predicted).abs() < 1e-6);
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn validate(&self, options: &ValidationOptions) -> Result<Validation> {
        let ValidationOptions { cells, shape, boundary, boundaries, cycles, seed } = options.clone();
        let cells = if shape.is_empty() { cells.map(Cells::Each) } else { Some(Cells::Shape(shape)) };
        let validate = Validate::default().boundary(boundaries.unwrap_or(boundary.into())).cycles(cycles);
        self.run_validate(&Validate { cells, ..validate }, seed)
    }

    /// Solves a problem from zero. The cycle goes down to two cells a side, unless the option `levels` was set.
    ///
    /// Where the operator has a null space, a right-hand side outside its range is an error.
    ///
    /// ```
    /// let solution = lfakit::Case::builtin("poisson-2d")?.solve(&lfakit::Problem::new(32), &Default::default())?;
    /// assert!(solution.converged && solution.fields[0].shape == [33, 33]);
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn solve(&self, problem: &Problem, options: &SolveOptions) -> Result<Solution> {
        let Export { cells, boundary, rhs, .. } = problem.command();
        let SolveOptions { krylov, tolerance, max_iterations, stop_at_stall } = *options;
        let solve = Solve::default().krylov(krylov).max_iterations(max_iterations).stop_at_stall(stop_at_stall);
        let tolerance = Some(Given::of(tolerance.into()));
        self.run_solve(&Solve { cells, boundary, rhs, tolerance, ..solve }, problem.seed)
    }

    /// Assembles a problem.
    ///
    /// ```
    /// let assembly = lfakit::Case::builtin("poisson-2d")?.assemble(&lfakit::Problem::new(8))?;
    /// assert_eq!((assembly.matrix("A")?.rows, assembly.matrix("P")?.columns), (49, 9));
    /// # Ok::<(), lfakit::Error>(())
    /// ```
    pub fn assemble(&self, problem: &Problem) -> Result<Assembly> {
        self.run_export(&problem.command(), problem.seed)
    }
}

impl TuneOptions {
    fn command(&self) -> Tune {
        Tune {
            vary: self
                .vary
                .iter()
                .map(|(name, low, high)| assigned(name, Span::Range { range: range(*low, *high), log: false }))
                .collect(),
            worst_over: self
                .worst_over
                .iter()
                .map(|(name, values)| assigned(name, Span::List(values.clone())))
                .collect(),
            ..Tune::default().objective(self.objective)
        }
    }
}

impl Problem {
    fn command(&self) -> Export {
        let Self { cells, shape, boundary, boundaries, rhs, .. } = self.clone();
        let rhs = match rhs {
            RightHandSide::Standard => None,
            RightHandSide::Formulas(formulas) => Some(Given::of(formulas)),
            RightHandSide::RandomSolution => Some(Given::new("random-solution")),
        };
        let cells = if shape.is_empty() { Cells::Each(cells) } else { Cells::Shape(shape) };
        Export { boundary: boundaries.or(boundary.map(Into::into)), rhs, ..Export::default().cells(cells) }
    }
}

fn range(from: f64, to: f64) -> Range {
    Range(from.into(), to.into())
}

fn assigned<T: Syntax>(name: &str, value: T) -> Given<Assignment<T>> {
    Given::of(Assignment { name: name.into(), value })
}
