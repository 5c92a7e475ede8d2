//! Deliberately wrong readings: the matrices of one method against the symbols of another.

use super::*;

fn verdicts(matrices: &Case, symbols: &Case) -> [Verdict; 3] {
    let (method, options) = (&matrices.method(Depth::Cycle).unwrap(), &Validate::default().cells(16));
    [0, 1, 2].map(|seed| matrices.validate_prediction_of(symbols, method, options, seed).unwrap().verdict)
}

#[test]
fn the_matrices_refute_a_wrong_reading_in_either_direction_for_every_seed() {
    let jacobi = Case::builtin("poisson-2d").unwrap().with_option("smoother", "jacobi").unwrap();
    let (upwind, stokes) = (Case::builtin("convection-diffusion").unwrap(), Case::builtin("stokes-mac").unwrap());
    for (right, wrong) in [
        // 0.36 against 0.3606.
        (jacobi.with("omega", 0.8), jacobi.with("omega", 0.799)),
        (jacobi.with_option("coarse", "rediscretize"), jacobi.with_option("smoother", "red-black")),
        (upwind.with_option("smoother", "gauss-seidel"), Ok(upwind)),
        (stokes.with_option("post", 0), Ok(stokes)),
    ] {
        let (right, wrong) = (right.unwrap(), wrong.unwrap());
        assert_eq!(verdicts(&right, &right), [Verdict::Agrees; 3], "{}", right.name());
        assert_eq!(verdicts(&right, &wrong), [Verdict::Disagrees; 3], "{}", right.name());
        assert_eq!(verdicts(&wrong, &right), [Verdict::Disagrees; 3], "{}", right.name());
    }
}
