//! Linear programmes with a few dozen unknowns, by the simplex method on a dense tableau.

/// Smaller coefficients count as zero. The programme must be scaled so that its numbers are near 1.
const NEGLIGIBLE: f64 = 1e-11;
/// Bland's rule cannot cycle but for rounding, and needs a few pivots for each constraint at most.
const MAX_PIVOTS: usize = 2000;

/// The x ≥ 0 with the greatest last component, subject to a·x ≤ b for each (a, b). No b may be negative, so that
/// x = 0 is a start. There is no answer if the programme is unbounded.
pub(super) fn maximise_last(mut constraints: Vec<(Vec<f64>, f64)>) -> Option<Vec<f64>> {
    let n = constraints.first()?.0.len();
    // Each row says: its basic variable = b − a·(the free variables, which are zero). The slacks are numbered from n.
    let (mut free, mut basic): (Vec<usize>, Vec<usize>) = ((0..n).collect(), (n..n + constraints.len()).collect());
    constraints.push(((0..n).map(|k| if k + 1 == n { -1.0 } else { 0.0 }).collect(), 0.0));
    let (mut rows, objective) = (constraints, basic.len());
    for _ in 0..MAX_PIVOTS {
        let Some(entering) = (0..n).filter(|&k| rows[objective].0[k] < -NEGLIGIBLE).min_by_key(|&k| free[k]) else {
            return Some((0..n).map(|k| basic.iter().position(|&b| b == k).map_or(0.0, |i| rows[i].1)).collect());
        };
        let room = |i: usize| rows[i].1.max(0.0) / rows[i].0[entering];
        let leaving = (0..objective)
            .filter(|&i| rows[i].0[entering] > NEGLIGIBLE)
            .min_by(|&i, &j| room(i).total_cmp(&room(j)).then(basic[i].cmp(&basic[j])))?;
        let (mut pivot, bound) = std::mem::take(&mut rows[leaving]);
        let scale = std::mem::replace(&mut pivot[entering], 1.0).recip();
        pivot.iter_mut().for_each(|entry| *entry *= scale);
        for (row, b) in rows.iter_mut().filter(|(row, _)| !row.is_empty()) {
            let factor = std::mem::take(&mut row[entering]);
            row.iter_mut().zip(&pivot).for_each(|(entry, pivot)| *entry -= factor * pivot);
            *b -= factor * bound * scale;
        }
        rows[leaving] = (pivot, bound * scale);
        std::mem::swap(&mut free[entering], &mut basic[leaving]);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::maximise_last;

    #[test]
    fn the_top_of_a_polygon_is_its_highest_corner() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            // Halves give ties and corners on the origin.
            let mut half = |least: i32| f64::from(rng.i32(least..5)) / 2.0;
            let mut sides: Vec<(Vec<f64>, f64)> = (0..6).map(|_| (vec![half(-4), half(-4)], half(0))).collect();
            sides.push((vec![1.0, 1.0], 3.0));
            let found = maximise_last(sides.clone()).unwrap();
            sides.extend([(vec![-1.0, 0.0], 0.0), (vec![0.0, -1.0], 0.0)]);
            let is_inside = |x: &[f64]| sides.iter().all(|(a, b)| a[0] * x[0] + a[1] * x[1] <= b + 1e-12);
            let corners = sides.iter().flat_map(|(a, p)| {
                sides.iter().map(move |(b, q)| {
                    [p * b[1] - q * a[1], q * a[0] - p * b[0]].map(|x| x / (a[0] * b[1] - a[1] * b[0]))
                })
            });
            let top = corners.filter(|corner| is_inside(corner)).fold(0.0, |top, corner| corner[1].max(top));
            assert!(is_inside(&found) && (found[1] - top).abs() < 1e-12, "{sides:?}");
        }
        assert_eq!(maximise_last(vec![(vec![1.0, -1.0], 1.0)]), None);
    }
}
