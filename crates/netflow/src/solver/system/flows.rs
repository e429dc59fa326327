//! Sweeps over one shard of the flows: from the queues' signals to their loads, and the
//! derivative of that map.

use std::sync::{Arc, OnceLock};

use super::{Catalogue, add, lane_of, lanes, zip};
use crate::laws::flow::{FlowLaw, FlowParams};
use crate::laws::{CongestionControl, Guarded, Laws, Load, Signal, WAIT};
use crate::numeric::{Isa, LANES, Lanes, Len, Linear, N, Of, Plain, linearise, prefetch};
use crate::scenario::Cc;
use crate::solver::arms::{Batch, FlowKind, Path, Paths};
use crate::{Network, Traffic};

pub(super) type Signals<M> = Of<<M as Laws>::Signals>;
pub(super) type Loads<M> = Of<<M as Laws>::Loads>;

/// A value for each inward arm, and one for each outward arm.
pub(super) type ByArm<T> = [Vec<T>; 2];

/// The index of the data path and of the ACK path.
pub(super) const DATA: usize = 0;
pub(super) const ACK: usize = 1;

impl Signal {
    #[inline(always)]
    pub(super) const fn input(self, side: usize) -> Option<usize> {
        if side == DATA { self.data } else { self.ack }
    }
}

impl Load {
    #[inline(always)]
    pub(super) const fn output(self, side: usize) -> Option<usize> {
        if side == DATA { self.data } else { self.ack }
    }
}

/// What stays fixed of a batch during a solve.
#[derive(Clone, Copy)]
pub(super) struct Fixed {
    /// Propagation and transmission of a data frame.
    pub(super) base_delay: Lanes,
    /// The same there and back.
    pub(super) base_rtt: Lanes,
    pub(super) ln_exposure: Lanes,
    /// Into `Shard::traffic`.
    pub(super) traffic: usize,
}

/// The traffic of a batch. Successive batches often share it.
pub(super) struct Sources {
    pub(super) params: FlowParams<Lanes>,
    /// For each lane, if the batch's kind is custom.
    controls: Vec<Guarded<dyn CongestionControl>>,
}

/// What flows bring to a queue or to the start of an arm.
#[derive(Clone, Copy)]
pub(super) struct Offer<M: Laws> {
    pub(super) loads: Loads<M>,
    /// For each signal, the derivative of the bits offered by that signal of a queue on the way.
    pub(super) response: Signals<M>,
}

impl<M: Laws> Offer<M> {
    pub(super) fn none() -> Self {
        Self { loads: M::Loads::splat(0.0), response: M::Signals::splat(0.0) }
    }

    #[inline(always)]
    pub(super) fn add(&mut self, other: &Self) {
        add::<M::Loads>(&mut self.loads, other.loads);
        add::<M::Signals>(&mut self.response, other.response);
    }

    #[inline(always)]
    fn thinned(&self, survival: Loads<M>) -> Self {
        Self {
            loads: zip::<M::Loads>(self.loads, survival, |load, share| load * share),
            response: M::Signals::build(|s| self.response[s] * survival[0]),
        }
    }
}

pub(super) struct Shard<M: Laws> {
    pub(super) fixed: Vec<Fixed>,
    /// In a part of a network, each batch's inputs from the queues that its paths leave out.
    pub(super) folded: Vec<Of<M::Inputs, Lanes>>,
    pub(super) traffic: Vec<Sources>,
    /// Each batch's law at the last evaluation, for all the connections of a route together.
    pub(super) laws: Vec<Linear<M::Inputs, M::Outputs>>,
    /// Sums of signals, or of their changes.
    pub(super) signals: ByArm<Signals<M>>,
    pub(super) survival: ByArm<Loads<M>>,
    pub(super) offers: ByArm<Offer<M>>,
    pub(super) changes: ByArm<Loads<M>>,
    /// This shard's part of each slot's offer, and of the change in its loads.
    pub(super) slot_offers: Vec<Offer<M>>,
    pub(super) slot_changes: Vec<Loads<M>>,
}

