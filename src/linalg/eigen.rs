//! Eigenvalues of one small complex matrix in each lane.
//!
//! The matrix is balanced, scaled to unit size, reduced to Hessenberg form by reflections, and then to triangular
//! form by the QR iteration with Wilkinson's shift. All lanes take the same steps: a lane that has converged
//! passes through further ones unchanged. Matrices are stored by rows.

use fearless_simd::prelude::*;
use fearless_simd_macros::simd;

use super::complex::Complex;
use super::lanes::{Lanes, Mask, Vector, choose, magnitude, real, reciprocal};
use crate::Progress;

/// QR steps allowed for one eigenvalue. Defective ones converge only linearly.
const MAX_STEPS: usize = 300;
const MAX_BALANCING_SWEEPS: usize = 30;
/// A squared length that counts as zero in a matrix of unit size.
const TINY: f64 = 1e-200;

/// Balances `a` and scales it to unit size. Returns the factor taken out: NaN in a lane that is not finite,
/// where the matrix is replaced by zero.
#[simd]
pub(super) fn normalise<S: Simd, R: Lanes<S>>(simd: S, a: &mut [Complex<R>], n: usize) -> Vector<S> {
    let zero = Vector::splat(simd, 0.0);
    let mut total = zero;
    for &entry in a.iter() {
        total += magnitude(entry);
    }
    let finite = total.simd_lt(1e300);
    if finite.any_false() {
        for entry in a.iter_mut() {
            *entry = choose(finite, *entry, real(simd, 0.0));
        }
    }
    for _ in 0..MAX_BALANCING_SWEEPS {
        if !balance(simd, a, n) {
            break;
        }
    }
    let mut size = zero;
    for &entry in a.iter() {
        size = size.max(magnitude(entry));
    }
    size = size.max(1e-290);
    let factor = R::number(simd, 1.0) / R::widened(size);
    for entry in a.iter_mut() {
        *entry = entry.scaled(factor);
    }
    finite.select(size, Vector::splat(simd, f64::NAN))
}

/// One sweep of Osborne's balancing over the rows that are far from balance. Returns whether any was.
#[inline(always)]
fn balance<S: Simd, R: Lanes<S>>(simd: S, a: &mut [Complex<R>], n: usize) -> bool {
    let mut changed = false;
    for i in 0..n {
        let (mut row, mut column) = (Vector::splat(simd, 0.0), Vector::splat(simd, 0.0));
        for j in (0..i).chain(i + 1..n) {
            row += magnitude(a[i * n + j]);
            column += magnitude(a[j * n + i]);
        }
        let uneven = row.max(column).simd_gt(row.min(column) * 16.0);
        if uneven.all_false() {
            continue;
        }
        changed = true;
        // With an empty row or column the diagonal entry is an eigenvalue, and the other of the two is irrelevant.
        let isolated = row.min(column).simd_lt(1e-300);
        let (one, zero) = (R::number(simd, 1.0), R::number(simd, 0.0));
        let factor = R::choose(uneven & !isolated, R::widened(row.sqrt() / column.sqrt()), one);
        let (up, down) = (R::choose(isolated, zero, factor), R::choose(isolated, zero, one / factor));
        for j in (0..i).chain(i + 1..n) {
            a[i * n + j] = a[i * n + j].scaled(down);
            a[j * n + i] = a[j * n + i].scaled(up);
        }
    }
    changed
}

/// Brings the eigenvalues of a normalised Hessenberg matrix to its diagonal. `work` holds 2n numbers.
/// Returns the lanes in which the iteration converged.
#[simd]
pub(super) fn triangularise<S: Simd, R: Lanes<S>>(
    simd: S,
    a: &mut [Complex<R>],
    n: usize,
    work: &mut [Complex<R>],
    progress: &Progress,
) -> Mask<S> {
    for k in (1..n).filter(|_| n > 2) {
        make_subdiagonal_real(simd, a, n, n, k);
    }
    let mut converged = Mask::splat(simd, true);
    for size in (3..=n).rev() {
        let corner = (size - 1) * n + size - 2;
        for step in 0..=MAX_STEPS {
            let done = magnitude(a[corner]).simd_le(R::ROUNDOFF);
            if done.all_true() || step == MAX_STEPS || progress.is_cancelled() {
                converged &= done;
                break;
            }
            a[corner] = choose(done, real(simd, 0.0), a[corner]);
            let mut shift = eigenvalues_of_pair(simd, a, n, size - 2)[1];
            if step % 10 == 9 {
                // An arbitrary shift breaks the cycles of permutation matrices.
                let skew = Complex { re: R::number(simd, 0.61), im: R::number(simd, 0.47) };
                shift = shift + a[corner] * skew;
            }
            qr_step(simd, a, n, size, shift, work);
            make_subdiagonal_real(simd, a, n, size, size - 1);
        }
    }
    if n >= 2 {
        [a[0], a[n + 1]] = eigenvalues_of_pair(simd, a, n, 0);
    }
    converged
}

