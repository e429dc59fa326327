use fixed_point::{Error, Gmres, Stop};

fn identity(v: &[f64], out: &mut [f64]) {
    out.copy_from_slice(v);
}

/// A convection-diffusion stencil, which is not symmetric.
fn stencil(v: &[f64], out: &mut [f64]) {
    for i in 0..v.len() {
        let left = if i > 0 { v[i - 1] } else { 0.0 };
        out[i] = 2.2 * v[i] - 1.5 * left - 0.5 * v.get(i + 1).unwrap_or(&0.0);
    }
}

fn diagonal(d: &[f64]) -> impl Fn(&[f64], &mut [f64]) {
    move |v, out| (0..d.len()).for_each(|i| out[i] = d[i] * v[i])
}

#[test]
fn restarts_reach_a_planted_solution_at_any_scale() {
    for scale in [1e-200, 1.0, 1e200] {
        let want: Vec<f64> = (0..203).map(|i| scale * f64::from(i).sin()).collect();
        let (mut b, mut x) = (vec![0.0; 203], vec![0.0; 203]);
        stencil(&want, &mut b);
        let report = Gmres::new().restart(7).solve(stencil, identity, &b, &mut x, 1e-13).unwrap();
        assert!(report.residual <= 1e-13 && report.iterations > 7, "{report}");
        assert!(x.iter().zip(&want).all(|(x, want)| (x - want).abs() < 1e-11 * scale));
    }
}

#[test]
fn the_largest_and_least_numbers_are_solved_for() {
    // The reciprocals of these norms are not normal numbers.
    for scale in [1e-309, 5e307] {
        let mut x = [0.0; 2];
        Gmres::new().solve(diagonal(&[1.0, 2.0]), identity, &[scale; 2], &mut x, 1e-9).unwrap();
        assert!((x[0] / scale - 1.0).abs() < 1e-8 && (x[1] / scale - 0.5).abs() < 1e-8, "{x:?}");
    }
}

#[test]
fn a_cycle_needs_a_step_for_each_eigenvalue() {
    let steps = |restart| {
        let (a, mut gmres) = (diagonal(&[1.0, 2.0, 4.0, 8.0]), Gmres::new().restart(restart));
        gmres.solve(a, identity, &[1.0; 4], &mut [0.0; 4], 1e-10).unwrap().iterations
    };
    assert!(steps(4) == 4 && steps(3) > 4);
}

#[test]
fn an_exact_preconditioner_needs_one_step() {
    let (a, inverse) = (diagonal(&[1.0, 1e3, 1e6]), diagonal(&[1.0, 1e-3, 1e-6]));
    let mut x = [0.0; 3];
    let report = Gmres::new().solve(a, inverse, &[1.0; 3], &mut x, 1e-12).unwrap();
    assert_eq!((report.iterations, report.evaluations), (1, 2));
    assert!((x[2] - 1e-6).abs() < 1e-18);
}

#[test]
fn a_nearly_singular_system_is_solved() {
    let mut x = [0.0; 4];
    let a = diagonal(&[1.0, 2.0, 3.0, 1e-12]);
    Gmres::new().solve(a, identity, &[1.0; 4], &mut x, 1e-10).unwrap();
    assert!((x[3] / 1e12 - 1.0).abs() < 1e-9 && (x[1] - 0.5).abs() < 1e-9, "{x:?}");
}

#[test]
fn an_inconsistent_system_leaves_a_least_squares_point() {
    let mut x = [0.0; 3];
    let result = Gmres::new().solve(diagonal(&[1.0, 2.0, 0.0]), identity, &[1.0; 3], &mut x, 1e-10);
    let residual = result.unwrap_err().report().unwrap().residual;
    assert!((residual - 3_f64.sqrt().recip()).abs() < 1e-9, "{residual}");
    assert!((x[0] - 1.0).abs() < 1e-6 && (x[1] - 0.5).abs() < 1e-6 && x[2].is_finite(), "{x:?}");
}

#[test]
fn restarts_keep_to_the_limit_on_products() {
    for limit in 2..20 {
        let mut gmres = Gmres::new().restart(3).max_products(limit);
        let error = gmres.solve(stencil, identity, &[1.0; 40], &mut [0.0; 40], 1e-12).unwrap_err();
        assert!(error.report().unwrap().evaluations <= limit, "{limit}: {error}");
    }
}

#[test]
fn failures_name_their_cause() {
    let mut gmres = Gmres::new().max_products(5);
    let mut x = [0.0; 40];
    let error = gmres.solve(stencil, identity, &[1.0; 40], &mut x, 1e-12).unwrap_err();
    assert_eq!(error.stop(), Some(Stop::EvaluationLimit));
    assert_eq!(error.report().unwrap().evaluations, 5);
    let error = gmres.solve(diagonal(&[f64::NAN]), identity, &[1.0], &mut [0.0], 0.1).unwrap_err();
    assert_eq!((error.stop(), error.best()), (Some(Stop::NotFinite), Some(&[0.0][..])));
    let error = gmres.solve(stencil, identity, &[1.0], &mut x, 0.1).unwrap_err();
    assert!(matches!(error, Error::WrongLength { length: 40, expected: 1, .. }));
    assert!(gmres.solve(stencil, identity, &[], &mut [], 0.1).is_ok());
}

#[test]
fn an_approximation_may_fall_short_and_ignores_the_guess() {
    // One step gives the multiple of b that leaves least: (Ab·b)/(Ab·Ab) = 2/5.
    let (mut x, mut brief) = ([7.0; 2], Gmres::new().max_products(1));
    let report = brief.approximate(diagonal(&[1.0, 3.0]), identity, &[1.0; 2], &mut x, 1e-9);
    assert_eq!(report.unwrap().stop, Stop::EvaluationLimit);
    assert!(x.iter().all(|x| (x - 0.4).abs() < 1e-15), "{x:?}");
    let short = brief.approximate(identity, identity, &[1.0; 3], &mut x, 1e-9);
    assert!(matches!(short, Err(Error::WrongLength { .. })));
}
