//! Line and point charts as SVG.
//!
//! The legend sits below the axes, so it hides no data. A point that an axis cannot show (not
//! finite, or not above 0 on a logarithmic axis) is left out, and breaks its line.

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

/// Plotters rounds to whole units, so the chart is drawn this much larger and scaled by `viewBox`.
const ZOOM: f64 = 10.0;

// The layout, in pixels.
const WIDTH: f64 = 720.0;
const LEFT: f64 = 84.0;
const RIGHT: f64 = WIDTH - 28.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = 364.0;
const LEGEND_TOP: f64 = BOTTOM + 68.0;
const LEGEND_ROW: f64 = 20.0;
const LEGEND_KEY: f64 = 30.0;
const FONT: f64 = 13.0;
/// A generous width of one character, as a share of the font size.
const CHARACTER: f64 = 0.58;

/// Okabe and Ito's colours, which colour-blind readers can tell apart, without the pale yellow.
const PALETTE: [RGBColor; 7] = [
    RGBColor(0, 114, 178),
    RGBColor(213, 94, 0),
    RGBColor(0, 158, 115),
    RGBColor(204, 121, 167),
    RGBColor(230, 159, 0),
    RGBColor(86, 180, 233),
    RGBColor(0, 0, 0),
];
const GRID: RGBColor = RGBColor(226, 226, 226);
const INK: RGBColor = RGBColor(40, 40, 40);

pub(super) type Point = (f64, f64);
type Drawn = Result<(), DrawingAreaErrorKind<std::io::Error>>;

/// An axis. Its range is that of the data, widened to round numbers.
#[derive(Clone, Debug)]
pub struct Axis {
    label: String,
    log: bool,
    included: Vec<f64>,
}

impl Axis {
    /// A linear axis. Put the unit in the label.
    pub fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), log: false, included: Vec::new() }
    }

    /// A logarithmic axis.
    pub fn log(label: impl Into<String>) -> Self {
        Self { log: true, ..Self::linear(label) }
    }

    /// Widens the range to hold `value`, which is often 0.
    pub fn including(mut self, value: f64) -> Self {
        self.included.push(value);
        self
    }

    fn scale(&self, values: impl Iterator<Item = f64>) -> Scale {
        let shown = values.chain(self.included.iter().copied()).filter_map(|v| warp(v, self.log));
        let (low, high) = shown
            .fold(None, |range, v| range.map_or(Some((v, v)), |(l, h)| Some((v.min(l), v.max(h)))))
            .unwrap_or((0.0, 1.0));
        if self.log { Scale::log(low, high) } else { Scale::linear(low, high) }
    }
}

/// The value or its logarithm, if an axis can show it.
fn warp(value: f64, log: bool) -> Option<f64> {
    Some(if log { value.log10() } else { value }).filter(|v| v.abs() < 1e300)
}

/// The range of an axis (as logarithms, if `log`) and the values at its ticks.
struct Scale {
    log: bool,
    low: f64,
    high: f64,
    ticks: Vec<f64>,
}

impl Scale {
    fn linear(low: f64, high: f64) -> Self {
        let size = low.abs().max(high.abs());
        let flat = high - low <= 1e-9 * size || size < 1e-290;
        let pad = match (flat, size < 1e-290) {
            (false, _) => 0.0,
            (true, false) => 0.1 * size,
            (true, true) => 1.0,
        };
        let (low, high) = (low - pad, high + pad);
        let rough = (high - low) / 8.0;
        let decade = 10_f64.powf(rough.log10().floor());
        let step =
            decade * [1.0, 2.0, 5.0].into_iter().find(|m| m * decade >= rough).unwrap_or(10.0);
        let (first, last) = ((low / step + 1e-9).floor(), (high / step - 1e-9).ceil());
        let ticks = (first as i64..=last as i64).map(|i| i as f64 * step).collect();
        Self { log: false, low: first * step, high: last * step, ticks }
    }

