//! Turning values into text. A [`Style`] holds all that the languages disagree on.

mod float;
mod printable;
mod spec;

use std::fmt::Write;

use dashu_base::BitTest;
pub use float::Notation;
pub use printable::{printable, printable_lines};
use rustc_hash::FxHashSet;
pub use spec::write_by_spec;

use crate::heap::{LARGE_BLOCK, Text};
use crate::{Gc, Heap, Result, Value, View};

/// The depth from which the record of the lists being written may be too large to allocate.
const DEEP_NESTING: usize = 1 << 12;

/// How values are written.
#[derive(Clone, Copy, Debug)]
pub struct Style {
    /// The notation of floats.
    pub floats: Notation,
    /// What opens a list, stands between its elements, and closes it.
    pub list: [&'static str; 3],
    /// What stands for a list inside itself.
    pub cycle: &'static str,
    /// What stands for "no value".
    pub none: &'static str,
    /// Whether a string inside a list has quotes and escapes.
    pub quotes_elements: bool,
    /// Whether a string outside a list has them.
    pub quotes_text: bool,
    /// What stands before and after the name of a built-in function.
    pub builtin: [&'static str; 2],
}

impl Style {
    /// `[1, [2.0, "a"]]`, and a string by itself as it is.
    pub const BRACKETS: Style = Style {
        floats: Notation::Python,
        list: ["[", ", ", "]"],
        cycle: "[...]",
        none: "None",
        quotes_elements: true,
        quotes_text: false,
        builtin: ["<built-in function ", ">"],
    };
    /// `{1, {2, "a"}}`.
    pub const BRACES: Style = Style { list: ["{", ", ", "}"], cycle: "{...}", ..Style::BRACKETS };
    /// `[1, a, +]`: strings and built-in functions as bare words.
    pub const WORDS: Style = Style { quotes_elements: false, builtin: ["", ""], ..Style::BRACKETS };
    /// `1, 2.0, a`: the elements of a list, and of the lists in it, in one row.
    pub const FLAT: Style =
        Style { list: ["", ", ", ""], quotes_elements: false, ..Style::BRACKETS };
    /// `1,2,a`, with nothing for a hole.
    pub const COMMAS: Style = Style {
        floats: Notation::JavaScript,
        list: ["", ",", ""],
        cycle: "",
        none: "",
        quotes_elements: false,
        ..Style::BRACKETS
    };
}

/// A user's text as a message shows it: in backquotes, on one line, and cut short if it is long.
pub fn excerpt(text: &str) -> String {
    const LONGEST: usize = 40;
    if text.is_empty() {
        return "the empty text".to_owned();
    }
    let shown: String = text.chars().take_while(|c| !c.is_control()).take(LONGEST).collect();
    format!("`{shown}{}`", if shown.len() < text.len() { "..." } else { "" })
}

/// A number as a message shows it; `None` for any other value.
pub fn number(value: Value) -> Option<String> {
    const LONGEST: usize = 40;
    crate::TagSet::NUMBER.contains(value.tag()).then(|| {
        let mut text = String::new();
        write_atom(&mut text, value, &Style::BRACKETS, false);
        if text.len() > LONGEST { format!("{}...", &text[..LONGEST]) } else { text }
    })
}

/// The advice for an operand that is a built-in function, whose name was likely meant for a variable.
pub fn unassigned_name(operands: &[Value], first_value: &str) -> Option<String> {
    let builtin = operands.iter().find_map(|operand| operand.as_builtin())?;
    let name = &builtin.name;
    Some(format!(
        "`{name}` is the built-in function; for a variable of that name, start with `{name} = {first_value}`"
    ))
}

/// A value's text, as a string in the heap.
pub fn to_text(heap: &mut Heap, value: Value, style: &Style) -> Result<Gc<Text>> {
    match (value.as_text(), value.as_int()) {
        (Some(text), _) if !style.quotes_text => Ok(text),
        (_, Some(number)) => heap.text(itoa::Buffer::new().format(number)),
        _ => heap.text(&to_string(heap, value, style)?),
    }
}

/// A value's text. Fails if there is no memory for it.
pub fn to_string(heap: &Heap, value: Value, style: &Style) -> Result<String> {
    let mut out = String::new();
    write(&mut out, heap, value, style)?;
    Ok(out)
}

/// Appends a value's text. It does not recurse, so lists may be nested to any depth.
pub fn write(out: &mut String, heap: &Heap, value: Value, style: &Style) -> Result<()> {
    let mut unfinished: Vec<Container> = Vec::new();
    let mut entered = FxHashSet::default();
    let mut next = Some(value);
    loop {
        let is_long = next.and_then(Value::as_text).is_some_and(|text| text.len() >= LARGE_BLOCK);
        if is_long || out.len() >= LARGE_BLOCK {
            make_room(out, heap, next, style.quotes_text || !unfinished.is_empty())?;
        }
        let (style, is_quoted) = match unfinished.last() {
            Some(container) => (container.style, container.style.quotes_elements),
            None => (style, style.quotes_text),
        };
        match next.map(|value| (value, Container::of(value, style))) {
            Some((_, Some(container))) if entered.insert(container.value) => {
                out.push_str(container.marks()[0]);
                unfinished.push(container);
                if unfinished.len() >= DEEP_NESTING {
                    unfinished.try_reserve(1)?;
                    entered.try_reserve(1)?;
                }
            }
            Some((value, Some(_))) if value.as_dict().is_some() => out.push_str("{...}"),
            Some((_, Some(_))) => out.push_str(style.cycle),
            Some((atom, None)) => write_atom(out, atom, style, is_quoted),
            None => {
                let container = unfinished.pop().expect("only a container runs out");
                entered.remove(&container.value);
                out.push_str(container.marks()[2]);
            }
        }
        let Some(container) = unfinished.last_mut() else {
            return Ok(());
        };
        if out.len() > heap.limit() {
            return Err(crate::FaultKind::OutOfMemory.into());
        }
        next = container.advance(out);
    }
}

/// A list or a dictionary that is being written.
struct Container<'a> {
    value: Value,
    style: &'a Style,
    position: usize,
    /// The value of the key that was just written.
    pending: Option<Value>,
}

impl<'a> Container<'a> {
    /// All that is in a dictionary has its brackets and quotes.
    fn of(value: Value, style: &'a Style) -> Option<Container<'a>> {
        let style = value.as_list().map(|_| style).or(value.as_dict().map(|_| &Style::BRACKETS))?;
        Some(Container { value, style, position: 0, pending: None })
    }

    fn marks(&self) -> [&'static str; 3] {
        if self.value.as_dict().is_some() { ["{", ", ", "}"] } else { self.style.list }
    }

    /// Gives its next part, and writes what stands before that.
    fn advance(&mut self, out: &mut String) -> Option<Value> {
        if self.pending.is_some() {
            out.push_str(": ");
            return self.pending.take();
        }
        let (after, part) = match self.value.as_dict() {
            Some(dict) => {
                let (after, key, value) = dict.entry_from(self.position)?;
                self.pending = Some(value);
                (after, key)
            }
            None => (self.position + 1, self.value.as_list()?.get(self.position)?),
        };
        if std::mem::replace(&mut self.position, after) > 0 {
            out.push_str(self.marks()[1]);
        }
        Some(part)
    }
}

/// Grows a long text for the value that comes next, in a way that can fail.
#[cold]
#[inline(never)]
fn make_room(out: &mut String, heap: &Heap, next: Option<Value>, may_escape: bool) -> Result<()> {
    /// Enough for a short number, the punctuation around it, and what a caller adds at the end.
    const MARGIN: usize = 1024;
    let bytes = match next.map(Value::view) {
        Some(View::Text(text)) => {
            let escapes = |character| usize::from(may_escape && escape(character).is_some());
            match text.as_ascii() {
                Some(ascii) if !may_escape => ascii.len(),
                _ => text.chars().map(|each| each.len_utf8() + escapes(each)).sum(),
            }
        }
        Some(View::Big(number)) => number.bit_len() / 3,
        Some(View::Decimal(number)) => number.0.magnitude.bit_len() / 3 + number.0.scale as usize,
        _ => 0,
    };
    let needed = out.len() + bytes + MARGIN;
    if needed > out.capacity() {
        let capacity = needed.max(2 * out.capacity());
        heap.check_working_space(capacity)?;
        out.try_reserve_exact(capacity - out.len())?;
    }
    Ok(())
}

fn write_atom(out: &mut String, value: Value, style: &Style, is_quoted: bool) {
    let written = match value.view() {
        View::Unset | View::None | View::Cell(_) | View::List(_) | View::Dict(_) => {
            out.write_str(style.none)
        }
        View::Bool(truth) => write!(out, "{truth}"),
        View::Int(number) => out.write_str(itoa::Buffer::new().format(number)),
        View::Float(number) => return float::write_float(out, number, style.floats),
        View::Big(number) => write!(out, "{}", ***number),
        View::Decimal(number) => write!(out, "{}", **number),
        View::Text(text) if is_quoted => return write_quoted(out, &text),
        View::Text(text) => write!(out, "{}", *text),
        View::Closure(closure) => write!(out, "<function {}>", *closure.name),
        View::Builtin(builtin) => {
            write!(out, "{}{}{}", style.builtin[0], builtin.name, style.builtin[1])
        }
    };
    written.expect("a string takes any text");
}

fn write_quoted(out: &mut String, text: &Text) {
    out.push('"');
    for character in text.chars() {
        match escape(character) {
            Some(letter) => out.extend(['\\', letter]),
            None => out.push(character),
        }
    }
    out.push('"');
}

/// What follows a backslash to stand for a character between quotes, if it needs that.
fn escape(character: char) -> Option<char> {
    match character {
        '"' | '\\' => Some(character),
        '\n' => Some('n'),
        '\t' => Some('t'),
        _ => None,
    }
}
