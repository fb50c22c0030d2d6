//! Why an operation did not give a value.
//!
//! A fault has no place: the interpreter, which knows what was running, adds it. An operation
//! that faults has changed nothing in the heap, so one that ran out of memory can be tried again
//! after a collection.

use std::collections::TryReserveError;
use std::io;

use crate::Tag;

/// A value, or the fault that stopped its operation.
pub type Result<T, E = Fault> = std::result::Result<T, E>;

/// A boxed [`FaultKind`], so that a `Result<Value>` is no larger than a value.
#[derive(Clone, Debug, PartialEq)]
pub struct Fault(Box<FaultKind>);

/// The ways in which an operation can stop.
#[derive(Clone, Debug, PartialEq)]
pub enum FaultKind {
    /// An error in the program.
    Error {
        /// What went wrong, in lower case and with no full stop.
        message: String,
        /// How to put it right.
        help: Option<String>,
    },
    /// The program read a variable that has no value.
    Undefined(String),
    /// The program passed a limit, which the message names.
    Limit(String),
    /// The heap would pass its limit.
    OutOfMemory,
    /// The system has no more memory to give, although the heap is within its limit.
    MemoryRefused,
    /// The program asked to end with this exit code.
    Exit(i32),
    /// Someone outside the program stopped it.
    Interrupted,
    /// The reader of the output has gone away.
    OutputClosed,
    /// No failure: the operation's value is that of more code, which the engine must run.
    Evaluate(Evaluate),
}

/// Code to run in the global scope, in the language of the code that asks.
#[derive(Clone, Debug, PartialEq)]
pub enum Evaluate {
    /// The file at this path.
    File(String),
    /// This text.
    Text(String),
    /// The one function in this text, called with the callee and the arguments of the call that
    /// asks. It is how a built-in calls a function of the program.
    Call(&'static str),
}

impl Fault {
    /// An error in the program.
    #[cold]
    pub fn error(message: impl Into<String>) -> Fault {
        FaultKind::Error { message: message.into(), help: None }.into()
    }

    /// An error in the program, with the way to put it right.
    #[cold]
    pub fn with_help(message: impl Into<String>, help: impl Into<String>) -> Fault {
        FaultKind::Error { message: message.into(), help: Some(help.into()) }.into()
    }

    /// An operand of the wrong type.
    #[cold]
    pub(crate) fn expected(wanted: &str, found: Tag) -> Fault {
        Fault::error(format!("expected {wanted}, but found {}", found.noun()))
    }

    /// A limit that the program passed.
    #[cold]
    pub fn limit(message: impl Into<String>) -> Fault {
        FaultKind::Limit(message.into()).into()
    }

    /// The outside world's refusal of an `action`, such as "read the input".
    #[cold]
    pub fn io(action: &str, error: &io::Error) -> Fault {
        match error.kind() {
            io::ErrorKind::BrokenPipe => FaultKind::OutputClosed.into(),
            io::ErrorKind::Interrupted => FaultKind::Interrupted.into(),
            _ => Fault::error(format!("cannot {action}: {}", crate::world::reason(error))),
        }
    }

    /// As [`Fault::io`], for a `verb` such as "read" and the path that the program gave.
    #[cold]
    pub fn file(verb: &str, path: &str, error: &io::Error) -> Fault {
        let spelled = path.replace('\n', r"\n").replace('\t', r"\t");
        let fault = Fault::io(&format!("{verb} `{spelled}`"), error);
        match fault.kind() {
            // A path of Windows, such as "data\new.csv", has lost a backslash and a letter.
            FaultKind::Error { message, .. } if spelled != path => Fault::with_help(
                message.as_str(),
                r"in a string, `\n` is a line end and `\t` a tab; `/` stands between folders on every system",
            ),
            _ => fault,
        }
    }

    /// Whether memory has run out, which a collection may mend.
    pub fn is_lack_of_memory(&self) -> bool {
        matches!(*self.0, FaultKind::OutOfMemory | FaultKind::MemoryRefused)
    }

    /// What happened.
    pub fn kind(&self) -> &FaultKind {
        &self.0
    }

    /// What happened, by value.
    pub fn into_kind(self) -> FaultKind {
        *self.0
    }
}

impl From<FaultKind> for Fault {
    #[cold]
    fn from(kind: FaultKind) -> Fault {
        Fault(Box::new(kind))
    }
}

impl From<TryReserveError> for Fault {
    #[cold]
    fn from(_: TryReserveError) -> Fault {
        FaultKind::MemoryRefused.into()
    }
}

/// Fails unless a call of the function `name` has a number of arguments within `arity`.
#[inline]
pub fn check_arity(name: &str, arity: (usize, usize), given: usize) -> Result<()> {
    if (arity.0..=arity.1).contains(&given) { Ok(()) } else { Err(wrong_arity(name, arity, given)) }
}

#[cold]
fn wrong_arity(name: &str, (least, most): (usize, usize), given: usize) -> Fault {
    let wanted = match (least, most) {
        (0, 0) => "no arguments".to_owned(),
        (1, 1) => "1 argument".to_owned(),
        _ if least == most => format!("{least} arguments"),
        (_, usize::MAX) => format!("{least} or more arguments"),
        _ if least + 1 == most => format!("{least} or {most} arguments"),
        _ => format!("{least} to {most} arguments"),
    };
    Fault::error(format!("`{name}` takes {wanted}, but was given {given}"))
}
