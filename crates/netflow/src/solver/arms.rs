//! Routes stored so that a sum along all of them costs a few operations for each, not one per hop.
//!
//! Each path is cut at its busiest node, its hub, into an inward arm and an outward arm. Arms of
//! one hub form two trees, whose branches are shared: an arm is one queue and a shorter arm. A sum
//! over every arm takes one step for each, and a path's sum is that of its two arms.

use super::layout::NONE;
use crate::numeric::{LANES, Lanes, prefetch};
use crate::scenario::Cc;
use crate::{Network, Traffic};

/// Routes in a shard at which a second shard pays for its thread.
const SHARD_ROUTES: usize = 1500;

/// Each doubling of the shards beyond two needs this many times the routes, because shards that
/// split a hub repeat its arms.
const SHARD_GROWTH: usize = 8;

const MOST_SHARDS: usize = 16;

/// Whether a network is large enough for threads to pay.
pub(super) fn is_large(network: &Network) -> bool {
    network.routes.len() >= 2 * SHARD_ROUTES
}

/// The number of shards for so many routes.
pub(super) fn shards(routes: usize) -> usize {
    match routes / (2 * SHARD_ROUTES) {
        0 => 1,
        pairs => (2 << pairs.ilog(SHARD_GROWTH)).min(MOST_SHARDS),
    }
}

/// A queue at the far end from the hub, and the arm between it and the hub. Arm 0 is empty.
#[derive(Clone, Copy, Debug)]
pub(super) struct Arm {
    pub(super) slot: u32,
    pub(super) rest: u32,
}

/// Flows of one kind share a batch, so that one law runs on all its lanes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum FlowKind {
    Cbr,
    Reno,
    Cubic,
    Custom,
}

impl FlowKind {
    pub(super) fn of(traffic: &Traffic) -> Self {
        match traffic {
            Traffic::Cbr { .. } => Self::Cbr,
            Traffic::Tcp(tcp) => match tcp.cc {
                Cc::Reno => Self::Reno,
                Cc::Cubic => Self::Cubic,
                Cc::Custom(_) => Self::Custom,
            },
        }
    }
}

/// The inward and the outward arm of a path.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Path {
    pub(super) inward: u32,
    pub(super) outward: u32,
}

/// Up to eight routes of one kind.
#[derive(Clone, Copy, Debug)]
pub(super) struct Batch {
    pub(super) kind: FlowKind,
    pub(super) len: usize,
    /// Lanes from `len` on repeat the first route, with empty paths.
    pub(super) routes: [u32; LANES],
    /// Into the network's traffic.
    pub(super) traffic: [u32; LANES],
    /// Connections on each route; 0 from `len` on.
    pub(super) count: Lanes,
    /// The data path and the ACK path of each lane.
    pub(super) paths: [[Path; 2]; LANES],
}

/// One lane of a batch.
#[derive(Clone, Copy)]
pub(super) struct Lane {
    pub(super) kind: FlowKind,
    pub(super) route: u32,
    pub(super) traffic: u32,
    pub(super) count: f64,
    pub(super) paths: [Path; 2],
}

impl Batch {
    pub(super) fn fill(lanes: impl ExactSizeIterator<Item = Lane>) -> Vec<Self> {
        let mut batches: Vec<Self> = Vec::with_capacity(lanes.len() / LANES + 1);
        let mut open = [None::<usize>; 4];
        for lane in lanes {
            let kind = lane.kind;
            let with_room = open[kind as usize].filter(|&batch| batches[batch].len < LANES);
            let batch = with_room.unwrap_or_else(|| {
                let (routes, traffic) = ([lane.route; LANES], [lane.traffic; LANES]);
                let (count, paths) = Default::default();
                batches.push(Self { kind, len: 0, routes, traffic, count, paths });
                batches.len() - 1
            });
            open[kind as usize] = Some(batch);
            let batch = &mut batches[batch];
            batch.routes[batch.len] = lane.route;
            batch.traffic[batch.len] = lane.traffic;
            batch.count[batch.len] = lane.count;
            batch.paths[batch.len] = lane.paths;
            batch.len += 1;
        }
        batches
    }
}

