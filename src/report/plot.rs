//! Quantities against their one parameter, as SVG.

use maud::{Markup, html};

use crate::quantity::{Curve, Height, Plot};
use crate::syntax::wording::clip;

const WIDTH: f64 = 640.0;
/// The left edge of the frame that the curves are drawn in. The other three edges follow.
const LEFT: f64 = 64.0;
const RIGHT: f64 = WIDTH - 20.0;
const TOP: f64 = 16.0;
const BOTTOM: f64 = 316.0;
/// The room for the axis under the frame, and for each line of the key under that.
const AXIS_HEIGHT: f64 = 44.0;
const KEY_HEIGHT: f64 = 20.0;
const LONGEST_LABEL: usize = 76;
/// About how many steps an axis is cut into.
const TICKS: f64 = 6.0;
/// A curve that rises to this many times the height below which nine tenths of its points lie has a pole, and is cut
/// off.
const POLE: f64 = 3.0;

/// The colour and the dashes of each curve.
const STYLES: [(&str, &str); 2] = [("#2563eb", "none"), ("#d97706", "7 4")];
const INK: &str = "#1c1917";
const GRID: &str = "#e7e5e4";

/// An axis for the numbers from `low` to `high`, which are drawn at the pixels `from` and `to`.
struct Axis {
    low: f64,
    high: f64,
    from: f64,
    to: f64,
}

impl Axis {
    fn place(&self, value: f64) -> f64 {
        let share = (value - self.low) / (self.high - self.low);
        // A point far outside the frame is brought nearer, but stays far enough for its line to look steep.
        let place = self.from + share.clamp(-10.0, 10.0) * (self.to - self.from);
        (place * 10.0).round() / 10.0
    }

    /// Round numbers along the axis, each with its place.
    fn ticks(&self) -> Vec<(f64, String)> {
        let rough = (self.high - self.low) / TICKS;
        let exponent = rough.log10().floor();
        let unit = 10f64.powf(exponent);
        let multiple = [1.0, 2.0, 5.0]
            .into_iter()
            .find(|multiple| multiple * unit >= rough * 0.99);
        let step = multiple.unwrap_or(10.0) * unit;
        let label = |value: f64| match exponent as i32 {
            _ if value == 0.0 => "0".to_owned(),
            exponent @ -5..=5 => format!("{value:.*}", (-exponent).max(0) as usize),
            _ => format!("{value:.1e}"),
        };
        let first = (self.low / step - 1e-9).ceil();
        let values = (0..=2 * TICKS as u32).map(|count| (first + f64::from(count)) * step);
        let inside = values.take_while(|&value| value <= self.high + step * 1e-9);
        inside
            .map(|value| (self.place(value), label(value)))
            .collect()
    }
}

fn finite(points: &[(f64, Height)]) -> impl Iterator<Item = (f64, f64)> {
    points.iter().filter_map(|&(x, height)| match height {
        Height::Finite(y) if y.is_finite() => Some((x, y)),
        Height::Finite(_) | Height::Infinite | Height::Missing => None,
    })
}

/// An axis that shows 0 and all of the curves, except near a pole.
fn vertical(plot: &Plot) -> Axis {
    let (mut low, mut high) = (0f64, 0f64);
    for (_, curve) in &plot.curves {
        let mut heights = Vec::from_iter(finite(&curve.points).map(|point| point.1));
        heights.sort_by(f64::total_cmp);
        if let [least, .., greatest] = heights[..] {
            let usual = heights[heights.len() * 9 / 10].abs();
            let has_pole = greatest > 1.0 && usual > 0.0 && greatest > POLE * usual;
            low = low.min(least);
            high = high.max(if has_pole { POLE * usual } else { greatest });
        }
        for (_, y) in finite(&curve.jumps) {
            low = low.min(y);
            high = high.max(y);
        }
    }
    let room = if high > low { (high - low) / 20.0 } else { 1.0 };
    Axis {
        low,
        high: high + room,
        from: BOTTOM,
        to: TOP,
    }
}

/// The plot as an SVG file.
pub fn file(plot: &Plot) -> String {
    picture(plot).into_string() + "\n"
}

