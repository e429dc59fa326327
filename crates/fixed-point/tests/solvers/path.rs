//! Continuation on closures.

use fixed_point::{Continuation, Error, Homotopy, Method, Solver, Stop};

use crate::{assert_solves_coupled, coupled};

#[test]
fn the_path_from_the_start_reaches_a_solution() {
    let mut x = [0.0; 21];
    Solver::new().method(Method::Continuation).solve_in_place(coupled, &mut x).unwrap();
    assert_solves_coupled(&x);
    let single = Solver::new().method(Method::Continuation).solve(|x| x.cos(), 1.0_f32).unwrap();
    assert!((single.x - 0.739_085).abs() < 1e-4);
}

#[test]
fn a_branch_is_followed_in_either_direction() {
    // x = p·eˣ has two solutions for p < 1/e. The lower one is ½ at this p.
    let p = 0.5 * (-0.5_f64).exp();
    let g = |x: &[f64], p: f64, out: &mut [f64]| out[0] = p * x[0].exp();
    let mut x = [0.0];
    Solver::new().follow(g, 0.0..=p, &mut x).unwrap();
    assert!((x[0] - 0.5).abs() < 1e-9, "{x:?}");
    Solver::new().follow(g, p..=-std::f64::consts::E, &mut x).unwrap();
    assert!((x[0] + 1.0).abs() < 1e-9, "{x:?}");
}

#[test]
fn a_solution_on_the_way_is_not_the_answer() {
    // The branch ends at a fold, at p = 1/e.
    let g = |x: &[f64], p: f64, out: &mut [f64]| out[0] = p * x[0].exp();
    assert!(matches!(
        Solver::new().follow(g, 0.0..=1.0, &mut [0.0]),
        Err(Error::NotConverged { .. })
    ));
    let brief = Solver::new().max_evaluations(3).follow(g, 0.0..=0.3, &mut [0.0]);
    assert_eq!(brief.unwrap_err().stop(), Some(Stop::EvaluationLimit));
    let undefined = Solver::new().follow(g, 0.0..=f64::NAN, &mut [0.0]);
    assert!(matches!(undefined, Err(Error::OutOfRange { .. })));
    let failed = Solver::new().try_follow(|_, _, _| Err("mine"), 0.0..=1.0, &mut [0.0]);
    assert_eq!(failed.unwrap_err().flatten(|_| "the solver's"), "mine");
}

/// `x³ − λ`, with the `x` that was last evaluated.
struct Cube(f64);

impl Homotopy for Cube {
    fn evaluate(&mut self, x: &[f64], parameter: f64, residuals: &mut [f64]) {
        self.0 = x[0];
        residuals[0] = x[0].powi(3) - parameter;
    }

    fn product(&mut self, v: &[f64], out: &mut [f64]) {
        out[0] = 3.0 * self.0 * self.0 * v[0];
    }
}

#[test]
fn a_continuation_keeps_to_its_tolerance_and_its_iterations() {
    let (path, mut x) = (|| Continuation::new(1.0, 8.0), [1.0]);
    path().absolute_tolerance(1e-13).follow(&mut Cube(0.0), &mut x).unwrap();
    assert!((x[0] - 2.0).abs() < 1e-13, "{x:?}");
    let brief = path().max_iterations(1).follow(&mut Cube(0.0), &mut [1.0]).unwrap_err();
    assert_eq!(
        (brief.stop(), brief.report().unwrap().iterations),
        (Some(Stop::EvaluationLimit), 1)
    );
    let bad = path().absolute_tolerance(0.0).follow(&mut Cube(0.0), &mut [1.0]);
    assert!(matches!(bad, Err(Error::OutOfRange { name: "absolute_tolerance", .. })));
}
