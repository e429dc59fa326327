//! How much more than the others a flow loses when a drop-tail queue overflows.
//!
//! Flows with one round trip return to the queue in the order in which they left it, so they do not
//! collide with each other. Overflows come from trains of different round trips that overlap, and
//! fall on both alike, however unequal their rates. So a minority loses a larger share. Of two
//! round trips that differ by a few frames, the shorter loses more.

use super::feeders::Feeders;
use super::guess::{Guess, RouteGuess, square};
use super::{Leaf, Site, Source};
use crate::laws::flow::FlowLaw;
use crate::numeric::Real;

/// Fitted: the difference in round trips, in frame times, over which two cease to be alike.
const ALIKE_RANGE: f64 = 0.37;

/// Fitted: the difference over which the shorter one ceases to lose more, in frame times, for each
/// fourth root of the frames in a round trip.
const OVERTAKING_RANGE: f64 = 2.3;

/// Fitted: how much each frame time that a route waits at its other bottlenecks blurs its timing.
const BLUR: f64 = 0.053;

/// Fitted: a flow that loses less gains rate and so collides less again. The factor that stands for
/// this is `GAIN·√W/(√W + GAIN_ROOT)` at a mean window `W`.
const GAIN: f64 = 3.3;
const GAIN_ROOT: f64 = 3.1;

/// Fitted: what timeouts add to the gain, since they make a rate answer more steeply to loss, and
/// what CUBIC's milder cuts take from it.
const TIMEOUT_GAIN: f64 = 0.5;
const CUBIC_GAIN: f64 = 0.2;

/// Fitted, as parts of the logarithm that the gain multiplies: Reno is slower to back off at a
/// longer round trip, and CUBIC adds fewer frames near its peak.
const LAG: f64 = 0.14;
const CUBIC: f64 = -0.24;

/// Fitted, as parts of the logarithm: ACKs that release many frames at once, a link before the queue
/// that spreads them out, and a constant rate, which has no bursts.
const DELAYED_ACKS: f64 = 0.7;
const SLOW_FEEDER: f64 = -0.67;
const CONSTANT_RATE: f64 = -1.0;

/// Fitted: the root of the exposure that is left to a flow whose link paces all the queue's data.
const PACED: f64 = 0.03;

/// A leaf counts for a route only above this share of the route's guessed loss.
const MINOR_SHARE: f64 = 0.1;

/// A route whose leaves all count for less than this tends to the mean exposure.
const LEAST_WEIGHT: f64 = 0.01;

/// The logarithm of an exposure stays within this of 0.
const WIDEST: f64 = 3.0;

/// A route at one of its bottlenecks.
struct Member<S> {
    leaf: u32,
    route: u32,
    /// The port before the leaf.
    feeder: Option<u32>,
    base_rtt: S,
    /// How far the route's loss is at this leaf, from 0 to 1.
    weight: S,
    /// Its share of the leaf's data, times the weight; and that again, or 0 if it is not TCP.
    share: S,
    tcp_share: S,
    /// What waits at other bottlenecks leave of its timing, from 0 to 1.
    sharpness: S,
    /// The sum over the leaf's TCP members of their share times their sharpness times `K`.
    collisions: S,
}

/// For each route, the logarithm of the weighted mean over its bottlenecks of its exposure over the
/// mean one.
pub(super) fn ln_exposures<S: Real>(
    site: &Site<S>,
    guess: &Guess<S>,
    feeders: &Feeders<S>,
) -> Vec<S> {
    let mut members = members(site, guess);
    // Positive numbers are in the order of their bits.
    members.sort_unstable_by_key(|member| (member.leaf, member.base_rtt.value().to_bits()));

    let mut sums = vec![(S::from(LEAST_WEIGHT), S::from(LEAST_WEIGHT)); guess.routes.len()];
    let (mut fades, mut exposures) = (Vec::new(), Vec::new());
    for members in members.chunk_by_mut(|a, b| a.leaf == b.leaf) {
        let crowd = Crowd::new(members, site, guess);
        if let Some(crowd) = &crowd {
            crowd.collide(members, &mut fades);
        }
        exposures.clear();
        exposures.extend(members.iter().map(|member| {
            let timing = match &crowd {
                Some(crowd) if site.stream(member.route as usize).source.is_tcp() => {
                    crowd.ln_timing(member, site, guess).exp()
                }
                _ => S::from(CONSTANT_RATE.exp()),
            };
            timing * fit(member, site, feeders)
        }));
        let total = sum(members.iter().zip(&exposures).map(|(member, &e)| member.share * e));
        let per_mean = sum(members.iter().map(|member| member.share)) / total;
        for (member, &exposure) in members.iter().zip(&exposures) {
            let (sum, weight) = &mut sums[member.route as usize];
            (*sum, *weight) = (*sum + exposure * per_mean * member.weight, *weight + member.weight);
        }
    }
    let bounded = |ln: S| ln / (square(ln / WIDEST) + 1.0).sqrt();
    sums.into_iter().map(|(sum, weight)| bounded((sum / weight).ln())).collect()
}

