//! Transfer time on a customer's line: processor sharing, with slow start and Nagle's algorithm.

use crate::error::{Error, bits_per_second, bytes, check, digits_apart, seconds};
use crate::units::{Rate, Size, Time};

/// A customer's line, over which files arrive by TCP from links that others share.
///
/// This is the extended M/G/R processor-sharing model of Riedl, Bauschert, Perske and Probst,
/// *Investigation of the M/G/R Processor Sharing Model for Dimensioning of IP Access Networks with
/// Elastic Traffic*. Sharing slows a transfer by the *delay factor* `f ≥ 1` of its worst link
/// ([`queueing_core::SharedLink::delay_factor`]). The window starts at one packet and doubles in
/// each round trip; nothing is lost, and no handshake is counted. Sizes include headers.
///
/// The model leaves out the wait in queues, so it is too fast for small files.
/// [`AccessPath`](crate::AccessPath) includes that wait.
///
/// ```
/// use tcp_models::AccessLine;
/// use tcp_models::units::{Rate, Size, Time};
///
/// let line = AccessLine::builder(Rate::kbps(64.0), Size::bytes(1000.0), Time::millis(300.0));
/// let time = line.build()?.mean_transfer_time(Size::kilobytes(100.0), 1.2)?;
/// assert_eq!(time.to_string(), "15.15 s"); // a round trip, then 99 packets at 64/1.2 kbit/s
/// # Ok::<(), tcp_models::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "AccessLineBuilder", into = "AccessLineBuilder"))]
pub struct AccessLine(pub(super) AccessLineBuilder);

/// The settings of an [`AccessLine`], not yet checked.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[must_use]
pub struct AccessLineBuilder {
    pub(super) peak_rate: Rate,
    pub(super) packet: Size,
    pub(super) rtt: Time,
    pub(super) nagle: bool,
}

impl AccessLineBuilder {
    /// Adds the round trip for which Nagle's algorithm holds the last packet. It is off by default.
    pub fn nagle(self, nagle: bool) -> Self {
        Self { nagle, ..self }
    }

    /// Checks the settings.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if a number is not positive and finite. The round trip may be 0.
    pub fn build(self) -> Result<AccessLine, Error> {
        bits_per_second("peak_rate", self.peak_rate)?;
        bytes("packet", self.packet)?;
        if self.rtt != Time::ZERO {
            seconds("rtt", self.rtt)?;
        }
        Ok(AccessLine(self))
    }
}

checked_by_builder!(AccessLine, AccessLineBuilder);

impl AccessLine {
    /// A line of this rate, with packets of this size and this round trip. A round trip of 0 gives
    /// pure processor sharing, `size·f/peak_rate` (the paper's Eq. 2).
    pub fn builder(peak_rate: Rate, packet: Size, rtt: Time) -> AccessLineBuilder {
        AccessLineBuilder { peak_rate, packet, rtt, nagle: false }
    }

    /// The mean time to send a file of `size`, at this delay factor (Eq. 4 to 7, corrected).
    ///
    /// ```text
    /// T = k·rtt + (size − (2ᵏ − 1)·packet)·f/peak_rate
    /// k = min(n*, ⌊log₂⌈size/packet⌉⌋),   n* = ⌈log₂⌈peak_rate·rtt/(f·packet)⌉⌉
    /// ```
    ///
    /// Slow start takes `k` whole round trips, until the window fills the transfer's share or the
    /// last round begins. The rest goes at the share's rate.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] if the size is not positive and finite, or the factor is below 1.
    pub fn mean_transfer_time(&self, size: Size, delay_factor: f64) -> Result<Time, Error> {
        let rate = self.shared_rate(delay_factor)?;
        let rounds = self.whole_rounds(size)?.min(self.rounds_to_fill(rate));
        Ok(self.waiting(rounds.into()) + self.left_after(size, rounds) / rate)
    }

    /// Eq. 6 and 7 as printed. For a file that ends in slow start they count `log₂⌈size/packet⌉`
    /// round trips, and take away the packets of that number rounded *up*, which is most often more
    /// than the file holds.
    ///
    /// # Errors
    /// As for [`mean_transfer_time`](Self::mean_transfer_time).
    pub fn mean_transfer_time_as_printed(
        &self,
        size: Size,
        delay_factor: f64,
    ) -> Result<Time, Error> {
        let rate = self.shared_rate(delay_factor)?;
        let (packets, to_fill) = (self.packets(size)?, self.rounds_to_fill(rate));
        let (waited, sent) = if self.left_after(size, to_fill) < Size::ZERO {
            ((packets as f64).log2(), ceil_log2(packets))
        } else {
            (to_fill.into(), to_fill)
        };
        Ok(self.waiting(waited) + self.left_after(size, sent) / rate)
    }

    /// The greatest delay factor at which a file of `size` takes at most `target`: the inverse of
    /// [`mean_transfer_time`](Self::mean_transfer_time).
    ///
    /// That time is the greatest of its formula's values over `k = 0..=⌊log₂⌈size/packet⌉⌋`, so the
    /// factor is the least of their inverses.
    ///
    /// # Errors
    /// - [`Error::OutOfRange`] if the size or the target is not positive and finite.
    /// - [`Error::Unreachable`] if the file takes longer even on idle links.
    pub fn delay_factor_for(&self, size: Size, target: Time) -> Result<f64, Error> {
        seconds("target", target)?;
        let idle = self.mean_transfer_time(size, 1.0)?;
        if target < idle {
            let digits = digits_apart(idle, target);
            let cause = format!(
                "{size} takes {idle:.digits$} on idle links, which is more than {target:.digits$}"
            );
            return Err(Error::Unreachable { name: "delay factor", cause });
        }
        let factors = (0..=self.whole_rounds(size)?).map(|rounds| {
            let alone = self.left_after(size, rounds) / self.0.peak_rate;
            (target - self.waiting(rounds.into())) / alone
        });
        Ok(factors.fold(f64::INFINITY, f64::min).max(1.0))
    }

    fn shared_rate(&self, factor: f64) -> Result<Rate, Error> {
        let valid = (1.0..=1e100).contains(&factor);
        Ok(self.0.peak_rate / check("delay_factor", factor, valid, "from 1 to 1e100")?)
    }

    /// The packets of a file, the last of which may be short.
    pub(super) fn packets(&self, size: Size) -> Result<u128, Error> {
        bytes("size", size)?;
        Ok(whole_packets(size / self.0.packet))
    }

    /// The rounds of slow start that come before the one with the file's last packet.
    fn whole_rounds(&self, size: Size) -> Result<u32, Error> {
        Ok(self.packets(size)?.ilog2())
    }

    /// The rounds `n*` after which the window covers a round trip at this rate (Eq. 4).
    fn rounds_to_fill(&self, rate: Rate) -> u32 {
        ceil_log2(whole_packets(rate * self.0.rtt / self.0.packet))
    }

    fn left_after(&self, size: Size, rounds: u32) -> Size {
        size - self.0.packet * (f64::from(rounds).exp2() - 1.0)
    }

    fn waiting(&self, rounds: f64) -> Time {
        self.0.rtt * (rounds + f64::from(u8::from(self.0.nagle)))
    }
}

/// Rounds up to at least 1. A whole number that rounding has pushed just above itself stays.
fn whole_packets(packets: f64) -> u128 {
    ((packets * (1.0 - 4.0 * f64::EPSILON)).ceil() as u128).max(1)
}

fn ceil_log2(n: u128) -> u32 {
    (n - 1).checked_ilog2().map_or(0, |log| log + 1)
}
