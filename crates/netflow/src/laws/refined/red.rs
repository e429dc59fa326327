//! RED and RIO: a drop-tail queue at `max`, with early drops on the way there. They follow the
//! instantaneous length, so each curve is averaged over a logistic spread about the mean backlog.

use super::balance::Unknowns;
use super::drop_tail::Backlog;
use crate::laws::queue::QueueParams;
use crate::numeric::Real;

/// Fitted: the scale of the spread, in depths.
const SPREAD: f64 = 0.25;

/// Fitted: the mean backlog is this many spreads past the `max` of `out` frames when half of them
/// meet it, because drops at that length keep the backlog from staying there.
const CLIFF_OFFSET: f64 = 2.3;

/// Fitted: the share of the room that `out` frames cannot use.
const CLOSED_TO_OUT: f64 = 0.46;

/// The spread at `mu = 1`, as a share of `max`. It shapes only the solver's path.
const SMOOTHING: f64 = 0.1;

/// Early drops take at most this share, so that their hazard is finite.
const MOST_LOSS: f64 = 1.0 - 1e-6;

/// The hazards of early drops for `in` and for `out` frames, at a mean `backlog` in bits.
#[inline(always)]
pub(super) fn hazards<S: Real>(
    queue: &QueueParams,
    x: &Unknowns<S>,
    backlog: S,
    mu: f64,
) -> (S, S) {
    let (min, max) = (x.bits(queue.min, queue.in_packets), x.bits(queue.max, queue.in_packets));
    let out_min = x.bits(queue.out_min, queue.out_in_packets);
    let out_max = x.bits(queue.out_max, queue.out_in_packets);
    // An empty queue has no spread.
    let spread = x.depth * (backlog / (backlog + x.depth)).sqrt() * SPREAD
        + max.min(out_max) * (SMOOTHING * mu.sqrt());

    let inside = ramp(backlog, min, max, spread) * queue.max_p;
    let outside = ramp(backlog, out_min, out_max, spread) * queue.out_max_p;
    // At the `max` of `in` frames, the drops at the tail stand for the cliff.
    let cliff =
        (((out_max - backlog) / spread + CLIFF_OFFSET).min(S::from(LARGEST_EXPONENT)).exp() + 1.0)
            .recip();
    let cliff = out_max.if_less(max, cliff, S::from(0.0));
    (hazard(inside), hazard(outside + (-outside + 1.0) * cliff))
}

/// Keeps an exponential and the square in its reciprocal's derivative finite.
const LARGEST_EXPONENT: f64 = 300.0;

/// The bits that the backlog has to swing in: up to its mean and the depth above that, less
/// for the `out_share` of the input that meets lower thresholds.
#[inline(always)]
pub(super) fn room<S: Real>(backlog: &Backlog<S>, out_share: S) -> S {
    (backlog.buffer - backlog.top + backlog.mean) * (-out_share * CLOSED_TO_OUT + 1.0)
}

#[inline(always)]
fn hazard<S: Real>(loss: S) -> S {
    -(-loss.min(S::from(1.0)) * MOST_LOSS).ln_1p()
}

/// The mean of a ramp from 0 at `min` to 1 at `max`, which is at least one bit wide.
#[inline(always)]
fn ramp<S: Real>(backlog: S, min: S, max: S, spread: S) -> S {
    let width = (max - min).max(S::from(1.0));
    let over = backlog - max;
    ((mean_excess(over + width, spread) - mean_excess(over, spread)) / width).max(S::from(0.0))
}

/// `E[(mean + X)⁺] = s·ln(1 + exp(mean/s))` for a logistic `X` of scale `s`.
#[inline(always)]
fn mean_excess<S: Real>(mean: S, scale: S) -> S {
    let zero = S::from(0.0);
    let near = (mean.if_less(zero, mean, -mean) / scale).exp();
    mean.if_less(zero, zero, mean) + near.ln_1p() * scale
}
