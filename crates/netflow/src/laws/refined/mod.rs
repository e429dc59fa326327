//! The default model: TCP with selective acknowledgements through drop-tail, RED and RIO queues.
//! `docs/network-model.md` explains each law, and says how the fitted constants were found.
//!
//! This file only lays the laws out in the solver's arrays: once for plain FIFO ports, and once,
//! with the further signals that they need, for schedulers, early drops and users' queues.

mod balance;
mod drop_tail;
mod flow;
mod marker;
mod red;
mod survey;
mod timeouts;
mod warnings;
mod window;

use super::flow::{FlowLaw, FlowParams};
use super::queue::{LeafLaw, QueueParams};
use super::{Laws, Load, Paper, Signal, WAIT};
use crate::Network;
use crate::numeric::{N, Real};
use balance::{Offered, Unknowns};
use flow::{Colours, Path};
use survey::Dimensions;
pub(crate) use survey::Survey;
pub(crate) use warnings::warnings;

/// The signals after [`WAIT`] and the bunching of ACKs: the hazard of an exposed frame, of a
/// sheltered frame (early drops alone), and of an `out` frame.
const EXPOSED: usize = 2;
const SHELTERED: usize = 3;
const OUT: usize = 4;

const SIGNALS: [Signal; 5] = [
    Signal { data: Some(WAIT), ack: Some(WAIT) },
    Signal { data: None, ack: Some(1) },
    Signal { data: Some(2), ack: Some(3) },
    Signal { data: Some(4), ack: None },
    Signal { data: Some(5), ack: None },
];

/// In the order of the fields of [`Offered`]. Plain FIFO ports have all but the last.
const fn loads(early: Option<usize>) -> [Load; 7] {
    [
        Load { data: Some(0), ack: Some(1), thinned_by: Some(EXPOSED), bits: true },
        Load { data: Some(2), ack: None, thinned_by: early, bits: true },
        Load { data: Some(3), ack: Some(4), thinned_by: Some(EXPOSED), bits: false },
        Load { data: Some(5), ack: None, thinned_by: None, bits: false },
        Load { data: Some(6), ack: None, thinned_by: Some(EXPOSED), bits: false },
        Load { data: Some(7), ack: None, thinned_by: Some(EXPOSED), bits: false },
        Load { data: Some(8), ack: None, thinned_by: Some(OUT), bits: true },
    ]
}

/// A depth of about seven frames, as its logarithm: where the solver starts.
const FIRST_DEPTH: f64 = 2.0;

/// The laws for a network whose ports are all single drop-tail queues.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Plain;

impl Laws for Plain {
    type Unknowns = N<4>;
    type Signals = N<3>;
    type Loads = N<6>;
    type UnknownsAndLoads = N<10>;
    type Inputs = N<4>;
    type Outputs = N<8>;

    const SIGNALS: &[Signal] = SIGNALS.split_at(3).0;
    const LOADS: &[Load] = loads(None).split_at(6).0;
    const FINAL_MU: f64 = Paper::FINAL_MU;

    fn survey(self, network: &Network, acks: bool) -> Option<Survey> {
        Some(Survey::new(network, &Dimensions::of(network), acks))
    }

    #[inline(always)]
    fn flow<S: Real>(self, law: FlowLaw<'_>, flow: &FlowParams, inputs: [S; 4], mu: f64) -> [S; 8] {
        let [rtt, bunching, hazard, ack_hazard] = inputs;
        let path = Path { rtt, bunching, hazard, ack_hazard, colours: None };
        let [outputs @ .., _] = flow::send(law, flow, path, mu).in_order();
        outputs
    }

    fn start(self, _: &QueueParams) -> [f64; 4] {
        [0.0, 0.0, 0.0, FIRST_DEPTH]
    }

    #[inline(always)]
    fn signals<S: Real>(self, _: LeafLaw<'_>, queue: &QueueParams, x: [S; 4], mu: f64) -> [S; 3] {
        let x = Unknowns::new(queue, x);
        let effect = balance::effect(LeafLaw::Fifo, queue, &x, mu);
        [effect.wait, effect.wait * drop_tail::bunching(queue, x.frame), effect.exposed]
    }

    #[inline(always)]
    fn balance<S: Real>(
        self,
        _: LeafLaw<'_>,
        queue: &QueueParams,
        x: [S; 4],
        loads: [S; 6],
        mu: f64,
    ) -> [S; 4] {
        let offered = Offered::new(loads, S::from(0.0));
        let [balance @ .., _] = balance::balance(LeafLaw::Fifo, queue, x, &offered, mu);
        balance
    }
}

/// The laws for any network.
#[derive(Clone, Copy, Debug)]
pub(crate) struct General;

impl Laws for General {
    type Unknowns = N<5>;
    type Signals = N<5>;
    type Loads = N<7>;
    type UnknownsAndLoads = N<12>;
    type Inputs = N<6>;
    type Outputs = N<9>;

    const SIGNALS: &[Signal] = &SIGNALS;
    const LOADS: &[Load] = &loads(Some(SHELTERED));
    const HAS_RED: bool = true;
    const HAS_CUSTOM_QUEUES: bool = true;
    const NEIGHBOURS: Option<usize> = Some(4);
    const FINAL_MU: f64 = Plain::FINAL_MU;

    fn survey(self, network: &Network, acks: bool) -> Option<Survey> {
        Plain.survey(network, acks)
    }

    #[inline(always)]
    fn flow<S: Real>(self, law: FlowLaw<'_>, flow: &FlowParams, inputs: [S; 6], mu: f64) -> [S; 9] {
        let [rtt, bunching, hazard, ack_hazard, early_hazard, out_hazard] = inputs;
        let colours = Some(Colours { early_hazard, out_hazard });
        flow::send(law, flow, Path { rtt, bunching, hazard, ack_hazard, colours }, mu).in_order()
    }

    fn start(self, _: &QueueParams) -> [f64; 5] {
        [0.0, 0.0, 0.0, FIRST_DEPTH, 0.0]
    }

    #[inline(always)]
    fn signals<S: Real>(self, law: LeafLaw<'_>, queue: &QueueParams, x: [S; 5], mu: f64) -> [S; 5] {
        let [own @ .., neighbours] = x;
        let x = Unknowns::new(queue, own);
        let effect = balance::effect(law, queue, &x, mu);
        let wait = effect.wait + balance::wait_for_neighbours(queue, neighbours);
        let bunching = wait * drop_tail::bunching(queue, x.frame);
        [wait, bunching, effect.exposed, effect.sheltered, effect.out]
    }

    #[inline(always)]
    fn balance<S: Real>(
        self,
        law: LeafLaw<'_>,
        queue: &QueueParams,
        x: [S; 5],
        loads: [S; 7],
        mu: f64,
    ) -> [S; 5] {
        let ([own @ .., _], [inside @ .., out]) = (x, loads);
        balance::balance(law, queue, own, &Offered::new(inside, out), mu)
    }
}
