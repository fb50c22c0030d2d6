//! Finds the processes that a command has started, in `/proc`.
//!
//! Following parents is not enough: a job in the background outlives its shell, and then belongs to
//! `init`. So each command gets a variable of its own in its environment, which such an orphan still
//! carries.

use std::collections::HashSet;
use std::fs;
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::process::{Child, Command};

use libc::pid_t;

/// How the processes that come from a command are known.
pub struct Relatives {
    mark: String,
    /// When the command started, if the system tells. No older process is looked into.
    born: Option<u64>,
}

impl Relatives {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Relatives)> {
        // The name is what differs, so that a `dvr` under another adds its mark and keeps the first.
        let random = RandomState::new().hash_one(());
        let mark = format!("DVR_COMMAND_{}_{random:X}", std::process::id());
        let child = command.env(&mark, "1").spawn()?;
        let born = Process::read(child.id() as pid_t).map(|process| process.born);
        Ok((child, Relatives { mark, born }))
    }

    /// The children of the `known` members, and the other processes that carry the mark.
    pub fn besides(&self, known: &HashSet<pid_t>) -> Vec<pid_t> {
        let (Some(born), Ok(entries)) = (self.born, fs::read_dir("/proc")) else {
            return Vec::new();
        };
        let ids = entries.flatten().filter_map(|entry| entry.file_name().to_str()?.parse().ok());
        let is_member = |id, process: Process| {
            process.born >= born && (known.contains(&process.parent) || self.has_marked(id))
        };
        ids.filter(|id| !known.contains(id))
            .filter(|&id| Process::read(id).is_some_and(|process| is_member(id, process)))
            .collect()
    }

    fn has_marked(&self, id: pid_t) -> bool {
        let environment = fs::read(format!("/proc/{id}/environ")).unwrap_or_default();
        environment.split(|&byte| byte == 0).any(|entry| {
            entry.strip_prefix(self.mark.as_bytes()).is_some_and(|rest| rest.starts_with(b"="))
        })
    }
}

/// Two fields of `/proc/ID/stat`.
struct Process {
    parent: pid_t,
    /// In clock ticks since the machine started.
    born: u64,
}

impl Process {
    fn read(id: pid_t) -> Option<Process> {
        let line = fs::read(format!("/proc/{id}/stat")).ok()?;
        let line = String::from_utf8_lossy(&line);
        // The second field is a name in parentheses, which can hold any character.
        let fields: Vec<_> = line.rsplit_once(')')?.1.split_whitespace().collect();
        let field = |number: usize| fields.get(number - 3);
        Some(Process { parent: field(4)?.parse().ok()?, born: field(22)?.parse().ok()? })
    }
}