/// `work` holds n numbers.
#[simd]
pub(super) fn reduce_to_hessenberg<S: Simd, R: Lanes<S>>(
    simd: S,
    a: &mut [Complex<R>],
    n: usize,
    work: &mut [Complex<R>],
    progress: &Progress,
) {
    let (zero, one) = (R::number(simd, 0.0), R::number(simd, 1.0));
    for k in 1..n.saturating_sub(1) {
        if progress.is_cancelled() {
            break;
        }
        // The reflection I − τ v vᴴ maps column k − 1, from row k down, to a multiple of its first unit vector.
        let v = &mut work[..n - k];
        let mut length_squared = zero;
        for (i, v) in v.iter_mut().enumerate() {
            *v = std::mem::replace(&mut a[(k + i) * n + k - 1], real(simd, 0.0));
            length_squared = length_squared + v.norm_squared();
        }
        let present = length_squared.leading().simd_gt(TINY);
        let length = R::choose(present, length_squared * length_squared.inverse_root(), zero);
        let head_squared = v[0].norm_squared();
        let has_phase = head_squared.leading().simd_gt(TINY * 1e-70);
        let inverse_head = R::choose(has_phase, head_squared.inverse_root(), zero);
        let alpha = choose(has_phase, v[0].scaled(inverse_head), real(simd, 1.0)).scaled(length);
        v[0] = v[0] + alpha;
        a[k * n + k - 1] = -alpha;
        let minus_tau =
            R::choose(present, -one / length_squared.plus_product(length, head_squared * inverse_head), zero);

        for j in k..n {
            let mut dot = real(simd, 0.0);
            for (row, v) in a[k * n..].chunks_exact(n).zip(v.iter()) {
                dot = dot.plus_product(v.conj(), row[j]);
            }
            dot = dot.scaled(minus_tau);
            for (row, &v) in a[k * n..].chunks_exact_mut(n).zip(v.iter()) {
                row[j] = row[j].plus_product(v, dot);
            }
        }
        for row in a.chunks_exact_mut(n) {
            let mut dot = real(simd, 0.0);
            for (&entry, &v) in row[k..].iter().zip(v.iter()) {
                dot = dot.plus_product(entry, v);
            }
            dot = dot.scaled(minus_tau);
            for (entry, v) in row[k..].iter_mut().zip(v.iter()) {
                *entry = entry.plus_product(dot, v.conj());
            }
        }
    }
}

/// Turns the phase of basis vector k so that entry (k, k − 1) is real, on the leading `size` rows and columns.
#[inline(always)]
fn make_subdiagonal_real<S: Simd, R: Lanes<S>>(simd: S, a: &mut [Complex<R>], n: usize, size: usize, k: usize) {
    let (entry, zero) = (a[k * n + k - 1], R::number(simd, 0.0));
    let squared = entry.norm_squared();
    let present = squared.leading().simd_gt(TINY);
    let inverse = R::choose(present, squared.inverse_root(), zero);
    let phase = choose(present, entry.scaled(inverse), real(simd, 1.0));
    a[k * n + k - 1] = Complex { re: squared * inverse, im: zero };
    for j in k + 1..size {
        a[k * n + j] = a[k * n + j] * phase.conj();
    }
    for i in (0..k).chain(k + 1..size.min(k + 2)) {
        a[i * n + k] = a[i * n + k] * phase;
    }
}

/// The eigenvalues of the 2×2 block at (k, k); the second is the one nearer its last diagonal entry.
#[inline(always)]
fn eigenvalues_of_pair<S: Simd, R: Lanes<S>>(simd: S, a: &[Complex<R>], n: usize, k: usize) -> [Complex<R>; 2] {
    let (first, last) = (a[k * n + k], a[(k + 1) * n + k + 1]);
    let coupling = a[k * n + k + 1] * a[(k + 1) * n + k];
    let half_gap = (first - last).scaled(R::number(simd, 0.5));
    let root = square_root(simd, coupling.plus_product(half_gap, half_gap));
    let agrees = (half_gap.conj() * root).re.leading().simd_ge(0.0);
    let far = half_gap + choose(agrees, root, -root);
    let pull = choose(magnitude(far).simd_gt(1e-70), coupling * reciprocal(simd, far), real(simd, 0.0));
    [first + pull, last - pull]
}

/// One of the two square roots.
#[inline(always)]
fn square_root<S: Simd, R: Lanes<S>>(simd: S, z: Complex<R>) -> Complex<R> {
    let (squared, half) = (z.norm_squared(), R::number(simd, 0.5));
    let right_half_plane = z.re.leading().simd_ge(0.0);
    let large_squared = R::choose(right_half_plane, z.re, -z.re).plus_product(squared, squared.inverse_root()) * half;
    let inverse = large_squared.inverse_root();
    let (large, small) = (large_squared * inverse, z.im * half * inverse);
    let root = choose(right_half_plane, Complex { re: large, im: small }, Complex { re: small, im: large });
    choose(squared.leading().simd_gt(1e-270), root, real(simd, 0.0))
}

