//! A target is a limit on a summary of figures. This file computes the summaries and gives the
//! verdicts. A target with a gap among its figures shows what was measured, but is never "met".

use dvr_platform::math;

use super::runner::{Figure, Gap};
use super::table::{Table, gap_cell};

/// `numerator / denominator`, or the graver of their gaps. Without a port there is nothing to
/// compare, whatever became of the other side.
pub fn ratio(numerator: Figure, denominator: Figure) -> Figure {
    match (numerator, denominator) {
        (Ok(numerator), Ok(denominator)) => Ok(numerator / denominator),
        (Err(Gap::NoPort), _) | (_, Err(Gap::NoPort)) => Err(Gap::NoPort),
        (Err(one), Err(other)) => Err(one.max(other)),
        (Err(gap), _) | (_, Err(gap)) => Err(gap),
    }
}

/// The least figure among the engines that have a port. Any other gap might hide a lesser one,
/// so then the result is the gravest gap.
pub fn least(figures: impl IntoIterator<Item = Figure>) -> Figure {
    let ported = figures.into_iter().filter(|&figure| figure != Err(Gap::NoPort));
    let lesser = |one: Figure, other: Figure| match (one, other) {
        (Ok(one), Ok(other)) => Ok(one.min(other)),
        (Err(one), Err(other)) => Err(one.max(other)),
        (Err(gap), _) | (_, Err(gap)) => Err(gap),
    };
    ported.reduce(lesser).unwrap_or(Err(Gap::NoPort))
}

#[derive(Clone, Copy)]
pub enum Summary {
    GeometricMean,
    Worst,
    /// The sum of figures that are each 1 or 0.
    Count,
}

#[derive(Clone, Copy)]
pub enum Limit {
    AtMost(f64),
    UnderMegabytes(f64),
}

pub struct Target {
    measure: String,
    summary: Summary,
    limit: Limit,
    /// Each figure, with the name of its program.
    figures: Vec<(String, Figure)>,
}

impl Target {
    pub fn new<Name: Into<String>>(
        measure: &str,
        summary: Summary,
        limit: Limit,
        figures: impl IntoIterator<Item = (Name, Figure)>,
    ) -> Self {
        Self {
            measure: measure.to_owned(),
            summary,
            limit,
            figures: (figures.into_iter())
                .filter(|(_, figure)| *figure != Err(Gap::NoPort))
                .map(|(name, figure)| (name.into(), figure))
                .collect(),
        }
    }

    /// The summary of the figures that there are, and the text that shows it.
    fn summarise(&self) -> Option<(f64, String)> {
        let measured: Vec<(&str, f64)> = (self.figures.iter())
            .filter_map(|(name, figure)| Some((name.as_str(), figure.ok()?)))
            .collect();
        let &(worst_name, worst) = measured.iter().max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(match self.summary {
            Summary::GeometricMean => {
                let logarithms: f64 = measured.iter().map(|(_, value)| math::ln(*value)).sum();
                let mean = math::exp(logarithms / measured.len() as f64);
                (mean, format!("{mean:.2}"))
            }
            Summary::Worst if self.figures.len() == 1 => (worst, format!("{worst:.2}")),
            Summary::Worst => (worst, format!("{worst:.2} ({worst_name})")),
            Summary::Count => {
                let count: f64 = measured.iter().map(|(_, value)| value).sum();
                (count, count.to_string())
            }
        })
    }

    /// The limit, the figure and the verdict; `None` if the whole target was left out.
    fn cells(&self) -> Option<[String; 3]> {
        let gap = self.figures.iter().filter_map(|(_, figure)| figure.err()).max();
        let (value, shown) = match (self.summarise(), gap) {
            (Some(summary), _) => summary,
            (None, None | Some(Gap::Skipped)) => return None,
            (None, Some(gap)) => (f64::INFINITY, gap_cell(gap)),
        };
        let (limit, within) = match self.limit {
            Limit::AtMost(limit) => (format!("{limit} or less"), value <= limit),
            Limit::UnderMegabytes(limit) => (format!("under {limit} MB"), value < limit),
        };
        let verdict = match gap {
            None if within => "met",
            None => "missed",
            Some(Gap::Failed) => "missed: a program failed",
            Some(Gap::Missing) => "does not count: a peer is missing",
            Some(Gap::Skipped | Gap::NoPort) => "does not count: a partial run",
        };
        Some([limit, shown, verdict.to_owned()])
    }
}

pub fn print_verdicts(targets: &[Target]) {
    let mut table = Table::new("Targets", &["Measure", "Target", "Figure", "Verdict"], &[]);
    for target in targets {
        if let Some(cells) = target.cells() {
            table.push(&target.measure, cells);
        }
    }
    table.print();
}
