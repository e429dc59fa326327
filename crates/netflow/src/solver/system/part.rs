//! The equations of a cluster of queues, while all others are held as they are.
//!
//! A part has only a sample of the routes. Its residuals are moved by constants, so that they equal
//! the whole's at the point where it is cut out. So a solution of the whole solves each part, and
//! the error of the sample only slows the way there.

use super::clusters::Cluster;
use super::excerpt::Excerpt;
use super::flows::{Fixed, Shard};
use super::ports::{Ports, entry};
use super::sample::Pick;
use super::{Slopes, System};
use crate::laws::Laws;
use crate::numeric::{LANES, Len};
use crate::solver::arms::{self, Batch, Paths};
use crate::solver::parallel;

/// A cluster's system, which can be aligned with the whole again as that moves.
pub(in crate::solver) struct Part<'a, M: Laws> {
    pub(in crate::solver) system: System<'a, M>,
    /// Its unknowns, and their residuals when it was last aligned.
    pub(in crate::solver) x: Vec<f64>,
    pub(in crate::solver) residuals: Vec<f64>,
    /// The place of each unknown here and in the whole.
    entries: Vec<(usize, usize)>,
}

impl<'a, M: Laws> Part<'a, M> {
    pub(in crate::solver) fn new(
        whole: &System<'a, M>,
        cluster: &Cluster,
        excerpt: &'a Excerpt<M>,
    ) -> Self {
        let places = |&slot: &u32| {
            let here = excerpt.slots[&slot] as usize;
            (0..M::Unknowns::LEN).map(move |k| (entry::<M>(here, k), entry::<M>(slot as usize, k)))
        };
        let x = vec![0.0; excerpt.layout.slot_count() * M::Unknowns::LEN];
        Self {
            system: whole.part(excerpt, &cluster.picks),
            residuals: x.clone(),
            x,
            entries: cluster.slots.iter().flat_map(places).collect(),
        }
    }

    /// Takes the unknowns at which the `whole` was last evaluated.
    pub(in crate::solver) fn take_unknowns(&mut self, whole: &System<M>) {
        self.entries.iter().for_each(|&(here, there)| self.x[here] = whole.unknown(there));
    }

    /// Evaluates it where the `whole` last was, and gives it the whole's `residuals` there.
    pub(in crate::solver) fn align(
        &mut self,
        whole: &System<M>,
        residuals: &[f64],
        slopes: Slopes,
    ) {
        self.take_unknowns(whole);
        self.entries.iter().for_each(|&(here, there)| self.residuals[here] = residuals[there]);
        let mut defect = vec![0.0; self.x.len()];
        self.system.defect.clear();
        self.system.pass(&self.x, whole.mu, slopes, &mut defect);
        defect.iter_mut().zip(&self.residuals).for_each(|(own, wanted)| *own = wanted - *own);
        self.system.defect = defect;
    }

    /// Its unknowns, each with its place in the whole's.
    pub(in crate::solver) fn moves(&self) -> impl Iterator<Item = (usize, f64)> {
        self.entries.iter().map(|&(here, there)| (there, self.x[here]))
    }
}

impl<'a, M: Laws> System<'a, M> {
    /// Lets `solve` move the unknowns of each cluster on from the point last evaluated, where the
    /// whole has these `residuals`. Writes them into `x` where it succeeds.
    pub(in crate::solver) fn settle(
        &self,
        clusters: &[Cluster],
        residuals: &[f64],
        x: &mut [f64],
        solve: impl Fn(&mut System<M>, &mut [f64]) -> bool + Sync,
    ) {
        let free = self.members(clusters);
        let moves = parallel::map(arms::is_large(self.network), clusters.len(), |index| {
            let excerpt = Excerpt::new(self, &clusters[index], &free);
            let mut part = Part::new(self, &clusters[index], &excerpt);
            part.align(self, residuals, Slopes::Fresh);
            solve(&mut part.system, &mut part.x).then(|| Vec::from_iter(part.moves()))
        });
        moves.into_iter().flatten().flatten().for_each(|(entry, value)| x[entry] = value);
    }

    /// For each slot, whether it is in one of the `clusters`.
    pub(in crate::solver) fn members(&self, clusters: &[Cluster]) -> Vec<bool> {
        let mut members = vec![false; self.signals.len()];
        let slots = clusters.iter().flat_map(|cluster| &cluster.slots);
        slots.for_each(|&slot| members[slot as usize] = true);
        members
    }

    /// An entry of the unknowns at the last evaluation.
    fn unknown(&self, entry: usize) -> f64 {
        let row = entry / LANES;
        self.blocks[row / M::Unknowns::LEN].x[row % M::Unknowns::LEN][entry % LANES]
    }

    fn part(&self, excerpt: &'a Excerpt<M>, picks: &[Pick]) -> Self {
        let Excerpt { layout, held, folded, ports, .. } = excerpt;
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
            Shard { folded, ..Shard::new(&self.catalogue, paths, fix) }
        };
        let mut part = System::assemble(
            self.laws,
            self.isa,
            self.catalogue.clone(),
            layout,
            Ports::of(ports.clone()),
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
