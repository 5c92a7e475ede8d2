//! What a solve will need, and what this machine has.

use std::fs::read_to_string;

use super::algebra::RADIUS_STEPS;
use super::domain::FiniteDomain;
use super::smoother::distinct_steps;
use crate::method::{Cell, Colour, Expression, Method, Order, Part, Schwarz, Stencil, Step, UNIT};
use crate::{Error, Result};

/// The longest and the shortest GMRES restart length.
pub(crate) const GMRES_RESTART: [usize; 2] = [100, 10];

/// An estimate of the bytes that a method takes on a grid.
pub(crate) struct Budget {
    pub needed: f64,
    /// The bytes of one vector on the finest grid.
    pub vector: f64,
    unknowns: f64,
}

impl Budget {
    pub fn new(method: &Method, domain: &FiniteDomain, complex: bool) -> Self {
        let number = if complex { 16.0 } else { 8.0 };
        let mut count: f64 = domain.cells.iter().map(|&n| f64::from(n)).product();
        let unknowns = method.unknowns.len() as f64 * count;
        let mut budget = Self { needed: 6.0 * number * unknowns, vector: number * unknowns, unknowns };
        for (index, level) in method.levels.iter().enumerate() {
            let (grid, fields) = (Costs { domain, count, number }, level.unknowns.len() as f64);
            budget.needed +=
                count * level.medium.as_ref().map_or(0.0, |medium| 8.5 * medium.coefficient_count() as f64);
            budget.needed += grid.rows(&level.operator);
            let Some(transfer) = method.transfers.get(index) else {
                budget.needed += grid.factors(fields, &level.operator);
                break;
            };
            budget.needed += grid.smoother(fields, &level.operator, &[&level.pre, &level.post]);
            count /= transfer.coarsening.volume() as f64;
            // R, P, and R A on the way to a Galerkin operator.
            budget.needed += 4.0 * Costs { count, ..grid }.rows(&transfer.prolongation);
        }
        budget
    }

    /// For listing the entries of the finest operator.
    pub fn for_entries(method: &Method, cells: Cell) -> Self {
        let count: f64 = cells.iter().map(|&n| f64::from(n)).product();
        let unknowns = count * method.unknowns.len() as f64;
        Self {
            needed: 80.0 * count * method.finest().operator.density() + 100.0 * unknowns,
            vector: 16.0 * unknowns,
            unknowns,
        }
    }

    /// The memory of Arnoldi's method, in real vectors.
    pub const ARNOLDI_VECTORS: usize = 2 * (super::arnoldi::BASIS + 20);

    /// Refuses unless there is room for it and for `vectors` more. Returns how many vectors there is room for.
    pub fn check(&self, vectors: usize) -> Result<usize> {
        let (needed, available) = (self.needed + vectors as f64 * self.vector, available());
        if needed > available {
            return Err(Error::input(format!(
                "this grid has {:.3e} unknowns and needs about {:.1} GB of memory, but {:.1} GB are available",
                self.unknowns,
                needed / 1e9,
                available / 1e9
            )));
        }
        Ok(((available - self.needed) / self.vector) as usize)
    }
}

struct Costs<'a> {
    domain: &'a FiniteDomain,
    /// Cells.
    count: f64,
    /// Bytes in a number.
    number: f64,
}

