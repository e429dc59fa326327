//! Follows the path by its length, so that it can turn back and forth in the parameter.
//!
//! The curve `f(x, λ) = 0` is traced in the point `u = (x, λ)`: a step along its tangent, and then
//! the shortest Newton steps back to it. The sign of the determinant of the Jacobian, bordered by
//! the tangent, is the same all along a curve, so it tells which way leads on, even at a corner.
//! That needs a dense matrix, so this is for small systems on which the other attempts have failed.

use super::Run;
use crate::Stop;
use crate::linear::Lu;
use crate::linear::vector::{add_scaled, divide, dot, max_norm, norm};

/// Each step costs a product for each unknown, and a factorisation.
const MOST_UNKNOWNS: usize = 1000;

/// A point with no larger residual is on the path. At a corner, the second will do.
const ON_PATH: f64 = 1e-5;
const BESIDE_PATH: f64 = 1e-4;

/// The largest entry of a step along the tangent: at first, at most, and at least.
const FIRST_STRIDE: f64 = 0.3;
const LONGEST_STRIDE: f64 = 3.0;
const SHORTEST_STRIDE: f64 = 1e-9;

/// Only a stride below this may turn by more than a right angle, as the path does at a corner.
const CORNER_STRIDE: f64 = 1e-3;

/// The Newton steps back to the path, and the share of the stride that the first may be.
const CORRECTIONS: usize = 5;
const LONGEST_CORRECTION: f64 = 0.5;

/// A correction may always be this long, since the last point was only near the path.
const SHORT_CORRECTION: f64 = 0.01;

/// `∂f/∂λ` comes from a difference over this length. It is taken along the last tangent, where `f`
/// is least curved, unless `λ` has less than the second share of that.
const DIFFERENCE: f64 = 1e-6;
const LEAST_RISE: f64 = 1e-7;

/// The path has ended when the parameter is this near its end.
const AT_END: f64 = 1e-6;

/// The path is lost if it returns this far past its start, or takes more steps than this.
const OVERSHOOT: f64 = 2.0;
const MOST_STEPS: usize = 6000;

/// Whether there is a path, and the system is small enough.
pub(super) fn suits(run: &Run, x: &[f64]) -> bool {
    run.settings.start != run.settings.end && x.len() <= MOST_UNKNOWNS
}

/// Takes `x` from near the path at the start as far along it as it can, and returns the parameter
/// there. The hard part may be behind it even if that is not the end.
pub(super) fn follow(run: &mut Run, x: &mut [f64]) -> Result<f64, Stop> {
    let (start, end, n) = (run.settings.start, run.settings.end, x.len());
    let forward = (end - start).signum();
    let mut point = [x, &[start][..]].concat();
    let mut frame = Frame::new(n, forward);
    frame.correct(run, &mut point, f64::INFINITY)?.ok_or(Stop::Stagnated)?;
    let orientation = frame.lu.sign() * (frame.tangent[n] * forward).signum();
    let mut tangent = frame.oriented(orientation);

    let (mut stride, last_step) = (FIRST_STRIDE, run.report.iterations + MOST_STEPS);
    while (end - point[n]).abs() > AT_END {
        let lost = (start - point[n]) * forward > OVERSHOOT || run.report.iterations > last_step;
        if lost || stride < SHORTEST_STRIDE {
            break;
        }
        // The last steps aim at the end, from either side.
        let (to_end, most) = ((end - point[n]) / tangent[n], stride / max_norm(&tangent));
        let aims = to_end > 0.0 || (end - point[n]) * forward < 0.0;
        let length = if aims { to_end.max(-most).min(most) } else { most };
        let mut next = point.clone();
        add_scaled(&mut next, length, &tangent);
        frame.tangent.clone_from(&tangent);
        frame.near = if stride < CORNER_STRIDE { BESIDE_PATH } else { ON_PATH };
        let corrections =
            frame.correct(run, &mut next, (stride * LONGEST_CORRECTION).max(SHORT_CORRECTION))?;
        let onward = frame.oriented(orientation);
        // Past a corner, the corrections can lead back to where the path has been.
        let advances = (dot(&next, &tangent) - dot(&point, &tangent)) / length > 0.0;
        match corrections {
            Some(count) if stride < CORNER_STRIDE || advances && dot(&onward, &tangent) > 0.0 => {
                (point, tangent) = (next, onward);
                stride = (stride * if count < 3 { 2.0 } else { 1.3 }).min(LONGEST_STRIDE);
            }
            _ => stride /= 3.0,
        }
    }
    x.copy_from_slice(&point[..n]);
    Ok(point[n].clamp(start.min(end), start.max(end)))
}

/// The Jacobian at a point, bordered by a row that is near the tangent there.
struct Frame {
    lu: Lu<f64>,
    /// Of length 1, and at an acute angle to that row.
    tangent: Vec<f64>,
    /// The residual at which a correction ends.
    near: f64,
}

impl Frame {
    fn new(n: usize, forward: f64) -> Self {
        let mut tangent = vec![0.0; n + 1];
        tangent[n] = forward;
        Self { lu: Lu::new(), tangent, near: ON_PATH }
    }

    /// The tangent in the direction in which the determinant has the sign `orientation`.
    fn oriented(&self, orientation: f64) -> Vec<f64> {
        let sign = self.lu.sign() * orientation;
        self.tangent.iter().map(|entry| entry * sign).collect()
    }

