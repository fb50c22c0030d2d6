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
    /// Text that a line which breaks off lacks, and where, so that an editor can make sense of the rest.
    pub patch: Option<(usize, String)>,
}

impl SyntaxError {
    pub fn new(message: impl Into<String>, span: Span) -> Box<SyntaxError> {
        let message = message.into();
        Box::new(SyntaxError {
            message,
            span,
            related: None,
            help: None,
            is_incomplete: false,
            patch: None,
        })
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

/// How deep constructs of all kinds together may nest.
const MAX_MIXED_NESTING: usize = 4 * MAX_NESTING;

/// How deep a parser is in each kind of construct. Each is counted apart, so that a call around a
/// deep list, or a statement inside deep blocks, takes nothing from their limit.
#[derive(Default)]
pub struct Nesting {
    depths: Vec<usize>,
}

impl Nesting {
    /// Counts one more level of the kind with this number, which opens at `span`.
    pub fn enter(&mut self, kind: usize, span: Span) -> Parsed<()> {
        self.depths.resize(self.depths.len().max(kind + 1), 0);
        self.depths[kind] += 1;
        check_nesting(self.depths[kind], span)?;
        if self.depths.iter().sum::<usize>() > MAX_MIXED_NESTING {
            let message =
                format!("this passes the nesting limit of {MAX_MIXED_NESTING} levels of all kinds");
            return Err(SyntaxError::new(message, span));
        }
        Ok(())
    }

    /// Whether some construct is open.
    pub fn is_inside_any(&self) -> bool {
        self.depths.iter().any(|&depth| depth > 0)
    }

    /// Undoes [`Nesting::enter`].
    pub fn leave(&mut self, kind: usize) {
        self.depths[kind] -= 1;
    }
}
