//! Draws a program's [`Picture`]s: in characters for a terminal or a pipe, and as SVG or PNG for a
//! file or the playground. All of them get their scales from [`axis`].

mod axis;
mod characters;
mod pixels;
mod raster;
mod svg;

use std::io;

pub use characters::in_characters;
use dvr_runtime::picture::{Content, Picture};

/// Stands before and after a picture in the output for a [`Display::Page`]. No UTF-8 has this byte,
/// so no program can print it.
pub const FRAME: u8 = 0xff;

/// Where pictures are shown.
#[derive(Clone, Copy)]
pub enum Display {
    /// In 80 columns of ASCII, but for the labels.
    Plain,
    /// On a terminal, which this measures anew for each picture.
    Terminal(fn() -> Screen),
    /// In a web page.
    #[cfg_attr(not(feature = "playground"), allow(dead_code))]
    Page,
}

#[derive(Clone, Copy)]
pub struct Screen {
    pub columns: usize,
    pub rows: usize,
    pub colours: Colours,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Colours {
    None,
    /// The 256 of xterm.
    Indexed,
    Any,
}

/// The content of a picture's file.
pub fn as_file(picture: &Picture) -> io::Result<Vec<u8>> {
    match &picture.content {
        Content::Image { width, cells } => {
            pixels::Grid::new(*width, cells).to_png(picture.label(0))
        }
        Content::Chart { .. } => svg::draw(picture).map(String::into_bytes),
    }
}

/// A picture as SVG, between two [`FRAME`]s.
pub fn framed(picture: &Picture) -> io::Result<Vec<u8>> {
    Ok([&[FRAME], svg::draw(picture)?.as_bytes(), &[FRAME]].concat())
}

/// The colour of a series. They stand out on white and on black.
fn colour_of(series: usize) -> colorous::Color {
    colorous::CATEGORY10[series % colorous::CATEGORY10.len()]
}

/// The names in a chart's legend. One series needs none, as its name goes on the y axis.
fn legend(picture: &Picture, series_count: usize) -> Vec<(usize, &str)> {
    let named = (0..series_count).map(|series| (series, picture.label(series + 2)));
    named.filter(|(_, name)| series_count > 1 && !name.is_empty()).collect()
}
