//! The equations of a cluster of queues, while all others are held as they are.
//!
//! A part has only a sample of the routes. Its residuals are moved by constants, so that they equal
//! the whole's at the point where it is cut out. So a solution of the whole solves each part, and
//! the error of the sample only slows the way there.

use rustc_hash::FxHashMap;

use super::System;
use super::clusters::Cluster;
use super::flows::{ACK, DATA, Fixed, Shard};
use super::ports::{Ports, entry};
use super::sample::Pick;
use crate::laws::Laws;
use crate::numeric::{LANES, Len, Of};
use crate::solver::arms::{self, Arm, Batch, Lane, Path, Paths};
use crate::solver::layout::{Layout, LeafBlock, NONE};
use crate::solver::parallel;

/// A held queue that passes more than this share of its traffic is left out of the paths.
const LOSSLESS: f64 = 0.99;

/// A part's own numbering of queues and routes.
struct Plan<M: Laws> {
    layout: Layout,
    ports: Ports,
    /// For each slot of the whole that is free or held, its slot here.
    slots: FxHashMap<u32, u32>,
    /// The slots of the whole that are held, in their order here, after the free ones.
    held: Vec<u32>,
    /// For each pick, its inputs from the queues that are left out.
    folded: Vec<Of<M::Inputs>>,
}