/// H − σI = QR, then H ← RQ + σI, on the leading `size` rows and columns. The subdiagonal must be real, which makes
/// the sines real and saves a quarter of the products. It stays so but for its last entry.
#[inline(always)]
fn qr_step<S: Simd, R: Lanes<S>>(
    simd: S,
    a: &mut [Complex<R>],
    n: usize,
    size: usize,
    shift: Complex<R>,
    rotations: &mut [Complex<R>],
) {
    for i in 0..size {
        a[i * n + i] = a[i * n + i] - shift;
    }
    // Rotation k is found before rotation k − 1 is applied on the right, which hides the wait for its root.
    for k in 0..size {
        if k + 1 < size {
            let (upper, lower) = a[k * n..].split_at_mut(n);
            let (x, y) = (upper[k], lower[k].re);
            let squared = x.norm_squared().plus_product(y, y);
            let present = squared.leading().simd_gt(TINY);
            let inverse = R::choose(present, squared.inverse_root(), R::number(simd, 0.0));
            let (c, s) = (choose(present, x.scaled(inverse), real(simd, 1.0)), y * inverse);
            (rotations[2 * k], rotations[2 * k + 1].re) = (c, s);
            upper[k] = Complex { re: squared * inverse, im: R::number(simd, 0.0) };
            lower[k] = real(simd, 0.0);
            for (x, y) in upper[k + 1..size].iter_mut().zip(&mut lower[k + 1..size]) {
                (*x, *y) = (y.scaled(s).plus_product(c.conj(), *x), x.scaled(-s).plus_product(c, *y));
            }
        }
        if k > 0 {
            let (c, s) = (rotations[2 * k - 2], rotations[2 * k - 1].re);
            for row in a.chunks_exact_mut(n).take(k + 1) {
                let (x, y) = (row[k - 1], row[k]);
                (row[k - 1], row[k]) = (y.scaled(s).plus_product(x, c), x.scaled(-s).plus_product(y, c.conj()));
            }
        }
    }
    for i in 0..size {
        a[i * n + i] = a[i * n + i] + shift;
    }
}

/// Whether ρ(a) < `limit` is certain in every lane, by ρ(a) ≤ ‖aᵏ‖^(1/k) for k = 1, 2, 4, … in the Frobenius
/// norm. `work` holds 2n² numbers.
#[simd]
pub(super) fn radius_is_below<S: Simd, R: Lanes<S>>(
    simd: S,
    a: &[Complex<R>],
    n: usize,
    limit: f64,
    work: &mut [Complex<R>],
) -> bool {
    const SQUARINGS: usize = 4;
    let (mut power, mut next) = work[..2 * n * n].split_at_mut(n * n);
    let mut limit = limit;
    // A bound on the norm of the rounding error in the current power.
    let mut error = Vector::splat(simd, 0.0);
    for squaring in 0..=SQUARINGS {
        let current = if squaring == 0 { a } else { &*power };
        let mut squared = Vector::splat(simd, 0.0);
        for entry in current {
            squared += entry.norm_squared().leading();
        }
        let norm = squared.sqrt();
        if (norm + error).simd_lt(limit).all_true() {
            return true;
        }
        // |trace| ≤ n ρ tells when no further power can help.
        let mut trace = real(simd, 0.0);
        for i in 0..n {
            trace = trace + current[i * n + i];
        }
        let hopeless = trace.norm_squared().leading().simd_ge((n as f64 * limit).powi(2)).any_true();
        if squaring == SQUARINGS || hopeless || !(1e-70..1e70).contains(&limit) {
            break;
        }
        multiply(simd, current, current, n, next);
        std::mem::swap(&mut power, &mut next);
        error = (norm * 2.0 + error) * error + squared * (2.0 * n as f64 * R::ROUNDOFF);
        limit *= limit;
    }
    false
}

/// product ← a b, where b has `columns` columns.
#[inline(always)]
fn multiply<S: Simd, R: Lanes<S>>(
    simd: S,
    a: &[Complex<R>],
    b: &[Complex<R>],
    columns: usize,
    product: &mut [Complex<R>],
) {
    let inner = b.len() / columns;
    for (a_row, product_row) in a.chunks_exact(inner).zip(product.chunks_exact_mut(columns)) {
        // Two entries at a time keep enough independent sums in flight.
        for j in (0..columns).step_by(2) {
            let k = (j + 1).min(columns - 1);
            let (mut first, mut second) = (real(simd, 0.0), real(simd, 0.0));
            for (&a, b_row) in a_row.iter().zip(b.chunks_exact(columns)) {
                (first, second) = (first.plus_product(a, b_row[j]), second.plus_product(a, b_row[k]));
            }
            (product_row[j], product_row[k]) = (first, second);
        }
    }
}