/// What a sweep reads of the queues, by slot.
#[derive(Clone, Copy)]
pub(super) struct Slots<'a, M: Laws> {
    pub(super) signals: &'a [Signals<M>],
    /// The share of each load that passes.
    pub(super) survival: &'a [Loads<M>],
}

impl<M: Laws> Shard<M> {
    /// A shard of a whole network. `lines` holds each slot's propagation delay and seconds per bit.
    pub(super) fn whole(
        catalogue: &Catalogue,
        paths: &Paths,
        lines: &[[f64; 2]],
        acks: bool,
    ) -> Self {
        let Catalogue { network, survey, .. } = catalogue;
        let mut sums = paths.tables([0.0; 2]);
        paths.sum(lines, &mut sums, [0.0; 2], |a, b| [a[0] + b[0], a[1] + b[1]]);
        Self::new(catalogue, paths, lines.len(), |batch, params| {
            let transit = |path: Path, bits: f64| {
                let (a, b) = path.of(&sums);
                a[0] + b[0] + bits * (a[1] + b[1])
            };
            let used = |lane: usize| if lane < batch.len { lane } else { 0 };
            let base_delay =
                lanes(|lane| transit(batch.paths[used(lane)][DATA], params.packet[lane]));
            let base_rtt = lanes(|lane| {
                let lane = used(lane);
                let back = match acks {
                    true => transit(batch.paths[lane][ACK], params.ack[lane]),
                    false => {
                        let route = &network.routes[batch.routes[lane] as usize];
                        network.transit(&route.ack, params.ack[lane])
                    }
                };
                base_delay[lane] + back
            });
            let ln_exposure = batch
                .routes
                .map(|route| survey.map_or(0.0, |all| all.ln_exposures[route as usize]));
            Fixed { base_delay, base_rtt, ln_exposure, traffic: 0 }
        })
    }

    /// `fix` gives all but the `traffic` of what stays fixed of a batch.
    pub(super) fn new(
        catalogue: &Catalogue,
        paths: &Paths,
        slots: usize,
        fix: impl Fn(&Batch, &FlowParams<Lanes>) -> Fixed,
    ) -> Self {
        let (mut traffic, mut latest) = (Vec::<Sources>::new(), None);
        let fixed = paths.batches.iter().map(|batch| {
            if latest.replace(batch.traffic) != Some(batch.traffic) {
                traffic.push(Sources::new(catalogue.network, batch, &catalogue.fault));
            }
            let index = traffic.len() - 1;
            Fixed { traffic: index, ..fix(batch, &traffic[index].params) }
        });
        Self {
            fixed: fixed.collect(),
            folded: Vec::new(),
            traffic,
            laws: vec![Linear::zero(); paths.batches.len()],
            signals: paths.tables(M::Signals::splat(0.0)),
            survival: paths.tables(M::Loads::splat(1.0)),
            offers: paths.tables(Offer::none()),
            changes: paths.tables(M::Loads::splat(0.0)),
            slot_offers: vec![Offer::none(); slots],
            slot_changes: vec![M::Loads::splat(0.0); slots],
        }
    }

