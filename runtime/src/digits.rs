//! Numbers typed in other digits than ASCII's, such as the full-width ones of a Japanese keyboard.
//!
//! Whatever reads a number from text takes every decimal digit of Unicode, as Python does. The
//! exception is [`Model::Double`](crate::Model::Double), which follows JavaScript. There such text
//! stays text, and an error about it has to say why.

use std::borrow::Cow;

use unicode_properties::{GeneralCategory, UnicodeGeneralCategory};

use crate::heap::Text;
use crate::number::parse_double;
use crate::{Fault, FaultKind, Value, format};

/// The text with an ASCII digit in place of each other decimal digit.
pub fn to_ascii(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.chars().map(ascii_digit).collect() }
}

/// A word in ASCII, if that changes digits alone. Most words are refused without being copied.
pub fn word_to_ascii(word: &Text) -> Option<String> {
    let characters = word.chars().map(ascii_digit);
    characters.map(|it| matches!(it, '0'..='9' | '+' | '-').then_some(it)).collect()
}

/// Gives an error its cause as help, if an operand is text that only looks like a number.
#[cold]
pub fn blame_digits(fault: Fault, operands: &[Value]) -> Fault {
    let cause = |operand: &Value| {
        let text = operand.as_text()?.to_string();
        let culprit = text.chars().find(|character| !character.is_ascii())?;
        spells_number_in_disguise(&text).then(|| {
            let text = format::excerpt(&text);
            format!("{text} is text, because `{culprit}` is not ASCII: type numbers as in `-1.5`")
        })
    };
    with_help(fault, operands.iter().find_map(cause))
}

/// Gives the error for unreadable text its cause as help, if that is a false sign or point.
#[cold]
pub fn blame_signs(fault: Fault, text: &str) -> Fault {
    let culprit = text.trim().chars().find(|&character| ascii_sign(character) != character);
    let help = culprit.filter(|_| spells_number_in_disguise(text)).map(|culprit| {
        format!("`{culprit}` is not ASCII: type a plain `{}` in its place", ascii_sign(culprit))
    });
    with_help(fault, help)
}

fn with_help(fault: Fault, help: Option<String>) -> Fault {
    match (fault.kind(), help) {
        (FaultKind::Error { message, .. }, Some(help)) => Fault::with_help(message, help),
        _ => fault,
    }
}

fn spells_number_in_disguise(text: &str) -> bool {
    parse_double(&text.chars().map(ascii_digit).map(ascii_sign).collect::<String>()).is_some()
}

fn ascii_digit(character: char) -> char {
    let is_digit = |it: &char| it.general_category() == GeneralCategory::DecimalNumber;
    if character.is_ascii() || !is_digit(&character) {
        return character;
    }
    // Unicode keeps each set of digits in a row from 0 to 9, and some sets are neighbours.
    let digits_before = ('\0'..character).rev().take_while(is_digit).count();
    char::from(b'0' + (digits_before % 10) as u8)
}

/// The key that an input method has turned into this character, of those that a number needs.
fn ascii_sign(character: char) -> char {
    match character {
        '－' | '−' | 'ー' => '-',
        '．' | '。' => '.',
        '\u{3000}' => ' ',
        _ => character,
    }
}
