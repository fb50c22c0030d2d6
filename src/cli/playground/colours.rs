//! The editor's colours. They come from each language's own lexer, as the prompt's do.

use crate::Language;
use crate::front::Highlight;

/// The coloured parts of a text: start, end and class. Offsets count UTF-16 units, as a page does.
pub fn of(language: Language, source: &str) -> Vec<(usize, usize, &'static str)> {
    let (mut bytes, mut units) = (0, 0);
    let mut advance_to = |offset: usize| {
        let passed = source.get(bytes..offset).unwrap_or_default();
        bytes += passed.len();
        units += passed.encode_utf16().count();
        units
    };
    let parts = language.highlight(source).into_iter();
    parts.map(|(part, kind)| (advance_to(part.start), advance_to(part.end), class(kind))).collect()
}

fn class(kind: Highlight) -> &'static str {
    match kind {
        Highlight::Keyword => "keyword",
        Highlight::Number => "number",
        Highlight::Text => "text",
        Highlight::Comment => "comment",
    }
}
