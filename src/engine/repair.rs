//! Makes a program of unfinished code, so that an editor can still tell its names and types.
//!
//! It closes the blocks that are open at the end, and blanks each line that has an error. Every byte
//! that is left keeps its offset.

use std::rc::Rc;

use super::Script;
use super::session::Session;
use crate::front::Purpose;
use crate::front::tree::Expr;
use crate::source::Source;

/// Each attempt parses the whole text, and an editor is waiting.
const MAX_REPAIRS: usize = 8;

impl Session {
    pub fn repair(&self, script: &Script) -> Option<(Script, Expr)> {
        let Source { name, path, text } = &*script.source;
        let mut source = Source { name: name.clone(), path: path.clone(), text: text.clone() };
        for _ in 0..=MAX_REPAIRS {
            let error = match self.parse(&source, Purpose::Program) {
                Ok(tree) => return Some((Script { source: Rc::new(source) }, tree)),
                Err(error) => error,
            };
            match error.closer.filter(|_| error.is_incomplete) {
                Some(closer) => source.text.extend(["\n", closer]),
                None => {
                    let culprit = error.related.map_or(error.span, |(opener, _)| opener);
                    blank_line(&mut source.text, culprit.start as usize);
                }
            }
        }
        None
    }
}

fn blank_line(text: &mut String, offset: usize) {
    let (before, after) = text.split_at(text.floor_char_boundary(offset));
    let start = before.rfind('\n').map_or(0, |end| end + 1);
    let end = before.len() + after.find('\n').unwrap_or(after.len());
    text.replace_range(start..end, &" ".repeat(end - start));
}
