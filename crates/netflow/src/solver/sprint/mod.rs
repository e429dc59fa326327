//! The quick way along the path, for large networks. It takes as few passes over the whole as it can.
//!
//! - Where few queues are busy, it takes [rounds] on those.
//! - Otherwise it takes rough Newton steps, and lowers `mu` with each.
//! - Small clusters of queues that lag behind are solved apart.
//!
//! None of that is safeguarded, but only the whole's own residual can end the run.

mod rounds;

use super::meter::Meter;
use super::path::{FIRST_LN_MU, Path, mu};
use super::shifted::{Shifted, Size};
use super::system::{Slopes, System};
use crate::laws::Laws;
use rounds::Rounds;

// These were chosen on random trees, meshes, stars and fat trees. They decide how soon a solution is
// found, and which one where there are several.

/// Steps after which a run is given up.
const MOST_STEPS: usize = 100;

/// The products for a step: these, and one more for each so many steps that the run has taken.
const PRODUCTS: usize = 6;
const STEPS_PER_PRODUCT: usize = 8;

/// Once the typical residual `r` is below 1, a step lowers `ln mu` by this times `√(|ln mu|/r)`.
const STRIDE: f64 = 0.4;

/// Below this residual at the last `mu`, the flows' derivatives hardly change from step to step.
const STEADY_RESIDUAL: f64 = 0.02;

/// A queue is left out of clusters if its residual is below this share of the tolerance. To settle
/// a near tie moves its queues far, and so disturbs others.
const LEAST_TROUBLE: f64 = 0.4;

/// A cluster is solved to this share of the residuals around it, or this residual if that is less.
const CLUSTER_SHARE: f64 = 0.35;
const CLUSTER_MOST: f64 = 3e-3;

/// The steps for a cluster: from where it is, and then along the path.
const CLUSTER_STEPS: [usize; 2] = [50, 160];

/// Where a run is to end.
#[derive(Clone, Copy)]
pub(super) struct Goal {
    pub(super) ln_mu: f64,
    pub(super) tolerance: f64,
    /// A residual that will do if the tolerance is out of reach.
    pub(super) fallback: f64,
}

/// Takes `x` from `ln_mu` to the `goal`, where it is the last point evaluated. Returns its residual.
pub(super) fn follow<M: Laws>(
    system: &mut System<M>,
    x: &mut [f64],
    ln_mu: f64,
    goal: Goal,
    meter: &mut Meter,
) -> Option<f64> {
    let mut run = Sprint::new(system, x, ln_mu, goal, meter);
    run.evaluate(Slopes::Kept).and_then(|()| run.run(Rounds::allowed())).or_else(|| {
        let (_, best) = std::mem::take(&mut run.best);
        (!best.is_empty()).then(|| run.x.copy_from_slice(&best))?;
        run.evaluate(Slopes::Kept).map(|()| run.size.worst)
    })
}

struct Sprint<'a, 'b, 'c, M: Laws> {
    system: &'a mut System<'b, M>,
    meter: &'a mut Meter<'c>,
    /// The meter's steps when the run began.
    first_step: usize,
    x: &'a mut [f64],
    ln_mu: f64,
    goal: Goal,
    /// Of the last evaluation.
    residuals: Vec<f64>,
    size: Size,
    /// Whether the flows' derivatives are from near enough for a Newton step.
    has_slopes: bool,
    steps: Shifted,
    /// The least residual at the goal's `mu` that would do, and its unknowns if there was one.
    best: (f64, Vec<f64>),
}

impl<'a, 'b, 'c, M: Laws> Sprint<'a, 'b, 'c, M> {
    fn new(
        system: &'a mut System<'b, M>,
        x: &'a mut [f64],
        ln_mu: f64,
        goal: Goal,
        meter: &'a mut Meter<'c>,
    ) -> Self {
        Self {
            system,
            first_step: meter.steps,
            meter,
            ln_mu,
            goal,
            residuals: vec![0.0; x.len()],
            size: Size { typical: f64::INFINITY, worst: f64::INFINITY },
            has_slopes: false,
            steps: Shifted::new(x.len()),
            best: (goal.fallback, Vec::new()),
            x,
        }
    }

