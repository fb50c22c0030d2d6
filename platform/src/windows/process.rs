//! Commands, the processes that they start, and the end of this one.

use std::io::{self, PipeReader};
use std::os::windows::io::{AsRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::ptr::{null, null_mut};
use std::time::Duration;

use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, TerminateJobObject,
};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;
use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};

pub const PYTHON: &str = "python";

pub fn shell(text: &str) -> Command {
    let mut command = Command::new(std::env::var_os("ComSpec").unwrap_or("cmd.exe".into()));
    // With `/s`, cmd drops the outer quotes and reads the rest as if it were typed. The usual quoting
    // of an argument would put backslashes into that.
    command.raw_arg(format!("/d /s /c \"{text}\""));
    command
}

pub fn exit_code(status: ExitStatus) -> i32 {
    status.code().expect("every process of Windows has an exit code")
}

/// A pipe cannot be waited for here, only looked at.
pub fn wait_for_output(reader: &PipeReader, most: Duration) -> bool {
    let (pipe, mut ready) = (reader.as_raw_handle(), 0);
    // SAFETY: the handle is open, and only the count is asked for.
    let is_open = unsafe { PeekNamedPipe(pipe, null_mut(), 0, null_mut(), &mut ready, null_mut()) };
    let must_wait = is_open != 0 && ready == 0;
    if must_wait {
        std::thread::sleep(most / 10);
    }
    !must_wait
}

/// An ordinary exit kills the other threads and then runs each library's clean-up, which may wait for
/// a lock that one of them held.
pub fn exit_at_once(code: u8) -> ! {
    // SAFETY: the calls take no pointers.
    unsafe { TerminateProcess(GetCurrentProcess(), code.into()) };
    std::process::exit(code.into())
}

/// A job object, which each process hands on to those that it starts.
pub struct Family(OwnedHandle);

impl Family {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Family)> {
        // SAFETY: the job needs neither attributes nor a name.
        let job = unsafe { super::own(CreateJobObjectW(null(), null())) }?;
        let child = command.spawn()?;
        // The child is still loading, and has started nothing. If it cannot join, it is killed alone.
        // SAFETY: both handles are open.
        unsafe { AssignProcessToJobObject(job.as_raw_handle(), child.as_raw_handle()) };
        Ok((child, Family(job)))
    }

    pub fn kill(self, child: &mut Child) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.0.as_raw_handle(), 1) };
        // This fails only if it has gone already.
        let _ = child.kill();
    }
}
