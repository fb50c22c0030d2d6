//! The error that a host receives.
//!
//! It owns all that it shows, so it outlives its engine and can cross threads.

use std::fmt;

use dvr_runtime::format::{printable, printable_lines};

use super::report::{self, Excerpt};
use crate::source::{Source, Span};

/// Why a program did not run to its end.
///
/// `Display` gives one line, `FILE:LINE:COLUMN: message`. [`Error::report`] gives all of it. Both
/// show a control character as a symbol, so they are safe to print.
///
/// ```
/// let error = dvr::Engine::new().run("a = 1\nb = a / 0").unwrap_err();
/// assert_eq!(error.kind(), dvr::ErrorKind::Runtime);
/// assert_eq!(error.place().unwrap().line, 2);
/// assert_eq!(error.message(), "division by zero");
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(super) Box<Details>);

/// The parts of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Details {
    pub kind: ErrorKind,
    /// Whether it has only been foreseen, and the program may still run.
    pub is_warning: bool,
    pub message: String,
    pub excerpt: Option<Excerpt>,
    /// Another place that matters, and why it does.
    pub related: Option<(Excerpt, String)>,
    pub help: Vec<String>,
    /// The calls that led here, innermost first, and whatever else is worth a line.
    pub notes: Vec<String>,
}

/// What sort of [`Error`] it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The source is not a program. None of it has run.
    Syntax,
    /// An operation failed, or a host function did.
    Runtime,
    /// The program passed a limit, such as that on memory or on recursion.
    Limit,
    /// The program passed its time limit.
    Timeout,
    /// An [`Interrupter`](crate::Interrupter) stopped the program.
    Interrupted,
    /// The program asked to end, with this exit code.
    Exit(i32),
    /// The reader of the output has gone away.
    OutputClosed,
}

/// A place in a source.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The source's name.
    pub file: String,
    /// The line, from 1.
    pub line: usize,
    /// The column, in characters, from 1.
    pub column: usize,
}

impl Error {
    /// What sort of error it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// What went wrong.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// Where it went wrong, if that was in a script.
    pub fn place(&self) -> Option<&Place> {
        self.0.excerpt.as_ref().map(|excerpt| &excerpt.place)
    }

    /// The error as the command line shows it: with the source line, advice and the calls.
    pub fn report(&self) -> String {
        self.render(false)
    }

    /// Its bytes in the source.
    pub(crate) fn span(&self) -> Option<Span> {
        self.0.excerpt.as_ref().map(|excerpt| excerpt.span)
    }

    pub(crate) fn is_warning(&self) -> bool {
        self.0.is_warning
    }

    /// The message and all the advice, a line for each.
    pub(crate) fn without_source(&self) -> String {
        let related =
            self.0.related.iter().map(|(at, label)| format!("line {}: {label}", at.place.line));
        let help = self.0.help.iter().map(|help| format!("help: {help}"));
        [self.0.message.clone()]
            .into_iter()
            .chain(related)
            .chain(help)
            .collect::<Vec<_>>()
            .join("\n")
    }

    pub(crate) fn render(&self, has_colour: bool) -> String {
        report::render(&self.0, has_colour)
    }

    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Error {
        let (message, help, notes) = (message.into(), Vec::new(), Vec::new());
        let (is_warning, excerpt, related) = (false, None, None);
        Error(Box::new(Details { kind, is_warning, message, excerpt, related, help, notes }))
    }

    pub(super) fn warning(message: String) -> Error {
        let mut warning = Error::new(ErrorKind::Runtime, message);
        warning.0.is_warning = true;
        warning
    }

    pub(crate) fn with_help(mut self, help: impl IntoIterator<Item = String>) -> Error {
        self.0.help.extend(help);
        self
    }

    pub(super) fn with_note(mut self, note: String) -> Error {
        self.0.notes.push(note);
        self
    }

    pub(super) fn at(mut self, source: &Source, span: Span) -> Error {
        self.0.excerpt = Some(Excerpt::new(source, span));
        self
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        f.write_str(&printable_lines(self.message()))
    }
}

impl std::error::Error for Error {}

impl Place {
    pub(super) fn new(source: &Source, span: Span) -> Place {
        let (line, column) = source.line_and_column(span.start);
        Place { file: source.name.clone(), line, column }
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}", printable(&self.file), self.line, self.column)
    }
}
