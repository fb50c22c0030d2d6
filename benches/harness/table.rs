//! Prints Markdown tables, padded so that they also read well in a terminal.

use super::runner::{Figure, Gap};

pub struct Table {
    title: String,
    /// How many columns, from the left, hold text. The rest hold figures, aligned right.
    text_columns: usize,
    header: Vec<String>,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(title: impl Into<String>, text: &[&str], figures: &[&str]) -> Self {
        Self {
            title: title.into(),
            text_columns: text.len(),
            header: text.iter().chain(figures).map(|&cell| cell.to_owned()).collect(),
            rows: Vec::new(),
        }
    }

    pub fn push(&mut self, label: &str, cells: impl IntoIterator<Item = String>) {
        self.rows.push([label.to_owned()].into_iter().chain(cells).collect());
    }

    /// Prints the table under its title, unless it has no rows.
    pub fn print(&self) {
        if self.rows.is_empty() {
            return;
        }
        // A rule needs a dash beside its colon.
        let mut widths = vec![2; self.header.len()];
        for row in self.rows.iter().chain([&self.header]) {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.chars().count().max(*width);
            }
        }
        let rule: Vec<String> = (widths.iter().enumerate())
            .map(|(column, &width)| {
                let end = if column < self.text_columns { '-' } else { ':' };
                format!("{end:->width$}")
            })
            .collect();

        println!("## {}\n", self.title);
        for row in [&self.header, &rule].into_iter().chain(&self.rows) {
            for (column, (cell, &width)) in row.iter().zip(&widths).enumerate() {
                if column < self.text_columns {
                    print!("| {cell:<width$} ");
                } else {
                    print!("| {cell:>width$} ");
                }
            }
            println!("|");
        }
        println!();
    }
}

/// A figure to so many decimal places, or a word for why there is none.
pub fn cell(figure: Figure, places: usize) -> String {
    figure.map_or_else(gap_cell, |value| format!("{value:.places$}"))
}

pub fn gap_cell(gap: Gap) -> String {
    let word = match gap {
        Gap::NoPort => "-",
        Gap::Skipped => "skipped",
        Gap::Missing => "missing",
        Gap::Failed => "failed",
    };
    word.to_owned()
}
