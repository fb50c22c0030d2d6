//! Python's language of formats, as in `format(x, ">8.2f")`:
//! `[[fill]align][sign][z][#][0][width][grouping][.precision][type]`.

use std::fmt::Write;

use dashu_base::UnsignedAbs;
use dashu_int::IBig;

use super::float::{Notation, write_float};
use super::{Style, excerpt};
use crate::heap::LARGE_BLOCK;
use crate::number::{integer, scaled_to_whole};
use crate::{Fault, Heap, Result, Value, View};

/// No float has more digits than this, before or after its point.
const MOST_DIGITS: usize = 1100;

#[derive(Default)]
struct Spec {
    fill: Option<char>,
    align: Option<char>,
    sign: Option<char>,
    drops_negative_zero: bool,
    is_alternate: bool,
    pads_with_zeros: bool,
    width: usize,
    grouping: Option<char>,
    precision: Option<usize>,
    kind: Option<char>,
}

/// Appends a value's text as a spec describes it.
pub fn write_by_spec(out: &mut String, heap: &Heap, value: Value, text: &str) -> Result<()> {
    if text.is_empty() {
        return super::write(out, heap, value, &Style::BRACKETS);
    }
    let spec = Spec::parse(text).ok_or_else(|| unreadable(text))?;
    let precision = spec.precision.filter(|_| value.as_text().is_none()).unwrap_or(0);
    let bytes = spec.width.saturating_add(precision).saturating_mul(size_of::<char>());
    if bytes >= LARGE_BLOCK {
        heap.check_room(bytes)?;
        heap.check_working_space(bytes)?;
    }
    let (start, is_of_floats) = (out.len(), spec.kind.is_some_and(|kind| "eEfFgG%".contains(kind)));
    let layout = match value.view() {
        View::Text(content) => spec.write_text(out, content.chars()),
        View::Float(number) => spec.write_float(out, number),
        View::Int(number) if is_of_floats => spec.write_float(out, number as f64),
        View::Big(number) if is_of_floats => spec.write_float(out, integer::to_float(&number)?),
        View::Int(number) => spec.write_integer(out, &number.into()),
        View::Big(number) => spec.write_integer(out, &number),
        _ => None,
    };
    spec.pad(out, start, layout.ok_or_else(|| unsuited(text, &spec, value))?);
    Ok(())
}

/// Where padding and separators go in what was just written.
struct Layout {
    default_align: char,
    /// The stretch of the digits before any point.
    digits: std::ops::Range<usize>,
    group_size: usize,
}

impl Spec {
    fn parse(text: &str) -> Option<Spec> {
        let (mut spec, mut ahead) = (Spec::default(), text.chars());
        let rest = &mut { text };
        if let (fill, Some('<' | '>' | '^' | '=')) = (ahead.next()?, ahead.next()) {
            (spec.fill, *rest) = (Some(fill), &text[fill.len_utf8()..]);
        }
        spec.align = take(rest, b"<>^=");
        spec.sign = take(rest, b"+- ");
        spec.drops_negative_zero = take(rest, b"z").is_some();
        spec.is_alternate = take(rest, b"#").is_some();
        spec.pads_with_zeros = spec.fill.is_none() && take(rest, b"0").is_some();
        spec.width = take_count(rest).unwrap_or(0);
        spec.grouping = take(rest, b",_");
        if take(rest, b".").is_some() {
            spec.precision = Some(take_count(rest)?);
        }
        spec.kind = take(rest, b"sbcdoxXneEfFgG%");
        let has_bad_grouping = spec.grouping.is_some() && matches!(spec.kind, Some('n' | 'c'));
        (rest.is_empty() && !has_bad_grouping).then_some(spec)
    }

    fn write_text(&self, out: &mut String, content: impl Iterator<Item = char>) -> Option<Layout> {
        let is_for_numbers = self.sign.or(self.grouping).is_some()
            || self.drops_negative_zero
            || self.is_alternate
            || self.align == Some('=');
        if is_for_numbers || !matches!(self.kind, None | Some('s')) {
            return None;
        }
        out.extend(content.take(self.precision.unwrap_or(usize::MAX)));
        Some(Layout { default_align: '<', digits: 0..0, group_size: 3 })
    }

