//! Guesses what a user meant: a name for a misspelled one, a language for a file.

use super::Language;
use crate::front::{Context, Purpose};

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

/// A language other than `failed` in which `text` is a program. Parsing needs the engine's stack.
pub fn other_language(text: &str, failed: Language) -> Option<Language> {
    let context = Context { purpose: Purpose::Program, is_global: &|_| false };
    // A language may take nearly anything, as an empty program or as a row of bare words.
    let recognises = |language: &Language| !(language.0.highlight)(text).is_empty();
    Language::all()
        .filter(|&language| language != failed && (language.0.parse)(text, &context).is_ok())
        .find(recognises)
}