    /// Evaluates every flow's law at these signals, and sums the loads into `slot_offers`.
    #[inline(always)]
    pub(super) fn evaluate(&mut self, laws: M, isa: Isa, paths: &Paths, slots: Slots<M>, mu: f64) {
        let Self { signals, survival, offers, slot_offers, .. } = self;
        sum_signals::<M>(paths, slots.signals, signals);
        let multiply = |a, b| zip::<M::Loads>(a, b, |a, b| a * b);
        paths.sum(slots.survival, survival, M::Loads::splat(1.0), multiply);
        offers.iter_mut().for_each(|table| table.fill(Offer::none()));
        slot_offers.fill(Offer::none());

        let mut folded = self.folded.iter();
        for (index, (batch, fixed)) in paths.batches.iter().zip(&self.fixed).enumerate() {
            let mut inputs = gather::<M>(batch, signals);
            // The law takes about as long as memory does.
            batch.prefetch([&offers[0], &offers[1]]);
            batch.prefetch([&survival[0], &[]]);
            if let Some(next) = paths.batches.get(index + 1) {
                next.prefetch([&signals[0], &signals[1]]);
            }
            prefetch(self.laws.get(index + 1));
            let linear = &mut self.laws[index];
            if let Some(more) = folded.next() {
                inputs = M::Inputs::build(|i| lanes(|lane| inputs[i][lane] + more[i][lane]));
            }
            inputs[WAIT] = lanes(|lane| inputs[WAIT][lane] + fixed.base_rtt[lane]);
            self.traffic[fixed.traffic].evaluate(laws, isa, (batch, fixed), &inputs, mu, linear);
            for (lane, sides) in batch.paths[..batch.len].iter().enumerate() {
                N::<2>::each(
                    #[inline(always)]
                    |side| {
                        let (inward, outward) =
                            (sides[side].inward as usize, sides[side].outward as usize);
                        let offer = offer::<M>(linear, lane, side);
                        offers[0][inward].add(&offer);
                        offers[1][outward].add(&offer.thinned(survival[0][inward]));
                    },
                );
            }
        }

        let [inward, outward] = offers;
        for (index, arm) in paths.inward.iter().enumerate().skip(1).rev() {
            let offer = inward[index];
            slot_offers[arm.slot as usize].add(&offer);
            inward[arm.rest as usize].add(&offer.thinned(slots.survival[arm.slot as usize]));
        }
        for (index, arm) in paths.outward.iter().enumerate().skip(1).rev() {
            let offer = outward[index];
            outward[arm.rest as usize].add(&offer);
            slot_offers[arm.slot as usize].add(&offer.thinned(survival[1][arm.rest as usize]));
        }
    }

    /// The derivative of [`evaluate`](Self::evaluate), step for step: from changes of the signals
    /// to `slot_changes`.
    #[inline(always)]
    pub(super) fn differentiate(&mut self, paths: &Paths, slots: Slots<M>) {
        let Self { signals, survival, offers, changes, slot_changes, .. } = self;
        let add = add::<M::Loads>;
        sum_signals::<M>(paths, slots.signals, signals);
        changes.iter_mut().for_each(|table| table.fill(M::Loads::splat(0.0)));
        slot_changes.fill(M::Loads::splat(0.0));

        for (index, (batch, linear)) in paths.batches.iter().zip(&self.laws).enumerate() {
            prefetch(self.laws.get(index + 2));
            let outputs = linear.apply(&gather::<M>(batch, signals));
            for (lane, sides) in batch.paths[..batch.len].iter().enumerate() {
                N::<2>::each(
                    #[inline(always)]
                    |side| {
                        let (inward, outward) =
                            (sides[side].inward as usize, sides[side].outward as usize);
                        let change = side_loads::<M>(&outputs, lane, side);
                        let loads = side_loads::<M>(&linear.values, lane, side);
                        add(&mut changes[0][inward], change);
                        let passed =
                            thin::<M>(change, loads, signals[0][inward], survival[0][inward]);
                        add(&mut changes[1][outward], passed);
                    },
                );
            }
        }

        let [inward, outward] = changes;
        for (index, arm) in paths.inward.iter().enumerate().skip(1).rev() {
            let (change, loads, slot) = (inward[index], offers[0][index].loads, arm.slot as usize);
            add(&mut slot_changes[slot], change);
            let passed = thin::<M>(change, loads, slots.signals[slot], slots.survival[slot]);
            add(&mut inward[arm.rest as usize], passed);
        }
        for (index, arm) in paths.outward.iter().enumerate().skip(1).rev() {
            let (change, loads, rest) = (outward[index], offers[1][index].loads, arm.rest as usize);
            add(&mut outward[rest], change);
            let passed = thin::<M>(change, loads, signals[1][rest], survival[1][rest]);
            add(&mut slot_changes[arm.slot as usize], passed);
        }
    }
}

impl Sources {
    fn new(network: &Network, batch: &Batch, fault: &Arc<OnceLock<String>>) -> Self {
        let traffic = batch.traffic.map(|index| &network.traffic[index as usize]);
        let control = |traffic: &Traffic| match traffic {
            Traffic::Tcp(crate::Tcp { cc: Cc::Custom(law), .. }) => {
                Some(Guarded { law: law.clone(), fault: fault.clone() })
            }
            _ => None,
        };
        Self {
            params: FlowParams::new_lanes(traffic.map(FlowParams::new)),
            controls: traffic.into_iter().filter_map(control).collect(),
        }
    }

