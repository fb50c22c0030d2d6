//! The editor's colours. They come from each language's own lexer, as the prompt's do.

use std::thread;

use crate::Language;
use crate::front::Highlight;
use crate::vm::STACK_SIZE;

/// The coloured parts of a text: start, end and class. Offsets count UTF-16 units, as a page does.
pub fn of(language: Language, source: &str) -> Vec<(usize, usize, &'static str)> {
    let parts = thread::scope(|scope| {
        let builder = thread::Builder::new().stack_size(STACK_SIZE);
        builder.spawn_scoped(scope, || (language.0.highlight)(source)).ok()?.join().ok()
    });
    let (mut bytes, mut units) = (0, 0);
    let mut advance_to = |offset: usize| {
        let passed = source.get(bytes..offset).unwrap_or_default();
        bytes += passed.len();
        units += passed.encode_utf16().count();
        units
    };
    let parts = parts.into_iter().flatten();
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
