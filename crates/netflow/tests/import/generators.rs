//! The generated topologies.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use netflow::generate::{Dumbbell, FatTree, ParkingLot, RandomTree};
use netflow::units::{Rate, Time};
use netflow::{Error, Scenario};

fn link_ends(scenario: &Scenario) -> String {
    let ends = scenario.links().iter().map(|link| format!("{}-{}", link.from(), link.to()));
    ends.collect::<Vec<_>>().join(" ")
}

fn flow_ends(scenario: &Scenario) -> String {
    let ends = scenario.flows().iter().map(|flow| format!("{}-{}", flow.from(), flow.to()));
    ends.collect::<Vec<_>>().join(" ")
}

fn degrees(scenario: &Scenario) -> BTreeMap<&str, usize> {
    let mut degrees = BTreeMap::new();
    for end in scenario.links().iter().flat_map(|link| [link.from(), link.to()]) {
        *degrees.entry(end).or_default() += 1;
    }
    degrees
}

/// Users publish seeds, so these values must never be changed. They come from a separate Python
/// transcription of Algorithm 2 and of Sattolo's shuffle, over SplitMix64.
#[test]
fn a_seed_gives_the_same_network_for_ever() {
    let small = RandomTree::new(7).depth(3).children(2..=3).flows(0..=2).scenario().unwrap();
    assert_eq!(link_ends(&small), "h1-sw0 sw2-sw0 h3-sw2 h4-sw2 h5-sw2");
    assert_eq!(flow_ends(&small), "h4-h1 h5-h4 h5-h4");
    for (seed, links, flows, last) in
        [(1, 188, 158, "h188-h149"), (2, 79, 67, "h79-h32"), (u64::MAX, 170, 146, "h170-h8")]
    {
        let tree = RandomTree::new(seed).scenario().unwrap();
        assert_eq!((tree.links().len(), tree.flows().len()), (links, flows));
        assert!(flow_ends(&tree).ends_with(last));
    }
    let fat = FatTree::new(4).scenario().unwrap();
    let targets: Vec<u32> =
        fat.flows().iter().map(|flow| flow.to()[1..].parse().unwrap()).collect();
    assert_eq!(targets, [6, 0, 3, 9, 13, 2, 15, 1, 11, 14, 7, 4, 5, 12, 10, 8]);
}

#[test]
fn random_trees_keep_to_algorithm_2() {
    for seed in 0..50 {
        let tree = RandomTree::new(seed).scenario().unwrap();
        let (degrees, network) = (degrees(&tree), tree.build().unwrap());
        assert_eq!(degrees.len(), tree.links().len() + 1);
        for (&node, &degree) in &degrees {
            let children = degree - usize::from(node != "sw0");
            let allowed = if node.starts_with('h') { 0..=0 } else { 4..=8 };
            assert!(allowed.contains(&children), "seed {seed}: {node} has {children}");
        }
        assert_eq!(tree.flows().len(), degrees.keys().filter(|n| n.starts_with('h')).count());
        assert!((0..tree.flows().len()).all(|flow| network.paths(flow)[0].len() <= 2 * 4 + 1));
    }
}

#[test]
fn a_fat_tree_has_its_ports_and_paths() {
    let tree = FatTree::new(6).seed(3).scenario().unwrap();
    let (degrees, network) = (degrees(&tree), tree.build().unwrap());
    // k³/4 hosts and 5k²/4 switches.
    assert_eq!(degrees.len(), 54 + 45);
    assert!(
        degrees.iter().all(|(node, &ports)| ports == if node.starts_with('h') { 1 } else { 6 })
    );
    for (index, flow) in tree.flows().iter().enumerate() {
        let [from, to] = [flow.from(), flow.to()].map(|host| host[1..].parse::<u32>().unwrap());
        let paths = match (from / 3 == to / 3, from / 9 == to / 9) {
            (true, _) => 1,
            (_, true) => 3,
            _ => 9,
        };
        assert_eq!(network.paths(index).len(), paths, "{from} to {to}");
    }
}

#[test]
fn dumbbell_and_parking_lot() {
    let dumbbell = Dumbbell::new(2).rate(Rate::mbps(5.0)).access_delay(Time::millis(1.0)).count(3);
    let dumbbell = dumbbell.scenario().unwrap();
    assert_eq!(link_ends(&dumbbell), "left-right s1-left right-r1 s2-left right-r2");
    assert_eq!(flow_ends(&dumbbell), "s1-r1 s2-r2");
    let access = &dumbbell.links()[1];
    assert_eq!((access.capacity().as_mbps(), access.propagation_delay().as_millis()), (50.0, 1.0));
    assert_eq!(dumbbell.flows()[1].copies(), 3);

    let lot = ParkingLot::new(3).scenario().unwrap();
    assert_eq!(link_ends(&lot), "n0-n1 n1-n2 n2-n3");
    assert_eq!(flow_ends(&lot), "n0-n3 n0-n1 n1-n2 n2-n3");
}

#[test]
fn impossible_settings_are_errors() {
    for result in [
        Dumbbell::new(0).scenario(),
        ParkingLot::new(0).scenario(),
        FatTree::new(5).scenario(),
        RandomTree::new(1).depth(0).scenario(),
        RandomTree::new(1).children(1..=1).scenario(),
        RandomTree::new(1).flows(RangeInclusive::new(2, 1)).scenario(),
    ] {
        assert!(matches!(result, Err(Error::OutOfRange { .. })), "{result:?}");
    }
    for result in [
        Dumbbell::new(u32::MAX).scenario(),
        ParkingLot::new(u32::MAX).scenario(),
        FatTree::new(u32::MAX - 1).scenario(),
        RandomTree::new(1).depth(100).children(9..=u32::MAX).scenario(),
        RandomTree::new(1).flows(u32::MAX..=u32::MAX).scenario(),
    ] {
        assert!(matches!(result, Err(Error::TooLarge { .. })), "{result:?}");
    }
    assert!(Dumbbell::new(1).access_rate(Rate::bps(f64::NAN)).scenario().is_err());
}

#[test]
fn a_bad_setting_is_blamed_on_what_it_sets() {
    let (highest, too_high) = (Rate::bps(1e18), Rate::bps(2e18));
    for (result, start) in [
        (Dumbbell::new(2).rate(too_high).scenario(), "the bottleneck, rate: 2e18"),
        (Dumbbell::new(2).access_rate(too_high).scenario(), "the hosts' links, rate: 2e18"),
        (
            Dumbbell::new(2).rate(highest).scenario(),
            "the hosts' links (by default ten times as fast as the bottleneck), rate: 1e19",
        ),
        (ParkingLot::new(2).delay(Time::secs(-1.0)).scenario(), "each link, delay: -1"),
        (FatTree::new(2).count(0).scenario(), "each flow, count: 0"),
        (RandomTree::new(1).rate(too_high).scenario(), "each link, rate: 2e18"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.starts_with(start), "{message}");
    }
    let classless = netflow::Queue::priority([netflow::Queue::default().classes([1])]);
    let message = Dumbbell::new(2).queue(classless).scenario().unwrap_err().to_string();
    assert!(message.contains("left") && message.contains("right"), "{message}");
}
