//! Links, figures and lists as the command line gives them.

use netflow::units::{Rate, Time};
use netflow::{FlowResult, Objective, Scenario};

use crate::failure::{Failure, Result};
use crate::report::percent;

/// The two ends of `A:B`. Where names hold colons, it is the split that names a link.
pub fn link_ends<'a>(text: &'a str, scenario: &Scenario) -> Result<(&'a str, &'a str)> {
    let splits = || text.match_indices(':').map(|(at, _)| (&text[..at], &text[at + 1..]));
    let is_link = |&(a, b): &(&str, &str)| {
        scenario.links().iter().any(|link| link.carries(a, b) || link.carries(b, a))
    };
    let ends = splits().find(is_link).or_else(|| splits().next());
    ends.ok_or_else(|| Failure::bad_input(format!("{text:?} is not a link; write it as FROM:TO")))
}

/// The items of a list with commas.
pub fn list(text: &str) -> impl Iterator<Item = &str> {
    text.split(',').map(str::trim)
}

/// One of a flow's figures.
#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
pub enum Figure {
    Throughput,
    Delay,
    Rtt,
    Loss,
}

impl Figure {
    pub fn name(self) -> &'static str {
        match self {
            Self::Throughput => "throughput",
            Self::Delay => "delay",
            Self::Rtt => "rtt",
            Self::Loss => "loss",
        }
    }

    /// Its key in result files.
    pub fn key(self) -> &'static str {
        match self {
            Self::Throughput => "throughput_bps",
            Self::Delay => "delay_s",
            Self::Rtt => "rtt_s",
            Self::Loss => "loss",
        }
    }

    /// In bit/s, in seconds, or as a share.
    pub fn of(self, flow: FlowResult) -> Option<f64> {
        match self {
            Self::Throughput => Some(flow.throughput().as_bps()),
            Self::Delay => Some(flow.delay().as_secs()),
            Self::Rtt => flow.rtt().map(Time::as_secs),
            Self::Loss => Some(flow.loss()),
        }
    }

    pub fn objective(self, flow: usize) -> Objective {
        match self {
            Self::Throughput => Objective::new().throughput(flow, 1.0),
            Self::Delay => Objective::new().delay(flow, 1.0),
            Self::Rtt => Objective::new().rtt(flow, 1.0),
            Self::Loss => Objective::new().loss(flow, 1.0),
        }
    }

    /// A value of this figure, with its unit.
    pub fn show(self, value: f64) -> String {
        match self {
            Self::Throughput => Rate::bps(value).to_string(),
            Self::Delay | Self::Rtt => Time::secs(value).to_string(),
            Self::Loss => percent(value),
        }
    }
}
