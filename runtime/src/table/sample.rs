//! A table's first rows as one separator cuts them, and which of those it starts with.

use rustc_hash::FxHashMap;

use super::cell::is_numeric;
use super::rows::{Row, Rows, Separator};
use super::words::{is_annotation, is_missing, is_unit};

const SAMPLE_ROWS: usize = 500;
/// The most rows that may stand above a header and have as many cells.
const MOST_TITLE_ROWS: usize = 50;
/// So many rows of nothing but numbers show that the row of words above them is their header.
const CONVINCING_ROWS: usize = 3;

pub struct Sample<'a> {
    pub text: &'a str,
    pub separator: Separator,
    pub rows: Vec<Row>,
    /// The number of cells that most rows have.
    pub width: usize,
    /// The row that the table starts with.
    pub first: usize,
}

impl<'a> Sample<'a> {
    pub fn of(text: &'a str, origin: usize, separator: Separator) -> Sample<'a> {
        let read = |width| {
            let (mut rows, mut row) = (Rows::new(text, origin, separator, width), Row::default());
            let all = std::iter::from_fn(|| rows.read(&mut row).then(|| row.clone()));
            all.filter(|row| !row.is_blank()).take(SAMPLE_ROWS).collect::<Vec<_>>()
        };
        let mut rows = read(0);
        let width = usual_width(&rows);
        if matches!(separator, Separator::Spaces | Separator::WideSpaces) {
            rows = read(width);
        }
        let is_data =
            |row: &Row| separator.is_sign() && row.len() == width && row.filled().count() > 1;
        rows.retain(|row| !row.is_remark(is_data(row)));
        let mut sample = Sample { text, separator, rows, width, first: 0 };
        sample.first = sample.first_full_row();
        sample.first = sample.header_below_titles().unwrap_or(sample.first);
        while sample.is_data_below_more(sample.first) {
            sample.first -= 1;
        }
        sample
    }

    pub fn table(&self) -> &[Row] {
        &self.rows[self.first..]
    }

    /// The usual width, less the columns at the end that are always empty.
    pub fn used_width(&self) -> usize {
        let usual = self.rows.iter().filter(|row| row.len() == self.width);
        usual.filter_map(|row| Some(row.filled_columns().last()?.0 + 1)).max().unwrap_or(0)
    }

    /// Whether a row gives the units of the columns of numbers below it.
    pub fn are_units(&self, at: usize) -> bool {
        let row = &self.rows[at];
        let suits = |(column, cell)| {
            is_annotation(cell) || (is_unit(cell) && self.has_numbers_below(at, column))
        };
        !row.filled().any(is_numeric) && row.filled_columns().all(suits) && self.heads_numbers(at)
    }

    /// The first row after a blank line, if enough follow it for those above to be titles.
    pub fn after_first_blank(&self) -> Option<usize> {
        (1..self.rows.len().div_ceil(2).min(MOST_TITLE_ROWS)).find(|&at| self.follows_blank(at))
    }

    fn first_full_row(&self) -> usize {
        // A header's first cell is empty above the names of rows.
        let fullness =
            |row: &Row| row.filled_columns().filter(|it| (1..self.width).contains(&it.0)).count();
        let used = self.used_width();
        let fitting = self.rows.iter().filter(|row| (used..=self.width).contains(&row.len()));
        let most = fitting.map(fullness).max();
        self.rows
            .iter()
            .position(|row| row.len() >= used && Some(fullness(row)) == most)
            .unwrap_or(0)
    }

    /// A title may have as many cells as the header. A blank line sets it apart, or the numbers that
    /// start further down, or in a single column its length.
    fn header_below_titles(&self) -> Option<usize> {
        let (rows, first) = (&self.rows, self.first);
        let data = (first..rows.len()).rfind(|&at| !has_number(&rows[at]))? + 1;
        let words = |at: usize| rows[at].filled().flat_map(str::split_whitespace).count();
        if data == rows.len() {
            // In a table of text, only a sentence above a blank line is told from a header.
            let is_title = !self.separator.is_sign() && words(first) > 1;
            return self.after_first_blank().filter(|&at| is_title && at == first + 1);
        }
        let is_header = |at: usize| match self.width {
            1 => {
                words(at) < words(at - 1)
                    && !rows[at].filled().any(|cell| cell.contains(char::is_numeric))
            }
            width => {
                rows[at].filled().count() == width
                    && rows.len() - data >= CONVINCING_ROWS
                    && rows[data..].iter().all(is_all_numbers)
            }
        };
        let header = (first + 1..data)
            .rfind(|&at| self.follows_blank(at) || (is_header(at) && !self.are_units(at)))?;
        let is_data = |row: &Row| row.len() == self.width && is_all_numbers(row);
        let is_near = data < first + MOST_TITLE_ROWS;
        (is_near && !rows[first + 1..header].iter().any(is_data)).then_some(header)
    }

    /// Whether a row is data, and the one right above it belongs to the table in spite of its gaps or
    /// its width.
    fn is_data_below_more(&self, at: usize) -> bool {
        if at == 0 || self.follows_blank(at) {
            return false;
        }
        let (above, row) = (&self.rows[at - 1], &self.rows[at]);
        let (filled, fits) = (above.filled().count(), above.len() == self.width);
        if has_number(row) {
            filled > 1 || (fits && is_all_numbers(above))
        } else {
            fits && filled > 1 && !has_number(above) && !self.heads_numbers(at)
        }
    }

    fn follows_blank(&self, at: usize) -> bool {
        let (above, row) = (&self.rows[at - 1], &self.rows[at]);
        let within: usize = above.filled().map(|cell| cell.matches('\n').count()).sum();
        self.text[above.start..row.start].matches('\n').count() > within + 1
    }

    fn heads_numbers(&self, at: usize) -> bool {
        self.rows[at].filled_columns().any(|(column, _)| self.has_numbers_below(at, column))
    }

    fn has_numbers_below(&self, at: usize, column: usize) -> bool {
        let cells = || self.rows[at + 1..].iter().map(|row| row.cell(column));
        cells().all(|cell| cell.is_empty() || stands_for_number(cell)) && cells().any(is_numeric)
    }
}

fn has_number(row: &Row) -> bool {
    row.filled().any(stands_for_number)
}

fn stands_for_number(cell: &str) -> bool {
    is_numeric(cell) || is_missing(cell)
}

pub fn is_all_numbers(row: &Row) -> bool {
    row.filled().any(is_numeric) && row.filled().all(stands_for_number)
}

/// The most common number of cells. Of equally common ones, that of the earliest row with several.
fn usual_width(rows: &[Row]) -> usize {
    let mut counts = FxHashMap::default();
    rows.iter()
        .filter(|row| !row.is_remark(false))
        .for_each(|row| *counts.entry(row.len()).or_insert(0) += 1);
    rows.iter().rev().map(Row::len).max_by_key(|width| (counts.get(width), *width > 1)).unwrap_or(0)
}
