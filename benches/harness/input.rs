//! A program's standard input. A file long enough to time is too long to keep, so a folder holds
//! a sample, `input.txt`. The program reads a count of lines and then many copies of the sample,
//! and must print as many copies of `expected.txt`.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::Stdio;

const COPIES: usize = 60_000;

/// The long file, if the program reads any.
pub struct Input(Option<PathBuf>);

impl Input {
    /// Writes the long file, if there is a sample at `sample_path`.
    pub fn prepare(sample_path: &Path) -> io::Result<Self> {
        if !sample_path.exists() {
            return Ok(Self(None));
        }
        let sample = fs::read_to_string(sample_path)?;
        let lines = sample.lines().count() * COPIES;
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join("input.txt");
        fs::write(&path, format!("{lines}\n{}", sample.repeat(COPIES)))?;
        Ok(Self(Some(path)))
    }

    /// How many times the program must print `expected.txt`.
    pub fn copies(&self) -> usize {
        if self.0.is_some() { COPIES } else { 1 }
    }

    /// Each run opens the file anew, to read it from the start.
    pub fn open(&self) -> io::Result<Stdio> {
        self.0.as_ref().map_or(Ok(Stdio::null()), |path| File::open(path).map(Stdio::from))
    }
}
