//! Each method finds the right answer, at the cost that theory gives it.

use fixed_point::{Anderson, Method, Solver, Stop, solve};
use proptest::prelude::*;

use crate::{METHODS, assert_solves_coupled, coupled};

const DOTTIE: f64 = 0.739_085_133_215_160_7;

#[test]
fn every_method_takes_every_kind_of_unknown() {
    for method in METHODS {
        let solver = || Solver::new().method(method);
        assert!((solver().solve(|x| x.cos(), 1.0_f64).unwrap().x - DOTTIE).abs() < 1e-10);
        let single = Solver::new().method(method).solve(|x| x.cos(), 1.0_f32).unwrap();
        assert!((f64::from(single.x) - DOTTIE).abs() < 1e-4, "{method:?}");
        let pair = solver().solve(|&[a, b]| [b / 2.0, a / 2.0 + 3.0], [0.0; 2]).unwrap().x;
        assert!((pair[0] - 2.0).abs() < 1e-9 && (pair[1] - 4.0).abs() < 1e-9, "{method:?}");
        let mut x = vec![0.0; 21];
        solver().solve_in_place(coupled, &mut x).unwrap();
        assert_solves_coupled(&x);
        assert_eq!(solver().solve(Vec::clone, Vec::new()).unwrap().report.evaluations, 1);
    }
}

#[cfg(feature = "nalgebra")]
#[test]
fn nalgebra_vectors_are_unknowns() {
    use nalgebra::{DVector, Matrix2, Vector2};
    let (a, b) = (Matrix2::new(0.0, 0.5, 0.5, 0.0), Vector2::new(0.0, 3.0));
    let fixed = solve(|x| a * x + b, Vector2::<f64>::zeros()).unwrap().x;
    assert!((fixed - Vector2::new(2.0, 4.0)).amax() < 1e-9);
    let dynamic = solve(|x| x.map(f64::cos), DVector::from_element(5, 1.0)).unwrap().x;
    assert!(dynamic.add_scalar(-DOTTIE).amax() < 1e-10);
}

#[test]
fn acceleration_does_not_jump_out_of_the_domain() {
    let g = |&n: &f64| (3.0 / n).ln() / (3.747_752_568_3 * n / (n - 1.0)).ln() + 1.0;
    let anderson = Method::Anderson(Anderson::new());
    for method in [Method::Auto, Method::Steffensen, anderson, Method::Squarem] {
        let n = Solver::new().method(method).solve(g, 1.001).unwrap().x;
        assert!((n - 1.3).abs() < 1e-9, "{method:?}: {n}");
    }
}

#[test]
fn a_constant_map_gives_its_constant() {
    assert_eq!(solve(|_| 0.0, 1.2_f64).unwrap().x, 0.0);
    for method in METHODS {
        assert!(Solver::new().method(method).solve(|_| 0.0, 1.2_f64).unwrap().x.abs() < 1e-10);
    }
}

#[test]
fn anderson_of_depth_ten_solves_a_large_tridiagonal_system() {
    // A = (−1, 4, −1) and b = A·1. Richardson's map x + b − Ax has slopes down to −5.
    let n = 10_000;
    for relaxation in [0.25, 1.0] {
        let g = |x: &[f64], out: &mut [f64]| {
            let error = |i: usize| x.get(i).map_or(0.0, |x| x - 1.0);
            for i in 0..n {
                let product = 4.0 * error(i) - error(i.wrapping_sub(1)) - error(i + 1);
                out[i] = x[i] - relaxation * product;
            }
        };
        let mut x = vec![0.0; n];
        let solver = Solver::new().method(Method::Anderson(Anderson::new().depth(10)));
        let report = solver.solve_in_place(g, &mut x).unwrap();
        assert!(x.iter().all(|x| (x - 1.0).abs() < 1e-9) && report.evaluations <= 25, "{report}");
    }
}

/// A linear map with the six rates 0.15, 0.3, …, 0.9, and the fixed point `1/(1 − rate)`.
fn six_rates(x: &[f64], out: &mut [f64]) {
    (0..x.len()).for_each(|i| out[i] = 0.15 * (i % 6 + 1) as f64 * x[i] + 1.0);
}

