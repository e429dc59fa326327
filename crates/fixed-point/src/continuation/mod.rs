//! Follows the solution of `f(x, λ) = 0` from an easy `λ` to the one that is wanted.

mod arclength;
mod attempt;
mod policy;

use std::ops::ControlFlow;

use self::attempt::Attempt;
use self::policy::{Origin, POLICIES};
use crate::linear::vector::{add_scaled, max_norm};
use crate::{Error, Report, Stop};

/// A family of systems `f(x, λ) = 0`, with products by the Jacobian `∂f/∂x`.
pub trait Homotopy {
    /// Writes `f(x, λ)`. The other methods refer to the point that was last evaluated.
    fn evaluate(&mut self, x: &[f64], parameter: f64, residuals: &mut [f64]);

    /// Writes the Jacobian times `v`.
    fn product(&mut self, v: &[f64], out: &mut [f64]);

    /// Writes an approximation of the inverse Jacobian times `v`. It must be linear in `v`.
    fn precondition(&mut self, v: &[f64], out: &mut [f64]) {
        out.copy_from_slice(v);
    }

    /// Moves `x` by a Newton `step`, to be evaluated next at `parameter`. A system may limit the
    /// step here, and predict the effect of the new parameter.
    fn advance(&mut self, x: &mut [f64], step: &[f64], parameter: f64) {
        let _ = parameter;
        add_scaled(x, 1.0, step);
    }

    /// Sees the parameter and `max |fᵢ|` after each evaluation, and may cancel the solve.
    fn observe(&mut self, parameter: f64, residual: f64) -> ControlFlow<()> {
        let _ = (parameter, residual);
        ControlFlow::Continue(())
    }
}

/// Solves `f(x, end) = 0` by following the solution from `λ = start`, with Newton-GMRES steps.
///
/// # Method
/// The solver first takes bold strides: one Newton step for each where that keeps it near the path,
/// with extra damping on each unknown that swings. If that stalls it goes on, or starts again,
/// with other strides and with pseudo-transient steps under error control, which carry it past
/// turning points. For up to 1,000 unknowns, one of the later attempts follows the path by its
/// length (pseudo-arclength continuation), with a dense matrix that it builds from products.
///
/// Scale the problem so that a change of 1 is large in each `xᵢ`, in each `fᵢ` and in `λ`.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Continuation {
    start: f64,
    end: f64,
    absolute_tolerance: f64,
    max_iterations: usize,
}

impl Continuation {
    /// From `λ = start` to `λ = end`. If they are equal, this is a damped Newton method.
    pub fn new(start: f64, end: f64) -> Self {
        Self { start, end, absolute_tolerance: 1e-10, max_iterations: 1000 }
    }

    /// Sets the largest `|fᵢ|` to accept at the end. The default is 1e-10.
    pub fn absolute_tolerance(mut self, tolerance: f64) -> Self {
        self.absolute_tolerance = tolerance;
        self
    }

    /// Limits the Newton steps, which [`Report::iterations`] counts. The default is 1000. A solve
    /// that uses them up ends with [`Stop::EvaluationLimit`].
    pub fn max_iterations(mut self, iterations: usize) -> Self {
        self.max_iterations = iterations;
        self
    }

    /// Moves `x` from a guess for `start` to the solution at `end`, which is then the point that
    /// `system` last evaluated. Only the attempt by length allocates for each step.
    ///
    /// # Errors
    /// - [`Error::OutOfRange`] for a bad setting or an `x` that is not finite.
    /// - [`Error::NotConverged`] if the path is lost, the steps run out or `system` cancels. `x`
    ///   is then the last point tried, and no solution.
    pub fn follow(&mut self, system: &mut dyn Homotopy, x: &mut [f64]) -> Result<Report, Error> {
        Error::require(self.start.is_finite(), "start", self.start, "finite")?;
        Error::require((self.end - self.start).is_finite(), "end", self.end, "finite")?;
        let valid = self.absolute_tolerance.is_finite() && self.absolute_tolerance > 0.0;
        Error::require(valid, "absolute_tolerance", self.absolute_tolerance, "finite and > 0")?;
        Error::require_finite("an entry of x", x)?;

        let guess = x.to_vec();
        let mut run = Run {
            settings: self,
            system,
            residuals: vec![0.0; x.len()],
            report: Report {
                stop: Stop::Converged,
                iterations: 0,
                evaluations: 0,
                residual: f64::INFINITY,
            },
        };
        let (mut attempt, mut outcome) = (Attempt::new(x.len()), Err(Stop::Stagnated));
        for policy in &POLICIES {
            if policy.origin != Origin::Stall {
                x.copy_from_slice(&guess);
            }
            outcome = attempt.follow(&mut run, x, policy);
            if !matches!(outcome, Err(Stop::Stagnated | Stop::NotFinite)) {
                break;
            }
        }
        let report = Report { stop: outcome.err().unwrap_or(Stop::Converged), ..run.report };
        if report.converged() { Ok(report) } else { Err(Error::stopped(x, report, None)) }
    }
}

/// A solve in progress.
struct Run<'a> {
    settings: &'a Continuation,
    system: &'a mut dyn Homotopy,
    /// At the last evaluation.
    residuals: Vec<f64>,
    report: Report,
}

impl Run<'_> {
    /// Evaluates the system, and returns `max |fᵢ|`.
    fn evaluate(&mut self, x: &[f64], parameter: f64) -> Result<f64, Stop> {
        self.system.evaluate(x, parameter, &mut self.residuals);
        self.report.evaluations += 1;
        self.report.residual = max_norm(&self.residuals);
        match self.system.observe(parameter, self.report.residual) {
            ControlFlow::Continue(()) => Ok(self.report.residual),
            ControlFlow::Break(()) => Err(Stop::Cancelled),
        }
    }

    /// Counts a step, if one is left.
    fn count_step(&mut self) -> Result<(), Stop> {
        if self.report.iterations >= self.settings.max_iterations {
            return Err(Stop::EvaluationLimit);
        }
        self.report.iterations += 1;
        Ok(())
    }
}
