//! Pictures in characters. A terminal gets Braille dots and half blocks, and a pipe gets ASCII.

use colorous::Color;
use dvr_runtime::picture::{Content, Picture};
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::axis::{self, Axis};
use super::pixels::{self, Grid};
use super::raster::{Raster, places};
use super::{Colours, Screen, colour_of, legend};

const PIPE: Screen = Screen { columns: 80, rows: 44, colours: Colours::None };
const MARKS: [char; 6] = ['*', 'o', '+', 'x', '#', '@'];
const SHADES: [char; 10] = [' ', '.', ':', '-', '=', '+', '*', '#', '%', '@'];
/// The bit of each dot of a Braille character, by row and column.
const BRAILLE: [[u32; 2]; 4] = [[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]];
const RESET: &str = "\x1b[0m";

/// A picture for a terminal, or else for a pipe.
pub fn in_characters(picture: &Picture, terminal: Option<Screen>) -> String {
    let screen = terminal.unwrap_or(PIPE);
    let screen =
        Screen { columns: screen.columns.clamp(32, 1000), rows: screen.rows.max(16), ..screen };
    let mut page = Page { text: String::new(), screen, is_ascii: terminal.is_none() };
    match &picture.content {
        Content::Chart { has_lines, xs, series } => page.chart(picture, xs, series, *has_lines),
        Content::Image { width, cells } => page.image(picture, &Grid::new(*width, cells)),
    }
    page.text
}

struct Page {
    text: String,
    screen: Screen,
    is_ascii: bool,
}

impl Page {
    fn chart(&mut self, picture: &Picture, xs: &[f64], series: &[Vec<f64>], has_lines: bool) {
        let most_rows = (self.screen.columns / 4).min(self.screen.rows - 8);
        let axes = axis::of_chart(xs, series, [self.screen.columns / 10, most_rows / 3]);
        // With as many rows for each step, every tick lies on one.
        let steps = axes[1].ticks.len().max(2) - 1;
        let rows = (most_rows / steps).max(1) * steps + 1;
        let margin = axes[1].ticks.iter().map(|tick| tick.1.len()).max().unwrap_or(0) + 1;
        let columns = self.screen.columns - margin - 2;
        let [across, down] = if self.is_ascii { [1, 1] } else { [2, 4] };
        let mut raster = Raster::new(columns * across, rows * down);
        // The ends of the y axis lie in the middle of their rows.
        let inset = |[x, y]: [f64; 2]| {
            [
                x,
                if self.is_ascii {
                    y
                } else {
                    (y * (rows - 1) as f64 + 0.375) / (rows as f64 - 0.25)
                },
            ]
        };
        for (index, ys) in series.iter().enumerate() {
            raster.draw(index, places(&axes, xs, ys).map(|place| place.map(inset)), has_lines);
        }
        self.label(picture.label(0), margin + 1, columns);
        self.label(if series.len() == 1 { picture.label(2) } else { "" }, 0, 0);
        let [rule, tick] = if self.is_ascii { ['|', '+'] } else { ['│', '┤'] };
        for row in 0..rows {
            let label = axes[1]
                .ticks
                .iter()
                .find(|tick| ((1.0 - tick.0) * (rows - 1) as f64).round() as usize == row);
            let start = label.map_or(format!("{:margin$}{rule}", ""), |label| {
                format!("{:>1$} {tick}", label.1, margin - 1)
            });
            let cells: String =
                (0..columns).map(|column| self.cell(&raster, column, row)).collect();
            self.line(&(start + &cells));
        }
        self.x_axis(&axes[0], margin, columns);
        self.label(picture.label(1), margin + 1, columns);
        self.legend(&legend(picture, series.len()), margin + 1);
    }

    fn cell(&self, raster: &Raster, column: usize, row: usize) -> String {
        if self.is_ascii {
            return raster.at(column, row).map_or(' ', |series| MARKS[series % MARKS.len()]).into();
        }
        let dots = (0..8).filter_map(|dot| {
            Some((raster.at(2 * column + dot % 2, 4 * row + dot / 2)?, BRAILLE[dot / 2][dot % 2]))
        });
        match dots.reduce(|all, dot| (all.0.max(dot.0), all.1 | dot.1)) {
            Some((series, bits)) => {
                self.painted(char::from_u32(0x2800 + bits).unwrap_or(' '), colour_of(series))
            }
            None => " ".into(),
        }
    }

