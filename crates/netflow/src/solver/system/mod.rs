//! The equations of a network under a set of laws: residuals, and products with their Jacobian.
//!
//! The unknowns lie block by block; within a block, unknown by unknown; within that, lane by lane.

mod adjoint;
mod advance;
mod algorithm1;
mod clusters;
mod excerpt;
mod flows;
mod gradient;
mod outcome;
mod parameters;
mod part;
mod ports;
mod queues;
mod sample;
mod sweep;

use std::sync::{Arc, OnceLock};

use super::arms::Paths;
use super::layout::Layout;
use super::parallel;
use super::setup::Setup;
use crate::laws::queue::fluid;
use crate::laws::refined::Survey;
use crate::laws::scheduler::for_each_leaf;
use crate::laws::{GAP, Laws};
use crate::numeric::{Isa, LANES, Lanes, Len, Of};
use crate::{Error, Network, Place};
pub(super) use clusters::Cluster;
pub(super) use excerpt::Excerpt;
use flows::{Loads, Shard, Signals};
pub(super) use part::Part;
use ports::Ports;
use queues::{Block, Leaf, Unknowns, is_port_wide, join};
use sweep::{Offer, Slots, Sweep};

/// The spare capacity, as a logarithm, that a queue with no loss is guessed to have.
const FIRST_SLACK: f64 = 3.0;

/// Blocks that one thread takes at a time.
const BLOCKS_PER_TASK: usize = 64;

/// Whether a pass finds the derivatives of the flows' laws, which are most of its cost.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Slopes {
    Fresh,
    /// Products go on using those of the last pass that found them, so they need such a pass.
    Kept,
}

/// What blocks and shards are made from.
struct Catalogue<'a> {
    network: &'a Network,
    leaves: Vec<Leaf<'a>>,
    survey: Option<&'a Survey>,
    /// The first answer of a user's law that was out of range.
    fault: Arc<OnceLock<String>>,
}

pub(super) struct System<'a, M: Laws> {
    laws: M,
    isa: Isa,
    network: &'a Network,
    catalogue: Arc<Catalogue<'a>>,
    layout: &'a Layout,
    blocks: Vec<Block<M>>,
    ports: Ports,
    shards: Vec<Shard<M>>,
    /// By slot.
    signals: Vec<Signals<M>>,
    survival: Vec<Loads<M>>,
    signal_changes: Vec<Signals<M>>,
    /// In a part of a network, what is added to each residual.
    defect: Vec<f64>,
    mu: f64,
}

impl<'a, M: Laws> System<'a, M> {
    pub(super) fn new(laws: M, isa: Isa, network: &'a Network, setup: &'a Setup) -> Self {
        let Setup { layout, paced, fitting, survey } = setup;
        let mut leaves = Vec::with_capacity(layout.slots.len());
        for (port, &paced) in network.ports.iter().zip(paced) {
            for_each_leaf(&port.queue, port.rate, &mut |queue, ceiling| {
                let paced = paced || fitting[leaves.len()];
                leaves.push(Leaf { kind: &queue.kind, line_rate: port.rate, ceiling, paced });
            });
        }
        let fault = Arc::default();
        let catalogue = Arc::new(Catalogue { network, leaves, survey: survey.as_ref(), fault });
        // A paced port never has a backlog, so its scheduler decides nothing.
        let ports = Ports::new(network, |port| !paced[port]);
        let line = |slot| network.port_of(layout.leaf(slot));
        let lines: Vec<_> =
            (0..layout.slot_count()).map(line).map(|port| [port.delay, 1.0 / port.rate]).collect();
        let shard = |paths: &Paths| Shard::whole(&catalogue, paths, &lines, layout.acks);
        Self::assemble(laws, isa, catalogue.clone(), layout, ports, lines.len(), shard)
    }

