//! Runs a shell command or Python code for a program, and stops it when the program is stopped.

use std::io::{self, Read};
use std::process::{Child, Command, Stdio};
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;
use std::thread;
use std::time::Duration;

use dvr_platform::process::{self, Family};
use dvr_runtime::world::Runner;

use super::{Interrupt, Outlets};

/// The longest time between two looks at the interrupt.
const POLL: Duration = Duration::from_millis(10);

static RUNNING: AtomicUsize = AtomicUsize::new(0);

/// Whether a command is running or being killed. A signal handler may ask.
pub fn is_any_command_running() -> bool {
    RUNNING.load(SeqCst) > 0
}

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
        if process::wait_for_output(&reader, POLL) {
            match reader.read(&mut chunk)? {
                0 => break,
                len => outlets.lock().write(&chunk[..len])?,
            }
        }
    }
    running.wait(interrupt)
}

fn start(
    runner: Runner,
    text: &str,
    connect: impl FnOnce(&mut Command) -> &mut Command,
) -> io::Result<Running> {
    let mut command = match runner {
        Runner::Shell => process::shell(text)?,
        Runner::Python => process::python(text),
    };
    match Family::spawn(connect(&mut command)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            let program = command.get_program().display();
            Err(io::Error::other(format!("`{program}` is not installed, or is not on the PATH")))
        }
        Err(error) => Err(error),
        Ok((child, family)) => {
            RUNNING.fetch_add(1, SeqCst);
            Ok(Running { child, family: Some(family) })
        }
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
                return Ok(process::exit_code(status));
            }
            thread::sleep(pause);
            pause = POLL.min(pause + pause / 4);
        }
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some(family) = self.family.take() {
            family.kill(&mut self.child);
            // This fails only if the child has gone already.
            let _ = self.child.wait();
        }
        RUNNING.fetch_sub(1, SeqCst);
    }
}