    fn log(low: f64, high: f64) -> Self {
        let multiples: &[f64] = if high - low > 3.0 { &[1.0] } else { &[1.0, 2.0, 5.0] };
        let stride = ((high - low) / 9.0).ceil().max(1.0);
        let decades = (low / stride).floor() as i32 - 1..=(high / stride).ceil() as i32 + 1;
        let marks: Vec<f64> = decades
            .flat_map(|d| multiples.iter().map(move |m| f64::from(d) * stride + m.log10()))
            .collect();
        let first = marks.iter().rposition(|&m| m <= low + 1e-9).unwrap_or(0);
        let last = marks.iter().position(|&m| m >= high - 1e-9).unwrap_or(0).max(first + 1);
        let ticks = marks[first..=last].iter().map(|&m| 10_f64.powf(m)).collect();
        Self { log: true, low: marks[first], high: marks[last], ticks }
    }

    /// Where `value` lies between the pixels `from` and `to`.
    fn place(&self, value: f64, from: f64, to: f64) -> Option<f64> {
        warp(value, self.log).map(|v| from + (to - from) * (v - self.low) / (self.high - self.low))
    }

    /// The ticks' pixels and labels. All the labels of an axis are in one notation.
    fn labels(&self, from: f64, to: f64) -> impl Iterator<Item = (f64, String)> {
        let plain = self.ticks.iter().all(|t| *t == 0.0 || (0.99e-4..1.01e6).contains(&t.abs()));
        self.ticks.iter().filter_map(move |&tick| {
            let round: f64 = format!("{tick:.11e}").parse().ok()?;
            let text = if plain || round == 0.0 { round.to_string() } else { format!("{round:e}") };
            Some((self.place(tick, from, to)?, text))
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Line { dashed: bool },
    Points,
}

/// A named set of points, and how to draw it.
#[derive(Clone, Debug)]
pub struct Series {
    pub(super) name: String,
    pub(super) mark: Mark,
    pub(super) points: Vec<Point>,
    /// The reach of a bar above and below each point, if there are bars.
    pub(super) errors: Vec<f64>,
    /// A place in the palette; by default that of the series in its chart.
    pub(super) colour: Option<usize>,
}

impl Series {
    /// A solid line. A series with an empty name stays out of the legend.
    pub fn line(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        let (points, mark) = (points.into_iter().collect(), Mark::Line { dashed: false });
        Self { name: name.into(), mark, points, errors: Vec::new(), colour: None }
    }

    /// Separate points.
    pub fn points(name: impl Into<String>, points: impl IntoIterator<Item = Point>) -> Self {
        Self { mark: Mark::Points, ..Self::line(name, points) }
    }

    /// The two ends of each error bar.
    fn bars(&self) -> impl Iterator<Item = [Point; 2]> {
        self.points.iter().zip(&self.errors).map(|(&(x, y), e)| [(x, y - e), (x, y + e)])
    }
}

/// A chart with two axes and any number of series.
#[derive(Clone, Debug)]
pub struct Chart {
    title: String,
    x: Axis,
    y: Axis,
    series: Vec<Series>,
}

impl Chart {
    /// A chart with no series.
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, series: Vec::new() }
    }

    /// Adds a series.
    pub fn with(mut self, series: Series) -> Self {
        self.series.push(series);
        self
    }

    /// The chart as an SVG document.
    pub fn to_svg(&self) -> String {
        let rows = self.legend().count().div_ceil(self.legend_columns());
        let height = LEGEND_TOP + rows as f64 * LEGEND_ROW - 4.0;
        let size = (zoom(WIDTH) as u32, zoom(height) as u32);
        let mut svg = String::new();
        // Drawing fails only where a file is written, and this backend writes to a string.
        let _ = self.draw(&Canvas(SVGBackend::with_string(&mut svg, size).into_drawing_area()));
        let drawn = format!(r#"width="{}" height="{}""#, size.0, size.1);
        svg.replacen(&drawn, &format!(r#"width="{WIDTH}" height="{height}""#), 1)
    }

    fn draw(&self, canvas: &Canvas) -> Drawn {
        let all =
            || self.series.iter().flat_map(|s| s.points.iter().copied().chain(s.bars().flatten()));
        let (x, y) = (self.x.scale(all().map(|p| p.0)), self.y.scale(all().map(|p| p.1)));
        canvas.0.fill(&WHITE)?;
        self.draw_frame(canvas, &x, &y)?;
        let place = |p: Point| x.place(p.0, LEFT, RIGHT).zip(y.place(p.1, BOTTOM, TOP));
        for (index, series) in self.series.iter().enumerate() {
            let pixels: Vec<_> = series.points.iter().map(|&p| place(p)).collect();
            for run in pixels.split(Option::is_none) {
                canvas.series(&run.iter().flatten().copied().collect::<Vec<_>>(), series, index)?;
            }
            for [low, high] in series.bars() {
                let Some(top) = place(high) else { continue };
                let bottom = place(low).unwrap_or((top.0, BOTTOM));
                canvas.path(&[bottom, top], colour(series.colour.unwrap_or(index)), 1.0)?;
            }
        }
        self.draw_legend(canvas)?;
        canvas.0.present()
    }

    fn draw_frame(&self, canvas: &Canvas, x: &Scale, y: &Scale) -> Drawn {
        for (at, label) in x.labels(LEFT, RIGHT) {
            canvas.path(&[(at, TOP), (at, BOTTOM)], GRID, 1.0)?;
            canvas.text(&label, (at, BOTTOM + 14.0), &font(FONT - 1.0, HPos::Center))?;
        }
        for (at, label) in y.labels(BOTTOM, TOP) {
            canvas.path(&[(LEFT, at), (RIGHT, at)], GRID, 1.0)?;
            canvas.text(&label, (LEFT - 7.0, at), &font(FONT - 1.0, HPos::Right))?;
        }
        canvas.path(&[(LEFT, TOP), (LEFT, BOTTOM), (RIGHT, BOTTOM)], INK, 1.0)?;
        let fitted = |text: &str, size: f64, room: f64| {
            font(size.min(room / (CHARACTER * text.chars().count() as f64)), HPos::Center)
        };
        canvas.text(&self.title, (WIDTH / 2.0, 20.0), &fitted(&self.title, FONT + 2.0, WIDTH))?;
        let (across, up) = (&self.x.label, &self.y.label);
        canvas.text(
            across,
            ((LEFT + RIGHT) / 2.0, BOTTOM + 38.0),
            &fitted(across, FONT, RIGHT - LEFT),
        )?;
        let turned = fitted(up, FONT, BOTTOM + TOP).transform(FontTransform::Rotate270);
        canvas.text(up, (16.0, (TOP + BOTTOM) / 2.0), &turned)
    }

    fn legend(&self) -> impl Iterator<Item = (usize, &Series)> {
        self.series.iter().enumerate().filter(|(_, series)| !series.name.is_empty())
    }

    fn legend_columns(&self) -> usize {
        let longest = self.legend().map(|(_, s)| s.name.chars().count()).max().unwrap_or(0);
        let entry = LEGEND_KEY + 16.0 + CHARACTER * FONT * longest as f64;
        (((RIGHT - LEFT) / entry) as usize).clamp(1, 5)
    }

    fn draw_legend(&self, canvas: &Canvas) -> Drawn {
        let columns = self.legend_columns();
        for (slot, (index, series)) in self.legend().enumerate() {
            let x = LEFT + (slot % columns) as f64 * (RIGHT - LEFT) / columns as f64;
            let y = LEGEND_TOP + (slot / columns) as f64 * LEGEND_ROW;
            match series.mark {
                Mark::Points => canvas.series(&[(x + LEGEND_KEY / 2.0, y)], series, index)?,
                _ => canvas.series(&[(x, y), (x + LEGEND_KEY, y)], series, index)?,
            }
            canvas.text(&series.name, (x + LEGEND_KEY + 6.0, y), &font(FONT, HPos::Left))?;
        }
        Ok(())
    }
}

fn zoom(pixels: f64) -> i32 {
    (pixels * ZOOM).round() as i32
}

/// The palette, in a darker shade each time that it starts again.
fn colour(index: usize) -> RGBColor {
    let RGBColor(r, g, b) = PALETTE[index % PALETTE.len()];
    let shade = [1.0, 0.6, 0.35][index / PALETTE.len() % 3];
    let darken = |channel: u8| (f64::from(channel) * shade + 50.0 * (1.0 - shade)) as u8;
    RGBColor(darken(r), darken(g), darken(b))
}

fn font(size: f64, anchor: HPos) -> TextStyle<'static> {
    // The SVG backend divides every font size by 1.24.
    ("sans-serif", size * ZOOM * 1.24).into_font().color(&INK).pos(Pos::new(anchor, VPos::Center))
}

/// A drawing area that is addressed in pixels.
struct Canvas<'a>(DrawingArea<SVGBackend<'a>, Shift>);

impl Canvas<'_> {
    fn path(&self, points: &[Point], colour: RGBColor, width: f64) -> Drawn {
        let points: Vec<_> = points.iter().map(|p| (zoom(p.0), zoom(p.1))).collect();
        self.0.draw(&PathElement::new(points, colour.stroke_width(zoom(width) as u32)))
    }

    fn series(&self, points: &[Point], series: &Series, index: usize) -> Drawn {
        let colour = colour(series.colour.unwrap_or(index));
        let zoomed = || points.iter().map(|p| (zoom(p.0), zoom(p.1)));
        match series.mark {
            Mark::Line { dashed: false } if points.len() > 1 => self.path(points, colour, 2.0),
            Mark::Line { dashed: true } if points.len() > 1 => {
                let (points, style) =
                    (zoomed().collect::<Vec<_>>(), colour.stroke_width(zoom(2.0) as u32));
                self.0.draw(&plotters::element::DashedPathElement::new(
                    points,
                    zoom(7.0),
                    zoom(4.5),
                    style,
                ))
            }
            _ => zoomed()
                .try_for_each(|at| self.0.draw(&Circle::new(at, zoom(3.5), colour.filled()))),
        }
    }

    /// Plotters escapes markup, but not the characters that XML forbids.
    fn text(&self, text: &str, at: Point, style: &TextStyle) -> Drawn {
        let forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        self.0.draw_text(&text.replace(forbidden, "\u{fffd}"), style, (zoom(at.0), zoom(at.1)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, values: &[f64]) -> String {
        let scale = axis.scale(values.iter().copied());
        scale.labels(0.0, 1.0).map(|(_, text)| text).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn ticks_are_round_and_cover_the_data() {
        assert_eq!(labels(Axis::linear(""), &[0.12, 0.69]), "0.1 0.2 0.3 0.4 0.5 0.6 0.7");
        assert_eq!(labels(Axis::linear("").including(0.0), &[9.0]), "0 2 4 6 8 10");
        assert_eq!(labels(Axis::log(""), &[0.0, 3.0, 40.0]), "2 5 10 20 50");
        assert_eq!(labels(Axis::log(""), &[2e-6, 0.01]), "1e-6 1e-5 1e-4 1e-3 1e-2");
    }

    #[test]
    fn any_data_gives_a_finite_picture() {
        let odd = [f64::NAN, f64::INFINITY, f64::MAX, -1e299, 5e-324, 0.0, 1.0, 1e299];
        for axis in [Axis::linear("x"), Axis::log("x")] {
            for (a, b) in odd.iter().flat_map(|&a| odd.map(|b| (a, b))) {
                let chart = Chart::new("", axis.clone(), axis.clone());
                let line = Series::line("s", [(a, a), (b, b)]);
                let svg = chart.with(Series { mark: Mark::Line { dashed: true }, ..line }).to_svg();
                assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN"), "{a} and {b}");
            }
        }
    }

    #[test]
    fn text_stays_text() {
        let svg = Chart::new("<b>&\u{1b}", Axis::linear("x"), Axis::linear("y")).to_svg();
        assert!(svg.contains("&lt;b&gt;&amp;\u{fffd}"));
    }
}
