//! Runs one child process to its end, and reports its output, its time and its peak memory.
//! The standard library exposes neither resource usage nor resource limits, hence `libc`.

use std::io::{self, Read};
use std::mem::MaybeUninit;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::Instant;

/// Long enough for the slowest interpreter, and an end to a program that has turned quadratic.
const CPU_SECONDS_PER_PROCESS: libc::rlim_t = 120;

/// The unit of `ru_maxrss`, in bytes.
const PEAK_UNIT: f64 = if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };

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

/// Caps the CPU time of this process, and so of each child, which inherits a cap of its own.
pub fn limit_cpu_time() -> io::Result<()> {
    let limit =
        libc::rlimit { rlim_cur: CPU_SECONDS_PER_PROCESS, rlim_max: CPU_SECONDS_PER_PROCESS };
    // SAFETY: `limit` is a valid `rlimit`, which the call only reads.
    match unsafe { libc::setrlimit(libc::RLIMIT_CPU, &limit) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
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
        let (status, usage) = reap(child)?;
        let wall_seconds = start.elapsed().as_secs_f64();
        Ok(Finished {
            status,
            stdout: stdout?,
            stderr: stderr.join().expect("draining a pipe does not panic")?,
            wall_seconds,
            cpu_seconds: seconds(usage.ru_utime) + seconds(usage.ru_stime),
            peak_megabytes: usage.ru_maxrss as f64 * PEAK_UNIT / 1e6,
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

fn reap(child: Child) -> io::Result<(ExitStatus, libc::rusage)> {
    let pid = child.id().cast_signed();
    let mut status = 0;
    let mut usage = MaybeUninit::uninit();
    // SAFETY: both pointers are to live locals of the types that `wait4` writes.
    if unsafe { libc::wait4(pid, &mut status, 0, usage.as_mut_ptr()) } != pid {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: `wait4` succeeded, so it has filled in `usage`.
    Ok((ExitStatus::from_raw(status), unsafe { usage.assume_init() }))
}

fn seconds(time: libc::timeval) -> f64 {
    time.tv_sec as f64 + time.tv_usec as f64 / 1e6
}
