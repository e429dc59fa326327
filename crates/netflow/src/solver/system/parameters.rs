//! The worth of the laws' parameters, by central differences of one law at a time.

use super::adjoint::Worth;
use super::flows::{ACK, DATA};
use super::sweep::sum_signals;
use super::{System, lane_of, read};
use crate::laws::flow::{FlowLaw, FlowParams};
use crate::laws::queue::QueueParams;
use crate::laws::{Guarded, Laws, WAIT};
use crate::numeric::{LANES, Len};
use crate::scenario::Cc;
use crate::solver::arms::FlowKind;
use crate::{Tcp, Traffic};

/// The step, as a share of a parameter's scale.
const STEP: f64 = 1e-5;

impl<M: Laws> System<'_, M> {
    /// The worth of a parameter of the queue in `slot`. `changed(by)` has it greater by `by`, and
    /// a change of `scale` is a large one.
    pub(super) fn queue_worth(
        &self,
        worth: &Worth<M>,
        slot: usize,
        scale: f64,
        changed: &dyn Fn(f64) -> QueueParams,
    ) -> f64 {
        let (block, lane) = (&self.blocks[slot / LANES], slot % LANES);
        let (law, x) = (block.law(lane), lane_of::<M::Unknowns>(&block.x, lane));
        let loads = lane_of::<M::Loads>(&block.loads, lane);
        let [above, below] = [STEP, -STEP].map(|step| {
            let params = &changed(step * scale);
            (
                self.laws.signals(law, params, x, self.mu),
                self.laws.balance(law, params, x, loads, self.mu),
            )
        });
        let of_balance = read::<M>(&worth.balance, slot / LANES);
        let signals = M::Signals::sum(|s| worth.signals[slot][s] * (above.0[s] - below.0[s]));
        let balance = M::Unknowns::sum(|k| of_balance[k][lane] * (above.1[k] - below.1[k]));
        (signals + balance) / (2.0 * STEP * scale)
    }

    /// The worth of each leaf's `[flows, surge, overflow]`.
    pub(super) fn surveyed_worth(&self, worth: &Worth<M>) -> Vec<[f64; 3]> {
        let mut leaves = vec![[0.0; 3]; self.network.leaf_port.len()];
        for (slot, leaf, params) in self.queues() {
            let QueueParams { flows, surge, overflow, .. } = params;
            let of = |scale, changed: &dyn Fn(f64) -> QueueParams| {
                self.queue_worth(worth, slot, scale, changed)
            };
            leaves[leaf as usize] = [
                of(flows, &|by| QueueParams { flows: flows + by, ..params }),
                of(1.0, &|by| QueueParams { surge: surge + by, ..params }),
                of(1.0, &|by| QueueParams { overflow: overflow + by, ..params }),
            ];
        }
        leaves
    }

    /// The slot, the leaf and the parameters of each queue that has traffic.
    pub(super) fn queues(&self) -> impl Iterator<Item = (usize, u32, QueueParams)> {
        let blocks = self.blocks.iter().zip(&self.layout.blocks).enumerate();
        blocks.flat_map(|(index, (block, leaves))| {
            (0..block.len).map(move |lane| {
                (index * LANES + lane, leaves.leaves[lane], block.params.lane(lane))
            })
        })
    }

    /// The worth of each route's `ln_exposure`.
    pub(super) fn exposure_worth(&mut self, worth: &Worth<M>) -> Vec<f64> {
        let Self { laws, network, mu, .. } = *self;
        let mut routes = vec![0.0; network.routes.len()];
        let shards = self.shards.iter_mut().zip(&self.layout.shards).zip(&worth.shards);
        for ((shard, paths), pulled) in shards {
            sum_signals::<M>(paths, &self.signals, &mut shard.signals);
            let batches = paths.batches.iter().zip(&shard.fixed).zip(&pulled.batches);
            for ((batch, fixed), (outputs, _)) in batches {
                for lane in 0..batch.len {
                    let mut inputs = M::Inputs::splat(0.0);
                    inputs[WAIT] = fixed.base_rtt[lane];
                    for side in [DATA, ACK] {
                        let (inward, outward) = batch.paths[lane][side].of(&shard.signals);
                        for (s, signal) in M::SIGNALS.iter().enumerate() {
                            if let Some(input) = signal.input(side) {
                                inputs[input] += inward[s] + outward[s];
                            }
                        }
                    }
                    let control;
                    let law = match (batch.kind, &network.traffic[batch.traffic[lane] as usize]) {
                        (_, Traffic::Tcp(Tcp { cc: Cc::Custom(law), .. })) => {
                            control =
                                Guarded { law: law.clone(), fault: self.catalogue.fault.clone() };
                            FlowLaw::Custom(&control)
                        }
                        (FlowKind::Cbr, _) => FlowLaw::Cbr,
                        (FlowKind::Cubic, _) => FlowLaw::Cubic,
                        _ => FlowLaw::Reno,
                    };
                    let params = shard.traffic[fixed.traffic].params.lane(lane);
                    let [above, below] = [STEP, -STEP].map(|step| {
                        let ln_exposure = fixed.ln_exposure[lane] + step;
                        laws.flow(law, &FlowParams { ln_exposure, ..params }, inputs, mu)
                    });
                    let change = M::Outputs::sum(|o| outputs[o][lane] * (above[o] - below[o]));
                    routes[batch.routes[lane] as usize] = batch.count[lane] * change / (2.0 * STEP);
                }
            }
        }
        routes
    }
}
