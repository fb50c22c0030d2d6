//! The tests that need Unix: its signals, its terminals, its shell or its files.

mod commands;
mod files;
mod prompt;
mod signals;
pub mod terminal;
mod typing;

use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command};

use crate::binary::binary;
use crate::command::{Folder, Outcome};

/// Gives a command a home of its own, and keeps from it how the tests were started.
pub fn isolate(command: &mut Command, home: &Path) {
    const SIGNALS: &[i32] = &[libc::SIGINT, libc::SIGHUP, libc::SIGTERM, libc::SIGQUIT];
    // The tests themselves may be running in the background, or under `nohup`.
    set_signals(command.env("HOME", home), SIGNALS, libc::SIG_DFL);
}

impl Folder {
    /// As [`Folder::command`], for a line of the shell in which `$0` is `dvr`.
    pub fn shell(&self, shell: &str, line: &str) -> Command {
        self.program(shell, &["-c", line, binary().to_str().unwrap()])
    }
}

impl Outcome {
    pub fn signal(&self) -> Option<i32> {
        self.status.signal()
    }
}

/// Has a command start with these signals at `SIG_DFL` or at `SIG_IGN`.
pub fn set_signals(command: &mut Command, signals: &'static [i32], action: libc::sighandler_t) {
    // SAFETY: the call is allowed between `fork` and `exec`, and neither action is a function.
    unsafe {
        command.pre_exec(move || {
            for &signal in signals {
                libc::signal(signal, action);
            }
            Ok(())
        });
    }
}

pub fn send(child: &Child, signal: i32) {
    // SAFETY: the call takes no pointers, and the id is that of a child not yet waited for.
    assert_eq!(unsafe { libc::kill(child.id() as libc::pid_t, signal) }, 0);
}

/// Sends a child a signal, and waits for it with its input still open.
pub fn stop(mut child: Child, signal: i32) -> Outcome {
    let _input = child.stdin.take();
    send(&child, signal);
    child.wait_with_output().unwrap().into()
}
