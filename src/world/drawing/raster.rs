//! A grid of dots that a chart's series are drawn on. Its size, not the data's, bounds the result.

use super::axis::Axis;

pub struct Raster {
    pub width: usize,
    pub height: usize,
    /// Row by row from the top: the last series that has passed each dot.
    dots: Vec<Option<u16>>,
}

impl Raster {
    pub fn new(width: usize, height: usize) -> Raster {
        Raster { width, height, dots: vec![None; width * height] }
    }

    pub fn at(&self, column: usize, row: usize) -> Option<usize> {
        self.dots[row * self.width + column].map(usize::from)
    }

    /// The column and the row of a place, which goes from 0 to 1 rightward and upward.
    pub fn dot_of(&self, [x, y]: [f64; 2]) -> [usize; 2] {
        [x * (self.width - 1) as f64, (1.0 - y) * (self.height - 1) as f64]
            .map(|at| at.round() as usize)
    }

    pub fn draw(
        &mut self,
        series: usize,
        places: impl Iterator<Item = Option<[f64; 2]>>,
        has_lines: bool,
    ) {
        let mut previous = None;
        for place in places {
            let dot = place.map(|place| self.dot_of(place));
            if let Some(to) = dot {
                self.line(series, previous.filter(|_| has_lines).unwrap_or(to), to);
            }
            previous = dot;
        }
    }

    fn line(&mut self, series: usize, from: [usize; 2], to: [usize; 2]) {
        let steps = from[0].abs_diff(to[0]).max(from[1].abs_diff(to[1])).max(1);
        let slopes = [0, 1].map(|axis| (to[axis] as f64 - from[axis] as f64) / steps as f64);
        for step in 1..=steps {
            let [column, row] =
                [0, 1].map(|axis| (from[axis] as f64 + 0.5 + slopes[axis] * step as f64) as usize);
            self.dots[row * self.width + column] = Some(series as u16);
        }
    }
}

/// Where the points of a series lie between the axes' ends. A gap is `None`.
pub fn places(axes: &[Axis; 2], xs: &[f64], ys: &[f64]) -> impl Iterator<Item = Option<[f64; 2]>> {
    xs.iter().zip(ys).map(|(&x, &y)| Some([axes[0].place(x)?, axes[1].place(y)?]))
}
