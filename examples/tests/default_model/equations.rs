//! The default model against a second implementation of its equations, which shares no code with it.
//!
//! A slip in one term moves a result by less than the model's error, so ns-3 cannot show it.

use std::collections::BTreeMap;

use netflow::Scenario;
use netflow::units::Time;
use serde::Deserialize;

const TOLERANCE: f64 = 1e-6;

#[derive(Deserialize)]
struct Case {
    name: String,
    scenario: serde_json::Value,
    flows: Vec<[f64; 4]>,
    /// Those in use, by the letters of their two nodes and the number of their leaf.
    queues: BTreeMap<String, [f64; 4]>,
}

#[test]
fn equilibria_match_a_second_implementation() {
    let table = include_str!("../../../benches/reference/equations/equilibria.json");
    let mut wrong = Vec::new();
    for case in serde_json::from_str::<Vec<Case>>(table).unwrap() {
        let solved = Scenario::read(case.scenario.to_string()).unwrap().solve().unwrap();
        let mut compare = |place: &str, got: [f64; 4], want: [f64; 4]| {
            if !got
                .iter()
                .zip(want)
                .all(|(got, want)| (got - want).abs() <= TOLERANCE * want + 1e-12)
            {
                wrong.push(format!("{}, {place}: got {got:?}, want {want:?}", case.name));
            }
        };

        assert_eq!(solved.flows().len(), case.flows.len());
        for (flow, &want) in solved.flows().zip(&case.flows) {
            let (delay, rtt) = (flow.delay().as_secs(), flow.rtt().map_or(0.0, Time::as_secs));
            compare(flow.name(), [flow.throughput().as_bps(), flow.loss(), delay, rtt], want);
        }
        for (name, &want) in &case.queues {
            let queue = solved.queue(&name[..1], &name[1..2], name[2..].parse().unwrap()).unwrap();
            let (output, available) = (queue.output().as_bps(), queue.available().as_bps());
            compare(name, [output, queue.loss(), queue.mean_wait().as_secs(), available], want);
        }
    }
    assert!(wrong.is_empty(), "see benches/reference/equations/README.md\n{}", wrong.join("\n"));
}
