//! Runs one child process to its end, and reports its output, its time and its peak memory.

use std::io::{self, Read};
use std::process::{Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use dvr_platform::usage;

/// Long enough for the slowest interpreter, and an end to a program that has turned quadratic.
pub const CPU_TIME_PER_PROCESS: Duration = Duration::from_secs(120);

pub struct Finished {
    pub status: ExitStatus,
    pub stdout: String,
    pub stderr: String,
    pub wall_seconds: f64,
    pub cpu_seconds: f64,
    /// In units of 10^6 bytes. A child starts as a copy of the harness, so this is at least
    /// the harness's own few megabytes.
    pub peak_megabytes: f64,
}

/// Does some work while another process spins. A thread would count against the harness's own limit.
pub fn with_a_core_busy<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    let spinner = Command::new("sh").args(["-c", "while :; do :; done"]).spawn();
    let mut spinner = spinner.map_err(|error| format!("cannot keep a core busy: {error}"))?;
    let result = work();
    spinner.kill().and(spinner.wait()).map_err(|error| format!("cannot free the core: {error}"))?;
    result
}

pub fn run(command: &mut Command) -> io::Result<Finished> {
    run_with_input(command, Stdio::null())
}

pub fn run_with_input(command: &mut Command, input: Stdio) -> io::Result<Finished> {
    command.stdin(input).stdout(Stdio::piped()).stderr(Stdio::piped());
    let start = Instant::now();
    let mut child = command.spawn()?;
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    // Both pipes drain at once, or a child that fills one would wait for ever.
    thread::scope(|scope| {
        let stderr = scope.spawn(|| drain(stderr));
        let stdout = drain(stdout);
        let (status, usage) = usage::wait(child)?;
        let wall_seconds = start.elapsed().as_secs_f64();
        Ok(Finished {
            status,
            stdout: stdout?,
            stderr: stderr.join().expect("draining a pipe does not panic")?,
            wall_seconds,
            cpu_seconds: usage.cpu_time.as_secs_f64(),
            peak_megabytes: usage.peak_memory as f64 / 1e6,
        })
    })
}

fn drain(pipe: Option<impl Read>) -> io::Result<String> {
    let mut bytes = Vec::new();
    if let Some(mut pipe) = pipe {
        pipe.read_to_end(&mut bytes)?;
    }
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
