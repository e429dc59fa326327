//! A second look at a small network that was hard to solve, in case it has another equilibrium.

use super::newton;
use super::system::System;
use crate::equilibrium::FlowFigures;
use crate::error::quoted;
use crate::laws::Laws;
use crate::units::{Rate, Time};
use crate::{Network, SolverReport};

/// Most networks are solved in fewer steps. Those with several equilibria seldom are.
const HARD_STEPS: usize = 40;

/// Equilibria count as distinct if a flow's rate or delay differs by more than this factor.
const DISTINCT: f64 = 1.05;

/// A flow that gets less than this share of its slowest link counts as getting that.
const NEGLIGIBLE_SHARE: f64 = 1e-4;

/// Solves `system` again in another way, and warns if its `flows` then fare differently.
pub(super) fn warning<M: Laws>(
    system: &mut System<M>,
    network: &Network,
    flows: &[FlowFigures],
    report: &SolverReport,
) -> Option<String> {
    if !system.is_small() || report.iterations < HARD_STEPS || !newton::solve_otherwise(system) {
        return None;
    }
    let (others, _) = system.outcome();
    let factor = |a: f64, b: f64| (a / b).max(b / a);
    let differences = network.flows.iter().zip(flows).zip(&others).map(|((entry, own), other)| {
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
    let (index, most) = differences.enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
    (most > DISTINCT).then(|| {
        format!(
            "The network has another equilibrium, in which flow {} gets {} with a delay of {}; the \
             model cannot tell which of them a real network settles in.",
            quoted(network.scenario.flows[index].name()),
            Rate::bps(others[index].throughput),
            Time::secs(others[index].delay),
        )
    })
}
