//! Rounds on the busy queues. Each solves those on a sample of the routes, and a pass over the whole
//! only corrects that: the full approximation scheme of multigrid methods.

use super::{Goal, Sprint};
use crate::laws::Laws;
use crate::solver::meter::Meter;
use crate::solver::path::mu;
use crate::solver::shifted::Size;
use crate::solver::system::{Cluster, Excerpt, Part, Slopes, System};

// These were chosen on random trees, meshes, stars and fat trees. They decide how soon a solution is
// found, and which one where there are several.

/// A round multiplies `ln mu` by this.
const GROWTH: f64 = 2.1;

/// Newton steps take over after this many rounds at the last `mu`.
const LAST_ROUNDS: usize = 10;

/// A sample can misjudge a near tie. If a round leaves more than this share of the busy queues'
/// residual, the next sample is so many times as large.
const LEAST_GAIN: f64 = 0.35;
const REFINEMENT: f64 = 3.0;

/// A round aims at this share of the busy queues' residual, within these bounds: a share of the
/// whole's tolerance, and a residual. On the way to the last `mu` it needs only the third.
const REDUCTION: f64 = 0.03;
const LEAST_AIM: f64 = 0.4;
const MOST_AIM: f64 = 0.01;
const ROUGH_AIM: f64 = 0.5;

/// Within this share of the tolerance the busy queues stay put, so that the others can catch up.
const SETTLED: f64 = 0.8;

/// What a run has learnt of its rounds at the last `mu`.
pub(super) struct Rounds {
    left: usize,
    /// The factor on the size of a sample.
    detail: f64,
    /// The busy queues' residual before the latest round with a sample of this size.
    before: f64,
}

impl Rounds {
    pub(super) fn allowed() -> Self {
        Self { left: LAST_ROUNDS, detail: 1.0, before: f64::INFINITY }
    }

    fn none() -> Self {
        Self { left: 0, ..Self::allowed() }
    }

    /// The queues for the next round, if one is worth taking.
    pub(super) fn busy<M: Laws>(&mut self, system: &System<M>) -> Option<Cluster> {
        let busy = (self.left > 0).then(|| system.busy(self.detail)).flatten();
        if busy.is_none() && self.detail > 1.0 {
            self.left = 0;
        }
        busy
    }

    /// Whether the sample in use is good for another round, now that it has left this `residual`.
    fn go_on(&mut self, residual: f64, tolerance: f64) -> bool {
        let is_good = residual <= (LEAST_GAIN * self.before).max(tolerance);
        if is_good {
            (self.left, self.before) = (self.left - 1, residual);
        } else {
            (self.detail, self.before) = (self.detail * REFINEMENT, f64::INFINITY);
        }
        is_good
    }
}

impl<M: Laws> Sprint<'_, '_, '_, M> {
    /// Rounds on the `busy` queues, for as long as their sample serves and no other queue fills.
    pub(super) fn take_rounds(&mut self, rounds: &mut Rounds, busy: Cluster) -> Option<()> {
        let members = self.system.members(std::slice::from_ref(&busy));
        let excerpt = Excerpt::new(self.system, &busy, &members);
        let (mut part, mut slopes) = (Part::new(self.system, &busy, &excerpt), Slopes::Fresh);
        loop {
            let residual = busy.residual::<M>(&self.residuals);
            if self.is_last() && !rounds.go_on(residual, self.goal.tolerance) {
                return Some(());
            }
            let from = self.ln_mu;
            self.move_alone();
            part.take_unknowns(self.system);
            if from != self.ln_mu || residual > SETTLED * self.goal.tolerance {
                part.align(self.system, &self.residuals, slopes);
                slopes = if self.is_steady(residual) { Slopes::Kept } else { Slopes::Fresh };
                self.solve(&mut part, from, residual);
            }
            if part.x.iter().all(|x| x.is_finite()) {
                part.moves().for_each(|(entry, value)| self.x[entry] = value);
            }
            self.has_slopes = false;
            self.evaluate(Slopes::Kept)?;

            let is_over = self.is_done() || self.is_spent() || rounds.left == 0;
            if is_over || self.system.is_full_beyond(&members) {
                return Some(());
            }
        }
    }

    /// Lowers `mu`, and moves each queue as if the others stayed as they are.
    fn move_alone(&mut self) {
        self.ln_mu = (self.ln_mu * GROWTH).max(self.goal.ln_mu);
        let step = self.steps.alone(self.system, &self.residuals);
        self.meter.steps += 1;
        self.system.advance(step, mu::<M>(self.ln_mu), self.x);
    }

    /// Takes a `part` that has just been aligned `from` that `ln mu` to the present one.
    fn solve(&self, part: &mut Part<M>, from: f64, residual: f64) {
        let tolerance = match self.is_last() {
            true => (REDUCTION * residual).min(MOST_AIM).max(LEAST_AIM * self.goal.tolerance),
            false => ROUGH_AIM,
        };
        let goal = Goal { ln_mu: self.ln_mu, tolerance, fallback: 0.0 };
        let mut meter = Meter::new(None, usize::MAX);
        let mut run = Sprint::new(&mut part.system, &mut part.x, from, goal, &mut meter);
        run.residuals.copy_from_slice(&part.residuals);
        (run.size, run.has_slopes) = (Size::of::<M>(&part.residuals), true);
        // Even a run that falls short has brought most queues nearer.
        run.run(Rounds::none());
    }
}