impl<M: Laws> System<'_, M> {
    /// Lets `solve` move the unknowns of each cluster on from the point last evaluated, where the
    /// whole has these `residuals`. Writes them into `x` where it succeeds.
    pub(in crate::solver) fn settle(
        &self,
        clusters: &[Cluster],
        residuals: &[f64],
        x: &mut [f64],
        solve: impl Fn(&mut System<M>, &mut [f64]) -> bool + Sync,
    ) {
        let moves = parallel::map(clusters.len(), |index| {
            let cluster = &clusters[index];
            let mut plan = self.plan(cluster);
            let ports = std::mem::take(&mut plan.ports);
            let mut part = self.part(&plan, ports, &cluster.picks);

            let places = |&slot: &u32| {
                let here = plan.slots[&slot] as usize;
                (0..M::Unknowns::LEN)
                    .map(move |k| (entry::<M>(here, k), entry::<M>(slot as usize, k)))
            };
            let entries: Vec<_> = cluster.slots.iter().flat_map(places).collect();
            let mut own = vec![0.0; plan.layout.slot_count() * M::Unknowns::LEN];
            entries.iter().for_each(|&(here, there)| own[here] = self.unknown(there));
            let mut defect = own.clone();
            part.evaluate(&own, self.mu, &mut defect);
            entries
                .iter()
                .for_each(|&(here, there)| defect[here] = residuals[there] - defect[here]);
            part.defect = defect;
            solve(&mut part, &mut own).then_some((entries, own))
        });
        for (entries, own) in moves.into_iter().flatten() {
            entries.into_iter().for_each(|(here, there)| x[there] = own[here]);
        }
    }

    /// An entry of the unknowns at the last evaluation.
    fn unknown(&self, entry: usize) -> f64 {
        let row = entry / LANES;
        self.blocks[row / M::Unknowns::LEN].x[row % M::Unknowns::LEN][entry % LANES]
    }

    fn part<'b>(&'b self, plan: &'b Plan<M>, ports: Ports, picks: &[Pick]) -> System<'b, M> {
        let Plan { layout, held, folded, .. } = plan;
        let slots = layout.slot_count() + held.len();
        let shard = |paths: &Paths| {
            let fix = |batch: &Batch, _: &_| {
                let picks = batch.routes.map(|index| &picks[index as usize]);
                let copy = |field: fn(&Fixed) -> &[f64; LANES]| {
                    picks.map(|pick| {
                        field(&self.shards[pick.shard as usize].fixed[pick.batch as usize])
                            [pick.lane as usize]
                    })
                };
                Fixed {
                    base_delay: [0.0; LANES],
                    base_rtt: copy(|fixed| &fixed.base_rtt),
                    ln_exposure: copy(|fixed| &fixed.ln_exposure),
                    traffic: 0,
                }
            };
            let inputs = |batch: &Batch| {
                M::Inputs::build(|i| batch.routes.map(|index| folded[index as usize][i]))
            };
            let folded = paths.batches.iter().map(inputs).collect();
            Shard { folded, ..Shard::new(&self.catalogue, paths, slots, fix) }
        };
        let mut part = System::assemble(
            self.laws,
            self.isa,
            self.catalogue.clone(),
            layout,
            ports,
            slots,
            shard,
        );
        for (here, &there) in (layout.slot_count()..).zip(held) {
            part.signals[here] = self.signals[there as usize];
            part.survival[here] = self.survival[there as usize];
        }
        part
    }

    fn plan(&self, cluster: &Cluster) -> Plan<M> {
        let whole = self.layout;
        let kinds =
            cluster.slots.iter().map(|&slot| (slot, whole.blocks[slot as usize / LANES].kind));
        let mut slots = FxHashMap::default();
        let mut blocks = LeafBlock::group(kinds, |there, here| _ = slots.insert(there, here));
        for block in &mut blocks {
            block.leaves = block.leaves.map(|slot| whole.leaf(slot as usize));
        }

        // Only schedulers look slots up by leaf, so only their leaves are listed.
        let mut by_leaf = Vec::new();
        let ports = cluster.ports.iter().map(|&port| {
            let (mut port, first) = (self.ports.ports[port as usize].clone(), by_leaf.len());
            by_leaf.extend(
                whole.slots[port.leaves].iter().map(|slot| *slots.get(slot).unwrap_or(&NONE)),
            );
            port.leaves = first..by_leaf.len();
            port
        });
        let ports = Ports::of(ports.collect());

        let layout = Layout { blocks, slots: by_leaf, shards: Vec::new(), acks: whole.acks };
        let mut plan = Plan { layout, ports, slots, held: Vec::new(), folded: Vec::new() };
        let shard_routes = cluster.picks.len().div_ceil(arms::shards(cluster.picks.len()));
        for picks in cluster.picks.chunks(shard_routes.max(1)) {
            let paths = self.paths(picks, &mut plan);
            plan.layout.shards.push(paths);
        }
        plan
    }

    /// The paths of the next `picks` of a plan.
    fn paths(&self, picks: &[Pick], plan: &mut Plan<M>) -> Paths {
        let mut arms = [(); 2].map(|()| (vec![Arm { slot: 0, rest: 0 }], FxHashMap::default()));
        let mut kept = Vec::new();
        let batches = Batch::fill(picks.iter().map(|pick| {
            let (batch, lane) = (self.batch_of(pick), pick.lane as usize);
            let mut folded = match self.shards[pick.shard as usize].folded.get(pick.batch as usize)
            {
                Some(inputs) => super::lane_of::<M::Inputs>(inputs, lane),
                None => M::Inputs::splat(0.0),
            };
            let mut ends = [[0; 2]; 2];
            for (side, both) in [DATA, ACK].into_iter().zip(self.arms_of(pick)) {
                for ((slots, (arms, known)), end) in
                    both.into_iter().zip(&mut arms).zip(&mut ends[side])
                {
                    for slot in slots {
                        match plan.slot(slot, self.survival[slot as usize][0]) {
                            Some(here) => kept.push(here),
                            None => M::Signals::each(|s| {
                                if let Some(input) = M::SIGNALS[s].input(side) {
                                    folded[input] += self.signals[slot as usize][s];
                                }
                            }),
                        }
                    }
                    *end = kept.drain(..).rev().fold(0, |rest, slot| {
                        *known.entry((slot, rest)).or_insert_with(|| {
                            arms.push(Arm { slot, rest });
                            arms.len() as u32 - 1
                        })
                    });
                }
            }
            plan.folded.push(folded);
            Lane {
                kind: batch.kind,
                route: plan.folded.len() as u32 - 1,
                traffic: batch.traffic[lane],
                count: batch.count[lane] * pick.weight,
                paths: ends.map(|[inward, outward]| Path { inward, outward }),
            }
        }));
        let [inward, outward] = arms.map(|(arms, _)| arms);
        Paths { inward, outward, batches }
    }
}

impl<M: Laws> Plan<M> {
    /// The slot here of one of the whole's, which passes the share `survival`, if it needs one.
    fn slot(&mut self, there: u32, survival: f64) -> Option<u32> {
        if survival > LOSSLESS {
            return self.slots.get(&there).copied();
        }
        Some(*self.slots.entry(there).or_insert_with(|| {
            self.held.push(there);
            (self.layout.slot_count() + self.held.len() - 1) as u32
        }))
    }
}
