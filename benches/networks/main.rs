//! The network solver: how its time grows with size and shape, and what a warm start saves.
//! `benches/reference/simgrid/compare.py` times it beside SimGrid and ns-3.

mod corpus;
mod sensitivity;
mod shapes;

use std::time::Duration;

use criterion::{
    BenchmarkId, Criterion, SamplingMode, Throughput, criterion_group, criterion_main,
};
use netflow::{Model, Solver};

/// Routing, building and solving. The throughput is in hops of data a second.
fn by_shape(criterion: &mut Criterion) {
    for (name, make, sizes) in shapes::SHAPES {
        let mut group = criterion.benchmark_group(name);
        group.sampling_mode(SamplingMode::Flat);
        for size in sizes {
            let scenario = make(size);
            let network = scenario.build().unwrap();
            let hops =
                (0..scenario.flows().len()).map(|flow| network.paths(flow)[0].len() as u64 - 1);
            group.throughput(Throughput::Elements(hops.sum()));
            group.bench_function(BenchmarkId::from_parameter(size), |b| {
                b.iter(|| scenario.solve().unwrap())
            });
        }
    }
}

/// The tree of 10,000 flows after its lossiest link gains 1%.
fn by_start(criterion: &mut Criterion) {
    let network = shapes::tree(10_000).build().unwrap();
    let mut group = criterion.benchmark_group("start");
    for (name, model) in [("default", Model::Refined), ("paper", Model::Paper)] {
        let solver = Solver::new().model(model);
        let before = solver.solve(&network).unwrap();
        let lossiest = before.queues().max_by(|a, b| a.loss().total_cmp(&b.loss())).unwrap();
        let rate = lossiest.available() * 1.01;
        let change =
            || network.change_link(lossiest.from(), lossiest.to(), |link| link.rate(rate)).unwrap();
        let changed = change();
        group.bench_function(BenchmarkId::new("cold", name), |b| {
            b.iter(|| solver.solve(&changed.scenario().build().unwrap()).unwrap())
        });
        group.bench_function(BenchmarkId::new("warm", name), |b| {
            b.iter(|| solver.solve_from(&change(), &before).unwrap())
        });
    }
}

criterion_group! {
    name = benches;
    config = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1));
    targets = by_shape, by_start, corpus::beside_ns3, sensitivity::beside_a_solve
}
criterion_main!(benches);
