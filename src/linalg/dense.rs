//! Eigenvalues and eigenvectors of a single matrix. `nalgebra`'s iteration can loop for ever, so ours has a cap.
//!
//! The Schur form A = Q T Qᴴ comes from the QR iteration on the Hessenberg form, with Wilkinson's shift.

use nalgebra::DMatrix;
use num_complex::Complex64;

type Dense = DMatrix<Complex64>;

/// QR steps allowed for one eigenvalue. Defective ones converge only linearly.
const MAX_STEPS: usize = 300;

/// The eigenvalues, unless an entry is not finite or the iteration fails.
pub(crate) fn eigenvalues(matrix: &Dense) -> Option<Vec<Complex64>> {
    let (scaled, size) = normalised(matrix)?;
    let triangle = triangularise(scaled.hessenberg().unpack_h(), None)?;
    Some(triangle.diagonal().iter().map(|value| value * size).collect())
}

/// Q and T. What is left below the diagonal of T is rounding.
pub(crate) fn schur(matrix: &Dense) -> Option<(Dense, Dense)> {
    let (scaled, size) = normalised(matrix)?;
    let (mut basis, hessenberg) = scaled.hessenberg().unpack();
    let triangle = triangularise(hessenberg, Some(&mut basis))?;
    Some((basis, triangle.map(|entry| entry * size)))
}

/// The eigenvalues, and their eigenvectors as columns of length 1.
pub(crate) fn eigenpairs(matrix: &Dense) -> Option<(Vec<Complex64>, Dense)> {
    let (scaled, size) = normalised(matrix)?;
    let (basis, triangle) = schur(&scaled)?;
    let mut vectors = Dense::identity(matrix.nrows(), matrix.nrows());
    for (k, mut vector) in vectors.column_iter_mut().enumerate() {
        for i in (0..k).rev() {
            let sum: Complex64 = (i + 1..=k).map(|j| triangle[(i, j)] * vector[j]).sum();
            // Equal eigenvalues are moved apart by a rounding error.
            let gap = triangle[(k, k)] - triangle[(i, i)];
            vector[i] = sum / if gap.l1_norm() > f64::EPSILON { gap } else { f64::EPSILON.into() };
            vector.normalize_mut();
        }
    }
    Some((triangle.diagonal().iter().map(|value| value * size).collect(), product(&basis, &vectors)))
}

/// A high power of the matrix, scaled to unit size. Its columns span the eigenvectors of the greatest modulus.
pub(crate) fn dominant_part(matrix: &Dense) -> Dense {
    let mut power = matrix.clone();
    // The exponent 2⁴⁰ tells apart moduli that differ by 1e-11.
    for _ in 0..40 {
        match normalised(&product(&power, &power)) {
            Some((square, size)) if size > f64::MIN_POSITIVE => power = square,
            _ => break,
        }
    }
    power
}

/// a b, at the cost of b's nonzero entries.
fn product(a: &Dense, b: &Dense) -> Dense {
    let mut product = Dense::zeros(a.nrows(), b.ncols());
    for (j, target) in product.as_mut_slice().chunks_exact_mut(a.nrows()).enumerate() {
        let terms = a.as_slice().chunks_exact(a.nrows()).enumerate().map(|(k, column)| (column, b[(k, j)]));
        for (column, factor) in terms.filter(|(_, factor)| *factor != Complex64::ZERO) {
            target.iter_mut().zip(column).for_each(|(target, entry)| *target += entry * factor);
        }
    }
    product
}

/// The matrix over its largest entry, and that entry. Those whose squares would underflow become zero.
fn normalised(matrix: &Dense) -> Option<(Dense, f64)> {
    let size = matrix.iter().fold(f64::MIN_POSITIVE, |size, entry| size.max(entry.l1_norm()));
    let scaled = |entry: Complex64| if entry.l1_norm() > 1e-140 * size { entry / size } else { Complex64::ZERO };
    (!matrix.is_empty() && matrix.iter().all(|entry| entry.is_finite())).then(|| (matrix.map(scaled), size))
}

/// Makes a Hessenberg matrix of unit size triangular. Without a `basis` to rotate along, only its diagonal is right.
fn triangularise(mut h: Dense, mut basis: Option<&mut Dense>) -> Option<Dense> {
    let n = h.nrows();
    for last in (1..n).rev() {
        for step in 0.. {
            let first = (1..=last).rfind(|&k| h[(k, k - 1)].l1_norm() <= f64::EPSILON).unwrap_or(0);
            if first == last {
                break;
            } else if step == MAX_STEPS {
                return None;
            }
            // An arbitrary shift breaks the cycles of permutation matrices.
            let skew = if step % 10 == 9 { Complex64::new(0.61, 0.47) } else { Complex64::ZERO };
            let shift = wilkinson_shift(&h, last) + skew * h[(last, last - 1)];
            let (top, right) = if basis.is_some() { (0, n) } else { (first, last + 1) };
            // Each rotation pushes the entry that the one before left under the subdiagonal one place down.
            for k in first..last {
                let left = first.max(k.max(1) - 1);
                let (x, y) = (if k == first { h[(k, k)] - shift } else { h[(k, left)] }, h[(k + 1, left)]);
                let length = x.norm().hypot(y.norm());
                let (c, s) = if length > 0.0 { (x / length, y / length) } else { (Complex64::ONE, Complex64::ZERO) };
                for j in left..right {
                    let (x, y) = (h[(k, j)], h[(k + 1, j)]);
                    (h[(k, j)], h[(k + 1, j)]) = (c.conj() * x + s.conj() * y, c * y - s * x);
                }
                rotate_columns(&mut h, k, top..last.min(k + 2) + 1, c, s);
                if let Some(basis) = &mut basis {
                    rotate_columns(basis, k, 0..n, c, s);
                }
            }
        }
    }
    Some(h)
}

/// The eigenvalue of the 2×2 block that ends at (k, k) which is nearer to that entry.
fn wilkinson_shift(h: &Dense, k: usize) -> Complex64 {
    let (half_gap, coupling) = ((h[(k - 1, k - 1)] - h[(k, k)]) / 2.0, h[(k - 1, k)] * h[(k, k - 1)]);
    let root = (half_gap * half_gap + coupling).sqrt();
    let far = if (half_gap.conj() * root).re >= 0.0 { half_gap + root } else { half_gap - root };
    if far.l1_norm() > 1e-140 { h[(k, k)] - coupling / far } else { h[(k, k)] }
}

fn rotate_columns(matrix: &mut Dense, k: usize, rows: std::ops::Range<usize>, c: Complex64, s: Complex64) {
    let n = matrix.nrows();
    let (left, right) = matrix.as_mut_slice()[k * n..].split_at_mut(n);
    for (x, y) in left[rows.clone()].iter_mut().zip(&mut right[rows]) {
        (*x, *y) = (*x * c + *y * s, *y * c.conj() - *x * s.conj());
    }
}
