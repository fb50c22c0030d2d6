//! Commands, the processes that they start, and the end of this one.

use std::collections::HashSet;
use std::io::{self, PipeReader};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use libc::pid_t;

use super::kernel::Relatives;

/// A command that has Python 3 run a text.
pub fn python(text: &str) -> Command {
    let mut command = Command::new("python3");
    command.arg("-c").arg(text);
    command
}

/// A command that has the shell run a text, unless the shell could not run all of it.
pub fn shell(text: &str) -> io::Result<Command> {
    let mut command = Command::new("/bin/sh");
    command.arg("-c").arg(text);
    Ok(command)
}

/// The number by which the shell would tell how a command ended.
pub fn exit_code(status: ExitStatus) -> i32 {
    status.code().unwrap_or_else(|| 128 + status.signal().unwrap_or(0))
}

/// Waits at most so long, and tells whether a read would return at once.
pub fn wait_for_output(reader: &PipeReader, most: Duration) -> bool {
    let mut pipe = libc::pollfd { fd: reader.as_raw_fd(), events: libc::POLLIN, revents: 0 };
    // SAFETY: the pointer is to one valid `pollfd`.
    unsafe { libc::poll(&mut pipe, 1, most.as_millis() as libc::c_int) > 0 }
}

/// Ends this process with no cleaning up. A signal handler may call it.
pub fn exit_at_once(code: u8) -> ! {
    // SAFETY: the call takes no pointers.
    unsafe { libc::_exit(code.into()) }
}

/// A command's process, and all that come from it. Dropping this leaves them running.
///
/// A process group would be simpler, but a command in a group of its own can neither read the
/// terminal nor get its Ctrl-C.
pub struct Family(Relatives);

impl Family {
    /// Starts a command.
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Family)> {
        Relatives::spawn(command).map(|(child, relatives)| (child, Family(relatives)))
    }

    /// Kills every member. `child` is the command's own process.
    pub fn kill(self, child: &mut Child) {
        // Until the child has been waited for, no other process can have its id.
        let is_running = matches!(child.try_wait(), Ok(None));
        let mut found = Vec::from_iter(is_running.then(|| child.id() as pid_t));
        let mut members = HashSet::new();
        loop {
            // A stopped process starts no more children while they are being listed.
            found.iter().for_each(|&id| send(id, libc::SIGSTOP));
            members.extend(found);
            found = self.0.besides(&members);
            if found.is_empty() {
                break;
            }
        }
        members.iter().for_each(|&id| send(id, libc::SIGKILL));
    }
}

fn send(id: pid_t, signal: libc::c_int) {
    // SAFETY: the call takes no pointers.
    unsafe { libc::kill(id, signal) };
}
