//! The search for RIO settings that meet a service-level agreement.

use std::iter::{once, successors};

use fixed_point::Bracket;
use queueing_core::RedProfile;

use super::{RioEquilibrium, RioLink};
use crate::error::{Error, check, digits_apart, positive, seconds};
use crate::units::Time;

/// The scan of `p_out^max` covers this many decades below 1, with this many steps in each.
const DECADES: i32 = 4;
const STEPS_PER_DECADE: i32 = 3;

/// The search for the edge of the agreement stops within this share of a limit.
const TOLERANCE: f64 = 1e-7;

/// A service-level agreement for a [`RioLink`]: the limits of Malouch and Liu's section V.
/// By default it has none. The call that takes it checks its numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[must_use]
pub struct Sla {
    loss_in: Option<f64>,
    mean_sojourn: Option<Time>,
    max_sojourn: Option<Time>,
    reserved_share: Option<f64>,
}

/// How far one limit is exceeded, as a share of that limit. It is met at 0 and below.
#[derive(Clone, Copy)]
struct Excess {
    share: f64,
    limit: &'static str,
}

impl Sla {
    /// At most this share of *in* packets is dropped.
    pub fn loss_in(self, loss: f64) -> Self {
        Self { loss_in: Some(loss), ..self }
    }

    /// The queue adds at most this much to a round trip, on average.
    pub fn mean_sojourn(self, time: Time) -> Self {
        Self { mean_sojourn: Some(time), ..self }
    }

    /// A full queue drains within this time.
    pub fn max_sojourn(self, time: Time) -> Self {
        Self { max_sojourn: Some(time), ..self }
    }

    /// Every connection sends at least this multiple of its token rate; 1 is its reservation.
    pub fn reserved_share(self, share: f64) -> Self {
        Self { reserved_share: Some(share), ..self }
    }

    fn validate(&self) -> Result<(), Error> {
        if let Some(loss) = self.loss_in {
            check("loss_in", loss, loss > 0.0 && loss <= 1.0, "above 0 and at most 1")?;
        }
        self.mean_sojourn.map(|time| seconds("mean_sojourn", time)).transpose()?;
        self.max_sojourn.map(|time| seconds("max_sojourn", time)).transpose()?;
        self.reserved_share.map(|share| positive("reserved_share", share)).transpose()?;
        Ok(())
    }

    /// The most packets that drain within `max_sojourn`, forgiving the rounding of a whole number.
    fn max_packets(&self, link: &RioLink) -> Option<f64> {
        let packet = link.flows.first()?.0.packet;
        Some((link.capacity * self.max_sojourn? / packet * (1.0 + 1e-12)).floor())
    }

    /// The limit that is exceeded most, or comes nearest to it.
    fn worst(&self, link: &RioLink, state: &RioEquilibrium) -> Excess {
        let top = *link.class_in.thresholds().end().max(link.class_out.thresholds().end()) as f64;
        let flows = link.flows.iter().zip(state.flows());
        let tokens = flows.map(|(flow, sent)| flow.0.token_rate / sent.send_rate());
        let ratios = [
            ("loss_in", self.loss_in.map(|limit| state.loss_in() / limit)),
            ("mean_sojourn", self.mean_sojourn.map(|limit| state.mean_sojourn() / limit)),
            // No search moves this one, so it counts only where it is broken.
            ("max_sojourn", self.max_packets(link).map(|limit| top / limit).filter(|&r| r > 1.0)),
            ("reserved_share", self.reserved_share.map(|share| share * tokens.fold(0.0, f64::max))),
        ];
        let excesses =
            ratios.into_iter().filter_map(|(limit, r)| Some(Excess { share: r? - 1.0, limit }));
        excesses
            .fold(Excess { share: -1.0, limit: "" }, |a, b| if b.share > a.share { b } else { a })
    }
}

impl Excess {
    fn met(self) -> bool {
        self.share <= 0.0
    }

    fn lesser(self, other: Self) -> Self {
        if other.share < self.share { other } else { self }
    }

    fn unreachable(self, name: &'static str) -> Error {
        let Self { share, limit } = self;
        let (factor, decimals) = (1.0 + share, digits_apart(1.0 + share, 1.0));
        let cause = format!("the nearest misses {limit} by a factor of {factor:.decimals$}");
        Error::Unreachable { name, cause }
    }
}

impl RioLink {
    /// Whether the link's steady state meets the agreement.
    ///
    /// # Errors
    /// [`Error::OutOfRange`] for a limit that is not positive, and those of [`solve`](Self::solve).
    pub fn meets(&self, sla: &Sla) -> Result<bool, Error> {
        Ok(self.excess(sla)?.met())
    }

