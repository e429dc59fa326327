use approx::assert_relative_eq;
use netflow::units::{Rate, Time};
use netflow::{Buffer, Flow, Link, Queue, RedCurve, Scenario, Solver, Tcp};

use crate::{ACK, FRAME, both_models, fifo, link, paper, scenario, windowed};

#[track_caller]
fn assert_limits(scenario: &Scenario, expected: &[&str]) {
    for solver in both_models() {
        let equilibrium = solver.solve(&scenario.build().unwrap()).unwrap();
        let limits: Vec<_> = equilibrium.flows().map(|flow| flow.limit().to_string()).collect();
        assert_eq!(limits, expected, "{solver:?}");
    }
}

#[test]
fn a_window_loss_and_a_constant_rate_are_told_apart() {
    let links = [link("a", "b", 1000.0, 20.0), link("b", "c", 10.0, 5.0)];
    let flows = [
        windowed("small window", "a", "b", 10),
        Flow::tcp("greedy", "a", "c").count(4),
        Flow::cbr("voice", "a", "c", Rate::kbps(100.0)),
    ];
    assert_limits(&scenario(links, flows), &["window", "loss at b -> c", "constant rate"]);
}

#[test]
fn a_window_that_fills_a_link_names_it() {
    let full = scenario([link("a", "b", 10.0, 1.0)], [windowed("F", "a", "b", 30)]);
    assert_limits(&full, &["window, wait at a -> b"]);
}

#[test]
fn a_trace_of_loss_does_not_hide_a_window_that_delayed_acks_leave_unfilled() {
    let red = Queue::red(RedCurve::new(Buffer::packets(20), Buffer::packets(60), 0.1));
    let flow = Flow::new("F", "a", "b", Tcp::reno().window(3).packets_per_ack(2));
    let equilibrium = scenario([link("a", "b", 10.0, 5.0).queue(red)], [flow]).solve().unwrap();
    assert_eq!(equilibrium.flow("F").unwrap().limit().to_string(), "window");
}

#[test]
fn a_constant_rate_above_the_link_is_limited_by_loss() {
    let flood = Flow::cbr("F", "b", "a", Rate::mbps(20.0));
    assert_limits(&scenario([link("a", "b", 10.0, 1.0)], [flood]), &["loss at b -> a"]);
}

#[test]
fn a_scheduler_or_shaper_is_named_only_while_it_withholds() {
    let queue = Queue::weighted([fifo(50).classes([1]), fifo(50).weight(3)]);
    let shared = [link("a", "b", 10.0, 2.0).queue(queue)];
    let flows =
        [Flow::tcp("light", "a", "b").class(1).count(3), Flow::tcp("heavy", "a", "b").count(3)];
    let expected = ["share at a -> b, leaf 0", "share at a -> b, leaf 1"];
    assert_limits(&scenario(shared.clone(), flows.clone()), &expected);
    assert_limits(&scenario(shared, [flows[0].clone()]), &["loss at a -> b, leaf 0"]);

    let shaped = link("a", "b", 10.0, 2.0).queue(fifo(50).shape(Rate::mbps(2.0)));
    assert_limits(&scenario([shaped], [flows[1].clone()]), &["share at a -> b"]);
}

#[test]
fn lost_acks_limit_a_flow_only_if_acks_are_counted() {
    let flows = [windowed("F", "a", "b", 50), Flow::cbr("flood", "b", "a", Rate::mbps(150.0))];
    let network = scenario([link("a", "b", 100.0, 20.0)], flows).build().unwrap();
    let limit =
        |solver: Solver| solver.solve(&network).unwrap().flow("F").unwrap().limit().to_string();
    assert_eq!(limit(paper()), "loss at b -> a");
    assert_eq!(limit(paper().acks(false)), "window");
}

#[test]
fn a_lost_ack_counts_as_lost_data_only_in_the_papers_model() {
    // About 3% of the data is lost, and 9% of the ACKs.
    let flows = [
        Flow::tcp("F", "a", "b"),
        Flow::cbr("with", "a", "b", Rate::mbps(102.0)),
        Flow::cbr("against", "b", "a", Rate::mbps(110.0)),
    ];
    let network = scenario([link("a", "b", 100.0, 20.0)], flows).build().unwrap();
    let limit =
        |solver: Solver| solver.solve(&network).unwrap().flow("F").unwrap().limit().to_string();
    assert_eq!(both_models().map(limit), ["loss at b -> a", "loss at a -> b"]);
}

