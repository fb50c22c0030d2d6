//! The time and the memory that child processes take, for the benchmark.

use std::io;
use std::mem::MaybeUninit;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ExitStatus};
use std::time::Duration;

use super::kernel::PEAK_UNIT;
use crate::Usage;

/// Caps the processor time of this process, and of each that it starts by itself.
pub fn limit_cpu_time(most: Duration) -> io::Result<()> {
    let limit = libc::rlimit { rlim_cur: most.as_secs(), rlim_max: most.as_secs() };
    // SAFETY: `limit` is a valid `rlimit`, which the call only reads.
    match unsafe { libc::setrlimit(libc::RLIMIT_CPU, &limit) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Waits for a child to end.
pub fn wait(child: Child) -> io::Result<(ExitStatus, Usage)> {
    let (id, mut status, mut usage) = (child.id().cast_signed(), 0, MaybeUninit::uninit());
    // SAFETY: both pointers are to live locals of the types that `wait4` writes.
    if unsafe { libc::wait4(id, &mut status, 0, usage.as_mut_ptr()) } != id {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: `wait4` succeeded, so it has filled in `usage`.
    let usage = unsafe { usage.assume_init() };
    let cpu_time = duration(usage.ru_utime) + duration(usage.ru_stime);
    let peak_memory = usage.ru_maxrss as usize * PEAK_UNIT;
    Ok((ExitStatus::from_raw(status), Usage { cpu_time, peak_memory }))
}

fn duration(time: libc::timeval) -> Duration {
    Duration::from_secs(time.tv_sec as u64) + Duration::from_micros(time.tv_usec as u64)
}
