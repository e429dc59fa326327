//! All single failures, ranked by their harm.

use std::ops::ControlFlow;

use rustc_hash::FxHashSet;

use super::{Outage, observe};
use crate::units::Rate;
use crate::{Equilibrium, Error, Network, Solver};

/// A smaller fall in throughput may be the solver's tolerance, and counts as none.
const LEAST_FALL: f64 = 1e-6;

/// What follows if the links between two nodes fail.
#[derive(Clone, Debug, PartialEq)]
pub struct LinkFailure {
    link: usize,
    harm: Result<Harm, Error>,
}

/// What the flows lose by a failure.
///
/// A flow's fall is `max(0, 1 − after / before)` of its throughput, and 1 if it is cut off. Gains
/// do not offset falls: total throughput often rises when long flows are cut off.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Harm {
    mean_fall: f64,
    worst: Option<(usize, f64)>,
    cut_off: u64,
    throughput: Rate,
}

/// Fails each link in turn as an [`Outage`], and lists the failures from the greatest
/// [mean fall](Harm::mean_fall) down. Those that leave no equilibrium come first.
///
/// It takes one solve for the whole network, and one for each link that carries traffic. A ranking
/// has no warnings, so [`Solver::cross_check`] is ignored; check an [`Outage`] by itself.
///
/// # Errors
/// Those of [`Solver::solve`] for the whole network.
pub fn rank_failures(network: &Network, solver: &Solver) -> Result<Vec<LinkFailure>, Error> {
    rank_failures_observed(network, solver, |_| ControlFlow::Continue(()))
}

/// As [`rank_failures`], telling `observer` before each failure the share of them that is done.
///
/// # Errors
/// As [`rank_failures`], and [`Error::Cancelled`] if `observer` breaks.
pub fn rank_failures_observed(
    network: &Network,
    solver: &Solver,
    mut observer: impl FnMut(f64) -> ControlFlow<()>,
) -> Result<Vec<LinkFailure>, Error> {
    let solver = solver.cross_check(false);
    let before = &solver.solve(network)?;
    let ends = |leaf: u32| {
        let port = network.port_of(leaf);
        (port.from.min(port.to), port.from.max(port.to))
    };
    let used: FxHashSet<_> = network.hops.iter().map(|&leaf| ends(leaf)).collect();
    let mut listed = FxHashSet::default();
    let mut failures = Vec::new();
    for (index, port) in network.ports.iter().enumerate() {
        if !listed.insert(ends(port.first_leaf)) {
            continue;
        }
        observe(&mut observer, index as f64 / network.ports.len() as f64)?;
        let harm = if used.contains(&ends(port.first_leaf)) {
            let link = (network.node_name(port.from), network.node_name(port.to));
            Outage::new(network, [link]).and_then(|outage| {
                Ok(Harm::new(before, &solver.solve(outage.network())?, outage.cut_off()))
            })
        } else {
            Ok(Harm::new(before, before, &[]))
        };
        failures.push(LinkFailure { link: port.link as usize, harm });
    }
    let rank = |failure: &LinkFailure| failure.harm().map_or(f64::INFINITY, Harm::mean_fall);
    failures.sort_by(|a, b| rank(b).total_cmp(&rank(a)));
    Ok(failures)
}

impl LinkFailure {
    /// The index in the scenario of the link, or of the first of two one-way links.
    pub fn link(&self) -> usize {
        self.link
    }

    /// What the flows lose.
    ///
    /// # Errors
    /// Those of [`Outage::new`] and [`Solver::solve`] for what is left of the network.
    pub fn harm(&self) -> Result<&Harm, &Error> {
        self.harm.as_ref()
    }
}

impl Harm {
    /// `after` has the flows of `before` in their order, less those at `cut_off`.
    fn new(before: &Equilibrium, after: &Equilibrium, cut_off: &[usize]) -> Self {
        let mut harm = Self { mean_fall: 0.0, worst: None, cut_off: 0, throughput: Rate::ZERO };
        let flows: f64 = before.network.flows.iter().map(|entry| entry.count).sum();
        let mut survivors = after.flows.iter();
        for (index, (old, entry)) in before.flows.iter().zip(&*before.network.flows).enumerate() {
            let new = cut_off.binary_search(&index).err().and_then(|_| survivors.next());
            let fall = new.map_or(1.0, |new| 1.0 - new.throughput / old.throughput);
            match new {
                Some(new) => harm.throughput += Rate::bps(new.throughput * entry.count),
                None => harm.cut_off += entry.count as u64,
            }
            if fall >= LEAST_FALL {
                harm.mean_fall += fall * entry.count / flows;
                harm.worst = harm.worst.filter(|worst| worst.1 >= fall).or(Some((index, fall)));
            }
        }
        harm
    }

    /// The mean fall over all flows, from 0 to 1. An entry counts as its `count` flows.
    pub fn mean_fall(&self) -> f64 {
        self.mean_fall.min(1.0)
    }

    /// The index in the scenario of the first flow with the greatest fall, if any falls.
    pub fn worst_flow(&self) -> Option<usize> {
        self.worst.map(|(flow, _)| flow)
    }

    /// The greatest fall of any flow, from 0 to 1.
    pub fn worst_fall(&self) -> f64 {
        self.worst.map_or(0.0, |(_, fall)| fall)
    }

    /// The number of flows that have no route left.
    pub fn cut_off(&self) -> u64 {
        self.cut_off
    }

    /// The throughput of all flows together after the failure.
    pub fn throughput(&self) -> Rate {
        self.throughput
    }
}
