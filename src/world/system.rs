//! The real world: supplied streams, the clock and, outside a sandbox, files and commands.

use std::fs::{File, OpenOptions};
use std::io::{self, BufWriter, Read, Write};
use std::time::Instant;

use dvr_runtime::picture::Picture;
use dvr_runtime::world::{OpenMode, Runner, World};
use encoding_rs::Encoding;
use rustc_hash::FxHashSet;

use super::decode::{self, Decoded, Hint, Limit};
use super::drawing::{self, Display};
use super::outlets::OpenFile;
use super::{Input, Interrupt, Outlets, command, saving};

/// What a [`System`] is connected to, besides its output.
pub struct Connections {
    pub input: Input,
    pub arguments: Vec<String>,
    /// Whether files and commands are refused.
    pub is_sandbox: bool,
    /// Whether the streams are this process's own, which commands then share.
    pub is_standard: bool,
    pub output_is_terminal: bool,
    /// Whether output is delivered at once, as it is to a terminal.
    pub is_unbuffered: bool,
    /// The encoding of files and input that are not Unicode. Without it, that is guessed.
    pub encoding: Option<&'static Encoding>,
    pub display: Display,
    /// The seed of the random numbers. Without it, each run has its own.
    pub seed: Option<u64>,
    /// Tells the user something that is not the program's output.
    pub note: fn(&str),
}

impl Default for Connections {
    fn default() -> Connections {
        Connections {
            input: Input::Stream(Box::new(io::empty())),
            arguments: Vec::new(),
            is_sandbox: true,
            is_standard: false,
            output_is_terminal: false,
            is_unbuffered: false,
            encoding: None,
            display: Display::Plain,
            seed: None,
            note: |_| {},
        }
    }
}

/// The world of a program that runs for real.
pub struct System {
    connections: Connections,
    outlets: Outlets,
    interrupt: Interrupt,
    read_limit: Limit,
    started: Instant,
    last_handle: i64,
    notes_given: FxHashSet<String>,
    has_next_line: bool,
    /// A line that was read only to see whether there is one.
    line_ahead: Option<String>,
}

impl System {
    pub fn new(
        connections: Connections,
        outlets: Outlets,
        interrupt: Interrupt,
        max_memory: usize,
    ) -> System {
        System {
            connections,
            outlets,
            interrupt,
            read_limit: Limit { bytes: max_memory, name: "memory" },
            started: Instant::now(),
            last_handle: 0,
            notes_given: FxHashSet::default(),
            has_next_line: false,
            line_ahead: None,
        }
    }

    /// The gate before every file and command. It also lets them see what the program has written.
    fn reach_outside(&self) -> io::Result<()> {
        if self.connections.is_sandbox {
            let message = "the sandbox refuses files and commands";
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, message));
        }
        self.outlets.lock().flush()
    }

    fn read_text(&mut self, reader: impl Read, path: &str, limit: Limit) -> io::Result<String> {
        let bytes = limit.read(reader)?;
        let hint = self.connections.encoding.map_or(Hint::Detect, Hint::Fallback);
        Ok(self.accept(decode::decode(&bytes, hint)?, path))
    }

    fn accept(&mut self, decoded: Decoded, name: &str) -> String {
        if let Some(note) = decoded.note(name)
            && self.notes_given.insert(note.clone())
        {
            (self.connections.note)(&note);
        }
        decoded.text
    }
}

