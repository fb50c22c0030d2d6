//! Makes a program of unfinished code, so that an editor can still tell its names and types.
//!
//! A line that breaks off gets what the parser wants there, such as a value, a `)` or an `end`. Any
//! other line with an error is blanked.

use std::rc::Rc;

use super::Script;
use super::session::Session;
use crate::front::tree::Expr;
use crate::front::{Highlight, Purpose};
use crate::source::Source;

/// Each attempt parses the whole text, and an editor is waiting.
const MAX_REPAIRS: usize = 12;

pub struct Repaired {
    pub script: Script,
    pub tree: Expr,
    /// The offset and the length of each patch, in the text as it was then.
    patches: Vec<(usize, usize)>,
}

impl Repaired {
    /// Where an offset in the repaired text is in the user's.
    pub fn original(&self, offset: u32) -> u32 {
        let undo = |offset: usize, &(start, len): &(usize, usize)| {
            offset - offset.saturating_sub(start).min(len)
        };
        self.patches.iter().rev().fold(offset as usize, undo) as u32
    }
}

impl Session {
    pub fn repair(&self, script: &Script) -> Option<Repaired> {
        let Source { name, path, text } = &*script.source;
        let mut source = Source { name: name.clone(), path: path.clone(), text: text.clone() };
        let mut patches = Vec::new();
        for _ in 0..=MAX_REPAIRS {
            let error = match self.parse(&source, Purpose::Program) {
                Ok(tree) => {
                    return Some(Repaired {
                        script: Script { source: Rc::new(source) },
                        tree,
                        patches,
                    });
                }
                Err(error) => error,
            };
            match error.patch {
                Some((offset, patch))
                    if patch.starts_with('\n') || !self.ends_in_comment(&source.text[..offset]) =>
                {
                    source.text.insert_str(offset, &patch);
                    patches.push((offset, patch.len()));
                }
                _ => {
                    let culprit = error.related.map_or(error.span, |(opener, _)| opener);
                    blank_line(&mut source.text, culprit.start as usize);
                }
            }
        }
        None
    }

    fn ends_in_comment(&self, text: &str) -> bool {
        let parts = self.language.highlight(text.rsplit('\n').next().unwrap_or_default());
        parts.last().is_some_and(|&(_, part)| part == Highlight::Comment)
    }
}

fn blank_line(text: &mut String, offset: usize) {
    let (before, after) = text.split_at(text.floor_char_boundary(offset));
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    let end = before.len() + after.find('\n').unwrap_or(after.len());
    text.replace_range(start..end, &" ".repeat(end - start));
}