/// The plot as an SVG element, to put in a page.
pub fn picture(plot: &Plot) -> Markup {
    let (low, high) = plot.param.range().ends();
    let across = Axis {
        low: low.value.approximate(),
        high: high.value.approximate(),
        from: LEFT,
        to: RIGHT,
    };
    let up = vertical(plot);
    let height = BOTTOM + AXIS_HEIGHT + KEY_HEIGHT * plot.curves.len() as f64;
    let labels = Vec::from_iter(
        plot.curves
            .iter()
            .map(|curve| clip(&curve.0, LONGEST_LABEL)),
    );
    html! {
        svg xmlns="http://www.w3.org/2000/svg" role="img" width=(WIDTH) height=(height)
            viewBox={ "0 0 " (WIDTH) " " (height) } style="max-width: 100%; height: auto"
            font-family="system-ui, sans-serif" font-size="13" fill=(INK) {
            title { (labels.join(" and ")) " against " (plot.param.name()) }
            rect width=(WIDTH) height=(height) fill="#fff" {}
            (grid(&across, &up))
            text x=(f64::midpoint(LEFT, RIGHT)) y=(BOTTOM + 36.0) text-anchor="middle" font-style="italic" {
                (plot.param.name())
            }
            @for (index, ((_, curve), style)) in plot.curves.iter().zip(STYLES).enumerate() {
                (drawn(curve, &across, &up, style))
                @let y = BOTTOM + AXIS_HEIGHT + KEY_HEIGHT * (index as f64 + 0.3);
                path d={ "M" (LEFT) " " (y) "h24" } stroke=(style.0) stroke-width="2" stroke-dasharray=(style.1) {}
                text x=(LEFT + 32.0) y=(y + 4.0) { (labels[index]) }
            }
        }
    }
}

fn grid(across: &Axis, up: &Axis) -> Markup {
    html! {
        @for (x, label) in across.ticks() {
            path d={ "M" (x) " " (TOP) "V" (BOTTOM) } stroke=(GRID) {}
            text x=(x) y=(BOTTOM + 18.0) text-anchor="middle" { (label) }
        }
        @for (y, label) in up.ticks() {
            path d={ "M" (LEFT) " " (y) "H" (RIGHT) } stroke=(GRID) {}
            text x=(LEFT - 8.0) y=(y + 4.0) text-anchor="end" { (label) }
        }
        path d={ "M" (LEFT) " " (TOP) "V" (BOTTOM) "H" (RIGHT) } stroke=(INK) fill="none" {}
    }
}

/// A line where the curve is finite, a band where it is not, and a dot for each jump.
fn drawn(curve: &Curve, across: &Axis, up: &Axis, (colour, dashes): (&str, &str)) -> Markup {
    let same_kind = |a: &(f64, Height), b: &(f64, Height)| {
        std::mem::discriminant(&a.1) == std::mem::discriminant(&b.1)
    };
    let runs = Vec::from_iter(curve.points.chunk_by(same_kind));
    let corners = |run| {
        let corner = |(x, y)| format!("{},{}", across.place(x), up.place(y));
        Vec::from_iter(finite(run).map(corner)).join(" ")
    };
    // An inner picture cuts off what leaves it.
    let frame = BOTTOM - TOP + 2.0;
    html! {
        svg y=(TOP) width=(WIDTH) height=(frame) viewBox={ "0 " (TOP) " " (WIDTH) " " (frame) } {
            @for run in runs {
                @let (from, to) = (across.place(run[0].0), across.place(run[run.len() - 1].0));
                @match run[0].1 {
                    Height::Finite(_) => {
                        polyline points=(corners(run)) fill="none" stroke=(colour) stroke-width="2" stroke-dasharray=(dashes) {}
                    }
                    Height::Infinite => {
                        rect x=(from) y=(TOP) width=((to - from).max(2.0)) height=(BOTTOM - TOP) fill=(colour) opacity="0.12" {}
                        text x=(f64::midpoint(from, to)) y=(TOP + 18.0) text-anchor="middle" fill=(colour) { "inf" }
                    }
                    Height::Missing => {}
                }
            }
        }
        @for (x, y) in finite(&curve.jumps) {
            circle cx=(across.place(x)) cy=(up.place(y)) r="4" fill=(colour) {}
        }
    }
}
