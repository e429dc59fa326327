//! The mean window `W` of a connection, from its congestion events for each packet, `a`.
//!
//! The functions give `1/W`, which is 0 where there is no loss.

use tcp_models::formulas::cubic_curve_interval;

use crate::laws::flow::{FlowLaw, custom};
use crate::numeric::Real;

/// The share of the mean window that an event takes. Events at random times give `W = 1.31/√a`.
const CUT: f64 = 0.58;

/// Fitted: how much rare events take from a window at its limit. A regular sawtooth gives 0.86.
const DENT: f64 = 0.66;

/// Keeps square roots and their derivatives finite where nothing is lost.
pub(super) const LEAST_EVENTS: f64 = 1e-40;

/// Reno gains a packet in each round. Each of its `aW + c` events in a round costs the cut, and
/// the gain of the round of recovery: `(0.58·W + 1)(aW + c) = 1`.
#[inline(always)]
pub(super) fn reno<S: Real>(a: S, c: S) -> S {
    let (linear, constant) = (c * CUT + a, -c + 1.0);
    let root = (linear * linear + a * constant * (4.0 * CUT)).sqrt();
    // The two forms of the quadratic's root, each where it does not cancel.
    let zero = S::from(0.0);
    let above = linear.if_less(zero, a * (2.0 * CUT), linear + root);
    above / linear.if_less(zero, root - linear, constant * 2.0)
}

/// The events for each packet at which Reno has this `1/W`.
#[inline(always)]
pub(super) fn reno_events<S: Real>(inverse: S) -> S {
    inverse * inverse / (inverse + CUT) + LEAST_EVENTS
}

/// `1/W` under `law`, given Reno's at the same `events`. CUBIC has the larger of its curve's window
/// and its imitation of Reno's, joined as `W⁴ = W_curve⁴ + W_friendly⁴`. Rounding down leaves the
/// imitation about a packet short: `W_friendly = W_Reno²/(W_Reno + 1)`.
#[inline(always)]
pub(super) fn response<S: Real>(law: FlowLaw<'_>, rtt: S, events: S, reno: S) -> S {
    match law {
        FlowLaw::Cbr | FlowLaw::Reno => reno,
        FlowLaw::Cubic => {
            let friendly = reno * (reno + 1.0);
            let ratio = friendly * rtt / cubic_curve_interval(rtt, events);
            let square = ratio * ratio;
            friendly / (square * square + 1.0).sqrt().sqrt()
        }
        FlowLaw::Custom(law) => custom::interval(law, rtt, events) / rtt,
    }
}

/// The mean window under a `limit`: `limit / (1 + 0.66y² + y⁴)^¼`, with `y = limit/W`.
#[inline(always)]
pub(super) fn limited<S: Real>(inverse: S, limit: f64) -> S {
    let y = inverse * limit;
    let square = y * y;
    (square * (square + DENT) + 1.0).sqrt().sqrt().recip() * limit
}