    #[inline(never)]
    fn evaluate<M: Laws>(
        &self,
        laws: M,
        isa: Isa,
        (batch, fixed): (&Batch, &Fixed),
        inputs: &Of<M::Inputs, Lanes>,
        mu: f64,
        linear: &mut Linear<M::Inputs, M::Outputs>,
    ) {
        let (count, ln_exposure, controls) = (batch.count, fixed.ln_exposure, &self.controls);
        macro_rules! run {
            ($isa:expr, |$lane:ident| $law:expr) => {
                linearise!($isa, linear, inputs, &self.params, |$lane, params, inputs| {
                    let flow = FlowParams { ln_exposure: ln_exposure[$lane], ..params.lane($lane) };
                    let one = laws.flow($law, &flow, inputs, mu);
                    M::Outputs::build(|o| one[o] * count[$lane])
                })
            };
        }
        match batch.kind {
            FlowKind::Cbr => run!(Plain, |lane| FlowLaw::Cbr),
            FlowKind::Reno => run!(isa, |lane| FlowLaw::Reno),
            FlowKind::Cubic => run!(isa, |lane| FlowLaw::Cubic),
            FlowKind::Custom => run!(Plain, |lane| FlowLaw::Custom(&controls[lane])),
        }
    }
}

#[inline(always)]
pub(super) fn sum_signals<M: Laws>(
    paths: &Paths,
    slots: &[Signals<M>],
    sums: &mut ByArm<Signals<M>>,
) {
    paths.sum(slots, sums, M::Signals::splat(0.0), |a, b| zip::<M::Signals>(a, b, |a, b| a + b));
}

/// The inputs of a batch's flows, from sums along the arms.
#[inline(always)]
fn gather<M: Laws>(batch: &Batch, signals: &ByArm<Signals<M>>) -> Of<M::Inputs, Lanes> {
    let mut inputs = M::Inputs::splat([0.0; LANES]);
    for (lane, sides) in batch.paths.iter().enumerate() {
        let mut sums = M::Inputs::splat(-0.0);
        for side in [DATA, ACK] {
            let (inward, outward) = sides[side].of(signals);
            M::Signals::each(
                #[inline(always)]
                |s| {
                    if let Some(input) = M::SIGNALS[s].input(side) {
                        sums[input] += inward[s] + outward[s];
                    }
                },
            );
        }
        M::Inputs::each(|input| inputs[input][lane] = sums[input]);
    }
    inputs
}

/// The loads that these outputs put on one of a lane's two paths.
#[inline(always)]
pub(super) fn side_loads<M: Laws>(
    outputs: &Of<M::Outputs, Lanes>,
    lane: usize,
    side: usize,
) -> Loads<M> {
    let outputs = lane_of::<M::Outputs>(outputs, lane);
    M::Loads::build(
        #[inline(always)]
        |l| M::LOADS[l].output(side).map_or(-0.0, |output| outputs[output]),
    )
}

#[inline(always)]
fn offer<M: Laws>(linear: &Linear<M::Inputs, M::Outputs>, lane: usize, side: usize) -> Offer<M> {
    let response = M::Signals::build(
        #[inline(always)]
        |s| {
            M::Loads::sum(
                #[inline(always)]
                |l| match (M::LOADS[l].bits, M::LOADS[l].output(side), M::SIGNALS[s].input(side)) {
                    (true, Some(output), Some(input)) => linear.slopes[output][input][lane],
                    _ => -0.0,
                },
            )
        },
    );
    Offer { loads: side_loads::<M>(&linear.values, lane, side), response }
}

/// The change of `loads·survival`, where `survival = e^(−hazard)`.
#[inline(always)]
fn thin<M: Laws>(
    change: Loads<M>,
    loads: Loads<M>,
    signals: Signals<M>,
    survival: Loads<M>,
) -> Loads<M> {
    M::Loads::build(
        #[inline(always)]
        |l| match M::LOADS[l].thinned_by {
            Some(hazard) => (change[l] - loads[l] * signals[hazard]) * survival[l],
            None => change[l],
        },
    )
}