    fn x_axis(&mut self, axis: &Axis, margin: usize, columns: usize) {
        let [corner, rule, tick] =
            if self.is_ascii { ['+', '-', '+'] } else { ['└', '─', '┬'] };
        let (mut line, mut labels) = (vec![rule; columns], String::new());
        for (place, label) in &axis.ticks {
            let column = (place * (columns - 1) as f64).round() as usize;
            line[column] = tick;
            let start = (margin + 1 + column)
                .saturating_sub(label.len() / 2)
                .min(self.screen.columns - label.len());
            if labels.is_empty() || start > labels.len() {
                labels = format!("{labels:start$}{label}");
            }
        }
        self.line(&format!("{:margin$}{corner}{}", "", String::from_iter(line)));
        self.line(&labels);
    }

    fn legend(&mut self, names: &[(usize, &str)], indent: usize) {
        let (mut line, mut used) = (String::new(), indent);
        for &(series, name) in names {
            let name = cut(name, self.screen.columns - indent - 2);
            if used + name.width() + 2 > self.screen.columns {
                self.line(&format!("{:indent$}{}", "", std::mem::take(&mut line)));
                used = indent;
            }
            let mark = if self.is_ascii { MARKS[series % MARKS.len()] } else { '⣿' };
            line += &format!("{} {name}   ", self.painted(mark, colour_of(series)));
            used += name.width() + 5;
        }
        if !line.is_empty() {
            self.line(&format!("{:indent$}{line}", ""));
        }
    }

    /// A character is about twice as high as it is wide.
    fn image(&mut self, picture: &Picture, grid: &Grid) {
        let [width, height] = grid.fitted([self.screen.columns, 2 * (self.screen.rows - 4)]);
        let has_colour = self.screen.colours != Colours::None;
        let grid = grid.resized([width, if has_colour { height } else { height.div_ceil(2) }]);
        let shade =
            |shade: f32| SHADES[((shade * SHADES.len() as f32) as usize).min(SHADES.len() - 1)];
        self.label(picture.label(0), 0, width);
        for row in 0..height.div_ceil(2) {
            let cell = |column| match has_colour {
                true => self.two_pixels([0, 1].map(|half| grid.at(column, 2 * row + half))),
                false => grid.at(column, row).map_or(' ', shade).into(),
            };
            self.line(&(0..width).map(cell).collect::<String>());
        }
        self.label(picture.label(1), 0, width);
        let step = |step: usize| match has_colour {
            true => self.painted('█', pixels::colour(step as f32 / 9.0)),
            false => SHADES[step].into(),
        };
        let [low, high] = [grid.range.0, grid.range.1].map(axis::short);
        let name =
            cut(picture.label(2), self.screen.columns.saturating_sub(low.len() + high.len() + 15));
        self.line(&format!(
            "{low} [{}] {high} {name}",
            (0..SHADES.len()).map(step).collect::<String>()
        ));
    }

    fn two_pixels(&self, shades: [Option<f32>; 2]) -> String {
        match shades.map(|shade| shade.map(pixels::colour)) {
            [Some(upper), Some(lower)] => {
                format!("\x1b[4{}m{}", self.code(lower), self.painted('▀', upper))
            }
            [Some(upper), None] => self.painted('▀', upper),
            [None, Some(lower)] => self.painted('▄', lower),
            [None, None] => " ".into(),
        }
    }

    fn painted(&self, character: char, colour: Color) -> String {
        match self.screen.colours {
            Colours::None => character.into(),
            _ => format!("\x1b[3{}m{character}{RESET}", self.code(colour)),
        }
    }

    /// What follows the 3 of a foreground, or the 4 of a background.
    fn code(&self, Color { r, g, b }: Color) -> String {
        if self.screen.colours == Colours::Any {
            return format!("8;2;{r};{g};{b}");
        }
        // The levels of xterm's cube are 0, 95, and then 40 apart.
        let [r, g, b] =
            [r, g, b].map(|level| if level < 48 { 0 } else { (level.max(75) - 35) / 40 });
        format!("8;5;{}", 16 + 36 * r + 6 * g + b)
    }

    /// A line with a label in the middle of some columns, unless the label is empty.
    fn label(&mut self, label: &str, start: usize, columns: usize) {
        let label = cut(label, self.screen.columns);
        let indent = (start + columns.saturating_sub(label.width()) / 2)
            .min(self.screen.columns.saturating_sub(label.width()));
        if !label.is_empty() {
            self.line(&format!("{:indent$}{label}", ""));
        }
    }

    fn line(&mut self, line: &str) {
        self.text.extend([line.trim_end_matches(' '), "\n"]);
    }
}

/// As much of a label as fits in so many columns.
fn cut(label: &str, columns: usize) -> &str {
    let mut used = 0;
    let is_past_the_end = |character: char| {
        used += character.width().unwrap_or(0);
        used > columns
    };
    &label[..label.find(is_past_the_end).unwrap_or(label.len())]
}
