//! Runs the `dvr` binary as a user would.

use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::process::{Command, ExitStatus, Output, Stdio};
use std::{fs, io};

use tempfile::TempDir;

use crate::binary::binary;

/// How a run ended.
#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The exit code, or `None` for death by a signal.
    pub code: Option<i32>,
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Outcome {
        let text = |bytes| String::from_utf8(bytes).expect("dvr writes UTF-8");
        Outcome {
            code: output.status.code(),
            status: output.status,
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }
}

impl Outcome {
    /// Asserts success, this output, and nothing on standard error.
    #[track_caller]
    pub fn prints(&self, stdout: &str) {
        assert_eq!((self.code, &*self.stdout, &*self.stderr), (Some(0), stdout, ""));
    }

    /// Asserts an exit code, and that the first line of standard error contains `message`.
    #[track_caller]
    pub fn fails(&self, code: i32, message: &str) -> &Outcome {
        let first_line = self.stderr.lines().next().unwrap_or_default();
        assert!(self.code == Some(code) && first_line.contains(message), "{self:#?}");
        self
    }

    /// The limit that the error names, in MiB.
    #[track_caller]
    pub fn memory_limit(&self) -> usize {
        let (_, rest) = self.stderr.split_once("memory limit of ").expect(&self.stderr);
        rest.split(' ').next().unwrap().parse().unwrap()
    }
}

/// A scratch folder, which is the working directory and the home of the commands run in it.
pub struct Folder(TempDir);

impl Default for Folder {
    fn default() -> Folder {
        Folder(tempfile::tempdir().unwrap())
    }
}

impl Folder {
    pub fn path(&self) -> &Path {
        self.0.path()
    }

    /// Adds a file, and the folders that lead to it.
    pub fn with(self, name: &str, content: impl AsRef<[u8]>) -> Folder {
        let path = self.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
        self
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path().join(name)).unwrap()
    }

    /// The command `dvr ARGUMENTS`, with a pipe for each stream.
    pub fn command(&self, arguments: &[&str]) -> Command {
        self.program(binary().to_str().unwrap(), arguments)
    }

    /// As [`Folder::command`], for any program.
    pub fn program(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        crate::isolate(&mut command, self.path());
        command
    }

    pub fn run(&self, arguments: &[&str]) -> Outcome {
        self.feed(arguments, "")
    }

    /// Runs `dvr ARGUMENTS` with this input.
    pub fn feed(&self, arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
        let mut file = tempfile::tempfile().unwrap();
        io::Write::write_all(&mut file, input.as_ref()).unwrap();
        io::Seek::rewind(&mut file).unwrap();
        self.command(arguments).stdin(file).output().unwrap().into()
    }
}

/// Runs `dvr ARGUMENTS` in an empty folder.
pub fn dvr(arguments: &[&str]) -> Outcome {
    Folder::default().run(arguments)
}

/// Waits for the next line of a stream, and reads nothing past it.
pub fn next_line(stream: &mut Option<impl Read>) -> String {
    let mut line = String::new();
    BufReader::with_capacity(1, stream.as_mut().unwrap()).read_line(&mut line).unwrap();
    line
}
