//! The equations of a cluster of queues, while all others are held as they are.
//!
//! A part has only a sample of the routes. Its residuals are moved by constants, so that they equal
//! the whole's at the point where it is cut out. So a solution of the whole solves each part, and
//! the error of the sample only slows the way there.

use super::System;
use super::clusters::Cluster;
use super::excerpt::Excerpt;
use super::flows::{Fixed, Shard};
use super::ports::{Ports, entry};
use super::sample::Pick;
use crate::laws::Laws;
use crate::numeric::{LANES, Len};
use crate::solver::arms::{self, Batch, Paths};
use crate::solver::parallel;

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
        let mut free = vec![false; self.signals.len()];
        clusters
            .iter()
            .flat_map(|cluster| &cluster.slots)
            .for_each(|&slot| free[slot as usize] = true);
        let moves = parallel::map(arms::is_large(self.network), clusters.len(), |index| {
            let cluster = &clusters[index];
            let (excerpt, ports) = Excerpt::new(self, cluster, &free);
            let mut part = self.part(&excerpt, ports, &cluster.picks);

            let places = |&slot: &u32| {
                let here = excerpt.slots[&slot] as usize;
                (0..M::Unknowns::LEN)
                    .map(move |k| (entry::<M>(here, k), entry::<M>(slot as usize, k)))
            };
            let entries: Vec<_> = cluster.slots.iter().flat_map(places).collect();
            let mut own = vec![0.0; excerpt.layout.slot_count() * M::Unknowns::LEN];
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

    fn part<'b>(&'b self, excerpt: &'b Excerpt<M>, ports: Ports, picks: &[Pick]) -> System<'b, M> {
        let Excerpt { layout, held, folded, .. } = excerpt;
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
}