impl Costs<'_> {
    /// The matrix of a stencil, which takes no memory on a plain domain.
    fn rows(&self, stencil: &Stencil) -> f64 {
        if self.domain.plain { 0.0 } else { self.entries(stencil.density()) }
    }

    /// So many for each cell, with their indices and the slack of a growing list.
    fn entries(&self, density: f64) -> f64 {
        1.5 * (16.0 + self.number) * density * self.count
    }

    /// Sparse factors fill in like n log n in 2D and like n^(3/2) with a column ordering in 3D.
    fn factors(&self, fields: f64, operator: &Stencil) -> f64 {
        let n = fields * self.count;
        let fill = [5.0, 40.0 * n.log2().max(1.0), 30.0 * n.sqrt()][self.domain.dimension - 1].min(n);
        self.number * n * fill + 80.0 * self.count * operator.density()
    }

    fn substitution(&self, fields: f64, operator: &Stencil) -> f64 {
        self.count * (30.0 * operator.density() + 150.0 * fields)
    }

    /// The dense system of the unknowns at which an ordered sweep wraps around.
    fn seam(&self, fields: f64) -> f64 {
        let sides = self.domain.periodic.iter().filter(|&&periodic| periodic).count() as f64;
        4.0 * self.number * (fields * sides * self.count.powf(1.0 - 1.0 / self.domain.dimension as f64)).powi(2)
    }

    fn smoother(&self, fields: f64, operator: &Stencil, lists: &[&[Step]]) -> f64 {
        let is_uniform = self.domain.plain && !operator.varies();
        let patches = |size: f64, density: f64| {
            self.count * density * size * if is_uniform { 16.0 } else { 16.0 + self.number * size }
        };
        let of_step = |step: &Step| match step {
            Step::Relaxation(relaxation) => match relaxation.blocks(&self.domain.fields) {
                Some(blocks) if relaxation.order == Order::Simultaneous => {
                    patches(blocks.members.len() as f64, blocks.density())
                }
                _ if relaxation.order == Order::Simultaneous => self.substitution(fields, operator),
                _ => {
                    let by_lines = (relaxation.block, relaxation.colour, relaxation.order.traversal().0)
                        == (UNIT, Colour::All, [0, 1, 2])
                        && (self.domain.plain && self.seam(fields) == 0.0)
                        && (operator.period() == UNIT && fields <= 3.0 && operator.reach()[0] <= 1);
                    if by_lines { 0.0 } else { self.substitution(fields, operator) + self.seam(fields) }
                }
            },
            Step::Patches(own) => patches(own.members.len() as f64, own.density()),
            Step::Schwarz(Schwarz { patches, .. }) => {
                let copies = patches.members.len() as f64 * patches.density() / fields;
                copies * copies * self.substitution(fields, operator) + self.seam(copies * fields)
            }
            Step::Ilu(ilu) => self.entries(2.0 * operator.density() + ilu.fill.len() as f64) + 2.0 * self.seam(fields),
            Step::Preconditioned(_, expression) => {
                let needs_factors = |node: &&Expression| match node {
                    Expression::Inverse(inner) => !matches!(**inner, Expression::Part(Part::Diagonal, _)),
                    _ => false,
                };
                let inverses = expression.nodes().into_iter().filter(needs_factors).count();
                let has_radius = matches!(**expression, Expression::Normalised(_));
                let arnoldi = if has_radius { 16.0 * RADIUS_STEPS as f64 * fields * self.count } else { 0.0 };
                self.entries(4.0 * operator.density()) + inverses as f64 * self.factors(fields, operator) + arnoldi
            }
            Step::Auxiliary(space) => {
                self.rows(&space.restricted_operator)
                    + self.rows(&space.operator)
                    + self.smoother(space.fields.len() as f64, &space.operator, &[&space.steps])
            }
            Step::Richardson(_) | Step::Group(_) => 0.0,
        };
        4.4 * self.number * fields * self.count + distinct_steps(lists).0.iter().map(of_step).sum::<f64>()
    }
}

/// The bytes that can still be allocated: the least of the free memory, the container's limit and the process's.
/// Where the system does not tell, it is the most that the allocator grants.
fn available() -> f64 {
    let number_after = |path: &str, label: &str| -> Option<f64> {
        let text = read_to_string(path).ok()?;
        text.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?.parse().ok()
    };
    let mapped = number_after("/proc/self/status", "VmSize:").unwrap_or(0.0) * 1024.0;
    let limits = [
        number_after("/proc/meminfo", "MemAvailable:").map(|kibibytes| kibibytes * 1024.0),
        number_after("/sys/fs/cgroup/memory.max", ""),
        number_after("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""),
        number_after("/proc/self/limits", "Max address space").map(|limit| limit - mapped),
        number_after("/proc/self/limits", "Max data size"),
    ];
    let granted = || {
        (24..=36)
            .rev()
            .map(|bits| 1_u64 << bits)
            .find(|&bytes| usize::try_from(bytes).is_ok_and(|n| Vec::<u8>::new().try_reserve_exact(n).is_ok()))
    };
    limits.into_iter().flatten().reduce(f64::min).unwrap_or_else(|| granted().unwrap_or(0) as f64)
}
