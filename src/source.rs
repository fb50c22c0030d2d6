//! Source text, and places in it.

use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

/// A program's text, decoded, with `\n` for every line end.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Source {
    /// What errors call it: the path as it was given, or a label such as `<string>`.
    pub name: String,
    /// The file that it came from, beside which its imports are looked for.
    pub path: Option<PathBuf>,
    pub text: String,
}

impl Source {
    /// What stands in place of a `#!` first line: an invisible space that no other text starts
    /// with, so that a front end can tell that line from an empty one.
    pub const BLANKED: &str = "\u{feff}";

    /// The line and the column of a byte offset. Both count from 1, and columns count characters.
    pub fn line_and_column(&self, offset: u32) -> (usize, usize) {
        let before = &self.text[..self.text.floor_char_boundary(offset as usize)];
        let line_start = before.rfind('\n').map_or(0, |end| end + 1);
        let line = before.bytes().filter(|&byte| byte == b'\n').count() + 1;
        (line, before[line_start..].chars().count() + 1)
    }
}

/// A range of bytes in a source.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Span {
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// The span that covers this one, `other`, and all between.
    pub fn to(self, other: Span) -> Span {
        Span { start: self.start.min(other.start), end: self.end.max(other.end) }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

impl From<Range<usize>> for Span {
    fn from(range: Range<usize>) -> Span {
        // A source is at most 64 MiB, so its offsets fit.
        Span { start: range.start as u32, end: range.end as u32 }
    }
}

/// Where the lines of a source start, for looking up many places.
pub struct LineIndex {
    source: Rc<Source>,
    starts: Vec<u32>,
}

impl LineIndex {
    /// The index of a source, which is the `last` one again if that was of the same source.
    pub fn reuse<'a>(last: &'a mut Option<LineIndex>, source: &Rc<Source>) -> &'a LineIndex {
        last.take_if(|index| !Rc::ptr_eq(&index.source, source));
        last.get_or_insert_with(|| {
            let later = source.text.match_indices('\n').map(|(end, _)| end as u32 + 1);
            LineIndex { source: source.clone(), starts: [0].into_iter().chain(later).collect() }
        })
    }

    /// The line of a byte offset, counted from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.starts.partition_point(|&start| start <= offset)
    }

    /// The text of a line, without its end.
    pub fn text(&self, line: usize) -> &str {
        self.source.text[self.starts[line - 1] as usize..].lines().next().unwrap_or_default()
    }
}
