//! Keeps a ridge or a valley that is thinner than the grid from falling into beads.
//!
//! An oblique ridge passes now through a sample and now between two, so the samples along its crest rise and fall
//! although the ridge does not. Each such dip is filled to the lower of the two tops beside it. A dip is left alone if
//! the grid cannot have made it: if the crest keeps to one line of samples, bends, or falls further than it does within
//! one sample across.

/// The samples to each side that a dip may span, for a crest of any slope and for the most awkward one.
const REACH: (f64, f64) = (4.0, 16.0);

/// The grid read row by row, or column by column, and upside down for valleys.
#[derive(Clone, Copy)]
struct View<'a> {
    values: &'a [f64],
    sign: f64,
    /// The count of samples and the stride between them, across the crests and along them.
    across: (usize, usize),
    along: (usize, usize),
}

/// The values of an `nx` by `ny` grid, with the dips in thin crests and the humps in thin valleys levelled.
pub fn levelled(values: &[f64], nx: usize, ny: usize) -> Vec<f64> {
    let mut levelled = values.to_vec();
    for sign in [1.0, -1.0] {
        for (across, along) in [((nx, 1), (ny, nx)), ((ny, nx), (nx, 1))] {
            let view = View { values, sign, across, along };
            for (first_row, columns) in view.crests() {
                for (offset, &column) in columns.iter().enumerate() {
                    let index = view.index(first_row + offset, column);
                    if let Some(top) = view.filled(first_row, &columns, offset) {
                        levelled[index] = sign * top.max(sign * levelled[index]);
                    }
                }
            }
        }
    }
    levelled
}

impl View<'_> {
    fn index(self, row: usize, column: usize) -> usize {
        row * self.along.1 + column * self.across.1
    }

    fn height(self, row: usize, column: usize) -> f64 {
        self.sign * self.values[self.index(row, column)]
    }

    fn is_top(self, row: usize, column: usize) -> bool {
        let height = self.height(row, column);
        (1..self.across.0 - 1).contains(&column)
            && height > self.height(row, column - 1)
            && height >= self.height(row, column + 1)
    }

    /// The chains of the rows' local maxima: the row where each starts, and its column in that and the next rows.
    fn crests(self) -> Vec<(usize, Vec<usize>)> {
        let (mut crests, mut is_taken) = (Vec::new(), vec![false; self.values.len()]);
        for first_row in 0..self.along.0 {
            for first_column in (0..self.across.0).filter(|&column| self.is_top(first_row, column)) {
                let (mut columns, mut next) = (Vec::new(), Some(first_column));
                while let Some(column) = next.filter(|&next| !is_taken[self.index(first_row + columns.len(), next)]) {
                    is_taken[self.index(first_row + columns.len(), column)] = true;
                    columns.push(column);
                    let row = first_row + columns.len();
                    let tops = (column - 1..=column + 1).filter(|&next| row < self.along.0 && self.is_top(row, next));
                    next = tops.max_by(|&a, &b| self.height(row, a).total_cmp(&self.height(row, b)));
                }
                if columns.len() as f64 > REACH.0 {
                    crests.push((first_row, columns));
                }
            }
        }
        crests
    }

    /// The height for the sample at `offset` along a crest, if it lies in a dip that the grid has made.
    fn filled(self, first_row: usize, columns: &[usize], offset: usize) -> Option<f64> {
        let height = |k: usize| self.height(first_row + k, columns[k]);
        let within =
            |reach: f64| (offset.saturating_sub(reach as usize), (offset + reach as usize).min(columns.len() - 1));
        let slope = |(from, to): (usize, usize)| (columns[to] as f64 - columns[from] as f64) / (to - from) as f64;
        // A crest comes close to a sample again after 1/s rows, where s is how far its slope is from a whole number.
        let steepness = slope(within(REACH.1)).abs();
        let (from, to) = within((1.0 / steepness.min(1.0 - steepness)).ceil().clamp(REACH.0, REACH.1));
        let highest = |from: usize, to: usize| (from..=to).max_by(|&a, &b| height(a).total_cmp(&height(b)));
        let (before, after) = (highest(from, offset)?, highest(offset, to)?);
        let lower = if height(before) < height(after) { before } else { after };
        if height(lower) <= height(offset) || columns[before] == columns[after] {
            return None;
        }
        let flank = |column: usize| self.height(first_row + lower, column);
        let floor = flank(columns[lower] - 1).min(flank(columns[lower] + 1));
        let chord = |k: usize| columns[before] as f64 + slope((before, after)) * (k - before) as f64;
        let is_aliased = |k: usize| height(k) >= floor && (columns[k] as f64 - chord(k)).abs() <= 1.0;
        (before..=after).all(is_aliased).then(|| height(lower))
    }
}

#[cfg(test)]
mod tests {
    use super::super::contour::Field;
    use super::*;

    const N: usize = 97;

    fn sampled(value: impl Fn(f64, f64) -> f64) -> Vec<f64> {
        (0..N * N).map(|index| value((index % N) as f64 - 48.0, (index / N) as f64 - 48.0)).collect()
    }

    #[test]
    fn an_oblique_ridge_of_one_height_is_one_piece_between_its_ends() {
        for degrees in [5.0, 12.0, 30.0, 41.0, 60.0, 77.0, 120.0, 160.0_f64] {
            let (sin, cos) = degrees.to_radians().sin_cos();
            let ridge = sampled(|x, y| 1.0 / (1.0 + (2.5 * (x * sin - y * cos)).powi(2)));
            let pieces = |values: &[f64]| Field::new(N, N, values.iter().copied()).rings_above(0.7).len();
            assert!(pieces(&ridge) > 3, "{degrees}°");
            assert_eq!(pieces(&levelled(&ridge, N, N)), 1, "{degrees}°");
        }
    }

    #[test]
    fn dips_that_the_grid_resolves_stay() {
        let bump = |x: f64, y: f64| (-(x * x + y * y) / 6.0).exp();
        let peaks = sampled(|x, y| bump(x - 4.0, y - 2.0) + bump(x + 4.0, y + 2.0));
        let along_an_axis = sampled(|x, y| (2.0 + x.cos()) / (1.0 + 9.0 * y * y));
        for values in [peaks, along_an_axis] {
            let change = levelled(&values, N, N).iter().zip(&values).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            assert!(change < 0.03, "{change}");
        }
    }
}