#[test]
fn anderson_is_exact_once_its_history_spans_a_linear_map() {
    let cost = |anderson| {
        let solver = Solver::new().method(Method::Anderson(anderson));
        solver.solve_in_place(six_rates, &mut [0.0; 3000]).unwrap().evaluations
    };
    // As for GMRES: six differences, and so eight points. The last difference is so nearly
    // dependent that rounding may cost one more.
    let full = Anderson::new().max_condition(1e5);
    assert!(cost(full) <= 9);
    assert!(cost(full.damping(0.7)) <= 9);
    for hampered in [full.depth(3), full.restart(4), full.max_condition(2.0)] {
        assert!(cost(hampered) > 12, "{hampered:?}");
    }
}

#[test]
fn damping_contracts_at_its_rate() {
    // Each step multiplies the residual, at first 1, by 1 − β(1 − g′) = ½.
    let solver = || Solver::new().absolute_tolerance(1.0 / 1024.0).relative_tolerance(0.0);
    let g = |x: &f64| 1.0 - 3.0 * x;
    let report = solver().method(Method::Damped(0.125)).solve(g, 0.0).unwrap().report;
    assert_eq!((report.iterations, report.evaluations, report.residual), (10, 11, 1.0 / 1024.0));
    // One step shows the slope, and the next is exact. So too for the extrapolations.
    for method in [Method::AdaptiveDamping, Method::Steffensen, Method::Squarem] {
        let solution = solver().method(method).solve(g, 0.0).unwrap();
        assert_eq!(solution.report.evaluations, 3, "{method:?}");
        assert!((solution.x - 0.25).abs() < 1e-15);
    }
}

#[test]
fn newton_uses_an_exact_jacobian() {
    // I − g′ has a zero in its first place, so the rows must be exchanged.
    let solution = Solver::new()
        .method(Method::Newton)
        .jacobian(&mut |_, out| out.copy_from_slice(&[1.0, 2.0, 3.0, -4.0]))
        .solve(|&[a, b]| [a + 2.0 * b - 4.0, 3.0 * a - 4.0 * b + 7.0], [0.0_f64; 2])
        .unwrap();
    assert_eq!((solution.x, solution.report.evaluations), ([1.0, 2.0], 2));
    let parallel = Solver::new().method(Method::Newton).solve(|x| x + 1.0, 0.0_f64);
    assert_eq!(parallel.unwrap_err().stop(), Some(Stop::Singular));
}

#[test]
fn newton_gmres_uses_a_preconditioner() {
    let stiffness = |i: usize| 1.0 + (i * i) as f64;
    let g = |x: &[f64], out: &mut [f64]| {
        (0..40).for_each(|i| out[i] = x[i] - stiffness(i) * (x[i] - 1.0));
    };
    let solver = || Solver::new().method(Method::NewtonGmres);
    let bare = solver().solve_in_place(g, &mut [0.0; 40]).unwrap();
    let helped = solver()
        .preconditioner(&mut |_, v, out| (0..40).for_each(|i| out[i] = v[i] / stiffness(i)))
        .solve_in_place(g, &mut [0.0; 40])
        .unwrap();
    assert!(helped.evaluations <= 5 && bare.evaluations > 40, "{helped}; {bare}");
}

#[test]
fn the_default_prefers_a_fixed_point_that_attracts() {
    // The secant from near 0 points at 0, which repels. The root is from mpmath.
    for start in [1e-3, 0.05, 0.3, 5.0_f64] {
        let x = solve(|x| (2.0 * x).tanh(), start).unwrap().x;
        assert!((x - 0.957_504_024_077_268_7).abs() < 1e-9, "from {start}: {x}");
    }
    assert!((solve(|x| 3.0 * x - 2.0, 5.0_f64).unwrap().x - 1.0).abs() < 1e-10);
}

#[test]
fn the_default_crosses_a_plateau_and_finds_a_cliff() {
    let ramp = solve(|x| x.map(|x| (x + 1.0).min(5000.0)), [0.0_f64, 7.0]).unwrap();
    assert!(ramp.x.iter().all(|x| (x - 5000.0).abs() < 1e-6), "{ramp:?}");
    let cliff = solve(|x| 0.3 - (1e5 * (x - 0.3)).tanh(), 0.9_f64).unwrap();
    assert!((cliff.x - 0.3).abs() < 1e-12, "{cliff:?}");
}

