//! Pictures as SVG. A label reaches the markup only through [`Svg::text`], which escapes it.

use std::io;

use base64::prelude::{BASE64_STANDARD, Engine};
use dvr_platform::portable_math::cbrt;
use dvr_runtime::picture::{Content, Picture};
use unicode_width::UnicodeWidthStr;

use super::axis::{self, Axis};
use super::pixels::Grid;
use super::raster::{Raster, places};
use super::{colour_of, legend};

const WIDTH: f64 = 720.0;
const PLOT_HEIGHT: f64 = 360.0;
const MARGIN: f64 = 24.0;
const LINE_HEIGHT: f64 = 20.0;
/// About what a character of a label takes.
const CHARACTER_WIDTH: f64 = 7.5;
/// A chart with more points is drawn as a raster, which bounds the file's size.
const MOST_POINTS: usize = 100_000;

pub fn draw(picture: &Picture) -> io::Result<String> {
    let mut svg = Svg { body: String::new(), bottom: MARGIN };
    if !picture.label(0).is_empty() {
        let style = r#"font-size="17" font-weight="600" text-anchor="middle""#;
        svg.text([WIDTH / 2.0, MARGIN + 6.0], style, picture.label(0));
        svg.bottom += MARGIN;
    }
    match &picture.content {
        Content::Chart { has_lines, xs, series } => svg.chart(picture, xs, series, *has_lines),
        Content::Image { width, cells } => svg.image(picture, &Grid::new(*width, cells))?,
    }
    let (body, height) = (svg.body, svg.bottom + MARGIN / 2.0);
    let size = format!(r#"width="{WIDTH}" height="{height}""#);
    let style = r##"font-family="system-ui, sans-serif" font-size="13" fill="#24292f""##;
    let start = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="0 0 {WIDTH} {height}" {style}>"#
    );
    Ok(format!("{start}\n<rect {size} fill=\"white\"/>\n{body}</svg>\n"))
}

struct Svg {
    body: String,
    /// How far down it has been drawn.
    bottom: f64,
}

/// The rectangle that a chart's points lie in.
#[derive(Clone, Copy)]
struct Area {
    left: f64,
    top: f64,
    width: f64,
}

impl Area {
    fn point(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let point = [self.left + x * self.width, self.top + (1.0 - y) * PLOT_HEIGHT];
        point.map(|at| (at * 10.0).round() / 10.0)
    }
}

impl Svg {
    fn chart(&mut self, picture: &Picture, xs: &[f64], series: &[Vec<f64>], has_lines: bool) {
        let axes = axis::of_chart(xs, series, [9, 8]);
        let y_name = if series.len() == 1 { picture.label(2) } else { "" };
        let longest = axes[1].ticks.iter().map(|tick| tick.1.len()).max().unwrap_or(0);
        let left = (MARGIN
            + longest as f64 * CHARACTER_WIDTH
            + if y_name.is_empty() { 0.0 } else { LINE_HEIGHT })
        .round();
        let area = Area { left, top: self.bottom, width: WIDTH - left - 1.5 * MARGIN };
        self.axes(area, &axes);
        for (index, ys) in series.iter().enumerate() {
            let (places, colour) = (places(&axes, xs, ys), colour_of(index));
            let (path, pen) = match xs.len() * series.len() {
                count if count > MOST_POINTS => (path_of_dots(area, places, has_lines), 1.0),
                count if has_lines => {
                    (path(area, places, true), if count > 5000 { 0.6 } else { 2.0 })
                }
                count => (path(area, places, false), (50.0 / cbrt(count as f64)).clamp(1.5, 7.0)),
            };
            let style = r#"fill="none" stroke-linecap="round" stroke-linejoin="round""#;
            self.body += &format!(
                "<path {style} stroke=\"#{colour:x}\" stroke-width=\"{pen:.1}\" d=\"{path}\"/>\n"
            );
        }
        let turned = r#"text-anchor="middle" transform="rotate(-90)""#;
        self.text([-area.top - PLOT_HEIGHT / 2.0, MARGIN], turned, y_name);
        self.bottom += PLOT_HEIGHT + LINE_HEIGHT;
        self.caption(area.left + area.width / 2.0, picture.label(1));
        self.legend(area.left, &legend(picture, series.len()));
    }