fn members<S: Real>(site: &Site<S>, guess: &Guess<S>) -> Vec<Member<S>> {
    let zero = S::from(0.0);
    let mut members = Vec::with_capacity(guess.routes.len());
    for ((stream, route), index) in site.streams().zip(&guess.routes).zip(0..) {
        for (hop, &leaf) in stream.hops.iter().enumerate() {
            let (loss, queue) = (guess.losses[leaf as usize], &site.leaves[leaf as usize]);
            if loss.value() <= MINOR_SHARE * route.loss.value() || !queue.limited {
                continue;
            }
            // From 0, with no slope, at the minor share, to 1 for the route's only bottleneck.
            let part = loss / route.loss;
            let weight = square((part - MINOR_SHARE) / (1.0 - MINOR_SHARE)) / (part + MINOR_SHARE)
                * (1.0 + MINOR_SHARE);
            let share = route.rate / guess.rates[leaf as usize] * weight;
            let elsewhere = (route.rtt - stream.base_rtt) * (-part + 1.0);
            let before = stream.hops[..hop].last();
            if share.value() > 0.0 {
                members.push(Member {
                    leaf,
                    route: index,
                    feeder: before.map(|&leaf| site.network.leaf_port[leaf as usize]),
                    base_rtt: stream.base_rtt,
                    weight,
                    share,
                    tcp_share: if stream.source.is_tcp() { share } else { zero },
                    sharpness: (elsewhere * queue.rate * (BLUR / queue.largest) + 1.0).recip(),
                    collisions: zero,
                });
            }
        }
    }
    members
}

/// The factor on a member's exposure from how easily its frames find a place. A buffer in bytes has
/// room for a small frame when it has none for a large one, and a link that paces most of the data
/// refills each place as it falls free.
fn fit<S: Real>(member: &Member<S>, site: &Site<S>, feeders: &Feeders<S>) -> S {
    let leaf = &site.leaves[member.leaf as usize];
    let packet = site.stream(member.route as usize).source.params.packet;
    let size = if leaf.in_packets { 1.0 } else { packet / leaf.largest };
    let paced = member.feeder.map_or(S::from(0.0), |port| feeders.paced(member.leaf, port));
    square((-paced + (1.0 + PACED)) * size)
}

/// The TCP members of one leaf, together.
struct Crowd<'a, S> {
    leaf: &'a Leaf<S>,
    /// Means over the members' shares.
    base_rtt: S,
    ln_rtt: S,
    gain: S,
}

impl<'a, S: Real> Crowd<'a, S> {
    /// `None` if there are none.
    fn new(members: &[Member<S>], site: &'a Site<S>, guess: &Guess<S>) -> Option<Self> {
        let mut sums = [S::from(0.0); 5];
        for member in members.iter().filter(|member| member.tcp_share.value() > 0.0) {
            let index = member.route as usize;
            let (source, route) = (site.stream(index).source, &guess.routes[index]);
            let terms =
                [S::from(1.0), member.base_rtt, route.rtt.ln(), route.window, grip(source, route)];
            for (sum, term) in sums.iter_mut().zip(terms) {
                *sum = *sum + member.tcp_share * term;
            }
        }
        let [share, sums @ ..] = sums;
        (share.value() > 0.0).then(|| {
            let leaf = &site.leaves[members[0].leaf as usize];
            let [base_rtt, ln_rtt, window, grip] = sums.map(|sum| sum / share);
            // ACKs that take places in the buffer disturb the order of the data.
            let others = if leaf.in_packets { leaf.answerers } else { 0.0 };
            let orderly = leaf.senders / (leaf.senders + others);
            let gain = window.sqrt() / (window.sqrt() + GAIN_ROOT) * grip * (GAIN * orderly);
            Self { leaf, base_rtt, ln_rtt, gain }
        })
    }

