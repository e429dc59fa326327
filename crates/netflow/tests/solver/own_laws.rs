//! A congestion control and a queue law from outside the crate.

use approx::assert_relative_eq;
use netflow::laws::{CongestionControl, PathState, QueueLaw, QueueLoad, QueueState};
use netflow::units::{Rate, Time};
use netflow::{
    Equilibrium, Error, Flow, Link, Model, Objective, Queue, Scenario, Solver, Tcp, Traffic,
};

/// A window of `self.0 / loss`.
#[derive(Debug)]
struct Scalable(f64);

impl CongestionControl for Scalable {
    fn mean_window(&self, path: &PathState) -> f64 {
        self.0 / path.loss()
    }
}

/// No wait, and a loss of `self.0` times the load.
#[derive(Debug)]
struct Proportional(f64);

impl QueueLaw for Proportional {
    fn state(&self, load: &QueueLoad) -> QueueState {
        QueueState::new(Time::ZERO, (self.0 * (load.offered() / load.available())).min(1.0))
    }
}

/// The wait of M/M/1, up to a load of 0.99.
#[derive(Debug)]
struct Markov;

impl QueueLaw for Markov {
    fn state(&self, load: &QueueLoad) -> QueueState {
        let rho = (load.offered() / load.available()).min(0.99);
        QueueState::new(load.frame() / load.available() * (rho / (1.0 - rho)), 0.0)
    }
}

/// One flow from `a` to `b` at 100 Mbit/s. Only that direction has the queue.
fn solve(model: Model, queue: Queue, traffic: impl Into<Traffic>) -> Result<Equilibrium, Error> {
    let link =
        |from, to| Link::new(from, to, Rate::mbps(100.0)).delay(Time::millis(10.0)).duplex(false);
    let flow = Flow::new("F", "a", "b", traffic.into());
    let scenario =
        Scenario::new().link(link("a", "b").queue(queue)).link(link("b", "a")).flow(flow);
    Solver::new().model(model).solve(&scenario.build()?)
}

#[test]
fn the_two_laws_meet_where_algebra_says() {
    for model in [Model::Paper, Model::Refined] {
        let solved =
            solve(model, Queue::custom(Proportional(0.01)), Tcp::custom(Scalable(0.08))).unwrap();
        let flow = solved.flow("F").unwrap();
        // x = (0.08/p)·M/rtt and p = 0.01·x/C give x² = 8·C·M/rtt.
        let rate = (8.0 * 1e8 * 12304.0 / flow.rtt().unwrap().as_secs()).sqrt();
        assert_relative_eq!(flow.send_rate().as_bps(), rate, max_relative = 1e-6);
        assert_relative_eq!(flow.loss(), 0.01 * rate / 1e8, max_relative = 1e-6);
    }
}

#[test]
fn derivatives_pass_through_both_laws() {
    for model in [Model::Paper, Model::Refined] {
        let solved =
            solve(model, Queue::custom(Proportional(0.01)), Tcp::custom(Scalable(0.08))).unwrap();
        let flow = solved.flow("F").unwrap();
        let (loss, rtt) = (flow.loss(), flow.rtt().unwrap().as_secs());
        let sensitivity = solved.sensitivity(&Objective::new().loss(0, 1.0)).unwrap();
        let link = &sensitivity.links()[0];
        // From the rate above, p ∝ 1/√(C·rtt), and M/C is part of the round trip.
        assert_relative_eq!(link.per_delay(), -loss / (2.0 * rtt), max_relative = 1e-5);
        let per_rate = -loss / 2e8 * (1.0 - 12304.0 / 1e8 / rtt);
        assert_relative_eq!(link.per_rate(), per_rate, max_relative = 1e-5, epsilon = 0.0);
    }
}

#[test]
fn a_queue_law_gives_its_wait_and_cannot_exceed_the_line() {
    for model in [Model::Paper, Model::Refined] {
        let queue = |mbps| {
            let solved =
                solve(model, Queue::custom(Markov), Traffic::cbr(Rate::mbps(mbps))).unwrap();
            let queue = solved.queues().next().unwrap();
            (queue.mean_wait().as_micros(), queue.loss())
        };
        // A frame takes 123.04 µs.
        assert_relative_eq!(queue(75.0).0, 3.0 * 123.04, max_relative = 1e-6);
        assert_eq!(queue(75.0).1, 0.0);
        assert_relative_eq!(queue(125.0).1, 0.2, max_relative = 1e-6);
    }
}

#[test]
fn an_answer_out_of_range_is_an_error_that_names_the_law() {
    for model in [Model::Paper, Model::Refined] {
        let window = solve(model, Queue::default(), Tcp::custom(Scalable(f64::NAN))).unwrap_err();
        assert!(window.to_string().contains("Scalable(NaN) gave NaN"), "{window}");
        let loss = solve(model, Queue::custom(Proportional(-1.0)), Tcp::reno()).unwrap_err();
        assert!(loss.to_string().contains("a loss must be from 0 to 1"), "{loss}");
    }
}