    /// Goes on from the last evaluation until the goal's tolerance is met.
    fn run(&mut self, mut rounds: Rounds) -> Option<f64> {
        while !self.is_done() {
            if self.is_spent() {
                return None;
            } else if let Some(busy) = rounds.busy(self.system) {
                self.take_rounds(&mut rounds, busy)?;
                continue;
            }
            // In a part, a step costs no more than a search for clusters, so that waits.
            if (self.is_last() || !self.system.is_part()) && self.mend() {
                self.evaluate(self.slopes())?;
            }
            if !self.is_done() {
                self.step()?;
            }
        }
        Some(self.size.worst)
    }

    fn is_last(&self) -> bool {
        self.ln_mu == self.goal.ln_mu
    }

    fn is_done(&self) -> bool {
        self.is_last() && self.size.worst <= self.goal.tolerance
    }

    fn taken(&self) -> usize {
        self.meter.steps - self.first_step
    }

    fn is_spent(&self) -> bool {
        self.taken() >= MOST_STEPS || self.meter.steps_left() == 0
    }

    /// Whether a move from a point with this `residual` is too short to change the derivatives.
    fn is_steady(&self, residual: f64) -> bool {
        self.is_last() && residual < STEADY_RESIDUAL
    }

    /// What the pass after the next move needs, for a Newton step to follow it.
    fn slopes(&self) -> Slopes {
        if self.has_slopes && self.is_steady(self.size.worst) {
            Slopes::Kept
        } else {
            Slopes::Fresh
        }
    }

    fn evaluate(&mut self, slopes: Slopes) -> Option<()> {
        self.system.pass(self.x, mu::<M>(self.ln_mu), slopes, &mut self.residuals);
        self.has_slopes |= slopes == Slopes::Fresh;
        self.size = Size::of::<M>(&self.residuals);
        let worst = self.size.worst;
        if self.is_last() && worst < self.best.0 {
            self.best = (worst, self.x.to_vec());
        }
        let goes_on = self.meter.observe(self.system, self.ln_mu, worst).is_continue();
        (goes_on && worst.is_finite()).then_some(())
    }

    /// A Newton step of the whole.
    fn step(&mut self) -> Option<()> {
        if !self.has_slopes {
            self.system.evaluate(self.x, mu::<M>(self.ln_mu), &mut self.residuals);
            self.has_slopes = true;
        }
        let (size, slopes) = (self.size, self.slopes());
        let products = PRODUCTS + self.taken() / STEPS_PER_PRODUCT;
        let step = self.steps.newton(self.system, (&self.residuals, size), products, self.meter)?;
        if size.typical < 1.0 {
            let stride = STRIDE * (self.ln_mu.abs() / size.typical).sqrt();
            self.ln_mu = (self.ln_mu - stride).max(self.goal.ln_mu);
        }
        self.meter.steps += 1;
        self.system.advance(step, mu::<M>(self.ln_mu), self.x);
        self.evaluate(slopes)
    }

    /// Solves the clusters of queues that lag far behind the rest. Tells if there were any.
    fn mend(&mut self) -> bool {
        let least = LEAST_TROUBLE * self.goal.tolerance;
        let Some((clusters, rest)) = self.system.laggards(&self.residuals, least) else {
            return false;
        };
        let (ln_mu, tolerance) = (self.ln_mu, (CLUSTER_SHARE * rest).min(CLUSTER_MOST));
        self.system.settle(&clusters, &self.residuals, self.x, |system, x| {
            let mut path = Path { system, meter: Meter::new(None, usize::MAX) };
            path.follow(x, [ln_mu; 2], tolerance, CLUSTER_STEPS[0]).is_ok() || {
                x.copy_from_slice(&path.system.start());
                path.follow(x, [FIRST_LN_MU, ln_mu], tolerance, CLUSTER_STEPS[1]).is_ok()
            }
        });
        true
    }
}
