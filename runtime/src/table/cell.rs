//! The numbers in a table's cells, with either decimal mark and any marks between thousands.

use std::borrow::Cow;

use crate::number::integer;
use crate::{Heap, Result, Value, digits};

/// A decimal mark. The other one may stand between thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub const BOTH: [Mark; 2] = [Mark::Point, Mark::Comma];

    /// The decimal mark, and the other.
    fn signs(self) -> (char, char) {
        if self == Mark::Point { ('.', ',') } else { (',', '.') }
    }
}

/// How a cell can be read.
pub struct Readings {
    /// Under each mark.
    pub is_number: [bool; 2],
    /// Whether it is a number under both, and not the same one.
    pub depends_on_mark: bool,
}

impl Readings {
    pub fn of(cell: &str) -> Readings {
        let cell = plain_spelling(cell);
        let is_number = Mark::BOTH.map(|mark| is_number(&cell, mark));
        Readings { is_number, depends_on_mark: is_number == [true; 2] && cell.contains(['.', ',']) }
    }
}

/// Whether a cell is a number under some mark.
pub fn is_numeric(cell: &str) -> bool {
    Readings::of(cell).is_number.contains(&true)
}

/// The value of a cell that is empty, or a number under this mark. `plain` is room to work in.
pub fn number(heap: &mut Heap, cell: &str, mark: Mark, plain: &mut String) -> Result<Value> {
    if let Ok(small) = cell.parse() {
        return Ok(Value::int(small));
    }
    if mark == Mark::Point
        && cell.contains('.')
        && let Ok(float) = cell.parse()
    {
        return Ok(Value::float(float));
    }
    let (decimal, other) = mark.signs();
    plain.clear();
    plain.extend(plain_spelling(cell).chars().filter_map(|character| match character {
        _ if character == decimal => Some('.'),
        'D' => Some('e'),
        _ => (character != other && !GROUP_MARKS.contains(&character)).then_some(character),
    }));
    match integer::parse(plain)? {
        Some(whole) => heap.integer(whole),
        None => Ok(plain.parse().map_or(Value::NONE, Value::float)),
    }
}

/// A cell with ASCII's digits and signs, and with an accountant's `(5)` or `5-` as `-5`.
#[inline]
fn plain_spelling(cell: &str) -> Cow<'_, str> {
    if cell.is_ascii() && !cell.ends_with([')', '-']) {
        return cell.into();
    }
    let ascii_sign = |character| match character {
        '−' | '–' | '－' => '-',
        '＋' => '+',
        '．' => '.',
        '，' => ',',
        _ => character,
    };
    let cell: String = digits::to_ascii(cell).chars().map(ascii_sign).collect();
    let in_brackets = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    let owed = in_brackets.or(cell.strip_suffix('-'));
    let owed = owed.filter(|amount| amount.ends_with(|last: char| last.is_ascii_digit()));
    owed.map(|amount| format!("-{amount}")).unwrap_or(cell).into()
}

/// What may stand between thousands under either mark.
const GROUP_MARKS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];

fn is_number(cell: &str, mark: Mark) -> bool {
    let (decimal, other) = mark.signs();
    let unsigned = cell.strip_prefix(['-', '+']).unwrap_or(cell);
    let (leading, mut rest) = split_digits(unsigned);
    if leading.is_empty() && !rest.starts_with(decimal) {
        return ["nan", "inf", "infinity"].iter().any(|word| word.eq_ignore_ascii_case(rest));
    }
    let is_code = rest.is_empty() && cell.len() > 1 && cell.starts_with('0');
    if let Some(between) =
        rest.chars().next().filter(|next| *next == other || GROUP_MARKS.contains(next))
    {
        // India groups by two before the last three.
        let (mut last, mut sizes) = (leading.len(), 1..=3);
        while let Some((group, after)) =
            rest.strip_prefix(between).map(split_digits).filter(|_| sizes.contains(&last))
        {
            (last, rest, sizes) = (group.len(), after, 2..=3);
        }
        if last != 3 || leading.starts_with('0') {
            return false;
        }
    }
    let (fraction, rest) = rest.strip_prefix(decimal).map_or(("", rest), split_digits);
    // Fortran writes `1.5D+03`.
    let of_fortran = rest.strip_prefix('D').filter(|rest| rest.starts_with(['+', '-']));
    let has_clean_end =
        rest.strip_prefix(['e', 'E']).or(of_fortran).map_or(rest.is_empty(), |exponent| {
            let (digits, after) =
                split_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent));
            !digits.is_empty() && after.is_empty()
        });
    has_clean_end && !is_code && leading.len() + fraction.len() > 0
}

fn split_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cell_is_a_number_under_the_marks_that_suit_it() {
        for (cells, expected) in [
            (&["0", "-12", "1.234", "1,234", "1 234", "1e-3", "NaN", "１２"][..], [true, true]),
            (
                &["1.5", "0.125", "1234.567", "1,234.5", "1,234,567", "12,34,567", ".5"],
                [true, false],
            ),
            (&["1,5", "−0,125", "1.234,5", "1.234.567", "1'234,5", "2,5E+03"], [false, true]),
            (
                &["007", "1.2.3", "01.02.2024", "2024-01-02", "1e", "-", ".", "5%", "1 23"],
                [false, false],
            ),
        ] {
            cells
                .iter()
                .for_each(|cell| assert_eq!(Readings::of(cell).is_number, expected, "{cell}"));
        }
    }
}
