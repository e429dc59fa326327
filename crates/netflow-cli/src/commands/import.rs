//! `netflow import`.

use std::path::{Path, PathBuf};

use netflow::format::parse_buffer;
use netflow::import::{Imported, Importer};
use netflow::units::{Rate, Time};
use netflow::{Buffer, Routing, Scenario, limits};

use super::new_scenario::{TcpArgs, WriteArgs};
use super::optional::Optional;
use super::quantity;
use crate::failure::{Failure, Result};
use crate::report::counted;
use crate::{input, terminal};

/// The most assumptions of one kind that are shown. A map may have a label for every edge.
const SHOWN_OF_A_KIND: usize = 12;

/// Turn a map (GML, GraphML, node-link JSON or CSV) into a scenario
///
/// All that had to be merged or assumed is summed up on standard error.
#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  netflow import Geant2009.graphml --all-pairs | netflow solve -
  netflow import links.csv --demands matrix.csv --default-delay 2ms -o network.toml")]
pub struct Args {
    /// The map, or - for standard input
    file: PathBuf,

    /// Add a TCP flow for each ordered pair of connected nodes
    #[arg(long)]
    all_pairs: bool,

    /// Add the flows of a CSV file: a list (from, to, and rate or flows) or a matrix
    #[arg(long, value_name = "FILE")]
    demands: Option<PathBuf>,

    /// The rate of an edge that has no speed, such as 10Gbps
    #[arg(long, value_name = "RATE", value_parser = quantity::rate)]
    default_rate: Option<Rate>,

    /// The delay of an edge that has no delay, length or positions, such as 2ms
    #[arg(long, value_name = "TIME", value_parser = quantity::time)]
    default_delay: Option<Time>,

    /// The buffer of a link that has none, such as 100pkt, 1MB or unlimited [default: 25 ms at the
    /// link's rate, and at least 50pkt]
    #[arg(long, value_parser = parse_buffer)]
    buffer: Option<Buffer>,

    /// The unit of the map's speeds that have none, such as Mbps
    #[arg(long, value_name = "UNIT", value_parser = |unit: &str| one(unit, quantity::rate))]
    rate_unit: Option<Rate>,

    /// The unit of the map's delays that have none, such as ms
    #[arg(long, value_name = "UNIT", value_parser = |unit: &str| one(unit, quantity::time))]
    delay_unit: Option<Time>,

    /// What routes minimise
    #[arg(long, value_enum, ignore_case = true, default_value_t = Metric::Hops)]
    routing: Metric,

    /// Split each flow evenly over its equal-cost paths
    #[arg(long)]
    split: bool,

    #[command(flatten)]
    tcp: TcpArgs,

    #[command(flatten)]
    write: WriteArgs,
}

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Metric {
    Hops,
    Delay,
    Weight,
}

/// One of `unit`.
fn one<T>(
    unit: &str,
    parse: fn(&str) -> std::result::Result<T, String>,
) -> std::result::Result<T, String> {
    if unit.starts_with(char::is_alphabetic) { parse(&format!("1 {unit}")) } else { parse(unit) }
}

impl Args {
    pub fn run(self) -> Result {
        let inputs = [Some(&*self.file), self.demands.as_deref()];
        let inputs: Vec<&Path> = inputs.into_iter().flatten().collect();
        if inputs.iter().filter(|path| input::is_standard_stream(path)).count() > 1 {
            return Err(Failure::bad_input(
                "standard input can hold the map or the demands, not both",
            ));
        }
        self.write.write(&inputs, || self.import())
    }

    fn import(&self) -> Result<Scenario> {
        // Maps have a lower limit than other files, and one above it is not worth reading.
        if self.file.metadata().is_ok_and(|file| file.len() > limits::MAP_BYTES as u64) {
            let problem = format!("a map may have at most {} MiB", limits::MAP_BYTES >> 20);
            return Err(Failure::bad_input(problem).in_file(&input::name(&self.file)));
        }
        let map = input::read(&self.file)?;
        let mut imported = self.importer().read(map).map_err(input::blame(&self.file))?;
        if let Some(path) = &self.demands {
            imported = imported.demands(input::read(path)?).map_err(input::blame(path))?;
        }
        sum_up(&imported);
        Ok(imported.into_scenario().split(self.split))
    }

    fn importer(&self) -> Importer {
        let routing = match self.routing {
            Metric::Hops => Routing::Hops,
            Metric::Delay => Routing::Delay,
            Metric::Weight => Routing::Weight,
        };
        (Importer::new().routing(routing).all_pairs(self.all_pairs).tcp(self.tcp.tcp(None)))
            .optional(self.default_rate, Importer::default_rate)
            .optional(self.default_delay, Importer::default_delay)
            .optional(self.buffer, Importer::buffer)
            .optional(self.rate_unit, Importer::rate_unit)
            .optional(self.delay_unit, Importer::delay_unit)
    }
}

fn sum_up(imported: &Imported) {
    let scenario = imported.scenario();
    let [nodes, edges, links, flows] = [
        (scenario.nodes().len(), "node"),
        (imported.edges(), "edge"),
        (scenario.links().len(), "link"),
        (scenario.flows().len(), "flow"),
    ]
    .map(|(count, noun)| counted(count as u64, noun));
    terminal::tell("imported", &format!("{nodes}, {edges} as {links}, {flows}"));
    let same_kind = |a: &_, b: &_| std::mem::discriminant(a) == std::mem::discriminant(b);
    for kind in imported.assumptions().chunk_by(same_kind) {
        for assumption in kind.iter().take(SHOWN_OF_A_KIND) {
            terminal::tell("note", &assumption.to_string());
        }
        if kind.len() > SHOWN_OF_A_KIND {
            terminal::tell("note", &format!("and {} more like that", kind.len() - SHOWN_OF_A_KIND));
        }
    }
    if scenario.flows().is_empty() {
        terminal::tell("note", "add flows with --all-pairs or --demands");
    }
}