    /// There may be more `slots` than the layout's blocks have, for queues that are held.
    fn assemble(
        laws: M,
        isa: Isa,
        catalogue: Arc<Catalogue<'a>>,
        layout: &'a Layout,
        ports: Ports,
        slots: usize,
        shard: impl Fn(&Paths) -> Shard<M> + Sync,
    ) -> Self {
        let network = catalogue.network;
        let (shards, blocks) = parallel::join(
            layout.is_large(),
            || {
                parallel::map(layout.is_large(), layout.shards.len(), |index| {
                    shard(&layout.shards[index])
                })
            },
            || layout.blocks.iter().map(|block| Block::new(block, &catalogue)).collect(),
        );
        Self {
            laws,
            isa,
            network,
            catalogue,
            layout,
            blocks,
            ports,
            shards,
            signals: vec![M::Signals::splat(0.0); slots],
            survival: vec![M::Loads::splat(1.0); slots],
            signal_changes: vec![M::Signals::splat(0.0); slots],
            defect: Vec::new(),
            mu: 1.0,
        }
    }

    /// The unknowns to start from.
    pub(super) fn start(&self) -> Vec<f64> {
        let mut x = vec![0.0; self.layout.slot_count() * M::Unknowns::LEN];
        self.write_blocks(&mut x, |_, block| block.start(self.laws));
        x
    }

    /// A bolder start at `mu`: each queue has the survey's guess at its hazard, or else room to spare.
    pub(super) fn guess(&self, mu: f64) -> Vec<f64> {
        let mut x = self.start();
        let Some(survey) = self.catalogue.survey else { return x };
        self.write_blocks(&mut x, |index, block| {
            let mut x = block.start(self.laws);
            x[GAP] = lanes(|lane| {
                let hazard = survey.hazards[self.layout.blocks[index].leaves[lane] as usize];
                (fluid::congestion(&block.params.lane(lane), hazard, mu) + mu / FIRST_SLACK).ln()
            });
            x
        });
        x
    }

    pub(super) fn is_small(&self) -> bool {
        !self.layout.is_large()
    }

    /// Whether this is only a part of a network.
    pub(super) fn is_part(&self) -> bool {
        !self.defect.is_empty()
    }

    /// Fails if a user's law has given an answer that is out of range.
    pub(super) fn require_sound_laws(&self) -> Result<(), Error> {
        self.catalogue
            .fault
            .get()
            .map_or(Ok(()), |fault| Err(Error::invalid(Place::named("a custom law"), fault)))
    }

    /// The queue that is furthest from balance at the last evaluation, and its residual.
    pub(super) fn worst(&mut self) -> (String, f64) {
        let mut x = self.start();
        let mut residuals = x.clone();
        self.write_blocks(&mut x, |_, block| block.x);
        self.evaluate(&x, self.mu, &mut residuals);
        let sizes = residuals.iter().map(|r| if r.is_nan() { f64::INFINITY } else { r.abs() });
        let Some((entry, size)) = sizes.enumerate().max_by(|a, b| a.1.total_cmp(&b.1)) else {
            return (String::new(), 0.0);
        };
        let leaf = self.layout.blocks[entry / (LANES * M::Unknowns::LEN)].leaves[entry % LANES];
        (self.network.leaf_label(leaf), size)
    }

    /// Writes the residuals at `x`, and linearises there.
    pub(super) fn evaluate(&mut self, x: &[f64], mu: f64, residuals: &mut [f64]) {
        self.pass(x, mu, Slopes::Fresh, residuals);
    }

