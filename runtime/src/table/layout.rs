//! Finds how a table is laid out, from its first rows: the separator, the header, and what stands
//! above that.
//!
//! Each separator is tried. The best is the one that gives most rows one number of cells, and of
//! those the one that leaves most cells numbers.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{Mark, is_numeric};
use super::rows::{Row, Rows, Separator};
use super::words::{is_annotation, is_missing, is_unit};

const SAMPLE_ROWS: usize = 500;
/// The most rows above a header that do not count against a separator.
const MOST_TITLE_ROWS: usize = 50;
/// Of equally good separators, the first holds.
const SEPARATORS: [Separator; 6] = {
    use Separator::{Sign, Spaces, WideSpaces};
    [Sign(b'\t'), Sign(b';'), Sign(b','), Sign(b'|'), WideSpaces, Spaces]
};

pub struct Layout {
    pub separator: Separator,
    /// The number of columns, and that number less any unnamed ones at the end.
    pub width: usize,
    pub least_width: usize,
    /// The columns' names, which differ unless they are empty. There may be none at all.
    pub header: Vec<String>,
    pub data_start: usize,
}

impl Layout {
    pub fn of(text: &str, mark: Option<Mark>) -> Layout {
        let (origin, declared) = preamble(text);
        let sample = |separator| Sample::of(text, origin, separator);
        let candidates =
            SEPARATORS.into_iter().map(sample).filter(|each| each.is_plausible(text, mark));
        let best = declared.map(sample).or_else(|| {
            let scored = candidates.map(|each| (each.score(), each));
            scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|best| best.1)
        });
        best.unwrap_or_else(|| sample(Separator::Nothing)).into_layout(text)
    }
}

/// Where the text goes on after its first `#` lines, which may hold stray quotes, and the separator
/// if a line such as `sep=;` among them names it.
fn preamble(text: &str) -> (usize, Option<Separator>) {
    let (mut origin, mut declared) = (0, None);
    for line in text.split_inclusive('\n') {
        match line.trim_matches([' ', '"', '\n']).as_bytes() {
            &[b's', b'e', b'p', b'=', sign] => declared = Some(Separator::Sign(sign)),
            // A column of numbers is often named `#`.
            [b'#', b',' | b';' | b'\t', ..] => break,
            [] | [b'#', ..] => {}
            _ => break,
        }
        origin += line.len();
    }
    (origin, declared)
}

/// The first rows as one separator cuts them.
struct Sample {
    separator: Separator,
    rows: Vec<Row>,
    /// The number of cells that most rows have.
    width: usize,
    /// The row that the table starts with.
    first: usize,
}

impl Sample {
    fn of(text: &str, origin: usize, separator: Separator) -> Sample {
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
        let mut sample = Sample { separator, rows, width, first: 0 };
        sample.first = sample.find_first(text);
        sample
    }

    fn find_first(&self, text: &str) -> usize {
        let rows = &self.rows;
        let has_number = |row: &Row| row.filled().any(stands_for_number);
        let follows_blank = |at: usize| {
            let between = &text[rows[at - 1].start..rows[at].start];
            between.matches('\n').count()
                > rows[at - 1].filled().map(|cell| cell.matches('\n').count()).sum::<usize>() + 1
        };
        // A header's first cell is empty above the names of rows.
        let fullness = |row: &Row| {
            row.cells().take(self.width).skip(1).filter(|cell| !cell.is_empty()).count()
        };
        let used = self.used_width();
        let mut fitting = (0..rows.len()).filter(|&at| rows[at].len() >= used);
        let most = fitting
            .clone()
            .filter(|&at| rows[at].len() <= self.width)
            .map(|at| fullness(&rows[at]))
            .max();
        let mut first = fitting.find(|&at| Some(fullness(&rows[at])) == most).unwrap_or(0);
        // A title may have as many cells as the header. A blank line sets it apart, or in one column
        // its length.
        let words = |at: usize| rows[at].filled().flat_map(str::split_whitespace).count();
        let is_set_apart = |&at: &usize| {
            let has_digit = rows[at].filled().any(|cell| cell.contains(char::is_numeric));
            let is_short = self.width == 1 && words(at) < words(at - 1) && !has_digit;
            follows_blank(at) || (is_short && !self.are_units(at))
        };
        if let Some(data) =
            (first..rows.len()).rfind(|&at| !has_number(&rows[at])).map(|last| last + 1)
            && data < rows.len().min(first + MOST_TITLE_ROWS)
            && let Some(header) = (first + 1..data).rfind(is_set_apart)
            && !rows[first + 1..header]
                .iter()
                .any(|row| row.len() == self.width && is_all_numbers(row))
        {
            first = header;
        }
        // A row with numbers is data, if a row with gaps or of another width stands right above it.
        while first > 0
            && has_number(&rows[first])
            && (rows[first - 1].filled().count() > 1
                || rows[first - 1].len() == self.width && is_all_numbers(&rows[first - 1]))
            && !follows_blank(first)
        {
            first -= 1;
        }
        first
    }