    /// The least `p_out^max` that meets the agreement, with every other setting kept. A lower value
    /// keeps the link busier, so this is the edge on which Malouch and Liu advise to operate.
    ///
    /// The search tries 0 and then three values in each decade from 1e-4 to 1, and refines the
    /// first that is met. The value returned meets the agreement.
    ///
    /// # Errors
    /// [`Error::Unreachable`] if no value tried meets it, naming the limit in the way; and those of
    /// [`meets`](Self::meets).
    pub fn least_max_loss_out(&self, sla: &Sla) -> Result<f64, Error> {
        self.scan(sla)?.map_err(|nearest| nearest.unreachable("maximum loss of out packets"))
    }

    /// This link with drop curves that meet the agreement, chosen as Malouch and Liu advise.
    ///
    /// *In* packets get tail drop at their present upper threshold, or lower if `max_sojourn` needs
    /// it. *Out* packets get [`least_max_loss_out`](Self::least_max_loss_out). If even 1 is not
    /// enough, their thresholds are halved until it is; after that, so is the buffer.
    ///
    /// # Errors
    /// [`Error::Unreachable`] if none of these meets it, which means that the link needs more
    /// capacity; and those of [`meets`](Self::meets).
    pub fn tuned_for(&self, sla: &Sla) -> Result<Self, Error> {
        sla.validate()?;
        let halvings = |from: u64| successors(Some(from.max(1)), |&n| (n > 1).then_some(n / 2));
        let allowed = sla.max_packets(self).map_or(u64::MAX, |packets| packets as u64);
        let (min_out, max_out) = self.class_out.thresholds().into_inner();
        let thresholds = halvings(allowed.min(*self.class_in.thresholds().end()))
            .flat_map(|buffer| halvings(buffer.min(max_out)).map(move |top| (buffer, top)));
        let mut nearest = Excess { share: f64::INFINITY, limit: "max_sojourn" };
        for (attempt, (buffer, top)) in thresholds.enumerate() {
            let link = Self {
                class_in: RedProfile::new(buffer..=buffer, 0.0)?,
                class_out: RedProfile::new(min_out * top / max_out.max(1)..=top, 1.0)?,
                ..self.clone()
            };
            let harshest = link.excess(sla)?;
            nearest = nearest.lesser(harshest);
            if attempt == 0 || harshest.met() {
                match link.scan(sla)? {
                    Ok(max_loss) => return link.with_max_loss_out(max_loss),
                    Err(excess) => nearest = nearest.lesser(excess),
                }
            }
        }
        Err(nearest.unreachable("pair of drop curves"))
    }

    fn excess(&self, sla: &Sla) -> Result<Excess, Error> {
        sla.validate()?;
        Ok(sla.worst(self, &self.solve()?))
    }

    fn with_max_loss_out(&self, max_loss: f64) -> Result<Self, Error> {
        Ok(Self {
            class_out: RedProfile::new(self.class_out.thresholds(), max_loss)?,
            ..self.clone()
        })
    }

    /// The least `p_out^max` that meets the agreement, or else the nearest miss.
    fn scan(&self, sla: &Sla) -> Result<Result<f64, Excess>, Error> {
        let excess = |max_loss| self.with_max_loss_out(max_loss)?.excess(sla);
        let steps = -DECADES * STEPS_PER_DECADE..=0;
        let grid = steps.map(|i| 10_f64.powf(f64::from(i) / f64::from(STEPS_PER_DECADE)));
        let mut missed: Option<(f64, Excess)> = None;
        for max_loss in once(0.0).chain(grid) {
            let here = excess(max_loss)?;
            if !here.met() {
                missed = Some((max_loss, missed.map_or(here, |(_, nearest)| nearest.lesser(here))));
                continue;
            }
            let Some((too_low, _)) = missed else { return Ok(Ok(max_loss)) };
            // Aiming just inside the limit makes the search end on a value that meets it.
            let inside = TOLERANCE.min(-here.share / 2.0);
            let search =
                Bracket::new(too_low, max_loss).absolute_tolerance(inside).allow_jumps(true);
            let edge = search.try_solve(|x| Ok::<_, Error>(excess(x)?.share + inside))?;
            return Ok(Ok(if edge.report.residual <= inside { edge.x } else { max_loss }));
        }
        Ok(missed.map_or(Ok(0.0), |(_, nearest)| Err(nearest)))
    }
}
