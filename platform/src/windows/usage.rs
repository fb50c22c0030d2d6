//! The time and the memory that child processes take, for the benchmark.

use std::io;
use std::os::windows::io::AsRawHandle;
use std::process::{Child, ExitStatus};
use std::time::Duration;

use windows_sys::Win32::Foundation::FILETIME;
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, JOB_OBJECT_LIMIT_PROCESS_TIME, JOBOBJECT_BASIC_LIMIT_INFORMATION,
    JobObjectBasicLimitInformation, SetInformationJobObject,
};
use windows_sys::Win32::System::ProcessStatus::{K32GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, GetProcessTimes};

use super::check;
use crate::Usage;

/// The unit of the system's times.
const TICK_NANOSECONDS: u64 = 100;

pub fn limit_cpu_time(most: Duration) -> io::Result<()> {
    let limit = JOBOBJECT_BASIC_LIMIT_INFORMATION {
        PerProcessUserTimeLimit: (most.as_nanos() / u128::from(TICK_NANOSECONDS)) as i64,
        LimitFlags: JOB_OBJECT_LIMIT_PROCESS_TIME,
        ..Default::default()
    };
    // A job outlives its handle for as long as it has a process.
    let job = super::new_job()?;
    let (kind, size) = (JobObjectBasicLimitInformation, size_of_val(&limit) as u32);
    // SAFETY: the handle is open, and the pointer is to a structure of that kind and size.
    unsafe {
        check(SetInformationJobObject(job.as_raw_handle(), kind, (&raw const limit).cast(), size))?;
        check(AssignProcessToJobObject(job.as_raw_handle(), GetCurrentProcess()))
    }
}

pub fn wait(mut child: Child) -> io::Result<(ExitStatus, Usage)> {
    let (status, process) = (child.wait()?, child.as_raw_handle());
    let [mut start, mut end, mut kernel, mut user] = [FILETIME::default(); 4];
    let mut memory = PROCESS_MEMORY_COUNTERS::default();
    // SAFETY: the handle is open, and each pointer is to a local of the type that the call writes.
    unsafe {
        check(GetProcessTimes(process, &mut start, &mut end, &mut kernel, &mut user))?;
        check(K32GetProcessMemoryInfo(process, &mut memory, size_of_val(&memory) as u32))?;
    }
    let cpu_time = duration(kernel) + duration(user);
    Ok((status, Usage { cpu_time, peak_memory: memory.PeakWorkingSetSize }))
}

fn duration(time: FILETIME) -> Duration {
    let ticks = u64::from(time.dwHighDateTime) << u32::BITS | u64::from(time.dwLowDateTime);
    Duration::from_nanos(ticks * TICK_NANOSECONDS)
}
