//! Where a program's input comes from: a stream, or a person at a terminal.

use std::cell::RefCell;
use std::io::{self, BufRead};
use std::rc::Rc;

use super::Interrupt;
use super::decode::Limit;

pub enum Input {
    Stream(Box<dyn BufRead>),
    /// The prompt shares the reader.
    Terminal(Rc<RefCell<dyn LineReader>>),
}

/// Reads what a person types. It is told what else reaches the screen, so as not to draw over it.
pub trait LineReader {
    /// The program has written `text`.
    fn saw_output(&mut self, text: &str);
    /// A command has run, and may have written anything.
    fn saw_command(&mut self);
    /// The next line, or `None` at the end of input. The program's interrupt makes it fail.
    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>>;
}

impl Input {
    pub fn terminal(&self) -> Option<&RefCell<dyn LineReader>> {
        match self {
            Input::Stream(_) => None,
            Input::Terminal(reader) => Some(reader),
        }
    }

    /// The next line, with or without its end, or `None` at the end of input. Sets `has_more` if the
    /// line after it has arrived too, so that the next read will not wait.
    pub fn read_line(
        &mut self,
        interrupt: &Interrupt,
        limit: Limit,
        has_more: &mut bool,
    ) -> io::Result<Option<Vec<u8>>> {
        *has_more = false;
        let stream = match self {
            Input::Stream(stream) => stream,
            Input::Terminal(reader) => return reader.borrow_mut().read_line(),
        };
        // `BufRead::read_until` on the stream would sit out an interrupt.
        let mut line = Vec::new();
        while line.last() != Some(&b'\n') {
            if interrupt.is_raised() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            limit.check(line.len())?;
            let taken = match stream.fill_buf() {
                Ok([]) => break,
                Ok(mut ready) => {
                    let taken = ready.read_until(b'\n', &mut line)?;
                    *has_more = ready.contains(&b'\n');
                    taken
                }
                Err(error) if error.kind() == io::ErrorKind::Interrupted => 0,
                // Windows has an error of its own for a read that is cut short.
                Err(_) if interrupt.is_raised() => 0,
                Err(error) => return Err(error),
            };
            stream.consume(taken);
        }
        Ok(Some(line).filter(|line| !line.is_empty()))
    }
}
