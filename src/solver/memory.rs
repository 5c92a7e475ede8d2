//! What a solve will need, and what this machine has.

use std::fs::read_to_string;

use super::smoother::distinct_steps;
use crate::method::{Cell, Colour, Method, Order, Stencil, Step, UNIT, WHOLE_LINE, volume};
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
    pub fn new(method: &Method, cells: Cell, periodic: bool, complex: bool) -> Self {
        let number = if complex { 16.0 } else { 8.0 };
        let fields = method.unknowns.len() as f64;
        let mut count: f64 = cells.iter().map(|&n| f64::from(n)).product();
        let mut budget =
            Self { needed: 6.0 * number * fields * count, vector: number * fields * count, unknowns: fields * count };
        for (index, level) in method.levels.iter().enumerate() {
            let grid = Costs { dimension: method.dimension, count, number, periodic };
            budget.needed +=
                count * level.medium.as_ref().map_or(0.0, |medium| 8.5 * medium.coefficient_count() as f64);
            budget.needed += if index == method.transfers.len() {
                grid.factors(fields, &level.operator)
            } else {
                grid.smoother(fields, &level.operator, &[&level.pre, &level.post])
            };
            count /= method.cycle.coarsening.volume() as f64;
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

struct Costs {
    dimension: usize,
    /// Cells.
    count: f64,
    /// Bytes in a number.
    number: f64,
    periodic: bool,
}

impl Costs {
    /// Sparse factors fill in like n log n in 2D and like n^(3/2) with a column ordering in 3D.
    fn factors(&self, fields: f64, operator: &Stencil) -> f64 {
        let n = fields * self.count;
        let fill = [5.0, 40.0 * n.log2().max(1.0), 30.0 * n.sqrt()][self.dimension - 1].min(n);
        self.number * n * fill + 80.0 * self.count * operator.density()
    }

    fn substitution(&self, fields: f64, operator: &Stencil) -> f64 {
        self.count * (30.0 * operator.density() + 150.0 * fields)
    }

    fn smoother(&self, fields: f64, operator: &Stencil, lists: &[&[Step]]) -> f64 {
        let of_step = |step: &Step| match step {
            Step::Preconditioned(..) | Step::Schwarz(_) | Step::Ilu(_) => 0.0,
            Step::Relaxation(relaxation)
                if relaxation.order == Order::Simultaneous && !relaxation.block.contains(&WHOLE_LINE) =>
            {
                16.0 * fields * self.count
            }
            Step::Relaxation(relaxation) if self.periodic && relaxation.order != Order::Simultaneous => {
                let seam = fields * self.dimension as f64 * self.count.powf(1.0 - 1.0 / self.dimension as f64);
                self.substitution(fields, operator) + 4.0 * self.number * seam * seam
            }
            Step::Relaxation(relaxation) => {
                let by_lines = (relaxation.block, relaxation.colour, operator.period(), relaxation.order.traversal().0)
                    == (UNIT, Colour::All, UNIT.into(), [0, 1, 2]);
                if by_lines && fields <= 3.0 && operator.reach()[0] <= 1 {
                    0.0
                } else {
                    self.substitution(fields, operator)
                }
            }
            Step::Patches(patches) => 16.0 * self.count * patches.members.len() as f64 / volume(patches.stride) as f64,
            Step::Auxiliary(space) => self.smoother(space.fields.len() as f64, &space.operator, &[&space.steps]),
            Step::Richardson(_) | Step::Group(_) => 0.0,
        };
        4.4 * self.number * fields * self.count + distinct_steps(lists).0.into_iter().map(of_step).sum::<f64>()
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
