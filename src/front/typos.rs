//! Advice for the slips that look right on the screen: characters that word processors and input
//! methods put in place of ASCII, and keywords in the wrong case.

pub use dvr_runtime::format::excerpt as quote;

use super::SyntaxError;
use crate::source::Span;

/// The error for a character that only looks like one of a language's, if this is one.
pub fn look_alike(character: char, span: Span) -> Option<Box<SyntaxError>> {
    let (kind, plain) = plain_form(character)?;
    let start = span.start as usize;
    let span = Span::from(start..start + character.len_utf8());
    let error = SyntaxError::new(format!("`{character}` is {kind}, which code cannot use"), span);
    Some(error.with_help(format!("type a plain `{plain}` in its place")))
}

/// The error for a string that runs to the end of the source, where strings may span lines.
pub fn unclosed_string(string: &str, span: Span) -> Box<SyntaxError> {
    let message = format!("this string has no closing `{}`", &string[..1]);
    let mut error = SyntaxError::new(message, Span { end: span.start + 1, ..span });
    error.help = false_closing_quote(string);
    error.incomplete_if(true)
}

/// The advice for a string that ran on, if its first line has a look-alike of the closing quote.
pub fn false_closing_quote(string: &str) -> Option<String> {
    string.lines().next()?.chars().find_map(|character| {
        let (kind, plain) = plain_form(character).filter(|(_, plain)| string.starts_with(plain))?;
        Some(format!("`{character}` is {kind}, which closes no string: type a plain `{plain}`"))
    })
}

/// What a look-alike is called, and the ASCII that it stands for.
fn plain_form(character: char) -> Option<(&'static str, String)> {
    /// How far the full-width forms lie above ASCII.
    const FULL_WIDTH_OFFSET: u32 = 0xfee0;
    let (kind, plain) = match character {
        '“' | '”' | '„' | '‟' | '″' | '«' | '»' => ("a curly quote", "\""),
        '‘' | '’' | '‚' | '‛' | '′' => ("a curly quote", "'"),
        '「' | '」' => ("a full-width quote", "\""),
        '−' => ("a Unicode minus sign", "-"),
        '‐'..='―' => ("a dash, not a minus sign", "-"),
        '×' | '·' | '∗' => ("a Unicode multiplication sign", "*"),
        '÷' | '∕' => ("a Unicode division sign", "/"),
        '≤' => ("a Unicode comparison sign", "<="),
        '≥' => ("a Unicode comparison sign", ">="),
        '≠' => ("a Unicode comparison sign", "!="),
        '→' => ("a Unicode arrow", "->"),
        '。' => ("a full-width character", "."),
        '、' => ("a full-width character", ","),
        '【' => ("a full-width character", "["),
        '】' => ("a full-width character", "]"),
        '！'..='～' => {
            let plain = char::from_u32(u32::from(character) - FULL_WIDTH_OFFSET)?;
            return Some(("a full-width character", plain.into()));
        }
        _ => return None,
    };
    Some((kind, plain.into()))
}

/// The advice for a word that is one of `keywords` but for its case, if it is.
pub fn keyword_case(word: &str, keywords: &[&str]) -> Option<String> {
    let keyword = keywords.iter().find(|keyword| keyword.eq_ignore_ascii_case(word))?;
    if keywords.contains(&word) {
        return None;
    }
    Some(if keyword.bytes().any(|byte| byte.is_ascii_uppercase()) {
        format!("upper and lower case differ: write `{keyword}`, not `{word}`")
    } else {
        format!("keywords are lower case: write `{keyword}`, not `{word}`")
    })
}

/// Whether a name, a number or a bracket ends the text, so that a `!` right after it is no "not".
pub fn ends_operand(text: &str, keywords: &[&str]) -> bool {
    let before_word = text.trim_end_matches(|last: char| last.is_alphanumeric() || last == '_');
    match &text[before_word.len()..] {
        "" => text.ends_with([')', ']']),
        word => !keywords.contains(&word),
    }
}

/// How a message names a character. One that may not show gets its code point.
pub fn describe(character: char) -> String {
    if character.is_ascii_graphic() || character.is_alphanumeric() {
        format!("`{character}`")
    } else {
        format!("the character U+{:04X}", u32::from(character))
    }
}
