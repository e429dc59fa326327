//! The default method: Newton's, along a path of smoothed networks that ends at the real one.

use fixed_point::Stop;

use super::meter::Meter;
use super::path::{FIRST_LN_MU, Path};
use super::sprint::{self, Goal};
use super::system::System;
use super::{Observer, Solver, TOLERANCE};
use crate::laws::Laws;
use crate::{Error, SolverReport};

/// Steps allowed from an earlier equilibrium before the solver starts afresh.
const WARM_STEPS: usize = 12;

/// Finer residuals for a small network, with the further steps that each is worth, so that users
/// can take differences between solutions.
const POLISH: [(f64, usize); 2] = [(1e-9, 100), (1e-12, 20)];

/// What a large network is accepted at, with a warning, if it cannot reach the default tolerance. It
/// may have many pairs of queues so nearly equal that to settle one upsets another.
const FALLBACK_TOLERANCE: f64 = 1e-4;

/// Unknowns, and their residual.
type Solution = (Vec<f64>, f64);

/// The two ways to a solution.
#[derive(Clone, Copy)]
pub(super) enum Way {
    Quick,
    Careful,
}

/// Solves `system`, from `warm` if that leads anywhere. Returns the unknowns, at which the system
/// was last evaluated.
pub(super) fn solve<'a, M: Laws>(
    solver: &Solver,
    system: &'a mut System<M>,
    warm: Option<&[f64]>,
    observer: Observer<'a>,
) -> Result<(Vec<f64>, SolverReport, Way), Error> {
    let is_small = system.is_small();
    let tolerance = solver.tolerance.unwrap_or(TOLERANCE);
    let mut path = Path { system, meter: Meter::new(Some(observer), solver.max_iterations) };
    let (outcome, way) = if is_small {
        (path.carefully(warm, tolerance).and_then(|solved| path.finish(solved)), Way::Careful)
    } else {
        let bounds = [tolerance, solver.tolerance.unwrap_or(FALLBACK_TOLERANCE)];
        let quick = warm.and_then(|x| path.quickly(Some(x), bounds));
        match quick.or_else(|| path.quickly(None, bounds)) {
            Some(solved) => (Ok(solved), Way::Quick),
            None => (path.part_by_part(tolerance), Way::Careful),
        }
    };

    let Path { system, meter } = path;
    system.require_sound_laws()?;
    match outcome {
        Ok((x, residual)) => Ok((x, meter.report(residual), way)),
        Err(error) if is_cancelled(&error) => Err(Error::Cancelled),
        Err(error) => {
            let (queue, residual) = system.worst();
            let cause = match error.stop() {
                Some(Stop::EvaluationLimit) => {
                    "the solver reached its limit on iterations".to_owned()
                }
                Some(stop) => format!("the solver {stop}"),
                None => error.to_string(),
            };
            let iterations = meter.report(residual).iterations;
            Err(Error::NotConverged { queue, cause, iterations, residual })
        }
    }
}

/// Solves `system` afresh by the way that was not `taken`. Tells whether it got there.
pub(super) fn solve_otherwise<'a, M: Laws>(
    solver: &Solver,
    system: &'a mut System<M>,
    taken: Way,
    observer: Observer<'a>,
) -> Result<bool, Error> {
    let mut path = Path { system, meter: Meter::new(Some(observer), solver.max_iterations) };
    let solved = match taken {
        Way::Careful => {
            path.quickly(None, [TOLERANCE; 2]).is_some_and(|solved| path.finish(solved).is_ok())
        }
        Way::Quick => {
            path.part_by_part(solver.tolerance.unwrap_or(TOLERANCE).min(TOLERANCE)).is_ok()
        }
    };
    // A user's law that fails only on this way takes nothing from the first solution.
    if path.system.require_sound_laws().is_err() {
        return Ok(false);
    }
    if path.meter.is_stopped() { Err(Error::Cancelled) } else { Ok(solved) }
}

fn is_cancelled(error: &fixed_point::Error) -> bool {
    error.stop() == Some(Stop::Cancelled)
}

impl<M: Laws> Path<'_, '_, M> {
    fn quickly(
        &mut self,
        warm: Option<&[f64]>,
        [tolerance, fallback]: [f64; 2],
    ) -> Option<Solution> {
        let end = M::FINAL_MU.ln();
        let (mut x, start) = warm.map_or_else(
            || (self.system.guess(FIRST_LN_MU.exp()), FIRST_LN_MU),
            |x| (x.to_vec(), end),
        );
        let goal = Goal { ln_mu: end, tolerance, fallback };
        sprint::follow(self.system, &mut x, start, goal, &mut self.meter).map(|size| (x, size))
    }

    fn carefully(
        &mut self,
        warm: Option<&[f64]>,
        tolerance: f64,
    ) -> Result<Solution, fixed_point::Error> {
        let end = M::FINAL_MU.ln();
        if let Some(mut x) = warm.map(<[f64]>::to_vec) {
            match self.follow(&mut x, [end; 2], tolerance, WARM_STEPS) {
                Err(error) if !is_cancelled(&error) => {}
                outcome => return outcome.map(|residual| (x, residual)),
            }
        }
        let mut x = self.system.start();
        self.follow(&mut x, [FIRST_LN_MU, end], tolerance, usize::MAX).map(|residual| (x, residual))
    }

    /// Solves each unconnected part with care. Together, the hard places of many parts are too many
    /// for any one way of damping.
    fn part_by_part(&mut self, tolerance: f64) -> Result<Solution, fixed_point::Error> {
        let mut x = self.system.start();
        let mut residuals = x.clone();
        self.system.evaluate(&x, FIRST_LN_MU.exp(), &mut residuals);
        let (parts, steps) = (self.system.parts(), self.meter.steps_left());
        if parts.len() == 1 || self.meter.is_stopped() {
            return self.carefully(None, tolerance);
        }
        self.system.settle(&parts, &residuals, &mut x, |system, x| {
            let mut path = Path { system, meter: Meter::new(None, steps) };
            let solved = path.carefully(None, tolerance.min(TOLERANCE));
            solved.map(|(solution, _)| x.copy_from_slice(&solution)).is_ok()
        });
        self.follow(&mut x, [M::FINAL_MU.ln(); 2], tolerance, WARM_STEPS).map(|size| (x, size))
    }

    /// Takes the solution of a small network through [`POLISH`].
    fn finish(&mut self, solved: Solution) -> Result<Solution, fixed_point::Error> {
        let aims = if self.system.is_small() { &POLISH[..] } else { &[] };
        aims.iter().try_fold(solved, |solved, &finer| self.polish(solved, finer))
    }

    /// Brings a solution to the residual `aim`, or leaves it as it is if `steps` do not get there.
    fn polish(
        &mut self,
        (mut x, residual): Solution,
        (aim, steps): (f64, usize),
    ) -> Result<Solution, fixed_point::Error> {
        if residual <= aim {
            return Ok((x, residual));
        }
        let (end, mut finer) = ([M::FINAL_MU.ln(); 2], x.clone());
        match self.follow(&mut finer, end, aim, steps) {
            // This only evaluates the solution again.
            Err(error) if !is_cancelled(&error) => {
                self.follow(&mut x, end, f64::MAX, 0).map(|residual| (x, residual))
            }
            outcome => outcome.map(|residual| (finer, residual)),
        }
    }
}