#[test]
fn timeouts_make_a_small_loss_the_limit_of_a_short_round_trip() {
    // At a loss of 1%, timeouts of 1 s add 1.8 ms to each packet; the window needs only 1 ms.
    let flows = [windowed("F", "a", "b", 2), Flow::cbr("flood", "a", "b", Rate::mbps(1004.0))];
    let network = scenario([link("a", "b", 1000.0, 1.0).queue(fifo(10))], flows).build().unwrap();
    let solved = paper().solve(&network).unwrap();
    assert_eq!(solved.flow("F").unwrap().limit().to_string(), "loss at a -> b");
}

#[test]
fn a_queue_that_drops_is_full_even_if_a_sawtooth_leaves_it_idle() {
    let links = [link("far", "a", 1000.0, 100.0), link("a", "b", 10.0, 20.0).queue(fifo(20))];
    let flows = [Flow::tcp("sawtooth", "far", "b"), windowed("F", "a", "b", 2)];
    let solved = scenario(links, flows).solve().unwrap();
    assert!(solved.queue("a", "b", 0).unwrap().utilization() < 0.95);
    assert_eq!(solved.flow("F").unwrap().limit().to_string(), "window, wait at a -> b");
}

#[test]
fn the_parts_add_up_to_the_round_trip() {
    let links = [link("a", "b", 100.0, 3.0), link("b", "c", 10.0, 4.0)];
    let flows = [
        Flow::tcp("down", "a", "c").count(3),
        Flow::tcp("up", "c", "b").count(2),
        Flow::cbr("voice", "b", "c", Rate::mbps(1.0)),
    ];
    let network = scenario(links, flows).build().unwrap();
    for solver in [paper(), paper().acks(false), Solver::new()] {
        let equilibrium = solver.solve(&network).unwrap();
        for flow in equilibrium.flows() {
            let parts = flow.explain();
            let sum =
                parts.propagation() + parts.transmission() + parts.data_wait() + parts.ack_wait();
            let whole = flow.rtt().unwrap_or(flow.delay());
            assert_relative_eq!(sum.as_secs(), whole.as_secs(), max_relative = 1e-9);
        }
        let down = equilibrium.flow("down").unwrap().explain();
        assert_relative_eq!(down.propagation().as_millis(), 14.0, max_relative = 1e-12);
        let sending = (FRAME + ACK) * (1.0 / 100e6 + 1.0 / 10e6);
        assert_relative_eq!(down.transmission().as_secs(), sending, max_relative = 1e-12);
        let hops: Vec<_> = down.hops().iter().map(|hop| hop.queue().to_string()).collect();
        assert_eq!(hops, ["a -> b", "b -> c", "c -> b", "b -> a"]);
    }
}

#[test]
fn competitors_and_the_flow_itself_make_up_the_load() {
    let flows = [
        windowed("F", "a", "b", 10).count(3),
        Flow::new("back", "b", "a", Tcp::reno().window(10).packets_per_ack(2)).count(2),
        Flow::cbr("video", "a", "b", Rate::mbps(40.0)),
    ];
    let equilibrium = scenario([link("a", "b", 100.0, 10.0)], flows).solve().unwrap();
    let flow = equilibrium.flow("F").unwrap();
    let explanation = flow.explain();
    let hop = &explanation.hops()[0];
    let names: Vec<_> =
        hop.competitors().iter().map(|it| (it.flow().name(), it.is_ack())).collect();
    assert_eq!(names, [("video", false), ("F", false), ("back", true)]);
    let others: Rate = hop.competitors().iter().map(|it| it.rate()).sum();
    assert_relative_eq!((others + flow.throughput()) / hop.queue().output(), 1.0, epsilon = 1e-6);
}

#[test]
fn a_split_flow_lists_each_queue_once() {
    let ends = [("s", "a"), ("a", "x"), ("a", "y"), ("x", "t"), ("y", "t")];
    let links =
        ends.map(|(from, to)| Link::new(from, to, Rate::gbps(1.0)).delay(Time::millis(1.0)));
    let equilibrium = scenario(links, [windowed("F", "s", "t", 5)]).split(true).solve().unwrap();
    let explanation = equilibrium.flow("F").unwrap().explain();
    let data = explanation.hops().iter().filter(|hop| !hop.is_ack());
    assert_eq!(data.map(|hop| hop.share()).collect::<Vec<_>>(), [1.0, 0.5, 0.5, 0.5, 0.5]);
    assert_relative_eq!(explanation.propagation().as_millis(), 6.0, max_relative = 1e-12);
}