    fn write_integer(&self, out: &mut String, number: &IBig) -> Option<Layout> {
        if self.precision.is_some() || self.drops_negative_zero {
            return None;
        }
        let (radix, prefix) = match self.kind {
            None | Some('d' | 'n') => (10, ""),
            Some('c') if self.sign.is_none() && !self.is_alternate => {
                let start = out.len();
                out.push(char::from_u32(number.try_into().ok()?)?);
                return Some(self.number_layout(start..out.len(), 3));
            }
            _ if self.grouping == Some(',') => return None,
            Some('b') => (2, "0b"),
            Some('o') => (8, "0o"),
            Some('x') => (16, "0x"),
            Some('X') => (16, "0X"),
            _ => return None,
        };
        self.write_sign(out, *number < IBig::ZERO);
        out.push_str(if self.is_alternate { prefix } else { "" });
        let start = out.len();
        match u64::try_from(number.unsigned_abs()) {
            Ok(small) if radix == 10 => out.push_str(itoa::Buffer::new().format(small)),
            _ => write!(out, "{}", number.unsigned_abs().in_radix(radix)).ok()?,
        }
        if self.kind == Some('X') {
            out[start..].make_ascii_uppercase();
        }
        Some(self.number_layout(start..out.len(), if radix == 10 { 3 } else { 4 }))
    }

    fn write_float(&self, out: &mut String, number: f64) -> Option<Layout> {
        let kind = self.kind.map(|kind| kind.to_ascii_lowercase());
        let magnitude = number.abs() * if kind == Some('%') { 100.0 } else { 1.0 };
        let sign_at = out.len();
        self.write_sign(out, number.is_sign_negative() && !number.is_nan());
        let (mut start, precision) = (out.len(), self.precision.unwrap_or(6));
        match kind {
            Some('s' | 'b' | 'c' | 'd' | 'o' | 'x') => return None,
            _ if !magnitude.is_finite() => write_float(out, magnitude, Notation::Python),
            Some('f' | '%') => write_fixed(out, magnitude, precision),
            Some('e') => write_scientific(out, magnitude, precision),
            None if self.precision.is_none() => write_float(out, magnitude, Notation::Python),
            _ => self.write_general(out, magnitude, precision.max(1)),
        }
        let whole_digits = out[start..].bytes().take_while(u8::is_ascii_digit).count();
        if self.is_alternate && whole_digits > 0 && !out[start..].contains('.') {
            out.insert(start + whole_digits, '.');
        }
        let is_zero =
            || out[start..].bytes().take_while(|&c| c != b'e').all(|c| b"0.".contains(&c));
        if self.drops_negative_zero && is_zero() {
            let digits = out.split_off(start);
            out.truncate(sign_at);
            self.write_sign(out, false);
            start = out.len();
            out.push_str(&digits);
        }
        if kind != self.kind {
            out[start..].make_ascii_uppercase();
        }
        out.extend(kind.filter(|&kind| kind == '%'));
        Some(self.number_layout(start..start + whole_digits, 3))
    }

    /// So many significant digits, with an exponent only if the number is large or small.
    fn write_general(&self, out: &mut String, magnitude: f64, digits: usize) {
        let (start, keeps_a_place) = (out.len(), self.kind.is_none());
        write_scientific(out, magnitude, digits - 1);
        let mut suffix = out.split_off(out.rfind('e').unwrap_or(start));
        let exponent: i64 = suffix[1..].parse().unwrap_or(0);
        if (-4..digits as i64 - i64::from(keeps_a_place)).contains(&exponent) {
            out.truncate(start);
            write_fixed(out, magnitude, (digits as i64 - 1 - exponent) as usize);
            suffix.clear();
        }
        if !self.is_alternate && out[start..].contains('.') {
            out.truncate(out.trim_end_matches('0').trim_end_matches('.').len());
        }
        let looks_whole = keeps_a_place && suffix.is_empty() && !out[start..].contains('.');
        out.push_str(if looks_whole { ".0" } else { &suffix });
    }

    fn write_sign(&self, out: &mut String, is_negative: bool) {
        out.extend(if is_negative { Some('-') } else { self.sign.filter(|&sign| sign != '-') });
    }

    fn number_layout(&self, digits: std::ops::Range<usize>, group_size: usize) -> Layout {
        Layout { default_align: if self.pads_with_zeros { '=' } else { '>' }, digits, group_size }
    }

