//! Finds how a table is laid out, from its first rows: the separator, the header, and what stands
//! above that.
//!
//! Each separator is tried on a [`Sample`]. The best is the one that gives most rows one number of
//! cells.

use rustc_hash::{FxHashMap, FxHashSet};

use super::cell::{Mark, is_numeric};
use super::rows::{Row, Separator};
use super::sample::{Sample, is_all_numbers};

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
        let candidates = SEPARATORS.into_iter().map(sample).filter(|each| each.is_plausible(mark));
        let best = declared.map(sample).or_else(|| {
            let scored = candidates.map(|each| (each.score(), each));
            scored.reduce(|best, next| if next.0 > best.0 { next } else { best }).map(|best| best.1)
        });
        best.unwrap_or_else(|| sample(Separator::Nothing)).into_layout()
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

impl Sample<'_> {
    /// Whether this is more than one column in which the separator happens to occur.
    fn is_plausible(&self, mark: Option<Mark>) -> bool {
        let Some(first) = self.table().first().filter(|_| self.width > 1) else { return false };
        let has_lone_header = self.first > 0
            && self.rows[self.first - 1].len() == 1
            && first.filled().any(is_numeric);
        let is_one_number = |row: &Row| is_numeric(self.text[row.start..row.end].trim());
        let last = &self.rows[self.rows.len() - 1];
        let is_cut_at_sign =
            |cell: &str| cell.starts_with([',', ';']) || cell.ends_with([',', ';']);
        let is_in_header_and_all_rows = |sign: char| {
            let has_sign = |row: &Row| self.text[row.start..row.end].contains(sign);
            self.first > 0 && self.rows[self.first - 1..].iter().all(has_sign)
        };
        match self.separator {
            Separator::Sign(b',') if [';', '\t'].into_iter().any(is_in_header_and_all_rows) => {
                false
            }
            Separator::Sign(b',') => {
                let is_uneven = self.table().iter().any(|row| row.len() != self.width);
                let may_be_decimals = has_lone_header || is_uneven || mark == Some(Mark::Comma);
                !(may_be_decimals && self.table().iter().all(is_one_number))
            }
            Separator::Spaces | Separator::WideSpaces
                if first.filled().any(is_cut_at_sign) && last.filled().any(is_cut_at_sign) =>
            {
                false
            }
            Separator::Spaces if has_lone_header => {
                first.filled().all(is_numeric) && !self.table().iter().all(is_one_number)
            }
            Separator::Spaces => {
                self.table()
                    .iter()
                    .skip(self.table().len() / 2)
                    .flat_map(Row::filled)
                    .any(is_numeric)
                    && !self.table()[1..].iter().all(is_one_number)
            }
            _ => true,
        }
    }

    /// The rows that fit, then whether the separator is rare in cells, then the share of numbers.
    fn score(&self) -> (usize, bool, f64) {
        let start = self.first.max(self.after_first_blank().unwrap_or(0));
        let (table, used) = (&self.rows[start..], self.used_width());
        let even = table.iter().filter(|row| (used..=self.width).contains(&row.len())).count();
        // Commas and spaces stand in numbers and titles too, so a misfit counts against them.
        let is_rare = matches!(self.separator, Separator::Sign(b'\t' | b';'));
        let misfits = if is_rare { 0 } else { table.len() - even };
        let cells = || table.iter().flat_map(Row::filled);
        let numbers = cells().filter(|cell| is_numeric(cell)).count();
        (even.saturating_sub(misfits), is_rare, numbers as f64 / cells().count() as f64)
    }

    /// R quotes each name, and gives the column of the rows' names none.
    fn has_row_names(&self) -> bool {
        let is_quoted = |row: &Row| self.text[row.start..].starts_with('"');
        let [header, data @ ..] = self.table() else { return false };
        let is_longer = |row: &Row| row.len() == header.len() + 1 && is_quoted(row);
        is_quoted(header) && !data.is_empty() && data.iter().all(is_longer)
    }

    fn into_layout(self) -> Layout {
        let (separator, mut header) = (self.separator, Vec::new());
        let Some(first) = self.table().first() else {
            return Layout {
                separator,
                width: 0,
                least_width: 0,
                header,
                data_start: self.text.len(),
            };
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
        header.extend(self.has_row_names().then(String::new));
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
