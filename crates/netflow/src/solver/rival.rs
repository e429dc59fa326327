//! A second solve of a network, in case it has another equilibrium.

use super::system::System;
use super::{Observer, Solver, newton};
use crate::equilibrium::FlowFigures;
use crate::equilibrium::checks::first_of;
use crate::error::quoted;
use crate::laws::Laws;
use crate::units::{Rate, Time};
use crate::{Error, Network, SolverReport};

/// Most small networks are solved in fewer steps. Those with several equilibria seldom are.
const HARD_STEPS: usize = 40;

/// Equilibria count as distinct if a flow's rate or delay differs by more than this factor.
const DISTINCT: f64 = 1.05;

/// A flow that gets less than this share of its slowest link counts as getting that.
const NEGLIGIBLE_SHARE: f64 = 1e-4;

/// Whether a solve from cold gives cause for a second one, and that would be cheap.
pub(super) fn is_likely<M: Laws>(system: &System<M>, report: &SolverReport) -> bool {
    system.is_small() && report.iterations >= HARD_STEPS
}

/// Solves `system` again in another way, and warns if its `flows` then fare differently.
pub(super) fn warning<M: Laws>(
    solver: &Solver,
    system: &mut System<M>,
    network: &Network,
    flows: &[FlowFigures],
    observer: Observer,
) -> Result<Option<String>, Error> {
    if newton::solve_otherwise(solver, system, observer)? {
        return Ok(compare(network, flows, &system.outcome().0));
    }
    let unchecked = "The cross-check did not converge, so it says nothing of other equilibria.";
    Ok(solver.cross_check.then(|| unchecked.to_owned()))
}

/// The warning for the flow that differs most between two solutions, if they are distinct.
fn compare(network: &Network, flows: &[FlowFigures], others: &[FlowFigures]) -> Option<String> {
    let factor = |a: f64, b: f64| (a / b).max(b / a);
    let differences = network.flows.iter().zip(flows).zip(others).map(|((entry, own), other)| {
        let rates = network.sides(entry.routes.start, false)[0]
            .iter()
            .map(|&leaf| network.port_of(leaf).rate);
        let least = NEGLIGIBLE_SHARE * rates.fold(f64::INFINITY, f64::min) / entry.count;
        let (rate, other_rate) = (own.throughput.max(least), other.throughput.max(least));
        factor(rate, other_rate).max(if rate > least {
            factor(own.delay, other.delay)
        } else {
            1.0
        })
    });
    let mut distinct = Vec::from_iter(differences.enumerate().filter(|&(_, by)| by > DISTINCT));
    distinct.sort_by(|a, b| b.1.total_cmp(&a.1));
    first_of(distinct.into_iter(), "flow entries", |(index, _)| {
        format!(
            "The network has another equilibrium, in which flow {} fares differently: it gets {} \
             with a delay of {}, and the model cannot tell which is right.",
            quoted(network.scenario.flows[index].name()),
            Rate::bps(others[index].throughput),
            Time::secs(others[index].delay),
        )
    })
}
