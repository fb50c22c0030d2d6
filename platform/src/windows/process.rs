//! Commands, the processes that they start, and the end of this one.

use std::env;
use std::ffi::OsStr;
use std::io::{self, PipeReader};
use std::os::windows::io::{AsRawHandle, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::process::{Child, Command, ExitStatus};
use std::ptr::null_mut;
use std::time::Duration;

use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, TH32CS_SNAPTHREAD, THREADENTRY32, Thread32First, Thread32Next,
};
use windows_sys::Win32::System::JobObjects::{AssignProcessToJobObject, TerminateJobObject};
use windows_sys::Win32::System::Pipes::PeekNamedPipe;
use windows_sys::Win32::System::Threading::{
    CREATE_SUSPENDED, GetCurrentProcess, OpenThread, ResumeThread, THREAD_SUSPEND_RESUME,
    TerminateProcess,
};

use super::{check, new_job, own};

pub fn python(text: &str) -> Command {
    let mut command = Command::new(python_among(&env::var_os("PATH").unwrap_or_default()));
    command.arg("-c").arg(text);
    // Into a pipe or a file it would write the system's code page, amid dvr's UTF-8.
    command.env("PYTHONIOENCODING", env::var_os("PYTHONIOENCODING").unwrap_or("utf-8".into()));
    command
}

/// By default Python's installer puts only its launcher, `py`, on the `PATH`. A `python` is there all
/// the same, but it is an empty file that leads to Microsoft's store.
fn python_among(folders: &OsStr) -> &'static str {
    let find = |name| env::split_paths(folders).find_map(|it| it.join(name).metadata().ok());
    match ["python.exe", "py.exe"].map(|name| find(name).map(|file| file.len())) {
        [None | Some(0), Some(_)] => "py",
        _ => "python",
    }
}

pub fn shell(text: &str) -> io::Result<Command> {
    let text = text.trim_matches(['\r', '\n']);
    if text.contains('\n') {
        return Err(io::Error::other("cmd would run only the first line; join commands with `&`"));
    }
    let mut command = Command::new(env::var_os("ComSpec").unwrap_or("cmd.exe".into()));
    // With `/s`, cmd drops the outer quotes and reads the rest as if it were typed. The usual quoting
    // of an argument would put backslashes into that.
    command.raw_arg(format!("/d /s /c \"{text}\""));
    Ok(command)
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

pub struct Family(OwnedHandle);

impl Family {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Family)> {
        let family = Family(new_job()?);
        // It must start nothing before it has joined. If it cannot join, it is killed alone.
        let mut child = command.creation_flags(CREATE_SUSPENDED).spawn()?;
        // SAFETY: both handles are open.
        unsafe { AssignProcessToJobObject(family.0.as_raw_handle(), child.as_raw_handle()) };
        if let Err(error) = resume(&child) {
            family.kill(&mut child);
            return Err(error);
        }
        Ok((child, family))
    }

    pub fn kill(self, child: &mut Child) {
        // SAFETY: the handle is open.
        unsafe { TerminateJobObject(self.0.as_raw_handle(), 1) };
        // This fails only if it has gone already.
        let _ = child.kill();
    }
}

/// Lets a process run that was started suspended. The standard library keeps its thread's handle to
/// itself, so this looks through all threads.
fn resume(child: &Child) -> io::Result<()> {
    let mut entry =
        THREADENTRY32 { dwSize: size_of::<THREADENTRY32>() as u32, ..Default::default() };
    // SAFETY: each handle is new and then open, and the entry states its size.
    unsafe {
        let threads = own(CreateToolhelp32Snapshot(TH32CS_SNAPTHREAD, 0))?;
        check(Thread32First(threads.as_raw_handle(), &mut entry))?;
        loop {
            if entry.th32OwnerProcessID == child.id() {
                let id = entry.th32ThreadID;
                let thread = own(OpenThread(THREAD_SUSPEND_RESUME, false.into(), id))?;
                // A virus scanner may have added a thread, which is already running.
                if ResumeThread(thread.as_raw_handle()) == 1 {
                    return Ok(());
                }
            }
            check(Thread32Next(threads.as_raw_handle(), &mut entry))?;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_launcher_stands_in_for_a_python_that_is_missing_or_only_the_stores() {
        let root = tempfile::tempdir().unwrap();
        for (file, content) in
            [("real/python.exe", "MZ"), ("store/python.exe", ""), ("launcher/py.exe", "MZ")]
        {
            let path = root.path().join(file);
            std::fs::create_dir(path.parent().unwrap()).unwrap();
            std::fs::write(path, content).unwrap();
        }
        for (folders, expected) in [
            ("launcher real store", "python"),
            ("launcher store real", "py"),
            ("launcher", "py"),
            ("store", "python"),
        ] {
            let path = env::join_paths(folders.split(' ').map(|name| root.path().join(name)));
            assert_eq!(python_among(&path.unwrap()), expected, "{folders}");
        }
    }
}
