//! The papers' networks, as the examples, the tests and the benchmarks use them.

use queueing_core::{RedProfile, ThresholdQueue, Traffic};
use tcp_models::units::{Rate, Size, Time};
use tcp_models::{AccessLine, Error, MarkedFlow, MarkedSender, RioLink};

/// The packet of the RIO paper, and the one assumed for the access paper.
pub const PACKET: Size = Size::bytes(1000.0);

/// The token rate of each connection in the RIO paper: 40 packets a second.
pub const RESERVATION: Rate = Rate::kbps(320.0);

/// The round trips, in seconds, of the five connections that the RIO paper's section V-A adds.
pub const LONG_RTTS: [f64; 5] = [0.4, 0.5, 0.6, 0.7, 0.8];

/// Packets a second on the threshold paper's 4 Mbit/s link, with an assumed size of 512 bytes.
pub const EGRESS_RATE: f64 = 4e6 / (8.0 * 512.0);

/// A rate in packets of [`PACKET`] a second.
pub fn packets_per_second(rate: Rate) -> f64 {
    rate.as_bps() / PACKET.as_bits()
}

/// The network of Malouch and Liu's Table I, with more connections of these round trips.
///
/// The paper's analysis has no access lines, so [`MarkedSender::Pftk`] gets none.
///
/// # Errors
/// If a round trip is not positive.
pub fn rio_link(sender: MarkedSender, extra_rtts: &[f64]) -> Result<RioLink, Error> {
    let mut link = RioLink::builder(Rate::mbps(48.0))
        .class_in(RedProfile::new(20..=100, 0.01)?)
        .class_out(RedProfile::new(20..=100, 0.06)?);
    for rtt in (0..100).map(|i| 0.1 + 0.002 * f64::from(i)).chain(extra_rtts.iter().copied()) {
        let flow = MarkedFlow::builder(PACKET, Time::secs(rtt))
            .token_bucket(RESERVATION, PACKET * 20.0)
            .sender(sender);
        let flow =
            if sender == MarkedSender::Pftk { flow } else { flow.peak_rate(Rate::mbps(1.0)) };
        link = link.flow(flow.build()?);
    }
    link.build()
}

/// A RIO curve that ends at the paper's 100 packets, from its lower threshold and greatest loss.
pub type Curve = (u64, f64);

/// `link` with other drop curves, for *in* and for *out* packets.
///
/// # Errors
/// If a threshold is above 100, or a loss is not a share.
pub fn with_curves(link: &RioLink, inside: Curve, outside: Curve) -> Result<RioLink, Error> {
    link.to_builder()
        .class_in(RedProfile::new(inside.0..=100, inside.1)?)
        .class_out(RedProfile::new(outside.0..=100, outside.1)?)
        .build()
}

/// The 64 kbit/s customer line of Riedl et al.
///
/// # Errors
/// If the round trip is negative.
pub fn access_line(rtt: Time, nagle: bool) -> Result<AccessLine, Error> {
    AccessLine::builder(Rate::kbps(64.0), PACKET, rtt).nagle(nagle).build()
}

/// The egress router of Menascé et al. Each colour is its limit and its packets a second.
///
/// # Errors
/// If the yellow limit `T` is above the green limit `M`.
pub fn egress(green: (u64, f64), yellow: (u64, f64)) -> Result<ThresholdQueue, Error> {
    let traffic = |rate| Traffic::arrival_rate(rate).service_rate(EGRESS_RATE);
    let queue = ThresholdQueue::builder().green(green.0, traffic(green.1));
    Ok(queue.yellow(yellow.0, traffic(yellow.1)).build()?)
}
