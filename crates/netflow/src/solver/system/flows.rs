//! One shard of the flows: what stays fixed of them, their laws, and room for sweeps over them.

use std::sync::{Arc, OnceLock};

use super::sweep::Sweep;
use super::{Catalogue, lane_of, lanes};
use crate::laws::flow::{FlowLaw, FlowParams};
use crate::laws::{CongestionControl, Guarded, Laws, Load, Signal};
use crate::numeric::{Dual, Isa, Lanes, Len, Linear, N, Of, Plain};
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

pub(super) struct Shard<M: Laws> {
    pub(super) fixed: Vec<Fixed>,
    /// In a part of a network, each batch's inputs from the queues that its paths leave out.
    pub(super) folded: Vec<Of<M::Inputs, Lanes>>,
    pub(super) traffic: Vec<Sources>,
    /// The last sweep with derivatives, and the last without.
    pub(super) linear: Sweep<M, M::Inputs, M::Signals>,
    pub(super) plain: Sweep<M, N<0>, N<0>>,
    /// Whether the last of all had derivatives.
    pub(super) is_linear: bool,
    /// Sums of signals, or of their changes.
    pub(super) signals: ByArm<Signals<M>>,
    pub(super) survival: ByArm<Loads<M>>,
    pub(super) changes: ByArm<Loads<M>>,
    /// This shard's part of the change in each slot's loads.
    pub(super) slot_changes: Vec<Loads<M>>,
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
        Self::new(catalogue, paths, |batch, params| {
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
            linear: Sweep::default(),
            plain: Sweep::default(),
            is_linear: false,
            signals: paths.tables(M::Signals::splat(0.0)),
            survival: paths.tables(M::Loads::splat(1.0)),
            changes: Default::default(),
            slot_changes: Vec::new(),
        }
    }

    /// What a batch sent in the last sweep.
    pub(super) fn sent(&self, batch: usize) -> &Of<M::Outputs, Lanes> {
        if self.is_linear {
            &self.linear.laws[batch].values
        } else {
            &self.plain.laws[batch].values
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

    /// The laws of a batch, with their derivatives by the first `I` inputs.
    #[inline(never)]
    pub(super) fn evaluate<M: Laws, I: Len>(
        &self,
        laws: M,
        isa: Isa,
        (batch, fixed): (&Batch, &Fixed),
        inputs: &Of<M::Inputs, Lanes>,
        mu: f64,
        linear: &mut Linear<I, M::Outputs>,
    ) {
        let (count, ln_exposure, controls) = (batch.count, fixed.ln_exposure, &self.controls);
        macro_rules! run {
            ($isa:expr, |$lane:ident| $law:expr) => {
                $isa.run_with(
                    linear,
                    inputs,
                    &self.params,
                    #[inline(always)]
                    move |linear, inputs, params| {
                        linear.fill(
                            #[inline(always)]
                            |$lane| {
                                let ln_exposure = ln_exposure[$lane];
                                let flow = FlowParams { ln_exposure, ..params.lane($lane) };
                                let inputs = M::Inputs::build(|i| Dual::input(inputs[i][$lane], i));
                                let one = laws.flow($law, &flow, inputs, mu);
                                M::Outputs::build(|o| one[o] * count[$lane])
                            },
                        )
                    },
                )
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
