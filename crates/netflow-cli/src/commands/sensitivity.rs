//! `netflow sensitivity`.

use std::path::PathBuf;

use super::names::Figure;
use super::solver_options::SolverOptions;
use crate::failure::{Failure, Result};
use crate::output::Output;
use crate::report::sensitivity::Derivatives;
use crate::{input, report, terminal};

/// Rank the upgrades: how a flow's throughput changes with each link's rate, delay and buffer
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  netflow sensitivity dumbbell.toml --flow far
  netflow sensitivity dumbbell.toml --flow video --figure delay --json

Both directions of a duplex link change together. At a kink, such as a link that is just full, a
derivative is one of the two one-sided ones or lies between them.")]
pub struct Args {
    /// A scenario in TOML or JSON; - is standard input
    file: PathBuf,

    /// The flow to improve
    #[arg(long, value_name = "NAME")]
    flow: String,

    /// The figure to differentiate
    #[arg(long, ignore_case = true, default_value = "throughput")]
    figure: Figure,

    /// Print the derivatives of all links as JSON, in the order of the scenario
    #[arg(long)]
    json: bool,

    /// List every link, even those that do not matter
    #[arg(long)]
    all: bool,

    /// Write to a file; a name that ends in .json picks that format
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    solver: SolverOptions,
}

impl Args {
    pub fn run(self) -> Result {
        self.solver.check()?;
        let output = Output::new(self.output.as_deref(), &[&self.file])?;
        let blame = input::blame(&self.file);
        let network = input::network(&self.file)?;
        let scenario = network.scenario();
        let index = scenario.flow_index(&self.flow).map_err(&blame)?;
        if self.figure == Figure::Rtt && !scenario.flows()[index].sends().is_tcp() {
            let problem = format!("flow {:?} has no ACKs, and so no round trip", self.flow);
            return Err(Failure::bad_input(problem));
        }
        let equilibrium = self.solver.solve(&network).map_err(&blame)?;
        let sensitivity = equilibrium.sensitivity(&self.figure.objective(index)).map_err(&blame)?;

        let derivatives =
            Derivatives { scenario, flow: &self.flow, figure: self.figure, sensitivity };
        if self.json || output.has_extension("json") {
            output.write(|out| report::json::write(out, &derivatives.json()))?;
        } else {
            output.write(|out| derivatives.write(out, self.all))?;
        }
        terminal::warn(&equilibrium);
        Ok(())
    }
}
