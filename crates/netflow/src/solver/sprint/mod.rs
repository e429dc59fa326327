//! The quick way along the path, for large networks. It takes as few passes over the whole as it can.
//!
//! - Where few queues are busy, those are solved on a sample of the routes, and a pass over the
//!   whole only corrects that: the full approximation scheme of multigrid methods.
//! - Otherwise it takes rough Newton steps, and lowers `mu` with each.
//! - Small clusters of queues that lag behind are solved apart.
//!
//! None of that is safeguarded, but only the whole's own residual can end the run.

use super::meter::Meter;
use super::path::{FIRST_LN_MU, Path, mu};
use super::shifted::{Shifted, Size};
use super::system::{Cluster, System};
use crate::laws::Laws;

// These were chosen on random trees, stars and fat trees. They decide how soon a solution is found.

/// Steps after which a run is given up.
const MOST_STEPS: usize = 100;

/// The products for a step: these, and one more for each so many steps that the run has taken.
const PRODUCTS: usize = 4;
const STEPS_PER_PRODUCT: usize = 8;

/// Once the typical residual `r` is below 1, a step lowers `ln mu` by this times `√(|ln mu|/r)`.
const STRIDE: f64 = 0.4;

/// A round on the busy queues multiplies `ln mu` by this, unless the typical residual is too large.
const ROUND_GROWTH: f64 = 2.6;
const ROUND_RESIDUAL: f64 = 2.5;

/// A sample can misjudge a near tie. So Newton steps take over after this many rounds at the last
/// `mu`, or after one that leaves more than this share of the typical residual.
const LAST_ROUNDS: usize = 4;
const ROUND_GAIN: f64 = 0.5;

/// A round aims at this share of the busy queues' residual, within these bounds: a share of the
/// whole's tolerance, and a residual. On the way to the last `mu` it needs only the third.
const ROUND_REDUCTION: f64 = 0.015;
const ROUND_LEAST: f64 = 0.15;
const ROUND_MOST: f64 = 0.01;
const ROUND_ROUGH: f64 = 0.5;

/// A queue is left out of clusters if its residual is below this share of the tolerance. To settle
/// a near tie moves its queues far, and so disturbs others.
const LEAST_TROUBLE: f64 = 0.4;

/// In a part, a step costs no more than a search for clusters, so that waits for this many steps.
const PART_STEPS: usize = 8;

/// A cluster is solved to this share of the residuals around it, or this residual if that is less.
const CLUSTER_SHARE: f64 = 0.2;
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
    let (residuals, steps) = (vec![0.0; x.len()], Shifted::new(x.len()));
    let best = (goal.fallback, Vec::new());
    let mut run = Sprint { system, meter, x, ln_mu, goal, residuals, steps, best };
    run.run().or_else(|| {
        let (_, best) = std::mem::take(&mut run.best);
        (!best.is_empty()).then(|| run.x.copy_from_slice(&best))?;
        run.evaluate().map(|size| size.worst)
    })
}

struct Sprint<'a, 'b, 'c, M: Laws> {
    system: &'a mut System<'b, M>,
    meter: &'a mut Meter<'c>,
    x: &'a mut [f64],
    ln_mu: f64,
    goal: Goal,
    residuals: Vec<f64>,
    steps: Shifted,
    /// The least residual at the goal's `mu` that would do, and its unknowns if there was one.
    best: (f64, Vec<f64>),
}

impl<M: Laws> Sprint<'_, '_, '_, M> {
    /// Goes on until the goal's tolerance is met.
    fn run(&mut self) -> Option<f64> {
        let (mut rounds, mut before) = (0, f64::INFINITY);
        for count in 0..MOST_STEPS {
            let (last, tolerance) = (self.ln_mu == self.goal.ln_mu, self.goal.tolerance);
            let mut size = self.evaluate()?;
            if last && size.worst <= tolerance {
                return Some(size.worst);
            } else if self.meter.steps_left() == 0 {
                break;
            } else if rounds > 0 && size.typical > ROUND_GAIN * before {
                rounds = LAST_ROUNDS;
            }
            before = size.typical;
            if let Some(busy) = (rounds < LAST_ROUNDS).then(|| self.system.busy()).flatten() {
                rounds += usize::from(last);
                self.round(busy, size);
                continue;
            }
            if (count >= PART_STEPS || !self.system.is_part()) && self.mend() {
                size = self.evaluate()?;
                if last && size.worst <= tolerance {
                    return Some(size.worst);
                }
            }
            self.step(size, PRODUCTS + count / STEPS_PER_PRODUCT)?;
        }
        None
    }

    fn evaluate(&mut self) -> Option<Size> {
        self.system.evaluate(self.x, mu::<M>(self.ln_mu), &mut self.residuals);
        let size = Size::of::<M>(&self.residuals);
        if self.ln_mu == self.goal.ln_mu && size.worst < self.best.0 {
            self.best = (size.worst, self.x.to_vec());
        }
        let goes_on = self.meter.observe(self.system, self.ln_mu, size.worst).is_continue();
        (goes_on && size.worst.is_finite()).then_some(size)
    }

    /// A Newton step of the whole.
    fn step(&mut self, size: Size, products: usize) -> Option<()> {
        let step = self.steps.newton(self.system, (&self.residuals, size), products, self.meter)?;
        if size.typical < 1.0 {
            let stride = STRIDE * (self.ln_mu.abs() / size.typical).sqrt();
            self.ln_mu = (self.ln_mu - stride).max(self.goal.ln_mu);
        }
        self.meter.steps += 1;
        self.system.advance(step, mu::<M>(self.ln_mu), self.x);
        Some(())
    }

    /// Takes the `busy` queues on along the path together, and each of the others by itself.
    fn round(&mut self, busy: Cluster, size: Size) {
        let from = self.ln_mu;
        if size.typical < ROUND_RESIDUAL {
            self.ln_mu = (from * ROUND_GROWTH).max(self.goal.ln_mu);
        }
        let step = self.steps.alone(self.system, &self.residuals);
        self.meter.steps += 1;
        self.system.advance(step, mu::<M>(self.ln_mu), self.x);

        let reduced = ROUND_REDUCTION * busy.residual::<M>(&self.residuals);
        let tolerance = match self.ln_mu == self.goal.ln_mu {
            true => reduced.min(ROUND_MOST).max(ROUND_LEAST * self.goal.tolerance),
            false => ROUND_ROUGH,
        };
        let goal = Goal { ln_mu: self.ln_mu, tolerance, fallback: 0.0 };
        self.system.settle(&[busy], &self.residuals, self.x, |part, x| {
            // Even a run that falls short has brought most queues nearer.
            follow(part, x, from, goal, &mut Meter::new(None, usize::MAX));
            x.iter().all(|x| x.is_finite())
        });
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