    /// Whether a row gives the units of the columns of numbers below it.
    fn are_units(&self, at: usize) -> bool {
        let (row, below) = (&self.rows[at], &self.rows[at + 1..]);
        let holds_numbers = |column| {
            let cells = || below.iter().filter_map(move |row| row.cells().nth(column));
            cells().any(is_numeric)
                && cells().all(|cell| cell.is_empty() || stands_for_number(cell))
        };
        let cells = || row.cells().take(row.len()).enumerate().filter(|(_, cell)| !cell.is_empty());
        !row.filled().any(is_numeric)
            && cells().all(|(column, cell)| {
                is_annotation(cell) || (is_unit(cell) && holds_numbers(column))
            })
            && cells().any(|(column, _)| holds_numbers(column))
    }

    /// The usual width, less the columns at the end that are always empty.
    fn used_width(&self) -> usize {
        let usual = self.rows.iter().filter(|row| row.len() == self.width);
        let used = |row: &Row| {
            row.cells()
                .take(self.width)
                .enumerate()
                .filter(|(_, cell)| !cell.is_empty())
                .last()
                .map(|(last, _)| last + 1)
        };
        usual.filter_map(used).max().unwrap_or(0)
    }

    fn table(&self) -> &[Row] {
        &self.rows[self.first..]
    }

    /// Whether this is more than one column in which the separator happens to occur.
    fn is_plausible(&self, text: &str, mark: Option<Mark>) -> bool {
        let Some(first) = self.table().first().filter(|_| self.width > 1) else { return false };
        let has_lone_header = self.first > 0
            && self.rows[self.first - 1].len() == 1
            && first.filled().any(is_numeric);
        let is_one_number = |row: &Row| is_numeric(text[row.start..row.end].trim());
        let has_numbers = || self.table().iter().flat_map(Row::filled).any(is_numeric);
        match self.separator {
            Separator::Sign(b',') => {
                let is_uneven = self.table().iter().any(|row| row.len() != self.width);
                let may_be_decimals = has_lone_header || is_uneven || mark == Some(Mark::Comma);
                !(may_be_decimals && self.table().iter().all(is_one_number))
            }
            Separator::Spaces if has_lone_header => {
                first.filled().all(is_numeric) && !self.table().iter().all(is_one_number)
            }
            Separator::Spaces => has_numbers() && !self.table()[1..].iter().all(is_one_number),
            _ => true,
        }
    }

    /// The share of rows that have the usual width, then the share of cells that are numbers.
    fn score(&self) -> (f64, f64) {
        let (table, used) = (self.table(), self.used_width());
        let even = table.iter().filter(|row| (used..=self.width).contains(&row.len())).count();
        let cells = || table.iter().flat_map(Row::filled);
        let numbers = cells().filter(|cell| is_numeric(cell)).count();
        // A few rows at the end of many are no table.
        let counted = table.len().max(self.rows.len().saturating_sub(MOST_TITLE_ROWS));
        (even as f64 / counted as f64, numbers as f64 / cells().count() as f64)
    }

    fn into_layout(self, text: &str) -> Layout {
        let (separator, mut header) = (self.separator, Vec::new());
        let Some(first) = self.table().first() else {
            return Layout { separator, width: 0, least_width: 0, header, data_start: text.len() };
        };
        if is_all_numbers(first) {
            let least_width = self.used_width();
            return Layout {
                separator,
                width: self.width,
                least_width,
                header,
                data_start: first.start,
            };
        }
        let mut taken: FxHashSet<String> = first.filled().map(String::from).collect();
        let mut counts = FxHashMap::default();
        for name in first.cells().take(first.len()) {
            let count = counts.entry(name).and_modify(|count| *count += 1).or_insert(1);
            let mut others = (*count..).map(|number| format!("{name}_{number}"));
            let renamed = (*count > 1 && !name.is_empty())
                .then(|| others.find(|other| taken.insert(other.clone())));
            header.push(renamed.flatten().unwrap_or_else(|| name.to_owned()));
        }
        let least_width =
            header.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let units = self.table().get(1).filter(|_| self.are_units(self.first + 1));
        let data_start = units.unwrap_or(first).end;
        Layout { separator, width: header.len(), least_width, header, data_start }
    }
}

fn stands_for_number(cell: &str) -> bool {
    is_numeric(cell) || is_missing(cell)
}

fn is_all_numbers(row: &Row) -> bool {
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