/// One shard of the routes. An arm comes after its rest.
#[derive(Debug)]
pub(super) struct Paths {
    /// Arms that lead to a hub: traffic meets the queue, and then the rest.
    pub(super) inward: Vec<Arm>,
    /// Arms that lead from a hub: traffic meets the rest, and then the queue.
    pub(super) outward: Vec<Arm>,
    pub(super) batches: Vec<Batch>,
}

/// The routes in the order of their hubs, ready to be divided into shards.
pub(super) struct Plan<'a> {
    network: &'a Network,
    slots: &'a [u32],
    acks: bool,
    /// For each leaf, the ranks of the nodes at its two ends. The busiest node has rank 0.
    ranks: Vec<[u32; 2]>,
    /// Hub, class, first slot, and the route's index.
    order: Vec<[u32; 4]>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        network: &'a Network,
        crossings: &[u32],
        slots: &'a [u32],
        acks: bool,
    ) -> Self {
        let ends = |leaf: usize| {
            let port = network.port_of(leaf as u32);
            [port.from as usize, port.to as usize]
        };
        // A node's crossings, then its last end of a slot, which settles ties, and its index.
        let mut nodes: Vec<_> = (0..network.nodes.len()).map(|node| (0, 0, node)).collect();
        for (leaf, &count) in crossings.iter().enumerate().filter(|(_, count)| **count > 0) {
            for (node, end) in ends(leaf).into_iter().zip(2 * u64::from(slots[leaf])..) {
                nodes[node] = (nodes[node].0 + u64::from(count), nodes[node].1.max(end), node);
            }
        }
        nodes.sort_unstable_by(|a, b| b.cmp(a));
        let mut rank = vec![0; nodes.len()];
        nodes.iter().zip(0..).for_each(|(&(.., node), place)| rank[node] = place);
        let ranks = (0..crossings.len()).map(|leaf| ends(leaf).map(|node| rank[node])).collect();

        let mut plan = Self { network, slots, acks, ranks, order: Vec::new() };
        let mut order: Vec<[u32; 4]> = (network.routes.iter().zip(0..))
            .map(|(route, index)| {
                let hops = network.hops_in(&route.data);
                let class = network.flows[route.flow as usize].class;
                [
                    plan.hub(hops).0,
                    class,
                    hops.first().map_or(0, |&leaf| slots[leaf as usize]),
                    index,
                ]
            })
            .collect();
        order.sort_unstable_by_key(|key| {
            key.iter().fold(0, |all, &part| all << 32 | u128::from(part))
        });
        plan.order = order;
        plan
    }

    /// The rank of a path's hub, and the number of hops before it.
    fn hub(&self, hops: &[u32]) -> (u32, usize) {
        let source = hops.first().map_or(0, |&leaf| self.ranks[leaf as usize][0]);
        let key = |rank: u32, before: u64| u64::from(rank) << 32 | before;
        let later = hops.iter().zip(1..).map(|(&leaf, n)| key(self.ranks[leaf as usize][1], n));
        let least = later.fold(key(source, 0), u64::min);
        ((least >> 32) as u32, least as u32 as usize)
    }

    pub(super) fn shards(&self) -> usize {
        shards(self.order.len())
    }

    pub(super) fn paths(&self, shard: usize) -> Paths {
        let bound = |shard| self.order.len() * shard / self.shards();
        let order = &self.order[bound(shard)..bound(shard + 1)];
        let (mut inward, mut outward) = (Arms::new(self.slots), Arms::new(self.slots));
        let mut cut = |hops: &[u32]| {
            let (before, after) = hops.split_at(self.hub(hops).1);
            Path { inward: inward.find(before.iter().rev()), outward: outward.find(after.iter()) }
        };

        let network = self.network;
        let batches = Batch::fill(order.iter().map(|&[.., index]| {
            let route = &network.routes[index as usize];
            let flow = &network.flows[route.flow as usize];
            Lane {
                kind: FlowKind::of(&network.traffic[flow.traffic as usize]),
                route: index,
                traffic: flow.traffic,
                count: flow.count * route.share,
                paths: network.sides(index, self.acks).map(&mut cut),
            }
        }));
        Paths { inward: inward.arms, outward: outward.arms, batches }
    }
}