    /// Gives each member its collisions, with `K = ±(far − near) − near·(2 − near)`. Both fall
    /// exponentially with the difference in round trips, and the sign is `+` for the shorter one.
    /// `fades` is room for their factors from each member to the next.
    fn collide(&self, members: &mut [Member<S>], fades: &mut Vec<[S; 2]>) {
        let per_second = self.leaf.rate / self.leaf.largest;
        let far_range = (self.base_rtt * per_second).sqrt().sqrt() * OVERTAKING_RANGE;
        let decays = [per_second / ALIKE_RANGE, per_second / far_range];
        fades.clear();
        fades.extend(members.windows(2).map(|pair| {
            let gap = pair[1].base_rtt - pair[0].base_rtt;
            decays.map(|decay| (-gap * decay).exp())
        }));
        for member in members.iter_mut() {
            member.collisions = -member.tcp_share * member.sharpness;
        }
        sweep(members.iter_mut(), fades.iter(), -1.0);
        sweep(members.iter_mut().rev(), fades.iter().rev(), 1.0);
    }

    /// The logarithm of a TCP member's exposure, but for its [`fit`] and a constant of the leaf.
    fn ln_timing(&self, member: &Member<S>, site: &Site<S>, guess: &Guess<S>) -> S {
        let index = member.route as usize;
        let (source, route) = (site.stream(index).source, &guess.routes[index]);
        let control = match source.law {
            FlowLaw::Cubic => S::from(CUBIC),
            _ => (route.rtt.ln() - self.ln_rtt) * LAG,
        };
        let slowness = member.feeder.map_or(S::from(0.0), |port| {
            self.leaf.rate / (self.leaf.rate + site.dimensions.rates[port as usize])
        });
        (member.collisions * member.sharpness + control) * self.gain
            + slowness * SLOW_FEEDER
            + DELAYED_ACKS * (1.0 - 1.0 / source.params.packets_per_ack)
    }
}

/// A connection's factor on the gain. Delayed ACKs loosen the order of its frames.
fn grip<S: Real>(source: &Source, route: &RouteGuess<S>) -> S {
    let flow = &source.params;
    let timeouts = route.loss / ((route.loss + 1.0) * route.window) * flow.min_rto;
    let control = if matches!(source.law, FlowLaw::Cubic) { 1.0 - CUBIC_GAIN } else { 1.0 };
    (timeouts / (timeouts + route.rtt) * TIMEOUT_GAIN + 1.0)
        * (control * 0.5 * (1.0 + 1.0 / flow.packets_per_ack))
}

/// Adds each member's collisions with those before it, which have the longer round trips if `sign`
/// is 1, and the shorter if it is −1.
fn sweep<'a, S: Real + 'a>(
    mut members: impl Iterator<Item = &'a mut Member<S>>,
    fades: impl Iterator<Item = &'a [S; 2]>,
    sign: f64,
) {
    let Some(first) = members.next() else { return };
    // The shares so far, weighted by `near`, its square and `far`.
    let mut sums = [first.tcp_share * first.sharpness; 3];
    for (member, &[near, far]) in members.zip(fades) {
        let [near, nearer, far] = [sums[0] * near, sums[1] * near * near, sums[2] * far];
        member.collisions = member.collisions + (far - near) * sign - near * 2.0 + nearer;
        let share = member.tcp_share * member.sharpness;
        sums = [near + share, nearer + share, far + share];
    }
}

fn sum<S: Real>(terms: impl Iterator<Item = S>) -> S {
    terms.fold(S::from(0.0), |sum, term| sum + term)
}
