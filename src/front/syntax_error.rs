//! The error that a front end gives, and the limit on nesting that all of them share.

use crate::source::Span;

/// How deep source may nest. Parsing and lowering recurse, on a stack that is sized for this.
pub const MAX_NESTING: usize = 1000;

/// What a parser gives.
pub type Parsed<T> = Result<T, Box<SyntaxError>>;

/// Why a source is not a program.
#[derive(Clone, Debug)]
pub struct SyntaxError {
    /// What is wrong, in lower case and with no full stop.
    pub message: String,
    pub span: Span,
    /// Another place that matters, such as where an unclosed block opened, and why it does.
    pub related: Option<(Span, String)>,
    /// How to put it right.
    pub help: Option<String>,
    /// Whether more lines could complete the program, so that the prompt should ask for them.
    pub is_incomplete: bool,
}

impl SyntaxError {
    pub fn new(message: impl Into<String>, span: Span) -> Box<SyntaxError> {
        let message = message.into();
        Box::new(SyntaxError { message, span, related: None, help: None, is_incomplete: false })
    }

    pub fn with_help(mut self: Box<Self>, help: impl Into<String>) -> Box<SyntaxError> {
        self.help = Some(help.into());
        self
    }

    pub fn with_related(mut self: Box<Self>, span: Span, label: impl Into<String>) -> Box<Self> {
        self.related = Some((span, label.into()));
        self
    }

    pub fn incomplete_if(mut self: Box<Self>, is_incomplete: bool) -> Box<SyntaxError> {
        self.is_incomplete = is_incomplete;
        self
    }
}

/// Fails if a construct at `span` lies inside more than [`MAX_NESTING`] levels, its own included.
pub fn check_nesting(depth: usize, span: Span) -> Parsed<()> {
    if depth > MAX_NESTING {
        let message = format!("this passes the nesting limit of {MAX_NESTING} levels");
        return Err(SyntaxError::new(message, span).with_help("give the inner parts names"));
    }
    Ok(())
}
