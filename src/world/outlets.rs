//! All that a program writes to: its output and its open files, with their buffers.
//!
//! They sit behind one shared lock, so that the command line can still deliver what was written
//! when it has to end a program in the middle of an operation.

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

/// Where a program's output goes.
pub enum Output {
    /// Into memory, until the host takes it.
    Captured(Vec<u8>),
    /// To a stream, through a buffer.
    Stream(BufWriter<Box<dyn Write + Send>>),
}

impl Output {
    pub fn stream(writer: impl Write + Send + 'static) -> Output {
        Output::Stream(BufWriter::with_capacity(1 << 15, Box::new(writer)))
    }
}

/// A file that the program has opened.
pub enum OpenFile {
    Reading { file: File, path: String },
    Writing(BufWriter<File>),
}

/// A handle to the output and the open files. Its clones share them.
#[derive(Clone)]
pub struct Outlets(Arc<Mutex<Buffers>>);

/// What [`Outlets`] guards.
pub struct Buffers {
    output: Output,
    capture_limit: usize,
    is_mid_line: bool,
    pub files: FxHashMap<i64, OpenFile>,
}

impl Outlets {
    /// Outlets that capture at most `capture_limit` bytes, if they capture.
    pub fn new(output: Output, capture_limit: usize) -> Outlets {
        let files = FxHashMap::default();
        Outlets(Arc::new(Mutex::new(Buffers { output, capture_limit, is_mid_line: false, files })))
    }

    pub fn lock(&self) -> MutexGuard<'_, Buffers> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Flushes unless a write is under way, and tells whether it did.
    ///
    /// It neither waits for the lock nor allocates, so a signal handler may call it.
    pub fn try_flush(&self) -> bool {
        self.0.try_lock().is_ok_and(|mut buffers| buffers.flush().is_ok())
    }
}

impl Buffers {
    /// Writes to the program's output.
    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.is_mid_line = bytes.last().map_or(self.is_mid_line, |&last| last != b'\n');
        match &mut self.output {
            Output::Stream(stream) => stream.write_all(bytes),
            Output::Captured(all) if all.len() + bytes.len() > self.capture_limit => {
                Err(io::Error::other("the captured output passes the memory limit"))
            }
            Output::Captured(all) => all.write_all(bytes),
        }
    }

    /// Delivers the output and the files, each even if the other fails.
    pub fn flush(&mut self) -> io::Result<()> {
        let output = match &mut self.output {
            Output::Stream(stream) => stream.flush(),
            Output::Captured(_) => Ok(()),
        };
        self.flush_files().and(output)
    }

    /// Delivers every file, and gives the first failure.
    pub fn flush_files(&mut self) -> io::Result<()> {
        let mut result = Ok(());
        for file in self.files.values_mut() {
            if let OpenFile::Writing(writer) = file {
                result = result.and(writer.flush());
            }
        }
        result
    }

    /// The output captured since the last call.
    pub fn take_captured(&mut self) -> Vec<u8> {
        match &mut self.output {
            Output::Captured(all) => std::mem::take(all),
            Output::Stream(_) => Vec::new(),
        }
    }

    /// Whether the output's last line is unfinished. The caller finishes it.
    pub fn take_mid_line(&mut self) -> bool {
        std::mem::take(&mut self.is_mid_line)
    }
}
