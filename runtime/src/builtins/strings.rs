//! The library's functions of strings, with Python's results.

use super::sequences::elements;
use super::string;
use crate::format::{self, Style};
use crate::heap::{LARGE_BLOCK, Text};
use crate::{Effect, Fault, Gc, Heap, Operation, Result, Runtime, Tag, TagSet, Value};

const TEXT: TagSet = TagSet::of(&[Tag::Text]);

/// A value's text in a format of Python's.
pub static FORMAT: Operation = Operation {
    name: "format",
    arity: (2, 2),
    returns: TEXT,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let Some(spec) = arguments[1].as_text() else {
            let message = format!("a format is a string, not {}", arguments[1].noun());
            return Err(Fault::with_help(message, "the value comes first: `format(x, \".2f\")`"));
        };
        let Runtime { heap, scratch, .. } = runtime;
        scratch.clear();
        let written = format::write_by_spec(scratch, heap, arguments[0], &spec.to_str());
        let text = written.and_then(|()| heap.text(scratch));
        if scratch.capacity() >= LARGE_BLOCK {
            *scratch = String::new();
        }
        Ok(text?.into())
    },
};

/// A new list of a string's words, or of its parts between a separator.
pub static SPLIT: Operation = Operation {
    name: "split",
    arity: (1, 2),
    returns: TagSet::of(&[Tag::List]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let text = string("split", arguments[0])?;
        let heap = &mut runtime.heap;
        match arguments.get(1).filter(|separator| **separator != Value::NONE) {
            None => words(heap, &text),
            Some(&separator) => match &*string("split", separator)?.to_str() {
                "" => Err(Fault::with_help(
                    "the separator of `split` is empty",
                    "`fr c in s tn c` gives the list of a string's characters",
                )),
                separator => list_of(heap, 0, text.to_str().split(separator), Heap::text),
            },
        }
    },
};

/// A string without the space at its ends, or without the characters of a second.
pub static STRIP: Operation = Operation {
    name: "strip",
    arity: (1, 2),
    returns: TEXT,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let unwanted =
            arguments.get(1).map(|&characters| string("strip", characters)).transpose()?;
        let is_unwanted = |character| match unwanted {
            Some(unwanted) => unwanted.chars().any(|each| each == character),
            None => is_space(character),
        };
        Ok(runtime
            .heap
            .text(string("strip", arguments[0])?.to_str().trim_matches(is_unwanted))?
            .into())
    },
};

/// A string in upper case.
pub static UPPER: Operation = Operation {
    name: "upper",
    arity: (1, 1),
    returns: TEXT,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        Ok(runtime.heap.text(&string("upper", arguments[0])?.to_str().to_uppercase())?.into())
    },
};

/// A string in lower case.
pub static LOWER: Operation = Operation {
    name: "lower",
    arity: (1, 1),
    returns: TEXT,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        Ok(runtime.heap.text(&string("lower", arguments[0])?.to_str().to_lowercase())?.into())
    },
};

/// A string with a third in place of each occurrence of a second.
pub static REPLACE: Operation = Operation {
    name: "replace",
    arity: (3, 3),
    returns: TEXT,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let [text, old, new] = [0, 1, 2].map(|at| string("replace", arguments[at]));
        replaced(&mut runtime.heap, &*text?, &*old?, &*new?)
    },
};

/// A list's elements in [`Style::FLAT`], with a separator between them.
pub static JOIN: Operation = Operation {
    name: "join",
    arity: (2, 2),
    returns: TEXT,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let Some(separator) = arguments[1].as_text() else {
            let message = format!("a separator is a string, not {}", arguments[1].noun());
            return Err(Fault::with_help(message, "the list comes first: `join(words, \", \")`"));
        };
        let parts = elements(&mut runtime.heap, "join", arguments[0])?;
        let (mut text, separator) = (String::new(), separator.to_str());
        for (index, part) in parts.iter().enumerate() {
            let gap = if index > 0 { &*separator } else { "" };
            text.try_reserve(gap.len())?;
            text.push_str(gap);
            match part.as_text().as_ref().and_then(|part| part.as_ascii()) {
                Some(ascii) => text.try_reserve(ascii.len()).map(|()| text.push_str(ascii))?,
                None => format::write(&mut text, &runtime.heap, part, &Style::FLAT)?,
            }
            // A character may take four bytes here, and one in the heap.
            runtime.heap.check_room(text.len() / 4)?;
        }
        Ok(runtime.heap.text(&text)?.into())
    },
};

/// Python also counts the four separators of ASCII.
fn is_space(character: char) -> bool {
    character.is_whitespace() || ('\x1c'..='\x1f').contains(&character)
}

fn words(heap: &mut Heap, text: &Text) -> Result<Value> {
    let Some(narrow) = text.as_latin1() else {
        let text = text.to_str();
        return list_of(heap, 0, text.split(is_space).filter(|word| !word.is_empty()), Heap::text);
    };
    let is_gap = |byte: &u8| matches!(byte, 0x09..=0x0d | 0x1c..=0x20 | 0x85 | 0xa0);
    // Most strings that are split are lines, whose words then need one allocation.
    let expected = narrow.iter().take(256).map(|byte| u16::from(*byte == b' ')).sum::<u16>() + 1;
    let words = narrow.split(is_gap).filter(|word| !word.is_empty());
    list_of(heap, expected.into(), words, Heap::latin1_text)
}

fn list_of<Part>(
    heap: &mut Heap,
    expected: usize,
    parts: impl Iterator<Item = Part>,
    make: impl Fn(&mut Heap, Part) -> Result<Gc<Text>>,
) -> Result<Value> {
    let list = heap.list_with_room(expected)?;
    for part in parts {
        let part = make(heap, part)?;
        list.push(heap, part.into())?;
        heap.check_growth(list.len())?;
    }
    Ok(list.into())
}

fn replaced(heap: &mut Heap, text: &Text, old: &Text, new: &Text) -> Result<Value> {
    let (text, old, new) = (text.to_str(), old.to_str(), new.to_str());
    if text.len().saturating_mul(new.len()) >= LARGE_BLOCK {
        let added = text.matches(&*old).count().saturating_mul(new.len().saturating_sub(old.len()));
        heap.check_room(added)?;
        heap.check_working_space(2 * (text.len() + added))?;
    }
    Ok(heap.text(&text.replace(&*old, &new))?.into())
}
