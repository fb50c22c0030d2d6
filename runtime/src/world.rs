//! The one interface through which a program reaches anything outside itself.
//!
//! Recording and replaying a run, the sandbox and embedding are all implementations of [`World`].

use std::io;

use crate::picture::Picture;

/// How a file is opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OpenMode {
    /// To read.
    Read,
    /// To write from empty.
    Write,
    /// To write at the end.
    Append,
}

/// The program that runs a command's text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Runner {
    /// The system's shell.
    Shell,
    /// Python 3.
    Python,
}

/// Input, output, files, commands, pictures, the clock and the seed of random numbers.
///
/// Turn an error into a fault with [`crate::Fault::io`].
pub trait World {
    /// Writes to the program's output, which may be buffered.
    fn write(&mut self, text: &str) -> io::Result<()>;
    /// Delivers all that was written, to the output and to open files.
    fn flush(&mut self) -> io::Result<()>;
    /// Flushes the output, then reads a line without its end. `None` is the end of input.
    fn read_line(&mut self) -> io::Result<Option<String>>;
    /// Whether [`World::read_line`] would give a line. It may wait as that does.
    fn has_line(&mut self) -> io::Result<bool>;
    /// Whether a person types the input.
    fn input_is_terminal(&mut self) -> bool;
    /// Whether a person watches the output.
    fn output_is_terminal(&mut self) -> bool;
    /// The words after the program's name.
    fn arguments(&mut self) -> Vec<String>;
    /// Seconds since a fixed moment.
    fn clock(&mut self) -> f64;
    /// The seed of the random numbers, until the program gives its own.
    fn random_seed(&mut self) -> u64;
    /// A whole file, decoded, with `\n` for each line end.
    fn read_file(&mut self, path: &str) -> io::Result<String>;
    /// As [`World::read_file`], for a program, whose size may have a lower limit.
    fn read_source(&mut self, path: &str) -> io::Result<String> {
        self.read_file(path)
    }
    /// Writes a whole file. If that fails, an older file of this name stays whole.
    fn write_file(&mut self, path: &str, text: &str) -> io::Result<()>;
    /// Shows a picture, in order with the output.
    fn show_picture(&mut self, picture: &Picture) -> io::Result<()>;
    /// As [`World::write_file`], for a picture.
    fn save_picture(&mut self, path: &str, picture: &Picture) -> io::Result<()>;
    /// A name that is the same for every path to one file. It fails if there is no such file.
    fn identify_file(&mut self, path: &str) -> io::Result<String>;
    /// Opens a file, and gives its handle.
    fn open(&mut self, path: &str, mode: OpenMode) -> io::Result<i64>;
    /// The rest of an open file, decoded as by [`World::read_file`].
    fn read_rest(&mut self, handle: i64) -> io::Result<String>;
    /// Writes to an open file.
    fn write_to(&mut self, handle: i64, text: &str) -> io::Result<()>;
    /// Closes a file.
    fn close(&mut self, handle: i64) -> io::Result<()>;
    /// Runs a command, with its output in order with the program's, and gives its exit code.
    fn command(&mut self, runner: Runner, text: &str) -> io::Result<i32>;
}

/// An error's description without the system's number for it.
pub fn reason(error: &io::Error) -> String {
    dvr_platform::files::describe(error)
}
