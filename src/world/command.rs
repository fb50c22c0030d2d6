//! Runs a shell command or Python code for a program, and stops it when the program is stopped.

use std::fs;
use std::io::{self, Read};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use dvr_runtime::world::Runner;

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
    let (sender, chunks) = mpsc::sync_channel(1);
    thread::Builder::new().spawn(move || {
        let mut chunk = [0; 1 << 13];
        while let Ok(len @ 1..) = reader.read(&mut chunk)
            && sender.send(chunk[..len].to_vec()).is_ok()
        {}
    })?;
    while !interrupt.is_raised() {
        match chunks.recv_timeout(POLL) {
            Ok(chunk) => outlets.lock().write(&chunk)?,
            Err(RecvTimeoutError::Timeout) => {}
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    running.wait(interrupt)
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
    match connect(Command::new(program).arg("-c").arg(text)).spawn() {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Err(io::Error::other(format!("`{program}` is not installed, or is not on the PATH")))
        }
        child => child.map(Running),
    }
}

/// A child process, which is killed with all that it has started if it is dropped before it ends.
struct Running(Child);

impl Running {
    fn wait(mut self, interrupt: &Interrupt) -> io::Result<i32> {
        let mut pause = Duration::from_micros(100);
        while !interrupt.is_raised() {
            if let Some(status) = self.0.try_wait()? {
                // A shell reports death by a signal in this way.
                return Ok(status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0)));
            }
            thread::sleep(pause);
            pause = POLL.min(pause + pause / 4);
        }
        Err(io::ErrorKind::Interrupted.into())
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        // Until the child has been waited for, no other process can have its id.
        if let Ok(None) = self.0.try_wait() {
            kill_with_descendants(self.0.id() as libc::pid_t);
            // This fails only if the child has gone already.
            let _ = self.0.wait();
        }
    }
}

/// Kills a process and, where `/proc` lists them, its descendants.
///
/// A process group would be simpler, but a command in a group of its own cannot read the terminal.
fn kill_with_descendants(root: libc::pid_t) {
    // SAFETY: the call takes no pointers.
    let send = |id, signal| unsafe { libc::kill(id, signal) };
    let mut waiting = vec![root];
    while let Some(id) = waiting.pop() {
        // A stopped process starts no more children while they are listed.
        send(id, libc::SIGSTOP);
        for thread in fs::read_dir(format!("/proc/{id}/task")).into_iter().flatten().flatten() {
            let children = fs::read_to_string(thread.path().join("children")).unwrap_or_default();
            waiting.extend(children.split_whitespace().flat_map(str::parse::<libc::pid_t>));
        }
        send(id, libc::SIGKILL);
    }
}
