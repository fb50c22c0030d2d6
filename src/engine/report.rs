//! Draws an error: its message, its source line with the place marked, advice, and the calls.
//!
//! A line can be megabytes long, so an error keeps only a window around its place. The renderer
//! passes some control characters on to the terminal, so all that it gets is made printable first.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use dvr_runtime::format::{printable, printable_lines};

use super::error::{Details, Place};
use crate::source::{Source, Span};

/// The most characters of a line that are shown before a place, and from it on.
const WINDOW: usize = 60;
/// The most characters of a message, which may quote a name or a string of any length.
const LONGEST_MESSAGE: usize = 1000;
const CUT: &str = "...";

/// A place, with the part of its line that is shown.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub place: Place,
    pub span: Span,
    text: String,
    marked: Range<usize>,
}

impl Excerpt {
    pub fn new(source: &Source, span: Span) -> Excerpt {
        let start = source.text.floor_char_boundary(span.start as usize);
        let (before, after) = source.text.split_at(start);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();

        let is_short = before.chars().chain(after.chars()).nth(2 * WINDOW).is_none();
        let reach = if is_short { usize::MAX } else { WINDOW };
        let mut text = match before.char_indices().nth_back(reach) {
            Some((index, hidden)) => {
                format!("{CUT}{}", printable(&before[index + hidden.len_utf8()..]))
            }
            None => printable(before),
        };
        let shown = shorten(after, reach);
        let (inside, rest) = shown.split_at(shown.floor_char_boundary(span.range().len()));
        let inside = printable(inside);
        let marked = text.len()..text.len() + inside.len();
        text.extend([inside, printable(rest)]);
        Excerpt { place: Place::new(source, span), span, text, marked }
    }

    fn snippet<'a, T: Clone>(&'a self) -> Snippet<'a, T> {
        Snippet::source(&self.text).path(printable(&self.place.file)).line_start(self.place.line)
    }

    /// The renderer counts columns from the start of the window. This puts the true one in.
    fn correct_column(&self, report: &str) -> String {
        let Place { line, column, .. } = self.place;
        let counted = self.text[..self.marked.start].chars().count() + 1;
        report.replacen(&format!(":{line}:{counted}\n"), &format!(":{line}:{column}\n"), 1)
    }
}

/// The text, or its first `most` characters and a mark that there is more.
pub fn shorten(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((end, _)) => format!("{}{CUT}", &text[..end]),
        None => text.to_owned(),
    }
}

pub(super) fn render(error: &Details, has_colour: bool) -> String {
    let prose = |text: &str| printable_lines(&shorten(text, LONGEST_MESSAGE));
    let level = if error.is_warning { Level::WARNING } else { Level::ERROR };
    let title = level.primary_title(prose(&error.message));
    let mut group = annotate_snippets::Group::with_title(title);
    if let Some(excerpt) = &error.excerpt {
        let mark = AnnotationKind::Primary.span(excerpt.marked.clone());
        let mut snippets = vec![excerpt.snippet().annotation(mark)];
        if let Some((related, label)) = &error.related {
            let is_same = related.place.line == excerpt.place.line && related.text == excerpt.text;
            let snippet = snippets.pop_if(|_| is_same).unwrap_or_else(|| related.snippet());
            let mark = AnnotationKind::Context.span(related.marked.clone()).label(printable(label));
            snippets.push(snippet.annotation(mark));
        }
        group = group.elements(snippets);
    }
    let help = error.help.iter().map(|help| Level::HELP.message(prose(help)));
    group = group.elements(help);
    if !error.notes.is_empty() {
        let notes: Vec<_> = error.notes.iter().map(|note| printable(note)).collect();
        group = group.element(Level::NOTE.message(notes.join("\n")));
    }
    let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
    let report = renderer.term_width(5 * WINDOW).render(&[group]);
    let excerpts = error.excerpt.iter().chain(error.related.as_ref().map(|(excerpt, _)| excerpt));
    excerpts.fold(report, |report, excerpt| excerpt.correct_column(&report))
}
