//! The errors that `docs/accuracy/network.md` gives. Every case must solve.

use netflow::Model;
use reproductions::networks::{Comparison, Errors, cases, family};

fn solve(set: &str, model: Model, keep: impl Fn(&str) -> bool) -> Vec<Comparison> {
    let cases = cases(set).unwrap().into_iter().filter(|case| keep(family(&case.name)));
    cases.map(|case| case.compare(model).unwrap_or_else(|e| panic!("{}: {e}", case.name))).collect()
}

/// Checks the number of cases, the mean errors, and the throughput error of the worst family.
fn check(set: &str, count: usize, most: Errors, worst_family: f64) {
    let solved = solve(set, Model::Refined, |_| true);
    assert_eq!(solved.len(), count);
    let all = Errors::of(&solved);
    assert!(
        all.throughput <= most.throughput && all.rtt <= most.rtt && all.loss <= most.loss,
        "{all:?}"
    );
    for cases in solved.chunk_by(|a, b| family(&a.name) == family(&b.name)) {
        let errors = Errors::of(cases);
        assert!(errors.throughput <= worst_family, "{}: {errors:?}", family(&cases[0].name));
    }
}

#[test]
fn the_given_cases() {
    check("given", 62, Errors { throughput: 0.035, rtt: 0.02, loss: 0.12 }, 0.09);
}

#[test]
fn the_training_cases() {
    check("training", 148, Errors { throughput: 0.092, rtt: 0.025, loss: 0.19 }, 0.155);
}

#[test]
fn the_held_out_cases() {
    check("held-out", 148, Errors { throughput: 0.087, rtt: 0.03, loss: 0.21 }, 0.115);
}

#[test]
fn the_papers_networks_are_no_worse_than_under_its_axioms() {
    for name in ["paper", "tree"] {
        let [default, axioms] = [Model::Refined, Model::Paper]
            .map(|model| Errors::of(&solve("given", model, |family| family == name)));
        assert!(default.throughput <= axioms.throughput, "{name}: {default:?}, {axioms:?}");
    }
}

#[test]
fn the_axioms_solve_every_given_case_that_they_have_laws_for() {
    let (mut solved, mut refused) = (Vec::new(), 0);
    for case in cases("given").unwrap() {
        match case.compare(Model::Paper) {
            Ok(comparison) => solved.push(comparison),
            Err(error) => {
                assert!(error.to_string().contains("RED and RIO"), "{}: {error}", case.name);
                refused += 1;
            }
        }
    }
    assert_eq!((solved.len(), refused), (55, 7));
    for (name, most) in [("paper", 0.03), ("tree", 0.015), ("sched", 0.05)] {
        let errors = Errors::of(&solve("given", Model::Paper, |family| family == name));
        assert!(errors.throughput <= most, "{name}: {errors:?}");
    }
}
