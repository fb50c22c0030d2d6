//! Runs a shell command or Python code for a program, and stops it when the program is stopped.

use std::io::{self, PipeReader, Read};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::thread;
use std::time::Duration;

use dvr_runtime::world::Runner;

use super::family::{self, Family};
use super::{Interrupt, Outlets};

/// The longest time between two looks at the interrupt.
const POLL: Duration = Duration::from_millis(10);

/// Runs a command on this process's own standard streams, and gives its exit code.
pub fn run_attached(runner: Runner, text: &str, interrupt: &Interrupt) -> io::Result<i32> {
    start(runner, text, |command| command)?.wait(interrupt)
}

/// Runs a command with no input and with all that it prints sent to `outlets`.
pub fn run_captured(
    runner: Runner,
    text: &str,
    interrupt: &Interrupt,
    outlets: &Outlets,
) -> io::Result<i32> {
    let (mut reader, stdout) = io::pipe()?;
    let stderr = stdout.try_clone()?;
    let running = start(runner, text, |it| it.stdin(Stdio::null()).stdout(stdout).stderr(stderr))?;
    let mut chunk = [0; 1 << 13];
    while !interrupt.is_raised() {
        if wait_for_output(&reader) {
            match reader.read(&mut chunk)? {
                0 => break,
                len => outlets.lock().write(&chunk[..len])?,
            }
        }
    }
    running.wait(interrupt)
}

/// Waits a moment, and tells whether a read would return at once.
fn wait_for_output(reader: &PipeReader) -> bool {
    let mut pipe = libc::pollfd { fd: reader.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one valid `pollfd`.
    unsafe { libc::poll(&mut pipe, 1, POLL.as_millis() as libc::c_int) > 0 }
}

fn start(
    runner: Runner,
    text: &str,
    connect: impl FnOnce(&mut Command) -> &mut Command,
) -> io::Result<Running> {
    let program = match runner {
        Runner::Shell => "/bin/sh",
        Runner::Python => "python3",
    };
    let mark = family::new_mark();
    match connect(Command::new(program).arg("-c").arg(text).env(&mark, "1")).spawn() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Err(io::Error::other(format!("`{program}` is not installed, or is not on the PATH")))
        }
        Err(error) => Err(error),
        Ok(child) => Ok(Running { family: Some(Family::of(child.id(), mark)), child }),
    }
}

/// A child process, which is killed with all that it has started unless it is left to end.
struct Running {
    child: Child,
    /// `None` once the command has ended by itself. What it leaves in the background may then stay.
    family: Option<Family>,
}

impl Running {
    fn wait(mut self, interrupt: &Interrupt) -> io::Result<i32> {
        let mut pause = Duration::from_micros(100);
        loop {
            let status = self.child.try_wait()?;
            // The interrupt counts first, since Ctrl-C also ends the shell but not its background.
            if interrupt.is_raised() {
                return Err(io::ErrorKind::Interrupted.into());
            }
            if let Some(status) = status {
                self.family = None;
                // A shell reports death by a signal in this way.
                return Ok(status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)));
            }
            thread::sleep(pause);
            pause = POLL.min(pause + pause / 4);
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let Some(family) = self.family.take() else { return };
        // Until the child has been waited for, no other process can have its id.
        let is_running = matches!(self.child.try_wait(), Ok(None));
        family.kill(is_running.then(|| self.child.id()));
        // This fails only if the child has gone already.
        let _ = self.child.wait();
    }
}