impl World for System {
    fn write(&mut self, text: &str) -> io::Result<()> {
        if let Some(reader) = self.connections.input.terminal() {
            reader.borrow_mut().saw_output(text);
        }
        let mut buffers = self.outlets.lock();
        buffers.write(text.as_bytes())?;
        let is_urgent = self.connections.output_is_terminal || self.connections.is_unbuffered;
        if is_urgent { buffers.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.outlets.lock().flush()
    }

    fn read_line(&mut self) -> io::Result<Option<String>> {
        // Whoever sends the input may be waiting for the output. A host is promised it in any case.
        if !(self.has_next_line && self.connections.is_standard) {
            self.flush()?;
        }
        if self.line_ahead.is_some() {
            return Ok(self.line_ahead.take());
        }
        let input = &mut self.connections.input;
        let Some(line) =
            input.read_line(&self.interrupt, self.read_limit, &mut self.has_next_line)?
        else {
            return Ok(None);
        };
        if self.input_is_terminal() {
            // The terminal has echoed the line's end.
            self.outlets.lock().take_mid_line();
        }
        Ok(Some(self.accept(decode::decode_line(&line, self.connections.encoding), "the input")))
    }

    fn has_line(&mut self) -> io::Result<bool> {
        self.line_ahead = self.read_line()?;
        Ok(self.line_ahead.is_some())
    }

    fn input_is_terminal(&mut self) -> bool {
        self.connections.input.terminal().is_some()
    }

    fn output_is_terminal(&mut self) -> bool {
        self.connections.output_is_terminal
    }

    fn arguments(&mut self) -> Vec<String> {
        self.connections.arguments.clone()
    }

    fn clock(&mut self) -> f64 {
        self.started.elapsed().as_secs_f64()
    }

    fn random_seed(&mut self) -> u64 {
        self.connections.seed.unwrap_or_else(|| fastrand::u64(..))
    }

    fn read_file(&mut self, path: &str) -> io::Result<String> {
        self.reach_outside()?;
        self.read_text(decode::open(path.as_ref())?, path, self.read_limit)
    }

    fn read_source(&mut self, path: &str) -> io::Result<String> {
        self.reach_outside()?;
        self.read_text(decode::open(path.as_ref())?, path, Limit::SOURCE)
    }

    fn write_file(&mut self, path: &str, text: &str) -> io::Result<()> {
        self.reach_outside()?;
        saving::save(path.as_ref(), text.as_bytes())
    }

    fn show_picture(&mut self, picture: &Picture) -> io::Result<()> {
        let is_mid_line = self.outlets.lock().take_mid_line();
        self.write(if is_mid_line { "\n" } else { "" })?;
        let screen = match self.connections.display {
            Display::Plain => None,
            Display::Terminal(measure) => Some(measure()),
            Display::Page => {
                let mut buffers = self.outlets.lock();
                buffers.write(&drawing::framed(picture)?)?;
                buffers.take_mid_line();
                return buffers.flush();
            }
        };
        self.write(&drawing::in_characters(picture, screen))
    }

    fn save_picture(&mut self, path: &str, picture: &Picture) -> io::Result<()> {
        self.reach_outside()?;
        saving::save(path.as_ref(), &drawing::as_file(picture)?)
    }

    fn identify_file(&mut self, path: &str) -> io::Result<String> {
        self.reach_outside()?;
        Ok(dunce::canonicalize(path)?.to_string_lossy().into_owned())
    }

    fn open(&mut self, path: &str, mode: OpenMode) -> io::Result<i64> {
        self.reach_outside()?;
        let writing = |options: &mut OpenOptions| {
            let file = decode::open_as(options.create(true), path.as_ref());
            file.map(|file| OpenFile::Writing(BufWriter::new(file)))
        };
        let file = match mode {
            OpenMode::Read => {
                OpenFile::Reading { file: decode::open(path.as_ref())?, path: path.into() }
            }
            OpenMode::Write => writing(File::options().write(true).truncate(true))?,
            OpenMode::Append => writing(File::options().append(true))?,
        };
        self.last_handle += 1;
        self.outlets.lock().files.insert(self.last_handle, file);
        Ok(self.last_handle)
    }

    fn read_rest(&mut self, handle: i64) -> io::Result<String> {
        self.reach_outside()?;
        let (file, path) = match self.outlets.lock().files.get(&handle).ok_or_else(not_open)? {
            OpenFile::Reading { file, path } => (file.try_clone()?, path.clone()),
            OpenFile::Writing(_) => return Err(io::Error::other("it is open for writing")),
        };
        self.read_text(file, &path, self.read_limit)
    }

    fn write_to(&mut self, handle: i64, text: &str) -> io::Result<()> {
        match self.outlets.lock().files.get_mut(&handle).ok_or_else(not_open)? {
            OpenFile::Writing(writer) => writer.write_all(text.as_bytes()),
            OpenFile::Reading { .. } => Err(io::Error::other("it is open for reading")),
        }
    }

    fn close(&mut self, handle: i64) -> io::Result<()> {
        match self.outlets.lock().files.remove(&handle).ok_or_else(not_open)? {
            OpenFile::Writing(mut writer) => writer.flush(),
            OpenFile::Reading { .. } => Ok(()),
        }
    }

    fn command(&mut self, runner: Runner, text: &str) -> io::Result<i32> {
        self.reach_outside()?;
        if let Some(reader) = self.connections.input.terminal() {
            reader.borrow_mut().saw_command();
        }
        if self.connections.is_standard {
            command::run_attached(runner, text, &self.interrupt)
        } else {
            command::run_captured(runner, text, &self.interrupt, &self.outlets)
        }
    }
}

fn not_open() -> io::Error {
    io::Error::other("no open file has that handle")
}
