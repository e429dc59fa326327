//! The choice of laws.

use crate::equilibrium::checks::first_of;
use crate::error::quoted;
use crate::laws::refined;
use crate::scenario::QueueKind;
use crate::solver::arms::FlowKind;
use crate::solver::layout::{LeafKind, leaf_kinds};
use crate::{Equilibrium, Error, Network};

/// A set of laws for flows and queues.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Model {
    /// The most accurate laws that this crate has, checked against ns-3.
    #[default]
    Refined,
    /// The twelve axioms of Geyer, Schneele and Carle, "Practical Performance Evaluation of
    /// Ethernet Networks with Flow-Level Network Modeling". They are nearly exact while windows
    /// limit the flows. They have no RED or RIO, and treat CUBIC as Reno.
    Paper,
}

/// Evaluates `body` with `laws` bound to the laws of a model.
macro_rules! with_laws {
    ($model:expr, $network:expr, |$laws:ident| $body:expr) => {
        match $model {
            $crate::Model::Refined if $crate::Model::has_plain_ports($network) => {
                let $laws = $crate::laws::refined::Plain;
                $body
            }
            $crate::Model::Refined => {
                let $laws = $crate::laws::refined::General;
                $body
            }
            $crate::Model::Paper => {
                let $laws = $crate::laws::Paper;
                $body
            }
        }
    };
}
pub(super) use with_laws;

impl Model {
    /// Whether every port is a single drop-tail queue, for which fewer signals do.
    pub(super) fn has_plain_ports(network: &Network) -> bool {
        network.ports.iter().all(|port| matches!(port.queue.kind, QueueKind::Fifo(_)))
    }

    /// Fails if the model has no law for a queue of the network.
    pub(super) fn require_laws(self, network: &Network) -> Result<(), Error> {
        if self == Self::Refined {
            return Ok(());
        }
        match leaf_kinds(network).iter().position(|&kind| kind == LeafKind::Red) {
            Some(leaf) => Err(Error::unsupported(
                format!("queue {}", network.leaf_label(leaf as u32)),
                "RED and RIO are not supported by the paper's model",
            )),
            None => Ok(()),
        }
    }

    /// The model's own reasons to doubt a result.
    pub(super) fn warnings(self, equilibrium: &Equilibrium) -> Vec<String> {
        if self == Self::Refined {
            return refined::warnings(equilibrium);
        }
        let network = &equilibrium.network;
        let cubic = network.flows.iter().zip(network.scenario.flows()).filter(|(entry, _)| {
            FlowKind::of(&network.traffic[entry.traffic as usize]) == FlowKind::Cubic
        });
        Vec::from_iter(first_of(cubic, "flow entries", |(_, flow)| {
            format!(
                "Flow {} uses CUBIC, which the paper's model solves as Reno.",
                quoted(flow.name())
            )
        }))
    }
}
