//! The order in which the solver holds a network's queues and routes. It does not depend on rates,
//! delays or buffers, so it serves again when those change.

use std::sync::Arc;

use super::arms::{self, FlowKind, Paths};
use super::parallel;
use crate::Network;
use crate::laws::scheduler::for_each_leaf;
use crate::numeric::LANES;
use crate::scenario::QueueKind;

/// Stands for no slot.
pub(super) const NONE: u32 = u32::MAX;

/// Leaves of one kind share a block, so that one law runs on all its lanes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum LeafKind {
    Fifo,
    Red,
    Custom,
}

impl LeafKind {
    pub(super) fn of(kind: &QueueKind) -> Self {
        match kind {
            QueueKind::Red(_) | QueueKind::Rio { .. } => Self::Red,
            QueueKind::Custom(_) => Self::Custom,
            _ => Self::Fifo,
        }
    }
}

/// Up to eight leaves of one kind. The leaf in `lane` of block `b` has the slot `8b + lane`.
#[derive(Clone, Copy, Debug)]
pub(super) struct LeafBlock {
    pub(super) kind: LeafKind,
    /// Lanes from `len` on repeat the first leaf.
    pub(super) leaves: [u32; LANES],
    pub(super) len: usize,
}

impl LeafBlock {
    /// Puts `leaves` into blocks, and tells `place` the slot of each.
    pub(super) fn group(
        leaves: impl Iterator<Item = (u32, LeafKind)> + Clone,
        mut place: impl FnMut(u32, u32),
    ) -> Vec<Self> {
        let mut blocks: Vec<Self> = Vec::new();
        for kind in [LeafKind::Fifo, LeafKind::Red, LeafKind::Custom] {
            for (leaf, _) in leaves.clone().filter(|leaf| leaf.1 == kind) {
                if blocks.last().is_none_or(|block| block.kind != kind || block.len == LANES) {
                    blocks.push(Self { kind, leaves: [leaf; LANES], len: 0 });
                }
                let index = blocks.len() - 1;
                let block = &mut blocks[index];
                place(leaf, (index * LANES + block.len) as u32);
                block.leaves[block.len] = leaf;
                block.len += 1;
            }
        }
        blocks
    }
}

#[derive(Debug)]
pub(super) struct Layout {
    /// The leaves that carry traffic.
    pub(super) blocks: Vec<LeafBlock>,
    /// For each leaf; [`NONE`] if it is idle.
    pub(super) slots: Vec<u32>,
    /// Parts of the routes that are swept apart, on any thread.
    pub(super) shards: Vec<Paths>,
    /// Whether ACKs load their paths and feel them.
    pub(super) acks: bool,
}

impl Layout {
    pub(super) fn new(network: &Network, acks: bool) -> Self {
        // Queues are taken as routes first meet them, so the order of the links changes no sum.
        let (mut crossings, mut met) = (vec![0_u32; network.leaf_port.len()], Vec::new());
        for route in 0..network.routes.len() as u32 {
            for &leaf in network.sides(route, acks).into_iter().flatten() {
                if crossings[leaf as usize] == 0 {
                    met.push(leaf);
                }
                crossings[leaf as usize] += 1;
            }
        }

        let kinds = leaf_kinds(network);
        let busy = met.iter().map(|&leaf| (leaf, kinds[leaf as usize]));
        let mut slots = vec![NONE; kinds.len()];
        let blocks = LeafBlock::group(busy, |leaf, slot| slots[leaf as usize] = slot);

        let plan = arms::Plan::new(network, &crossings, &slots, acks);
        let shards =
            parallel::map(arms::is_large(network), plan.shards(), |shard| plan.paths(shard));
        Self { blocks, slots, shards, acks }
    }

    /// The leaf in a slot.
    pub(super) fn leaf(&self, slot: usize) -> u32 {
        self.blocks[slot / LANES].leaves[slot % LANES]
    }

    pub(super) fn slot_count(&self) -> usize {
        self.blocks.len() * LANES
    }

    /// Whether the network is large enough for threads to pay.
    pub(super) fn is_large(&self) -> bool {
        self.shards.len() > 1
    }
}

/// The kind of each leaf.
pub(super) fn leaf_kinds(network: &Network) -> Vec<LeafKind> {
    let mut kinds = Vec::with_capacity(network.leaf_port.len());
    for port in &network.ports {
        for_each_leaf(&port.queue, port.rate, &mut |leaf, _| kinds.push(LeafKind::of(&leaf.kind)));
    }
    kinds
}

/// Whether one layout serves both networks.
pub(super) fn is_shared(a: &Network, b: &Network) -> bool {
    fn same<T: PartialEq>(a: &Arc<T>, b: &Arc<T>) -> bool {
        Arc::ptr_eq(a, b) || a == b
    }
    same(&a.flows, &b.flows)
        && same(&a.routes, &b.routes)
        && same(&a.hops, &b.hops)
        && a.traffic.iter().map(FlowKind::of).eq(b.traffic.iter().map(FlowKind::of))
        && leaf_kinds(a) == leaf_kinds(b)
}