    fn axes(&mut self, area: Area, [across, up]: &[Axis; 2]) {
        let (mut grid, mut free_from) = (String::new(), f64::MIN);
        for (place, label) in &across.ticks {
            let ([x, y], half) =
                (area.point([*place, 0.0]), label.len() as f64 * CHARACTER_WIDTH / 2.0);
            grid += &format!("M{x} {y}v-{PLOT_HEIGHT}");
            if x - half > free_from {
                self.text([x, y + LINE_HEIGHT - 2.0], r#"text-anchor="middle""#, label);
                free_from = x + half + CHARACTER_WIDTH;
            }
        }
        for (place, label) in &up.ticks {
            let [x, y] = area.point([0.0, *place]);
            grid += &format!("M{x} {y}h{}", area.width);
            self.text([x - 8.0, y + 4.0], r#"text-anchor="end""#, label);
        }
        let Area { left, top, width } = area;
        self.body += &format!("<path stroke=\"#e3e6ea\" d=\"{grid}\"/>\n");
        self.body += &format!(
            "<path fill=\"none\" stroke=\"#8c959f\" d=\"M{left} {top}v{PLOT_HEIGHT}h{width}\"/>\n"
        );
    }

    fn legend(&mut self, left: f64, names: &[(usize, &str)]) {
        let mut x = WIDTH;
        for &(series, name) in names {
            let width = name.width() as f64 * CHARACTER_WIDTH + 1.5 * MARGIN;
            if x + width > WIDTH {
                (x, self.bottom) = (left, self.bottom + LINE_HEIGHT);
            }
            let (y, colour) = (self.bottom - 10.0, colour_of(series));
            self.body += &format!(
                "<rect x=\"{x}\" y=\"{y}\" width=\"11\" height=\"11\" rx=\"2\" fill=\"#{colour:x}\"/>\n"
            );
            self.text([x + 16.0, self.bottom], "", name);
            x += width;
        }
    }

    fn image(&mut self, picture: &Picture, grid: &Grid) -> io::Result<()> {
        const BAR: [usize; 2] = [200, 10];
        let size = grid.fitted([(WIDTH - 2.0 * MARGIN) as usize, 480]);
        self.pixels(&grid.resized([size[0].min(grid.width), size[1].min(grid.height)]), size)?;
        self.caption(WIDTH / 2.0, picture.label(1));
        self.bottom += BAR[1] as f64;
        self.pixels(&Grid::new(BAR[0], &Vec::from_iter((0..BAR[0]).map(|x| x as f64))), BAR)?;
        let reach = BAR[0] as f64 / 2.0 + 8.0;
        self.text(
            [WIDTH / 2.0 - reach, self.bottom],
            r#"text-anchor="end""#,
            &axis::short(grid.range.0),
        );
        let end = format!("{} {}", axis::short(grid.range.1), picture.label(2));
        self.text([WIDTH / 2.0 + reach, self.bottom], "", &end);
        Ok(())
    }

    fn pixels(&mut self, grid: &Grid, [width, height]: [usize; 2]) -> io::Result<()> {
        let (x, y, png) = (
            ((WIDTH - width as f64) / 2.0).round(),
            self.bottom,
            BASE64_STANDARD.encode(grid.to_png("")?),
        );
        let place = format!(
            r#"x="{x}" y="{y}" width="{width}" height="{height}" preserveAspectRatio="none""#
        );
        self.body += &format!(
            "<image {place} style=\"image-rendering: pixelated\" href=\"data:image/png;base64,{png}\"/>\n"
        );
        self.bottom += height as f64;
        Ok(())
    }

    fn caption(&mut self, x: f64, label: &str) {
        if !label.is_empty() {
            self.bottom += LINE_HEIGHT;
            self.text([x, self.bottom], r#"text-anchor="middle""#, label);
        }
    }

    fn text(&mut self, [x, y]: [f64; 2], attributes: &str, label: &str) {
        // A label has no control characters. XML allows all others but these two.
        let escaped = label.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let escaped = escaped.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        if !label.is_empty() {
            self.body +=
                &format!("<text x=\"{x:.1}\" y=\"{y:.1}\" {attributes}>{escaped}</text>\n");
        }
    }
}

/// A stroke of no length is a dot, so a point between two gaps shows too.
fn path(area: Area, places: impl Iterator<Item = Option<[f64; 2]>>, has_lines: bool) -> String {
    let (mut path, mut previous) = (String::new(), None);
    for point in places.map(|place| place.map(|place| area.point(place))) {
        match point.filter(|_| point != previous) {
            Some([x, y]) if has_lines && previous.is_some() => path += &format!("L{x} {y}"),
            Some([x, y]) => path += &format!("M{x} {y}h0"),
            None => {}
        }
        previous = point;
    }
    path
}

/// The columns of a raster, as upright strokes.
fn path_of_dots(
    area: Area,
    places: impl Iterator<Item = Option<[f64; 2]>>,
    has_lines: bool,
) -> String {
    let mut raster = Raster::new(area.width as usize + 1, PLOT_HEIGHT as usize + 1);
    raster.draw(0, places, has_lines);
    let mut path = String::new();
    for column in 0..raster.width {
        let rows: Vec<_> =
            (0..raster.height).filter(|&row| raster.at(column, row).is_some()).collect();
        for run in rows.chunk_by(|upper, lower| upper + 1 == *lower) {
            let (x, y) = (area.left + column as f64 + 0.5, area.top + run[0] as f64 + 0.5);
            path += &format!("M{x} {y}v{}", run.len() - 1);
        }
    }
    path
}
