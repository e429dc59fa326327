//! A RIO bottleneck and the connections through it.

use queueing_core::RedProfile;

use super::{MarkedFlow, RioEquilibrium, equilibrium};
use crate::error::{Error, bits_per_second, check};
use crate::units::Rate;

/// Any number of unlike connections through one RIO queue.
///
/// The model is that of Malouch and Liu, *Performance Analysis of TCP with RIO Routers*. The queue
/// is [`queueing_core::RioQueue`]: Poisson arrivals, exponential service, and drops by the
/// instantaneous number of packets, counting the one in service. Each connection is a
/// [`MarkedFlow`] that sees the queue's mean losses and the delay `(q + 1)/C`. All have one packet
/// size, and this queue is their only bottleneck.
///
/// ```
/// use tcp_models::queueing_core::RedProfile;
/// use tcp_models::units::{Rate, Size, Time};
/// use tcp_models::{MarkedFlow, RioLink};
///
/// let mut link = RioLink::builder(Rate::mbps(48.0))
///     .class_in(RedProfile::new(20..=100, 0.01)?)
///     .class_out(RedProfile::new(20..=100, 0.06)?);
/// for i in 0..100 {
///     let flow = MarkedFlow::builder(Size::bytes(1000.0), Time::millis(100.0 + 2.0 * f64::from(i)));
///     link = link.flow(flow.token_bucket(Rate::kbps(320.0), Size::kilobytes(20.0)).build()?);
/// }
/// let state = link.build()?.solve()?;
/// assert!(state.loss_in() < state.loss_out());
/// assert!(state.flows()[0].send_rate() > state.flows()[99].send_rate());
/// # Ok::<(), tcp_models::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "RioLinkBuilder", into = "RioLinkBuilder"))]
pub struct RioLink {
    pub(super) capacity: Rate,
    pub(super) class_in: RedProfile,
    pub(super) class_out: RedProfile,
    pub(super) flows: Vec<MarkedFlow>,
}

/// The settings of a [`RioLink`], not yet checked.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(deny_unknown_fields))]
#[must_use]
pub struct RioLinkBuilder {
    capacity: Rate,
    class_in: Option<RedProfile>,
    class_out: Option<RedProfile>,
    flows: Vec<MarkedFlow>,
}

impl RioLinkBuilder {
    /// Sets the drop curve of *in* packets.
    pub fn class_in(self, profile: RedProfile) -> Self {
        Self { class_in: Some(profile), ..self }
    }

    /// Sets the drop curve of *out* packets.
    pub fn class_out(self, profile: RedProfile) -> Self {
        Self { class_out: Some(profile), ..self }
    }

    /// Adds a connection.
    pub fn flow(self, flow: MarkedFlow) -> Self {
        self.flows([flow])
    }

    /// Adds connections. Equal neighbours in the list are solved once.
    pub fn flows(mut self, flows: impl IntoIterator<Item = MarkedFlow>) -> Self {
        self.flows.extend(flows);
        self
    }

    /// Checks the settings.
    ///
    /// # Errors
    /// - [`Error::Missing`] if a drop curve is not set, or there is no connection.
    /// - [`Error::OutOfRange`] if the capacity is not positive and finite, or the connections'
    ///   packet sizes differ.
    pub fn build(self) -> Result<RioLink, Error> {
        let Self { capacity, class_in, class_out, flows } = self;
        bits_per_second("capacity", capacity)?;
        let class_in = class_in.ok_or(Error::Missing { name: "class_in" })?;
        let class_out = class_out.ok_or(Error::Missing { name: "class_out" })?;
        let first = flows.first().ok_or(Error::Missing { name: "flow" })?.0.packet;
        for packet in flows.iter().map(|flow| flow.0.packet) {
            check(
                "packet",
                packet.as_bytes(),
                packet == first,
                "the same for every flow of a link",
            )?;
        }
        Ok(RioLink { capacity, class_in, class_out, flows })
    }
}

impl TryFrom<RioLinkBuilder> for RioLink {
    type Error = Error;

    fn try_from(builder: RioLinkBuilder) -> Result<Self, Error> {
        builder.build()
    }
}

impl From<RioLink> for RioLinkBuilder {
    fn from(RioLink { capacity, class_in, class_out, flows }: RioLink) -> Self {
        Self { capacity, class_in: Some(class_in), class_out: Some(class_out), flows }
    }
}

impl RioLink {
    /// A link of this capacity. It needs both drop curves and at least one connection.
    pub fn builder(capacity: Rate) -> RioLinkBuilder {
        RioLinkBuilder { capacity, class_in: None, class_out: None, flows: Vec::new() }
    }

    /// The settings that give this link, as a start for another.
    pub fn to_builder(&self) -> RioLinkBuilder {
        self.clone().into()
    }

    /// The link's rate.
    pub fn capacity(&self) -> Rate {
        self.capacity
    }

    /// The drop curve of *in* packets.
    pub fn class_in(&self) -> RedProfile {
        self.class_in
    }

    /// The drop curve of *out* packets.
    pub fn class_out(&self) -> RedProfile {
        self.class_out
    }

    /// The state in which the connections send what gives the queue the losses that they see.
    ///
    /// # Method
    /// Plain substitution diverges. Instead one bracketed search finds the total rate at a given
    /// share of *in* packets, and another around it finds the share. It needs no starting point,
    /// and takes a few dozen passes over the connections and the queue's states. If that search
    /// ends on a leap, Newton's method finds both at once.
    ///
    /// Where the queue makes most of the round trip and the tokens are close to a connection's
    /// rate, there may be more than one steady state. This gives one of them.
    ///
    /// # Errors
    /// - [`Error::NotConverged`] if the rates cannot be balanced to 1e-7. That can happen where
    ///   *in* packets are dropped more than *out* packets, as a connection then has several states.
    /// - [`Error::Queue`] if the queue has too many states.
    pub fn solve(&self) -> Result<RioEquilibrium, Error> {
        equilibrium::solve(self)
    }
}
