//! Analyses, tunes and validates a method that is described in Rust: `cargo run --example own_method`.

use lfakit::description::{Description, Smoother, Term};
use lfakit::{Case, Objective, TuneOptions, ValidationOptions, Verdict};

fn main() -> lfakit::Result<()> {
    // The Laplacian with bilinear finite elements, smoothed by weighted Jacobi.
    let method = Description::new(2)
        .parameter("h", "1/64")
        .parameter("omega", 0.5)
        .operator(Term::new().scale("1/(3*h^2)").stencil([[-1, -1, -1], [-1, 8, -1], [-1, -1, -1]]))
        .smoother(Smoother::jacobi().weight("omega"));
    let case = Case::new("bilinear elements", method)?;

    let mut options = TuneOptions::default();
    options.vary = vec![("omega".into(), 0.1, 1.5)];
    options.objective = Objective::Smoothing;
    let best = case.tune(&options)?;
    println!("ω = {} gives the smoothing factor {:.4}", best.parameters["omega"], best.factor);
    // D⁻¹A has the eigenvalues [3/4, 3/2] on the high frequencies, so ω = 8/9 gives 1/3.
    assert!((best.factor - 1.0 / 3.0).abs() < 1e-6);

    let tuned = case.with_all(&best.parameters)?;
    let validation = tuned.validate(&ValidationOptions::default())?;
    println!("two-grid factor {:.4}; on matrices {:.4}", tuned.two_grid()?.factor, validation.measured);
    assert_eq!(validation.verdict, Verdict::Agrees);
    Ok(())
}