#[test]
fn the_scale_of_the_unknowns_does_not_matter() {
    for method in METHODS {
        for scale in [1e-200, 1e-9, 1e9, 1e200_f64] {
            let solver = Solver::new().method(method).absolute_tolerance(0.0);
            let g = |&[a, b]: &[f64; 2]| [scale * (b / scale).cos(), scale * (a / scale).cos()];
            let x = solver.solve(g, [scale, 0.5 * scale]).unwrap().x;
            assert!((x[0] / scale - DOTTIE).abs() < 1e-9, "{method:?} at {scale}: {x:?}");
        }
    }
}

#[test]
fn a_small_unknown_is_not_hidden_by_a_large_one() {
    let g = |&[_, loss]: &[f64; 2]| [1e10 * (1.0 - loss).sqrt(), 0.9 * loss + 1e-3];
    let [rate, loss] = solve(g, [1e9, 0.5]).unwrap().x;
    assert!((loss - 0.01).abs() < 1e-9 && (rate / 1e10 - 0.99_f64.sqrt()).abs() < 1e-9);
}

#[cfg(feature = "nalgebra")]
#[test]
fn nalgebra_is_named_through_this_crate() {
    use fixed_point::nalgebra::Vector2;
    let x = solve(|x| x * 0.5 + Vector2::new(1.0, 2.0), Vector2::<f64>::zeros()).unwrap().x;
    assert!((x - Vector2::new(2.0, 4.0)).norm() < 1e-8);
}

#[cfg(feature = "serde")]
#[test]
fn methods_and_reports_survive_json() {
    for method in METHODS {
        let text = serde_json::to_string(&method).unwrap();
        assert_eq!(serde_json::from_str::<Method>(&text).unwrap(), method);
    }
    let solution = solve(|x| x.cos(), 1.0_f64).unwrap();
    let text = serde_json::to_string(&solution).unwrap();
    assert_eq!(serde_json::from_str::<fixed_point::Solution<f64>>(&text).unwrap(), solution);
}

/// These forms are promised, so they are never edited.
#[cfg(feature = "serde")]
#[test]
fn the_forms_of_the_first_release_are_read() {
    let methods = r#"["newton_gmres", {"damped": 0.5},
        {"anderson": {"depth": 3, "damping": 0.5, "max_condition": 100.0, "restart": 9}}]"#;
    let anderson =
        fixed_point::Anderson::new().depth(3).damping(0.5).max_condition(100.0).restart(9);
    assert_eq!(
        serde_json::from_str::<[Method; 3]>(methods).unwrap(),
        [Method::NewtonGmres, Method::Damped(0.5), Method::Anderson(anderson)]
    );
    let solution = r#"{"x": 2.0,
        "report": {"stop": "converged", "iterations": 3, "evaluations": 4, "residual": 0.25}}"#;
    let fixed_point::Solution::<f64> { x, report, .. } = serde_json::from_str(solution).unwrap();
    assert!(report.converged());
    assert_eq!((x, report.iterations, report.evaluations, report.residual), (2.0, 3, 4, 0.25));
}

#[cfg(feature = "proptest")]
proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn any_method_solves_a_contraction(method in fixed_point::strategies::method()) {
        let mut x = [0.0; 12];
        Solver::new().method(method).solve_in_place(coupled, &mut x)?;
        assert_solves_coupled(&x);
    }
}

proptest! {
    #![proptest_config(crate::seeded())]
    #[test]
    fn the_default_solves_any_regular_linear_map(
        entries in prop::array::uniform16(-1.0..1.0_f64),
        diagonal in prop::array::uniform4(prop_oneof![-50.0..-5.0, 5.0..50.0_f64]),
    ) {
        // Diagonal dominance keeps the fixed point, (1, 1, 1, 1), well conditioned.
        let g = |x: &[f64; 4]| std::array::from_fn(|i| {
            let coupling: f64 = (0..4).map(|j| entries[4 * i + j] * (x[j] - 1.0)).sum();
            x[i] + diagonal[i] * (x[i] - 1.0) + coupling
        });
        prop_assert!(solve(g, [0.0; 4])?.x.iter().all(|x| (x - 1.0).abs() < 1e-9));
    }
}
