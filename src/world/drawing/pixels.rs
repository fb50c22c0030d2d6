//! An image's numbers as shades from the least to the greatest, at any size, and as PNG.

use std::io;

use super::axis::{extent, fraction};

pub struct Grid {
    pub width: usize,
    pub height: usize,
    /// The least and the greatest number.
    pub range: (f64, f64),
    /// From 0 to 1, or NaN for a gap.
    shades: Vec<f32>,
}

/// The colour of a shade. These grow lighter evenly, also to an eye that cannot tell red from green.
pub fn colour(shade: f32) -> colorous::Color {
    colorous::VIRIDIS.eval_continuous(shade.into())
}

impl Grid {
    pub fn new(width: usize, cells: &[f64]) -> Grid {
        let range = extent(cells.iter().copied()).unwrap_or_default();
        let shade =
            |&cell: &f64| if cell.is_finite() { fraction(cell, range) as f32 } else { f32::NAN };
        Grid {
            width,
            height: cells.len() / width,
            range,
            shades: cells.iter().map(shade).collect(),
        }
    }

    pub fn at(&self, column: usize, row: usize) -> Option<f32> {
        self.shades.get(row * self.width + column).copied().filter(|shade| !shade.is_nan())
    }

    /// The largest size with its proportions that fits in another.
    pub fn fitted(&self, most: [usize; 2]) -> [usize; 2] {
        let scale = (most[0] as f64 / self.width as f64).min(most[1] as f64 / self.height as f64);
        // A whole scale makes all cells one size.
        let scale = if scale >= 1.0 { scale.floor() } else { scale };
        [self.width, self.height].map(|side| ((side as f64 * scale).round() as usize).max(1))
    }

    /// Each new cell is the mean of those that it covers.
    pub fn resized(&self, [width, height]: [usize; 2]) -> Grid {
        let covered = |at: usize, new: usize, old: usize| {
            at * old / new..((at + 1) * old / new).max(at * old / new + 1)
        };
        let mean = |cell: usize| {
            let (columns, rows) = (
                covered(cell % width, width, self.width),
                covered(cell / width, height, self.height),
            );
            let shades =
                rows.flat_map(|row| columns.clone().filter_map(move |column| self.at(column, row)));
            let (sum, count) = shades
                .fold((0.0, 0.0), |(sum, count), shade| (sum + f64::from(shade), count + 1.0));
            (sum / count) as f32
        };
        Grid { width, height, range: self.range, shades: (0..width * height).map(mean).collect() }
    }

    /// A pixel for each cell. A gap is transparent.
    pub fn to_png(&self, title: &str) -> io::Result<Vec<u8>> {
        let has_gaps = self.shades.iter().any(|shade| shade.is_nan());
        let kind = if has_gaps { png::ColorType::Rgba } else { png::ColorType::Rgb };
        let palette: Vec<_> = (0..=u8::MAX).map(|level| colour(f32::from(level) / 255.0)).collect();
        let pixel = |&shade: &f32| {
            let colorous::Color { r, g, b } = palette[(shade * 255.0).round() as usize];
            [r, g, b, if shade.is_nan() { 0 } else { u8::MAX }].into_iter().take(kind.samples())
        };
        let mut file = Vec::new();
        let mut encoder = png::Encoder::new(&mut file, self.width as u32, self.height as u32);
        encoder.set_color(kind);
        if !title.is_empty() {
            encoder.add_itxt_chunk("Title".into(), title.into())?;
        }
        let mut writer = encoder.write_header()?;
        writer.write_image_data(&self.shades.iter().flat_map(pixel).collect::<Vec<_>>())?;
        writer.finish()?;
        Ok(file)
    }
}
