//! The scale of an axis: a range with round ends that holds the data, and its ticks.

use dvr_platform::portable_math::{log10, powf};

pub struct Axis {
    low: f64,
    high: f64,
    /// Each tick's place from 0 to 1, and its label.
    pub ticks: Vec<(f64, String)>,
}

/// The least and the greatest of the finite numbers.
pub fn extent(numbers: impl Iterator<Item = f64>) -> Option<(f64, f64)> {
    // Adding 0 turns -0 into 0. Processors differ on which of the two is less.
    let finite = numbers.filter(|number| number.is_finite()).map(|number| number + 0.0);
    finite.map(|number| (number, number)).reduce(|all, next| (all.0.min(next.0), all.1.max(next.1)))
}

/// Where a number lies in a range, from 0 to 1. Halving keeps the differences finite.
pub fn fraction(number: f64, (low, high): (f64, f64)) -> f64 {
    if high / 2.0 == low / 2.0 {
        0.5
    } else {
        (number / 2.0 - low / 2.0) / (high / 2.0 - low / 2.0)
    }
}

/// The axes of a chart's points, with about so many steps on each.
pub fn of_chart(xs: &[f64], series: &[Vec<f64>], steps: [usize; 2]) -> [Axis; 2] {
    let points = || {
        series
            .iter()
            .flat_map(|ys| xs.iter().zip(ys))
            .filter(|(x, y)| x.is_finite() && y.is_finite())
    };
    [0, 1].map(|axis| {
        let numbers = || points().map(|(x, y)| [*x, *y][axis]);
        let extent = extent(numbers());
        // Years and counts get no ticks between them.
        let whole = extent.filter(|_| numbers().all(|number| number.fract() == 0.0));
        let most = whole.map(|(low, high)| (high - low) as usize).filter(|&span| span > 0);
        Axis::new(extent, steps[axis].min(most.unwrap_or(usize::MAX)))
    })
}

fn ten_to(exponent: i32) -> f64 {
    powf(10.0, exponent.into())
}

impl Axis {
    fn new(extent: Option<(f64, f64)>, steps: usize) -> Axis {
        /// Past these magnitudes, and below this share of its ends, a range has no room for round steps.
        const LIMITS: (f64, f64, f64) = (1e-300, 1e307, 1e-13);
        let (mut low, mut high) = extent.unwrap_or((0.0, 1.0));
        let size = low.abs().max(high.abs());
        if size > LIMITS.1 || (size > 0.0 && size < LIMITS.0) {
            return Axis { low, high, ticks: vec![(0.0, short(low)), (1.0, short(high))] };
        }
        if high - low <= size * LIMITS.2 {
            let margin = if size == 0.0 { 1.0 } else { size / 10.0 };
            (low, high) = (low - margin, high + margin);
        }
        let rough = (high - low) / steps.max(1) as f64;
        let mut exponent = log10(rough).floor() as i32;
        let multiple =
            [1.0, 2.0, 5.0].into_iter().find(|each| each * ten_to(exponent) >= rough * 0.99);
        exponent += i32::from(multiple.is_none());
        let step = multiple.unwrap_or(1.0) * ten_to(exponent);
        // A hair's excess is rounding, and is not worth a whole step.
        let (first, last) =
            ((low / step + 1e-6).floor() as i64, (high / step - 1e-6).ceil() as i64);
        let largest = first.abs().max(last.abs()) as f64 * step;
        let label = |number: f64| match largest {
            _ if number == 0.0 => "0".to_owned(),
            1e-4..1e7 => format!("{number:.*}", (-exponent).max(0) as usize),
            _ => {
                format!("{number:.*e}", (log10(largest).floor() as i32 - exponent).max(0) as usize)
            }
        };
        let range = (first as f64 * step, last as f64 * step);
        let ticks = (first..=last)
            .map(|tick| tick as f64 * step)
            .map(|tick| (fraction(tick, range), label(tick)));
        Axis { low: range.0, high: range.1, ticks: ticks.collect() }
    }

    /// A number's place from 0 to 1, unless it is a gap.
    pub fn place(&self, number: f64) -> Option<f64> {
        number.is_finite().then(|| fraction(number, (self.low, self.high)).clamp(0.0, 1.0))
    }
}

/// A number in four digits at most.
pub fn short(number: f64) -> String {
    let rounded =
        format!("{number:.3e}").parse().ok().filter(|it: &f64| it.is_finite()).unwrap_or(number);
    if rounded == 0.0 || (1e-4..1e7).contains(&rounded.abs()) {
        rounded.to_string()
    } else {
        format!("{number:.3e}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round_and_hold_any_range() {
        for (extent, expected) in [
            ((0.3, 9.2), "0 2 4 6 8 10"),
            ((-0.3, 0.1 + 0.2), "-0.4 -0.2 0 0.2 0.4"),
            ((5.0, 5.0), "4.4 4.6 4.8 5.0 5.2 5.4 5.6"),
            ((0.0, 3e20), "0 1e20 2e20 3e20"),
            ((f64::MIN, f64::MAX), "-1.798e308 1.798e308"),
        ] {
            let labels: Vec<_> =
                Axis::new(Some(extent), 5).ticks.into_iter().map(|tick| tick.1).collect();
            assert_eq!(labels.join(" "), expected);
        }
    }
}
