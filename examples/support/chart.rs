//! The command's charts, with the further marks that the papers' figures need.

#[path = "../../crates/netflow-cli/src/plot/chart.rs"]
mod shared;

pub use shared::{Axis, Chart, Series};
use shared::{Mark, Point};

impl Series {
    /// A dashed line.
    pub fn dashed(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self { mark: Mark::Line { dashed: true }, ..Self::line(name, points) }
    }

    /// Draws a bar this far above and below each point.
    pub fn errors(self, errors: impl IntoIterator<Item = f64>) -> Self {
        Self { errors: errors.into_iter().collect(), ..self }
    }

    /// Uses the colour that the series at `index` gets by default, so that series can share one.
    pub fn colour(self, index: usize) -> Self {
        Self { colour: Some(index), ..self }
    }
}
