use approx::assert_relative_eq;
use netflow::plan::{Sweep, Variation, linear, logarithmic};
use netflow::units::{Rate, Size, Time};
use netflow::{Error, Flow, Link, Network, Queue, Solver};

use crate::{ACK, FRAME, fifo, link, paper, scenario, windowed};

fn throughputs(network: &Network, variation: Variation) -> Vec<f64> {
    let sweep = Sweep::new(network, &paper(), [variation]).unwrap();
    let first = |point: netflow::plan::SweepPoint| {
        point.equilibrium().unwrap().flows().next().unwrap().throughput().as_mbps()
    };
    sweep.map(first).collect()
}

#[test]
fn ranges_hit_their_ends_and_round_values() {
    assert_eq!(linear(0.1, 0.4, 4).unwrap(), [0.1, 0.2, 0.3, 0.4]);
    assert_eq!(logarithmic(1e9, 1e6, 4).unwrap(), [1e9, 1e8, 1e7, 1e6]);
    for bad in [linear(0.0, f64::NAN, 3), linear(0.0, 1.0, 1), logarithmic(0.0, 1.0, 3)] {
        assert!(matches!(bad, Err(Error::OutOfRange { .. })));
    }
    assert!(matches!(linear(0.0, 1.0, usize::MAX), Err(Error::TooLarge { .. })));
}

#[test]
fn a_grid_follows_window_over_round_trip() {
    let network =
        scenario([link("a", "b", 1000.0, 1.0)], [windowed("F", "a", "b", 1)]).build().unwrap();
    let windows = Variation::window("F", [4.0, 8.0]);
    let delays = Variation::delay("b", "a", [1.0, 10.0, 100.0].map(Time::millis));
    let sweep = Sweep::new(&network, &paper(), [windows, delays]).unwrap();
    assert_eq!(sweep.len(), 6);
    let grid =
        [4.0, 8.0].into_iter().flat_map(|window| [0.001, 0.01, 0.1].map(|delay| [window, delay]));
    for (point, [window, delay]) in sweep.zip(grid) {
        assert_eq!(point.values(), [window, delay]);
        let got = point.equilibrium().unwrap().flow("F").unwrap().throughput().as_bps();
        let rtt = 2.0 * delay + (FRAME + ACK) / 1e9;
        assert_relative_eq!(got, window * FRAME / rtt, max_relative = 1e-6);
    }
}

#[test]
fn warm_starts_agree_with_cold_ones_and_take_fewer_steps() {
    let links = [link("a", "b", 50.0, 10.0), link("b", "c", 20.0, 5.0)];
    let flows = [Flow::tcp("long", "a", "c").count(3), Flow::tcp("short", "b", "c").count(2)];
    let network = scenario(links, flows).build().unwrap();
    let rates = linear(20.0, 40.0, 21).unwrap().into_iter().map(Rate::mbps);
    let (mut warm_steps, mut cold_steps) = (0, 0);
    for point in Sweep::new(&network, &Solver::new(), [Variation::rate("b", "c", rates)]).unwrap() {
        let warm = point.equilibrium().unwrap();
        assert_eq!(warm.network().scenario().links()[1].capacity().as_bps(), point.values()[0]);
        let cold = warm.network().scenario().solve().unwrap();
        for (warm, cold) in warm.flows().zip(cold.flows()) {
            assert_relative_eq!(warm.throughput() / cold.throughput(), 1.0, epsilon = 1e-6);
        }
        warm_steps += warm.solver().iterations();
        cold_steps += cold.solver().iterations();
    }
    assert!(2 * warm_steps < cold_steps, "{warm_steps} against {cold_steps}");
}

#[test]
fn weights_counts_and_buffers_are_varied() {
    let queue = Queue::weighted([fifo(100), fifo(100).classes([1])]);
    let flood = |name, class| Flow::cbr(name, "a", "b", Rate::mbps(50.0)).class(class);
    let shared = scenario([link("a", "b", 12.0, 0.0).queue(queue)], [flood("F", 0), flood("G", 1)]);
    let shared = shared.build().unwrap();
    let close =
        |got: Vec<f64>, want: [f64; 2]| assert_relative_eq!(&got[..], &want[..], epsilon = 1e-4);
    close(throughputs(&shared, Variation::weight("a", "b", 2, [2.0, 5.0])), [4.0, 2.0]);
    close(throughputs(&shared, Variation::count("F", [2, 3])), [3.0, 2.0]);

    // A full buffer of 15 kB, then 30 kB, drains at 6 Mbit/s.
    let sizes = Variation::buffer_bytes("a", "b", [15.0, 30.0].map(Size::kilobytes));
    let waits = Sweep::new(&shared, &paper(), [sizes])
        .unwrap()
        .map(|point| point.equilibrium().unwrap().queues().next().unwrap().mean_wait().as_millis());
    close(waits.collect(), [20.0, 40.0]);
    let frames = Variation::buffer_packets("a", "b", [30.0, 60.0]);
    let waits = Sweep::new(&shared, &paper(), [frames])
        .unwrap()
        .map(|point| point.into_equilibrium().unwrap().queue("a", "b", 0).unwrap().mean_wait());
    close(waits.map(Time::as_millis).collect(), [30.0 * FRAME / 6e3, 60.0 * FRAME / 6e3]);
}

#[test]
fn a_point_with_no_equilibrium_does_not_end_the_sweep() {
    let unlimited = Link::new("a", "b", Rate::mbps(10.0));
    let network =
        scenario([unlimited], [Flow::cbr("F", "a", "b", Rate::mbps(1.0))]).build().unwrap();
    let rates = Variation::constant_rate("F", [5.0, 15.0, 8.0].map(Rate::mbps));
    let points: Vec<_> = Sweep::new(&network, &Solver::new(), [rates]).unwrap().collect();
    assert!(matches!(points[1].equilibrium(), Err(Error::NoEquilibrium { .. })));
    let last = points[2].equilibrium().unwrap().flow("F").unwrap().throughput();
    assert_relative_eq!(last.as_mbps(), 8.0, max_relative = 1e-9);
}

#[test]
fn mistakes_are_refused_before_any_solve() {
    let network =
        scenario([link("a", "b", 10.0, 1.0)], [Flow::tcp("F", "a", "b")]).build().unwrap();
    let rate =
        |from, to, mbps: &[f64]| Variation::rate(from, to, mbps.iter().copied().map(Rate::mbps));
    for (variations, words) in [
        (vec![rate("a", "c", &[1.0])], "no link leads"),
        (vec![rate("a", "b", &[])], "empty"),
        (vec![rate("a", "b", &[1.0, f64::NAN, 2.0])], "NaN"),
        (vec![rate("a", "b", &[1.0, -1.0, 2.0])], "out of range"),
        (vec![rate("a", "b", &[1.0]), rate("b", "a", &[2.0])], "twice"),
        (vec![Variation::count("G", [1])], "no flow is called"),
        (vec![Variation::constant_rate("F", [Rate::mbps(1.0)])], "TCP has no rate"),
        (vec![Variation::weight("a", "b", 1, [2.0])], "no queue number 1"),
    ] {
        let error = Sweep::new(&network, &paper(), variations).unwrap_err().to_string();
        assert!(error.contains(words), "wanted {words:?} in {error:?}");
    }
}
