//! What only the inside of the solver can show.

use super::*;
use crate::generate::RandomTree;
use crate::{Buffer, Queue, Tcp};

/// A tree with enough flows for several shards.
fn large() -> Network {
    let tree = RandomTree::new(5).depth(2).flows(250..=250).delay(Time::millis(1.0));
    let tree = tree.queue(Queue::fifo(Buffer::packets(100))).traffic(Tcp::reno().window(20));
    let network = tree.scenario().unwrap().build().unwrap();
    assert!(arms::is_large(&network));
    network
}

#[test]
fn every_instruction_set_gives_the_same_bits() {
    let network = large();
    for model in [Model::Paper, Model::Refined] {
        let solve = |isa| Solver { isa, model, ..Solver::new() }.solve(&network).unwrap();
        let results: Vec<_> = Isa::all().map(solve).collect();
        assert!(results.iter().all(|result| *result == results[0]));
    }
}

#[test]
#[cfg(feature = "parallel")]
fn the_number_of_threads_changes_no_bit() {
    let network = large();
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| network.solve().unwrap())
    });
    assert!(one == three);
}
