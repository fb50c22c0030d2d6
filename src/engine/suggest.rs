//! Guesses what a user meant: a name for a misspelled one, a language for a file.

use super::Language;
use crate::front::tree::{Expr, Kind, Literal};
use crate::front::{Context, Highlight, Purpose};

/// A name longer than this is no slip of the finger.
const LONGEST_NAME: usize = 100;

/// The candidate that is nearest to `name`, if one is near. Of equally near ones, the first.
pub fn nearest_name<'a>(name: &str, candidates: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let length = name.chars().count();
    if length > LONGEST_NAME {
        return None;
    }
    // Every name of one letter is one edit from every other, so only its case may differ.
    let most_edits = if length == 1 { 0 } else { (length / 3).max(1) };
    let lower = name.to_lowercase();
    candidates
        .filter(|&candidate| candidate != name && candidate.len() <= 4 * LONGEST_NAME)
        .map(|candidate| (strsim::osa_distance(&lower, &candidate.to_lowercase()), candidate))
        .filter(|&(edits, _)| edits <= most_edits)
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, candidate)| candidate)
}

/// A language other than `failed` in which `text` is a likely program.
///
/// Parsing is not enough: one language takes nearly any text as a comment, and another as a row
/// of bare words. It needs the engine's stack.
pub fn other_language(text: &str, failed: Language) -> Option<Language> {
    let context = Context { purpose: Purpose::Program, is_global: &|_| false };
    Language::all().filter(|&language| language != failed).find(|Language(front_end)| {
        (front_end.parse)(text, &context).is_ok_and(|program| !has_idle_statement(&program, text))
            && (front_end.highlight)(text).iter().any(|&(_, part)| part != Highlight::Comment)
    })
}

/// Whether a name or a literal stands by itself before the last statement, where it does nothing.
fn has_idle_statement(program: &Expr, text: &str) -> bool {
    let Kind::Sequence(statements) = &program.kind else { return false };
    statements.iter().rev().skip(1).any(|statement| match statement.kind {
        Kind::Read(_) | Kind::Literal(Literal::Text(_)) => true,
        // A front end may leave a number of its own making here.
        Kind::Literal(Literal::Int(number)) => text[statement.span.range()].parse() == Ok(number),
        _ => false,
    })
}
