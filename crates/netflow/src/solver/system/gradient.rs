//! Derivatives of an objective `Φ` by the links' parameters `θ`.
//!
//! With residuals `R(x, θ) = 0`, solve `Jᵀw = −∂Φ/∂x`. Then `dΦ/dθ = ∂(Φ + w·R)/∂θ`.

use fixed_point::Gmres;

use super::adjoint::{Seed, Worth};
use super::flows::{ACK, DATA, side_loads};
use super::outcome::split;
use super::ports::entry;
use super::{System, zip};
use crate::equilibrium::FlowFigures;
use crate::laws::queue::{QueueParams, UNLIMITED};
use crate::laws::refined::Survey;
use crate::laws::scheduler::{Tree, for_each_leaf};
use crate::laws::{AVAILABLE, Laws, WAIT};
use crate::numeric::{LANES, Len};
use crate::sensitivity::{LinkSensitivity, Weights};
use crate::solver::layout::{LeafKind, NONE};
use crate::{Error, units::Size};

/// What GMRES may leave of the adjoint system's right-hand side.
const TOLERANCE: f64 = 1e-8;

/// What it may leave if it gets no further, as where waits are not unique.
const LEAST_ACCURACY: f64 = 1e-5;

impl<M: Laws> System<'_, M> {
    /// For each link, at the solution `x`, where the flows have these `figures`.
    pub(in crate::solver) fn gradient(
        &mut self,
        x: &[f64],
        figures: &[FlowFigures],
        weights: &[Weights],
    ) -> Result<Vec<LinkSensitivity>, Error> {
        let (mut right, mut w) = (vec![0.0; x.len()], vec![0.0; x.len()]);
        self.evaluate(x, M::FINAL_MU, &mut right);
        let seeds = (0..self.shards.len()).map(|shard| self.seeds(shard, figures, weights));
        let mut worth = Worth::new(self, seeds.collect());
        self.pull(&w, true, &mut worth, &mut right);
        self.precondition_transposed(&mut right);
        right.iter_mut().for_each(|value| *value = -*value);

        let product = |v: &[f64], out: &mut [f64]| {
            self.pull(v, false, &mut worth, out);
            self.precondition_transposed(out);
        };
        let mut gmres = Gmres::new().restart(150).max_products(1500);
        if let Err(error) =
            gmres.solve(product, |v, out| out.copy_from_slice(v), &right, &mut w, TOLERANCE)
            && !error.report().is_some_and(|report| report.residual <= LEAST_ACCURACY)
        {
            let what =
                "it has no derivative here, because the equilibrium is not unique".to_owned();
            return Err(Error::unsupported("the objective", what));
        }
        self.pull(&w, true, &mut worth, &mut right);

        let mut links = vec![LinkSensitivity::default(); self.network.scenario.links.len()];
        let mut buffers = vec![0.0; self.network.leaf_port.len()];
        let mut base_rtts = vec![0.0; self.network.routes.len()];
        if self.is_surveyed() {
            let (leaves, routes) = (self.surveyed_worth(&worth), self.exposure_worth(&worth));
            let pulled = Survey::pull(self.network, self.layout.acks, &leaves, &routes);
            for (port, rate) in self.network.ports.iter().zip(pulled.rates) {
                links[port.link as usize].rate += rate;
            }
            (buffers, base_rtts) = (pulled.buffers, pulled.base_rtts);
        }
        self.add_transit(&worth, &base_rtts, &mut links);
        self.add_queue_laws(&worth, &buffers, &mut links);
        self.add_schedulers(&w, &mut links);
        self.require_sound_laws()?;
        Ok(links)
    }

    /// Whether the laws took a survey, which gives every queue at least one flow.
    fn is_surveyed(&self) -> bool {
        self.queues().any(|(_, _, params)| params.flows > 0.0)
    }

    /// The derivatives of [`flow_figures`](Self::outcome), for each route of a shard that counts.
    fn seeds(&self, shard: usize, figures: &[FlowFigures], weights: &[Weights]) -> Vec<Seed<M>> {
        let (paths, shard, mut seeds) =
            (&self.layout.shards[shard], &self.shards[shard], Vec::new());
        for (index, batch) in paths.batches.iter().enumerate() {
            for lane in 0..batch.len {
                let flow = self.network.routes[batch.routes[lane] as usize].flow as usize;
                let (weights, mean) = (weights[flow], figures[flow]);
                if weights == Weights::default() {
                    continue;
                }
                let [data, ack] = [DATA, ACK].map(|side| {
                    let (inward, outward) = batch.paths[lane][side].of(&shard.signals);
                    zip::<M::Signals>(inward, outward, |a, b| a + b)
                });
                let (fixed, count) = (&shard.fixed[index], self.network.flows[flow].count);
                let sent = side_loads::<M>(shard.sent(index), lane, DATA);
                let per_total = 1.0 / (count * mean.throughput).max(f64::MIN_POSITIVE);
                let share = split::<M>(sent, data).0 * per_total;
                // A flow's times are means over its routes, weighted by what each delivers.
                let longer = weights.delay * (fixed.base_delay[lane] + data[WAIT] - mean.delay)
                    + weights.rtt * (fixed.base_rtt[lane] + data[WAIT] + ack[WAIT] - mean.rtt);
                let is_split = self.network.flows[flow].routes.len() > 1;
                let delivered =
                    weights.throughput / count + if is_split { longer * per_total } else { 0.0 };
                let lost = weights.loss / (count * mean.send);

                let mut signals = M::Signals::splat(0.0);
                signals[WAIT] = weights.delay * share;
                let loads = M::Loads::build(|l| {
                    if !M::LOADS[l].bits {
                        return 0.0;
                    }
                    let Some(hazard) = M::LOADS[l].thinned_by else {
                        return delivered - lost * mean.loss;
                    };
                    let survival = (-data[hazard]).exp();
                    signals[hazard] += sent[l] * survival * (lost - delivered);
                    delivered * survival - lost * ((-data[hazard]).exp_m1() + mean.loss)
                });
                seeds.push(Seed { batch: index, lane, loads, signals, rtt: weights.rtt * share });
            }
        }
        seeds
    }

    /// Through propagation and transmission times. `surveyed` is the worth to the survey of each
    /// route's round trip.
    fn add_transit(&self, worth: &Worth<M>, surveyed: &[f64], links: &mut [LinkSensitivity]) {
        let network = self.network;
        // For each leaf, the worth of a second for every frame, and of a second for every bit.
        let mut leaves = vec![[0.0; 2]; network.leaf_port.len()];
        for ((paths, shard), pulled) in
            self.layout.shards.iter().zip(&self.shards).zip(&worth.shards)
        {
            let mut credit = |batch: usize, lane: usize, side: usize, worth: f64| {
                let route = &network.routes[paths.batches[batch].routes[lane] as usize];
                let params = &shard.traffic[shard.fixed[batch].traffic].params;
                let (hops, bits) =
                    [(&route.data, params.packet[lane]), (&route.ack, params.ack[lane])][side];
                for &leaf in network.hops_in(hops) {
                    leaves[leaf as usize][0] += worth;
                    leaves[leaf as usize][1] += worth * bits;
                }
            };
            for (index, (batch, (_, rtt))) in paths.batches.iter().zip(&pulled.batches).enumerate()
            {
                for (lane, &worth) in rtt[..batch.len].iter().enumerate() {
                    let worth = worth + surveyed[batch.routes[lane] as usize];
                    credit(index, lane, DATA, worth);
                    credit(index, lane, ACK, worth);
                }
            }
            pulled
                .seeds
                .iter()
                .for_each(|seed| credit(seed.batch, seed.lane, DATA, seed.signals[WAIT]));
        }
        for (leaf, [per_frame, per_bit]) in (0..).zip(leaves) {
            let port = network.port_of(leaf);
            links[port.link as usize].delay += per_frame;
            links[port.link as usize].rate -= per_bit / (port.rate * port.rate);
        }
    }

    /// Through the parameters of the queue laws. `surveyed` is the worth to the survey of each
    /// leaf's buffer.
    fn add_queue_laws(&self, worth: &Worth<M>, surveyed: &[f64], links: &mut [LinkSensitivity]) {
        for (slot, leaf, params) in self.queues() {
            let link = &mut links[self.network.port_of(leaf).link as usize];
            let faster = |by| QueueParams { rate: params.rate + by, ..params };
            link.rate += self.queue_worth(worth, slot, params.rate, &faster);
            if self.blocks[slot / LANES].kind == LeafKind::Fifo && params.max < UNLIMITED {
                let unit = if params.in_packets > 0.0 { 1.0 } else { Size::bytes(1.0).as_bits() };
                let deeper = |by| {
                    let max = params.max + by;
                    QueueParams { min: max, max, out_min: max, out_max: max, ..params }
                };
                let direct = self.queue_worth(worth, slot, params.max, &deeper);
                link.buffer += unit * (direct + surveyed[leaf as usize]);
            }
        }
    }

    /// Through the rates that schedulers and shapers leave.
    fn add_schedulers(&self, w: &[f64], links: &mut [LinkSensitivity]) {
        let mut scheduled = self.ports.ports.iter().peekable();
        let mut parameters = self.ports.parameters.iter().map(|var| self.ports.scratch[var.index]);
        for (index, port) in self.network.ports.iter().enumerate() {
            let link = &mut links[port.link as usize];
            if link.weights.is_empty() && !port.queue.children().is_empty() {
                link.weights = vec![0.0; Tree::new(&port.queue).len()];
            }
            if scheduled.next_if(|scheduled| scheduled.index == index).is_some() {
                link.rate += parameters.next().unwrap_or(0.0);
                link.weights.iter_mut().zip(&mut parameters).for_each(|(sum, part)| *sum += part);
                continue;
            }
            let mut slots = self.layout.slots[port.first_leaf as usize..].iter();
            for_each_leaf(&port.queue, f64::INFINITY, &mut |_, shape| {
                if let Some(&slot) = slots.next().filter(|&&slot| slot != NONE && port.rate < shape)
                {
                    link.rate -= w[entry::<M>(slot as usize, AVAILABLE)] / port.rate;
                }
            });
        }
    }
}