    /// Moves `point` to the path, by steps that shrink from at most `longest`, and ends with the
    /// frame there. Returns their number, or `None` if they do not get there.
    fn correct(
        &mut self,
        run: &mut Run,
        point: &mut [f64],
        mut longest: f64,
    ) -> Result<Option<usize>, Stop> {
        for count in 0..=CORRECTIONS {
            run.count_step()?;
            if !self.linearise(run, point)? {
                break;
            } else if run.report.residual <= self.near {
                return Ok(Some(count));
            }
            let mut step = [&run.residuals, &[0.0][..]].concat();
            self.lu.solve(&mut step);
            let along = dot(&step, &self.tangent);
            add_scaled(&mut step, -along, &self.tangent);
            if max_norm(&step) > longest {
                break;
            }
            longest = max_norm(&step);
            add_scaled(point, -1.0, &step);
        }
        Ok(None)
    }

    /// Evaluates the system at `point`, and finds the frame there. Tells if there is one.
    fn linearise(&mut self, run: &mut Run, point: &[f64]) -> Result<bool, Stop> {
        let n = point.len() - 1;
        let (x, parameter) = (&point[..n], point[n]);
        let mut back = self.tangent.clone();
        if back[n].abs() < LEAST_RISE {
            back.fill(0.0);
            back[n] = 1.0;
        }
        let sign = (back[n] * (run.settings.start - run.settings.end)).signum();
        divide(&mut back, sign / DIFFERENCE);
        let behind: Vec<_> = point.iter().zip(&back).map(|(here, back)| here + back).collect();
        run.evaluate(&behind[..n], behind[n])?;
        let mut change = run.residuals.clone();
        if run.evaluate(x, parameter)?.is_infinite() {
            return Ok(false);
        }

        let matrix = self.lu.matrix(n + 1);
        let (mut unit, mut column) = (vec![0.0; n], vec![0.0; n]);
        for j in 0..n {
            unit[j] = 1.0;
            run.system.product(&unit, &mut column);
            unit[j] = 0.0;
            // An unknown on which nothing depends stays as it is.
            column[j] += f64::from(max_norm(&column) == 0.0);
            (0..n).for_each(|i| matrix[i * (n + 1) + j] = column[i]);
        }
        add_scaled(&mut change, -1.0, &run.residuals);
        for (row, change) in matrix.chunks_exact_mut(n + 1).zip(change) {
            row[n] = (change - dot(&row[..n], &back[..n])) / back[n];
        }
        matrix[n * (n + 1)..].copy_from_slice(&self.tangent);
        if self.lu.factor(0.0).is_err() {
            return Ok(false);
        }
        self.tangent.fill(0.0);
        self.tangent[n] = 1.0;
        self.lu.solve(&mut self.tangent);
        let length = norm(&self.tangent);
        divide(&mut self.tangent, length);
        Ok(length.is_finite())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Continuation, Homotopy, Report};

    /// `g(x₀) = λ` and `x₁ = x₀²`, where `g` gives a value and a slope.
    struct Curve(fn(f64) -> (f64, f64), f64);

    impl Homotopy for Curve {
        fn evaluate(&mut self, x: &[f64], parameter: f64, residuals: &mut [f64]) {
            self.1 = x[0];
            residuals.copy_from_slice(&[self.0(x[0]).0 - parameter, x[1] - x[0] * x[0]]);
        }

        fn product(&mut self, v: &[f64], out: &mut [f64]) {
            out.copy_from_slice(&[self.0(self.1).1 * v[0], v[1] - 2.0 * self.1 * v[0]]);
        }
    }

    /// Where the path from `x₀ = −3` ends, if `λ` goes from `g(−3)` to `end`.
    fn trace(g: fn(f64) -> (f64, f64), end: f64) -> Result<f64, Stop> {
        let (settings, system) = (&Continuation::new(g(-3.0).0, end), &mut Curve(g, 0.0));
        let report = Report { stop: Stop::Converged, iterations: 0, evaluations: 0, residual: 0.0 };
        let mut x = [-3.0, 9.0];
        follow(&mut Run { settings, system, residuals: vec![0.0; 2], report }, &mut x).and_then(
            |reached| if (reached - end).abs() <= AT_END { Ok(x[0]) } else { Err(Stop::Stagnated) },
        )
    }

    #[test]
    fn it_passes_two_folds_in_either_direction() {
        for end in [
            trace(|x| (x * x * x - 3.0 * x, 3.0 * x * x - 3.0), 18.0),
            trace(|x| (3.0 * x - x * x * x, 3.0 - 3.0 * x * x), -18.0),
        ] {
            assert!((end.unwrap() - 3.0).abs() < 1e-4, "{end:?}");
        }
    }

    #[test]
    fn it_turns_corners_that_are_sharper_than_a_right_angle() {
        let zigzag = |x: f64| match x.abs() < 1.0 {
            true => (-8.0 * x, -8.0),
            false => (8.0 * x - 16.0 * x.signum(), 8.0),
        };
        assert!((trace(zigzag, 16.0).unwrap() - 4.0).abs() < 1e-4);
    }

    #[test]
    fn a_path_that_never_gets_there_is_lost() {
        assert_eq!(trace(|x| (-x * x, -2.0 * x), 1.0), Err(Stop::Stagnated));
    }
}
