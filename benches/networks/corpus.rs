//! The stored cases, solved again and again as in a sweep, beside the time of one ns-3 run of each.

use std::fs;
use std::path::Path;
use std::time::Instant;

use criterion::Criterion;
use netflow::Scenario;

const REPEATS: usize = 21;

/// A case's name, its scenario, and the CPU seconds that ns-3 took for one seed.
fn cases() -> Vec<(String, Scenario, f64)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/reference/networks/given");
    let names = fs::read_dir(&folder).unwrap().filter_map(|entry| {
        Some(entry.ok()?.file_name().to_str()?.strip_suffix(".ns3.json")?.to_owned())
    });
    let case = |name: String| {
        let read = |ending| fs::read(folder.join(format!("{name}.{ending}"))).unwrap();
        let scenario = Scenario::read(read("json")).unwrap();
        let result: serde_json::Value = serde_json::from_slice(&read("ns3.json")).unwrap();
        (name, scenario, result["wall_seconds_per_seed"].as_f64().unwrap())
    };
    names.map(case).collect()
}

/// The median seconds for routing, building and solving.
fn seconds(scenario: &Scenario) -> f64 {
    let mut times = [0.0; REPEATS].map(|_| {
        let began = Instant::now();
        scenario.solve().unwrap();
        began.elapsed().as_secs_f64()
    });
    times.sort_by(f64::total_cmp);
    times[REPEATS / 2]
}

pub fn beside_ns3(criterion: &mut Criterion) {
    let (cases, mut ran) = (cases(), false);
    criterion.bench_function("corpus", |b| {
        ran = true;
        b.iter(|| cases.iter().for_each(|(_, scenario, _)| drop(scenario.solve().unwrap())));
    });
    if ran {
        let ratio = |(name, scenario, ns3): &(String, Scenario, f64)| {
            (ns3 / seconds(scenario), name.clone())
        };
        let mut ratios: Vec<_> = cases.iter().map(ratio).collect();
        ratios.sort_by(|a, b| a.0.total_cmp(&b.0));
        let ((least, name), (median, _)) = (&ratios[0], &ratios[ratios.len() / 2]);
        println!("times faster than one ns-3 run: median {median:.0}, least {least:.0} ({name})");
    }
}
