//! Runs the `dvr` binary as a user would.

use std::io::{BufRead, BufReader, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, Output, Stdio};
use std::{fs, io};

use tempfile::TempDir;

use crate::binary::binary;

/// How a run ended.
#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The exit code, or `None` for death by a signal.
    pub code: Option<i32>,
    pub signal: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(output: Output) -> Outcome {
        let text = |bytes| String::from_utf8(bytes).expect("dvr writes UTF-8");
        Outcome {
            code: output.status.code(),
            signal: output.status.signal(),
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

    /// As [`Folder::command`], for a line of the shell in which `$0` is `dvr`.
    pub fn shell(&self, shell: &str, line: &str) -> Command {
        self.program(shell, &["-c", line, binary().to_str().unwrap()])
    }

    fn program(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        command.args(arguments).current_dir(self.path()).env("HOME", self.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        const SIGNALS: &[i32] = &[libc::SIGINT, libc::SIGHUP, libc::SIGTERM, libc::SIGQUIT];
        // The tests themselves may be running in the background, or under `nohup`.
        set_signals(&mut command, SIGNALS, libc::SIG_DFL);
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

/// Has a command start with these signals at `SIG_DFL` or at `SIG_IGN`.
pub fn set_signals(command: &mut Command, signals: &'static [i32], action: libc::sighandler_t) {
    // SAFETY: the call is allowed between `fork` and `exec`, and neither action is a function.
    unsafe {
        command.pre_exec(move || {
            for &signal in signals {
                libc::signal(signal, action);
            }
            Ok(())
        });
    }
}

pub fn send(child: &Child, signal: i32) {
    // SAFETY: the call takes no pointers, and the id is that of a child not yet waited for.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
}

/// Sends a child a signal, and waits for it with its input still open.
pub fn stop(mut child: Child, signal: i32) -> Outcome {
    let _input = child.stdin.take();
    send(&child, signal);
    child.wait_with_output().unwrap().into()
}