    /// Writes the residuals at `x`, which do not depend on `slopes`, and linearises the queues.
    pub(super) fn pass(&mut self, x: &[f64], mu: f64, slopes: Slopes, residuals: &mut [f64]) {
        let Self { laws, isa, layout, .. } = *self;
        let large = layout.is_large();
        self.mu = mu;

        let slots = self.signals.chunks_mut(TASK_SLOTS).zip(self.survival.chunks_mut(TASK_SLOTS));
        let tasks = self.blocks.chunks_mut(BLOCKS_PER_TASK).zip(slots).enumerate();
        parallel::for_each(large, tasks, |(task, (blocks, (signals, survival)))| {
            let outs = signals.chunks_mut(LANES).zip(survival.chunks_mut(LANES));
            for ((block, out), index) in blocks.iter_mut().zip(outs).zip(task * BLOCKS_PER_TASK..) {
                block.emit(laws, isa, read::<M>(x, index), mu, out);
            }
        });

        self.sweep(slopes);

        let shards = &self.shards;
        let outs = residuals.chunks_mut(TASK_SLOTS * M::Unknowns::LEN);
        let tasks = self.blocks.chunks_mut(BLOCKS_PER_TASK).zip(outs).enumerate();
        parallel::for_each(large, tasks, |(task, (blocks, out))| {
            for (index, block) in blocks.iter_mut().enumerate() {
                let first = (task * BLOCKS_PER_TASK + index) * LANES;
                match slopes {
                    Slopes::Fresh => block.take(&offers(shards.iter().map(|s| &s.linear), first)),
                    Slopes::Kept => block.take(&offers(shards.iter().map(|s| &s.plain), first)),
                }
                write::<M>(out, index, block.len, block.settle(laws, isa, mu));
            }
        });
        self.ports.evaluate(layout, &self.blocks, mu, residuals);
        residuals.iter_mut().zip(&self.defect).for_each(|(residual, defect)| *residual += defect);
    }

    /// From `signals` and `survival` to each shard's part of the loads.
    fn sweep(&mut self, slopes: Slopes) {
        let Self { laws, isa, layout, mu, .. } = *self;
        let slots = Slots { signals: &self.signals, survival: &self.survival };
        let shards = self.shards.iter_mut().zip(&layout.shards);
        parallel::for_each(layout.is_large(), shards, |(shard, paths)| {
            isa.run(
                shard,
                #[inline(always)]
                |shard| {
                    shard.is_linear = slopes == Slopes::Fresh;
                    if shard.is_linear {
                        let mut sweep = std::mem::take(&mut shard.linear);
                        shard.sweep(&mut sweep, (laws, isa), paths, slots, mu);
                        shard.linear = sweep;
                    } else {
                        let mut sweep = std::mem::take(&mut shard.plain);
                        shard.sweep(&mut sweep, (laws, isa), paths, slots, mu);
                        shard.plain = sweep;
                    }
                },
            );
        });
    }

    /// The Jacobian of the last evaluation, times `v`.
    pub(super) fn product(&mut self, v: &[f64], out: &mut [f64]) {
        let Self { isa, layout, .. } = *self;
        let tasks =
            self.blocks.chunks(BLOCKS_PER_TASK).zip(self.signal_changes.chunks_mut(TASK_SLOTS));
        parallel::for_each(layout.is_large(), tasks.enumerate(), |(task, (blocks, changes))| {
            let outs = blocks.iter().zip(changes.as_chunks_mut::<LANES>().0);
            for ((block, changes), index) in outs.zip(task * BLOCKS_PER_TASK..) {
                let lanes = block.signals.apply(&read::<M>(v, index));
                (0..LANES).for_each(|lane| changes[lane] = lane_of::<M::Signals>(&lanes, lane));
            }
        });

        let slots = Slots { signals: &self.signal_changes, survival: &self.survival };
        let shards = self.shards.iter_mut().zip(&layout.shards);
        parallel::for_each(layout.is_large(), shards, |(shard, paths)| {
            isa.run(
                shard,
                #[inline(always)]
                |shard| shard.differentiate(paths, slots),
            );
        });

        let shards = &self.shards;
        self.write_blocks(out, |index, block| {
            let mut loads = M::Loads::splat([0.0; LANES]);
            for shard in shards {
                for (lane, change) in
                    shard.slot_changes[index * LANES..][..LANES].iter().enumerate()
                {
                    M::Loads::each(|l| loads[l][lane] += change[l]);
                }
            }
            let v = read::<M>(v, index);
            let mut change = block.balance.apply(&join::<M, _>(&v, &loads));
            change[GAP] = lanes(|lane| change[GAP][lane] + block.slack[lane] * v[GAP][lane]);
            change
        });

        // So far the port-wide rows of `out` hold the changes of the claims.
        let Ports { tape, ties, scratch, .. } = &mut self.ports;
        scratch.fill(0.0);
        ties.iter().for_each(|tie| scratch[tie.given.index] = out[tie.entry]);
        tape.forward(scratch);
        copy_port_wide_rows::<M>(v, out);
        ties.iter().for_each(|tie| out[tie.entry] -= scratch[tie.wanted.index]);
    }

