//! `netflow explain`.

use std::path::PathBuf;

use super::solver_options::SolverOptions;
use crate::failure::Result;
use crate::output::Output;
use crate::{input, report, terminal};

/// Say why a flow gets its rate: its limit, each hop of its path, and the parts of its round trip
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Example:
  netflow explain dumbbell.toml --flow far")]
pub struct Args {
    /// A scenario in TOML or JSON; - is standard input
    file: PathBuf,

    /// The flow to explain
    #[arg(long, value_name = "NAME")]
    flow: String,

    /// Print the explanation as JSON
    #[arg(long)]
    json: bool,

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
        // A misspelt name is refused before the solve, which may be long.
        network.scenario().flow_index(&self.flow).map_err(&blame)?;
        let equilibrium = self.solver.solve(&network).map_err(&blame)?;
        let flow = equilibrium.flow(&self.flow)?;
        if self.json || output.has_extension("json") {
            output.write(|out| report::json::write(out, &report::explanation::json(flow)))?;
        } else {
            output.write(|out| report::explanation::write(out, flow))?;
        }
        terminal::warn(&equilibrium);
        Ok(())
    }
}
