//! This process's standard streams: connecting an engine to them, and talking to the user.

use std::cell::RefCell;
use std::io::{self, IsTerminal, Write};
use std::rc::Rc;

use dvr_platform::terminal;
use dvr_runtime::world::reason;

use super::keyboard::Keyboard;
use crate::world::Input;
use crate::world::drawing::{Colours, Display, Screen};
use crate::{Builder, Error, ErrorKind};

/// Gives an engine this process's input and output.
pub fn connect(builder: Builder) -> Builder {
    connect_sharing_keyboard(builder).0
}

/// As [`connect`], and gives the keyboard that the engine reads, if the input is a terminal.
pub fn connect_sharing_keyboard(mut builder: Builder) -> (Builder, Option<Rc<RefCell<Keyboard>>>) {
    let keyboard = Keyboard::open(builder.connections.encoding, builder.interrupt.clone());
    let keyboard = keyboard.map(|keyboard| Rc::new(RefCell::new(keyboard)));
    builder.connections.input = match keyboard.clone() {
        Some(keyboard) => Input::Terminal(keyboard),
        None => Input::Stream(Box::new(io::stdin().lock())),
    };
    let mut builder = builder.output(terminal::output());
    builder.connections.is_standard = true;
    builder.connections.output_is_terminal = io::stdout().is_terminal();
    if builder.connections.output_is_terminal {
        // A program may write escape sequences of its own.
        terminal::enable_escapes();
        builder.connections.display = Display::Terminal(screen);
    }
    builder.connections.note = note;
    (builder, keyboard)
}

/// The terminal that the output goes to.
fn screen() -> Screen {
    let size = terminal_size::terminal_size_of(io::stdout());
    let (columns, rows) =
        size.map_or((80, 24), |(width, height)| (width.0.into(), height.0.into()));
    let colours = match std::env::var("COLORTERM").as_deref() {
        _ if !has_colour(&io::stdout()) => Colours::None,
        Ok("truecolor" | "24bit") => Colours::Any,
        _ => Colours::Indexed,
    };
    Screen { columns, rows, colours }
}

/// Whether to use colour on a stream.
pub fn has_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && terminal::enable_escapes()
}

/// Writes a line to standard error.
pub fn say(text: &str) {
    // If this fails there is nowhere left to say so.
    let _ = io::stderr().write_all(format!("{}\n", text.trim_end_matches('\n')).as_bytes());
}

pub fn note(text: &str) {
    say(&format!("note: {text}"));
}

pub fn report(error: &Error) {
    say(&error.render(has_colour(&io::stderr())));
}

/// Writes a listing that the user asked for to standard output.
pub fn print(text: &(impl AsRef<[u8]> + ?Sized)) -> Result<(), Error> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_ref()).and_then(|()| stdout.flush()).map_err(|error| {
        let is_closed = error.kind() == io::ErrorKind::BrokenPipe;
        let kind = if is_closed { ErrorKind::OutputClosed } else { ErrorKind::Runtime };
        Error::new(kind, format!("cannot write the output: {}", reason(&error)))
    })
}