    /// Groups the digits of what was written from `start` on, and fills it up to the width.
    fn pad(&self, out: &mut String, start: usize, layout: Layout) {
        let fill = self.fill.unwrap_or(if self.pads_with_zeros { '0' } else { ' ' });
        let (align, digits) = (self.align.unwrap_or(layout.default_align), layout.digits);
        if let Some(separator) = self.grouping.filter(|_| !digits.is_empty()) {
            // Zeros that fill a number are grouped with its digits.
            let others = out.len() - start - digits.len();
            let least =
                if (fill, align) == ('0', '=') { self.width.saturating_sub(others) } else { 0 };
            let grouped = grouped(&out[digits.clone()], separator, layout.group_size, least);
            out.replace_range(digits.clone(), &grouped);
        }
        let written = &out[start..];
        let len = if written.is_ascii() { written.len() } else { written.chars().count() };
        let missing = self.width.saturating_sub(len);
        let (at, before) = match align {
            '<' => (start, 0),
            '^' => (start, missing / 2),
            '=' => (digits.start, missing),
            _ => (start, missing),
        };
        const SPACES: &str = "                                ";
        match SPACES.get(..before) {
            Some("") => {}
            Some(spaces) if fill == ' ' => out.insert_str(at, spaces),
            _ => out.insert_str(at, &fill.to_string().repeat(before)),
        }
        out.extend(std::iter::repeat_n(fill, missing - before));
    }
}

fn take(rest: &mut &str, among: &[u8]) -> Option<char> {
    let first = rest.bytes().next().filter(|first| among.contains(first))?;
    *rest = &rest[1..];
    Some(first.into())
}

#[inline]
fn take_count(rest: &mut &str) -> Option<usize> {
    let (digits, after) = rest.split_at(rest.bytes().take_while(u8::is_ascii_digit).count());
    *rest = after;
    let append = |count: usize, digit| count.saturating_mul(10).saturating_add(digit);
    digits.bytes().map(|digit| usize::from(digit - b'0')).reduce(append)
}

/// Digits with a separator between groups, after as many zeros as make it `least` long.
fn grouped(digits: &str, separator: char, size: usize, least: usize) -> String {
    let (mut rest, mut reversed) = (digits.chars(), String::new());
    while !rest.as_str().is_empty() || reversed.len() < least {
        if reversed.len() % (size + 1) == size {
            reversed.push(separator);
        }
        reversed.push(rest.next_back().unwrap_or('0'));
    }
    reversed.chars().rev().collect()
}

fn write_fixed(out: &mut String, magnitude: f64, places: usize) {
    if let Some((units, _)) = scaled_to_whole(magnitude, places) {
        let mut buffer = itoa::Buffer::new();
        let digits = buffer.format(units as u64);
        let (whole, fraction) = digits.split_at(digits.len().saturating_sub(places));
        out.push_str(if whole.is_empty() { "0" } else { whole });
        out.extend((places > 0).then_some('.'));
        out.extend(std::iter::repeat_n('0', places - fraction.len()));
        return out.push_str(fraction);
    }
    write!(out, "{magnitude:.*}", places.min(MOST_DIGITS)).expect("a string takes any text");
    out.extend(std::iter::repeat_n('0', places.saturating_sub(MOST_DIGITS)));
}

fn write_scientific(out: &mut String, magnitude: f64, places: usize) {
    let text = format!("{magnitude:.*e}", places.min(MOST_DIGITS));
    let (mantissa, exponent) = text.split_once('e').expect("this notation has an exponent");
    out.push_str(mantissa);
    out.extend(std::iter::repeat_n('0', places.saturating_sub(MOST_DIGITS)));
    write!(out, "e{:+03}", exponent.parse().unwrap_or(0)).expect("a string takes any text");
}

#[cold]
fn unreadable(text: &str) -> Fault {
    let help = "write only what follows Python's colon, such as \".2f\", \">8\" or \",\"";
    Fault::with_help(format!("{} is not a format", excerpt(text)), help)
}

#[cold]
fn unsuited(text: &str, spec: &Spec, value: Value) -> Fault {
    let noun = if value == Value::NONE { "`None`" } else { value.tag().noun() };
    let message = format!("the format {} does not suit {noun}", excerpt(text));
    let help = match value.view() {
        _ if value == Value::NONE => {
            "an empty cell of a table is `None`: test for `x == None` first"
        }
        View::Float(_) => "a float takes `f`, `e`, `g` or `%`; \".0f\" shows no fraction",
        View::Int(_) | View::Big(_) if spec.precision.is_some() => "for places, end it with `f`",
        View::Int(_) | View::Big(_) => return Fault::error(message),
        View::Text(_) => {
            "a string takes a width and a side, as in \">8\"; `float(s)` reads a number"
        }
        _ => "the value comes first, and is a number or a string: `format(x, \".2f\")`",
    };
    Fault::with_help(message, help)
}
