//! A queue of any kind: what it does to its flows, and how far that is from agreeing with them.

use super::drop_tail::{self, Backlog};
use super::red;
use crate::laws::queue::{self, LeafLaw, QueueParams, custom, fluid};
use crate::laws::{AVAILABLE, GAP};
use crate::numeric::Real;

/// The unknowns `ln(mean frame / largest frame)` and `ln(depth / largest frame)`.
const FRAME: usize = 2;
const DEPTH: usize = 3;

/// Exposures keep the share of `in` frames that pass within this factor of that of exposed frames.
/// The bound only keeps the output positive at the solver's trial points.
const LEAST_PASSING: f64 = 1e-3;

/// A queue that leaves more than about this share of its rate idle lets its siblings have that.
const YIELDED_IDLE: f64 = 0.01;

/// The state of a queue.
pub(super) struct Unknowns<S> {
    /// The congestion `z`.
    pub(super) z: S,
    /// In bit/s.
    pub(super) available: S,
    /// The mean frame, in bits.
    pub(super) frame: S,
    /// How far the backlog swings below its peak on average, in bits.
    pub(super) depth: S,
}

impl<S: Real> Unknowns<S> {
    #[inline(always)]
    pub(super) fn new(queue: &QueueParams, x: [S; 4]) -> Self {
        Self {
            z: x[GAP].exp(),
            available: x[AVAILABLE].exp(),
            frame: near_sizes(queue, x[FRAME].exp() * queue.largest),
            depth: x[DEPTH].exp() * queue.largest,
        }
    }

    /// The bits of a length `n`, which counts frames if `in_packets` is 1.
    #[inline(always)]
    pub(super) fn bits(&self, n: f64, in_packets: f64) -> S {
        (self.frame * in_packets + (1.0 - in_packets)) * n
    }
}

/// A trial value of the mean frame, kept where the laws hold. The bounds are a little outside the
/// extreme sizes, so that a queue with frames of one size does not balance on a kink.
#[inline(always)]
fn near_sizes<S: Real>(queue: &QueueParams, frame: S) -> S {
    let margin = 1.0 + 0.5 * queue.smallest / queue.largest;
    frame.max(S::from(queue.smallest / margin)).min(S::from(queue.largest * margin))
}

#[inline(always)]
fn within_sizes<S: Real>(queue: &QueueParams, frame: S) -> S {
    frame.max(S::from(queue.smallest)).min(S::from(queue.largest))
}

/// The sums over a queue's flows of what [`Sent`](super::flow::Sent) describes.
pub(super) struct Offered<S> {
    pub(super) exposed: S,
    pub(super) sheltered: S,
    pub(super) frames: S,
    pub(super) swing_squared: S,
    pub(super) rate_swing: S,
    pub(super) bursts: S,
    pub(super) out: S,
}

impl<S: Real> Offered<S> {
    #[inline(always)]
    pub(super) fn new(loads: [S; 6], out: S) -> Self {
        let [exposed, sheltered, frames, swing_squared, rate_swing, bursts] = loads;
        Self { exposed, sheltered, frames, swing_squared, rate_swing, bursts, out }
    }

    /// All traffic, in bit/s.
    #[inline(always)]
    pub(super) fn input(&self) -> S {
        self.exposed + self.sheltered + self.out
    }
}

/// A queue's wait, and its hazard for each kind of frame.
pub(super) struct Effect<S> {
    pub(super) wait: S,
    pub(super) exposed: S,
    pub(super) sheltered: S,
    pub(super) out: S,
    backlog: Backlog<S>,
}

#[inline(always)]
pub(super) fn effect<S: Real>(
    law: LeafLaw<'_>,
    queue: &QueueParams,
    x: &Unknowns<S>,
    mu: f64,
) -> Effect<S> {
    let backlog = drop_tail::backlog(queue, x, mu);
    let (wait, tail) = (backlog.mean / x.available, backlog.hazard);
    match law {
        LeafLaw::Fifo => {
            Effect { wait, exposed: tail, sheltered: S::from(0.0), out: tail, backlog }
        }
        LeafLaw::Red => {
            let (inside, outside) = red::hazards(queue, x, backlog.mean, mu);
            Effect { wait, exposed: tail + inside, sheltered: inside, out: tail + outside, backlog }
        }
        LeafLaw::Custom(law) => {
            let [wait, hazard] = custom::signals(law, x.z, x.available, x.frame, mu);
            Effect { wait, exposed: hazard, sheltered: hazard, out: hazard, backlog }
        }
    }
}

/// The wait for the frame that another leaf of the port is sending: half its transmission time, for
/// the share of the time that it is sent. `neighbours` sums those shares times those frames, in
/// units of [`fluid::FRAME`].
#[inline(always)]
pub(super) fn wait_for_neighbours<S: Real>(queue: &QueueParams, neighbours: S) -> S {
    neighbours.max(S::from(0.0)) * (0.5 * fluid::FRAME / queue.rate)
}

/// The gap, the claim, the errors in the frame and the depth, and this leaf's part of its
/// neighbours' wait.
#[inline(always)]
pub(super) fn balance<S: Real>(
    law: LeafLaw<'_>,
    queue: &QueueParams,
    unknowns: [S; 4],
    offered: &Offered<S>,
    mu: f64,
) -> [S; 5] {
    let x = Unknowns::new(queue, unknowns);
    let effect = effect(law, queue, &x, mu);
    let input = offered.input();
    let output = output(law, &effect, offered);
    // The logarithm of the allowed output over the available rate.
    let (allowed, idle) = match law {
        LeafLaw::Custom(_) => (custom::overload(x.z, mu) - effect.exposed, S::from(0.0)),
        LeafLaw::Fifo | LeafLaw::Red => {
            let room = match law {
                LeafLaw::Red => red::room(&effect.backlog, offered.out / input),
                _ => effect.backlog.buffer,
            };
            let idle = drop_tail::idle(queue, room, effect.backlog.calm, offered);
            (-idle + fluid::relief(queue), idle)
        }
    };
    let ln_allowed = unknowns[AVAILABLE] + allowed;
    let used = (ln_allowed - x.z.recip() * mu).exp();
    let yielded = idle * idle * (1.0 / (YIELDED_IDLE * YIELDED_IDLE));
    let claim = used + (queue::claim(ln_allowed, x.z, mu) - used) / (yielded * yielded + 1.0);

    let per_largest = 1.0 / queue.largest;
    let frame = within_sizes(queue, input / offered.frames);
    let depth = drop_tail::depth(queue, x.frame, offered);
    [
        ln_allowed - output.ln(),
        claim,
        unknowns[FRAME] - (frame * per_largest).ln(),
        unknowns[DEPTH] - (depth * per_largest).ln(),
        used * drop_tail::frame_in_service(queue, x.frame) * (1.0 / (queue.rate * fluid::FRAME)),
    ]
}

/// The rate that the queue lets through.
#[inline(always)]
fn output<S: Real>(law: LeafLaw<'_>, effect: &Effect<S>, offered: &Offered<S>) -> S {
    let exposed = (-effect.exposed).exp();
    let (sheltered, out) = match law {
        LeafLaw::Fifo => (S::from(1.0), exposed),
        LeafLaw::Red => ((-effect.sheltered).exp(), (-effect.out).exp()),
        LeafLaw::Custom(_) => (exposed, exposed),
    };
    let least = (offered.exposed + offered.sheltered) * exposed * LEAST_PASSING;
    (offered.exposed * exposed + offered.sheltered * sheltered).max(least) + offered.out * out
}