/// Arms under construction.
struct Arms<'a> {
    slots: &'a [u32],
    arms: Vec<Arm>,
    /// For each leaf, the rest and the index of the newest arm that ends in it. Routes come hub by
    /// hub, so this finds nearly every shared arm; a miss only makes a twin.
    newest: Vec<[u32; 2]>,
}

impl<'a> Arms<'a> {
    fn new(slots: &'a [u32]) -> Self {
        Self { slots, arms: vec![Arm { slot: 0, rest: 0 }], newest: vec![[NONE, 0]; slots.len()] }
    }

    /// The arm with these leaves, listed from the hub on.
    fn find<'b>(&mut self, leaves: impl Iterator<Item = &'b u32>) -> u32 {
        leaves.fold(0, |rest, &leaf| {
            let newest = &mut self.newest[leaf as usize];
            if newest[0] != rest {
                *newest = [rest, self.arms.len() as u32];
                self.arms.push(Arm { slot: self.slots[leaf as usize], rest });
            }
            newest[1]
        })
    }
}

impl Paths {
    /// Sums a value of each slot along every arm, into the inward and the outward table.
    #[inline(always)]
    pub(super) fn sum<T: Copy>(
        &self,
        slots: &[T],
        tables: &mut [Vec<T>; 2],
        empty: T,
        add: impl Fn(T, T) -> T,
    ) {
        for (arms, table) in [&self.inward, &self.outward].into_iter().zip(tables) {
            table[0] = empty;
            for (index, arm) in arms.iter().enumerate().skip(1) {
                table[index] = add(slots[arm.slot as usize], table[arm.rest as usize]);
            }
        }
    }

    /// The slots of a path's inward arm and of its outward arm, each listed towards the hub.
    pub(super) fn slots(&self, path: Path) -> [impl Iterator<Item = u32>; 2] {
        [(&self.inward, path.inward), (&self.outward, path.outward)].map(|(arms, mut index)| {
            std::iter::from_fn(move || {
                let Arm { slot, rest } = *arms.get(index as usize).filter(|_| index > 0)?;
                index = rest;
                Some(slot)
            })
        })
    }

    /// Makes `tables` hold `value` for every arm.
    #[inline(always)]
    pub(super) fn reset<T: Copy>(&self, tables: &mut [Vec<T>; 2], value: T) {
        for (arms, table) in [&self.inward, &self.outward].into_iter().zip(tables) {
            table.clear();
            table.resize(arms.len(), value);
        }
    }

    /// An inward and an outward table with `value` for every arm.
    pub(super) fn tables<T: Copy>(&self, value: T) -> [Vec<T>; 2] {
        [vec![value; self.inward.len()], vec![value; self.outward.len()]]
    }
}

impl Batch {
    /// Starts to load the entries of all its paths' arms from the tables that are given.
    #[inline(always)]
    pub(super) fn prefetch<T>(&self, [inward, outward]: [&[T]; 2]) {
        for path in self.paths.as_flattened() {
            prefetch(inward.get(path.inward as usize));
            prefetch(outward.get(path.outward as usize));
        }
    }
}

impl Path {
    /// The entries of the two arms.
    #[inline(always)]
    pub(super) fn of<T: Copy>(self, [inward, outward]: &[Vec<T>; 2]) -> (T, T) {
        (inward[self.inward as usize], outward[self.outward as usize])
    }
}
