//! Between offsets in a text and an editor's positions, whose columns count units of UTF-16.

use lsp_types::{Position, Range};

use crate::source::Span;

pub struct Lines<'a> {
    text: &'a str,
    starts: Vec<usize>,
}

pub fn width(text: &str) -> u32 {
    text.encode_utf16().count() as u32
}

impl<'a> Lines<'a> {
    pub fn of(text: &'a str) -> Lines<'a> {
        let later = text.match_indices('\n').map(|(end, _)| end + 1);
        Lines { text, starts: [0].into_iter().chain(later).collect() }
    }

    pub fn position(&self, offset: u32) -> Position {
        let offset = self.text.floor_char_boundary(offset as usize);
        let line = self.starts.partition_point(|&start| start <= offset) - 1;
        Position::new(line as u32, width(&self.text[self.starts[line]..offset]))
    }

    pub fn range(&self, span: Span) -> Range {
        Range::new(self.position(span.start), self.position(span.end))
    }

    /// A position past the end of its line, or of the text, stands for that end.
    pub fn offset(&self, Position { line, character }: Position) -> usize {
        let start = self.starts.get(line as usize).copied().unwrap_or(self.text.len());
        let mut units = 0;
        let is_reached = |next: char| {
            units += next.len_utf16();
            next == '\n' || units > character as usize
        };
        self.text[start..].find(is_reached).map_or(self.text.len(), |length| start + length)
    }
}
