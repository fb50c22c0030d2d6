//! What a picture shows. The [world](crate::world) decides how: in characters, as SVG or as PNG.

/// A chart or an image, with its names.
#[derive(Debug)]
pub struct Picture {
    /// The title, the name of the x axis, and the name of each series. Any may be missing.
    pub labels: Vec<String>,
    /// What it shows.
    pub content: Content,
}

/// The numbers of a picture. One that is not finite is a gap.
#[derive(Debug)]
pub enum Content {
    /// Points, each series with a y for every x.
    Chart {
        /// Whether lines join the points.
        has_lines: bool,
        /// The xs.
        xs: Vec<f64>,
        /// The ys of each series.
        series: Vec<Vec<f64>>,
    },
    /// Rows of numbers, from the top. There is at least one number.
    Image {
        /// The length of each row.
        width: usize,
        /// The rows, one after another.
        cells: Vec<f64>,
    },
}

impl Picture {
    /// The label at a position, or "".
    pub fn label(&self, position: usize) -> &str {
        self.labels.get(position).map_or("", String::as_str)
    }

    /// The extension of the file that it can be saved as.
    pub fn extension(&self) -> &'static str {
        match self.content {
            Content::Chart { .. } => "svg",
            Content::Image { .. } => "png",
        }
    }

    /// All of its numbers.
    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        let (first, rest) = match &self.content {
            Content::Chart { xs, series, .. } => (xs, &series[..]),
            Content::Image { cells, .. } => (cells, &[][..]),
        };
        first.iter().chain(rest.iter().flatten()).copied()
    }
}