    /// Solves each queue's own block of the Jacobian.
    pub(super) fn precondition(&self, v: &[f64], out: &mut [f64]) {
        self.write_blocks(out, |index, block| block.inverse.apply(&read::<M>(v, index)));
    }

    /// Writes into `x` the point that a Newton step from the last evaluation leads to, at `mu`.
    pub(super) fn advance(&self, step: &[f64], mu: f64, x: &mut [f64]) {
        let Self { laws, isa, mu: from, .. } = *self;
        self.write_blocks(x, |index, block| {
            block.advance(laws, isa, read::<M>(step, index), from, mu)
        });
    }

    /// Fills `out` with `values(index, block)`.
    fn write_blocks(
        &self,
        out: &mut [f64],
        values: impl Fn(usize, &Block<M>) -> Unknowns<M> + Sync,
    ) {
        let outs = out.chunks_mut(TASK_SLOTS * M::Unknowns::LEN);
        let tasks = self.blocks.chunks(BLOCKS_PER_TASK).zip(outs).enumerate();
        parallel::for_each(self.layout.is_large(), tasks, |(task, (blocks, out))| {
            for (index, block) in blocks.iter().enumerate() {
                write::<M>(out, index, block.len, values(task * BLOCKS_PER_TASK + index, block));
            }
        });
    }
}

const TASK_SLOTS: usize = BLOCKS_PER_TASK * LANES;

/// What the sweeps of all shards offer to the eight slots from `first` on.
fn offers<'a, M: Laws, I: Len, S: Len>(
    sweeps: impl Iterator<Item = &'a Sweep<M, I, S>>,
    first: usize,
) -> [Offer<M, S>; LANES] {
    let mut offers = [Offer::none(); LANES];
    for sweep in sweeps {
        offers.iter_mut().zip(&sweep.slot_offers[first..]).for_each(|(a, b)| a.add(b));
    }
    offers
}

fn copy_port_wide_rows<M: Laws>(from: &[f64], to: &mut [f64]) {
    let rows = from.as_chunks::<LANES>().0.iter().zip(to.as_chunks_mut::<LANES>().0);
    for (row, (from, to)) in rows.enumerate() {
        if is_port_wide::<M>(row % M::Unknowns::LEN) {
            *to = *from;
        }
    }
}

/// A block's part of a vector of unknowns.
#[inline(always)]
fn read<M: Laws>(vector: &[f64], block: usize) -> Unknowns<M> {
    let rows = &vector.as_chunks::<LANES>().0[block * M::Unknowns::LEN..][..M::Unknowns::LEN];
    M::Unknowns::build(|k| rows[k])
}

/// Stores a block's part of a vector of unknowns, with zeros in the lanes from `len` on.
#[inline(always)]
fn write<M: Laws>(vector: &mut [f64], block: usize, len: usize, values: Unknowns<M>) {
    let rows =
        &mut vector.as_chunks_mut::<LANES>().0[block * M::Unknowns::LEN..][..M::Unknowns::LEN];
    M::Unknowns::each(|k| rows[k] = values[k]);
    if len < LANES {
        rows.iter_mut().for_each(|row| row[len..].fill(0.0));
    }
}

#[inline(always)]
fn lanes(mut value: impl FnMut(usize) -> f64) -> Lanes {
    let mut lanes = [0.0; LANES];
    for (lane, slot) in lanes.iter_mut().enumerate() {
        *slot = value(lane);
    }
    lanes
}

#[inline(always)]
fn lane_of<L: Len>(values: &Of<L, Lanes>, lane: usize) -> Of<L> {
    L::build(|k| values[k][lane])
}

#[inline(always)]
fn zip<L: Len>(a: Of<L>, b: Of<L>, f: impl Fn(f64, f64) -> f64) -> Of<L> {
    L::build(|k| f(a[k], b[k]))
}

#[inline(always)]
fn add<L: Len>(sum: &mut Of<L>, term: Of<L>) {
    *sum = zip::<L>(*sum, term, |a, b| a + b);
}
