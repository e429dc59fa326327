//! The options of every command that solves.

use std::ops::ControlFlow;

use netflow::format::parse_number;
use netflow::{Equilibrium, Error, Method, Model, Network, Solver};

use super::optional::Optional;
use crate::failure::Failure;
use crate::progress::ProgressBar;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Solver")]
pub struct SolverOptions {
    /// The laws: the most accurate ones, or the published axioms as they stand
    #[arg(long, ignore_case = true, default_value = "refined")]
    model: ModelName,

    /// How to seek the equilibrium; algorithm1 is the paper's, and needs --model paper
    #[arg(long, ignore_case = true, default_value = "newton")]
    method: MethodName,

    /// The share of each update that algorithm1 takes, above 0 and at most 1 [default: 1]
    #[arg(long, value_name = "SHARE", value_parser = parse_number, allow_negative_numbers = true)]
    damping: Option<f64>,

    /// Let ACKs cause no load and meet no wait or loss: the paper's basic model
    #[arg(long)]
    no_acks: bool,

    /// The largest imbalance to leave at a queue, as a share of its rate [default: 1e-6]
    #[arg(long, value_name = "SHARE", value_parser = parse_number, allow_negative_numbers = true)]
    tolerance: Option<f64>,

    /// Give up after so many iterations
    #[arg(long, value_name = "N")]
    max_iterations: Option<usize>,

    /// Solve again by another way, and warn if that finds another equilibrium
    #[arg(long)]
    pub cross_check: bool,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum ModelName {
    #[value(alias = "default")]
    Refined,
    Paper,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum MethodName {
    Newton,
    Algorithm1,
}

impl SolverOptions {
    /// Refuses an option that would have no effect.
    pub fn check(&self) -> Result<(), Failure> {
        if self.damping.is_some() && !matches!(self.method, MethodName::Algorithm1) {
            return Err(Failure::bad_input("--damping applies only to --method algorithm1"));
        }
        Ok(())
    }

    pub fn solver(&self) -> Solver {
        let model = match self.model {
            ModelName::Refined => Model::Refined,
            ModelName::Paper => Model::Paper,
        };
        let method = match self.method {
            MethodName::Newton => Method::Newton,
            MethodName::Algorithm1 => Method::Algorithm1,
        };
        (Solver::new().model(model).method(method).acks(!self.no_acks))
            .cross_check(self.cross_check)
            .optional(self.damping, Solver::damping)
            .optional(self.tolerance, Solver::tolerance)
            .optional(self.max_iterations, Solver::max_iterations)
    }

    /// Solves `network`, and shows progress on a terminal if that takes long.
    pub fn solve(&self, network: &Network) -> Result<Equilibrium, Error> {
        let mut bar = ProgressBar::new("solving");
        self.solver().solve_observed(network, |progress| {
            let (iteration, residual) = (progress.iterations(), progress.residual());
            let detail = format_args!("iteration {iteration}, residual {residual:.0e}");
            bar.show(progress.fraction(), detail);
            ControlFlow::Continue(())
        })
    }
}
