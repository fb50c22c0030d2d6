//! Cuts a table's text into rows of cells.

use csv::{Reader, ReaderBuilder, StringRecord};

use super::words::is_missing;

/// What stands between cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Separator {
    Sign(u8),
    /// Any run of spaces or tabs.
    Spaces,
    /// Two spaces or more, so that a cell may hold one.
    WideSpaces,
    /// The table has one column.
    Nothing,
}

impl Separator {
    pub fn is_sign(self) -> bool {
        matches!(self, Separator::Sign(_))
    }

    pub fn is_comma(self) -> bool {
        self == Separator::Sign(b',')
    }

    pub fn noun(self) -> &'static str {
        match self {
            Separator::Sign(b',') => "a comma",
            Separator::Sign(b';') => "a semicolon",
            Separator::Sign(b'\t') => "a tab",
            Separator::Sign(_) => "the separator",
            _ => "a space",
        }
    }
}

#[derive(Clone, Default)]
pub struct Row {
    record: StringRecord,
    /// Where it lies in the text.
    pub start: usize,
    pub end: usize,
}

impl Row {
    pub fn len(&self) -> usize {
        self.record.len()
    }

    /// Its cells without the space around them, and then empty ones without end.
    pub fn cells(&self) -> impl Iterator<Item = &str> {
        self.record.iter().map(bare).chain(std::iter::repeat(""))
    }

    pub fn cell(&self, column: usize) -> &str {
        self.record.get(column).map_or("", bare)
    }

    /// The cells that are not empty, each with its column.
    pub fn filled_columns(&self) -> impl Iterator<Item = (usize, &str)> {
        self.record.iter().map(bare).enumerate().filter(|(_, cell)| !cell.is_empty())
    }

    /// The cells that are not empty.
    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.filled_columns().map(|(_, cell)| cell)
    }

    /// Whether it is empty, or only a rule of dashes under a header, or a fence of Markdown.
    pub fn is_blank(&self) -> bool {
        let is_rule =
            |cell: &str| cell.len() > 1 && cell.bytes().all(|byte| b"-=:".contains(&byte));
        self.filled().all(|cell| is_rule(cell) || cell.starts_with("```"))
    }

    /// Whether it is a `#` line. In a row that fits the table, `#7` and `#ff0000` are data.
    pub fn is_remark(&self, fits: bool) -> bool {
        let first = self.record.get(0).unwrap_or_default().trim_start();
        first.starts_with('#') && (!fits || first.starts_with("# ")) && !is_missing(first)
    }
}

/// A quote after a space is no quote to the reader, nor is the formula that keeps a code's zeros.
fn bare(cell: &str) -> &str {
    let inner = cell
        .strip_prefix([' ', '='])
        .and_then(|rest| rest.trim().strip_prefix('"')?.strip_suffix('"'));
    inner.unwrap_or(cell).trim()
}

pub struct Rows<'a> {
    text: &'a str,
    reader: Reader<&'a [u8]>,
    /// Where the reader started, and where the next row does.
    origin: usize,
    position: usize,
    separator: Separator,
    /// The cells to expect, or 0. A row of aligned cells is cut the way that gives so many.
    width: usize,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, origin: usize, separator: Separator, width: usize) -> Rows<'a> {
        // Text has no zero bytes.
        let sign = if let Separator::Sign(sign) = separator { sign } else { 0 };
        let mut builder = ReaderBuilder::new();
        let reader = builder
            .has_headers(false)
            .flexible(true)
            .delimiter(sign)
            .from_reader(&text.as_bytes()[origin..]);
        Rows { text, reader, origin, position: origin, separator, width }
    }

    /// Reads the next row that is not an empty line, and says whether there was one.
    pub fn read(&mut self, row: &mut Row) -> bool {
        let rest = self.text[self.position..].trim_start_matches('\n');
        row.start = self.text.len() - rest.len();
        if let Separator::Spaces | Separator::WideSpaces = self.separator {
            let line = rest.split('\n').next().unwrap_or_default();
            let is_wide = self.separator == Separator::WideSpaces;
            cut_at_spaces(line, is_wide, &mut row.record);
            for is_wide in [!is_wide, is_wide] {
                if self.width > 0 && row.len() != self.width {
                    cut_at_spaces(line, is_wide, &mut row.record);
                }
            }
            self.position = row.start + line.len();
        } else if self.reader.read_record(&mut row.record).unwrap_or(false) {
            self.position = self.origin + self.reader.position().byte() as usize;
            if let Separator::Sign(sign) = self.separator
                && row.record.iter().any(opens_quote)
            {
                row.record = rejoined(&row.record, sign.into());
            }
        } else {
            return false;
        }
        row.end = self.position;
        !rest.is_empty()
    }

    /// Whether a row's last cell has taken in the rest of the text.
    pub fn has_open_quote(&self, row: &Row) -> bool {
        row.end == self.text.len()
            && row.record.iter().next_back().is_some_and(|last| last.contains('\n'))
            && self.text[row.start..].matches('"').count() % 2 == 1
    }
}

/// Whether a cell is the start of a quoted one after a space, which the reader has cut up.
fn opens_quote(cell: &str) -> bool {
    cell.starts_with(' ') && cell.trim().strip_prefix('"').is_some_and(|rest| !rest.ends_with('"'))
}

fn rejoined(record: &StringRecord, sign: char) -> StringRecord {
    let mut cells: Vec<String> = Vec::new();
    for part in record {
        match cells.last_mut().filter(|last| opens_quote(last)) {
            Some(open) => open.extend([sign].into_iter().chain(part.chars())),
            None => cells.push(part.to_owned()),
        }
    }
    cells.into()
}

fn cut_at_spaces(line: &str, is_wide: bool, record: &mut StringRecord) {
    record.clear();
    let mut rest = line.trim_matches([' ', '\t']);
    while !rest.is_empty() {
        let quoted = rest.strip_prefix('"').and_then(|inside| inside.split_once('"'));
        let is_whole = |(_, after): &(&str, &str)| {
            !is_wide || after.is_empty() || after.starts_with("  ") || after.starts_with('\t')
        };
        let (cell, after) = quoted.filter(is_whole).unwrap_or_else(|| {
            let bytes = rest.as_bytes();
            let is_gap = |&at: &usize| match bytes[at] {
                b' ' => !is_wide || matches!(bytes.get(at + 1), Some(b' ' | b'\t')),
                byte => byte == b'\t',
            };
            rest.split_at((0..bytes.len()).find(is_gap).unwrap_or(bytes.len()))
        });
        record.push_field(cell);
        rest = after.trim_start_matches([' ', '\t']);
    }
}
