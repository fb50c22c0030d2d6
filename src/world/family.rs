//! Finds and kills all the processes that a command has started. It needs Linux's `/proc`.
//!
//! A process group would be simpler, but a command in a group of its own can neither read the
//! terminal nor get its Ctrl-C. Following parents is not enough either: a job in the background
//! outlives its shell, and then belongs to `init`. So each command gets a variable of its own in
//! its environment, which such an orphan still carries.

use std::fs;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::SeqCst;

use libc::pid_t;
use rustc_hash::FxHashSet;

static FAMILIES: AtomicUsize = AtomicUsize::new(0);

/// Whether a command is running or being killed. A signal handler may ask.
pub fn is_any_command_running() -> bool {
    FAMILIES.load(SeqCst) > 0
}

/// The name of a new variable to mark a command with. The name is what differs, so that a `dvr`
/// under another adds its mark and keeps the first.
pub fn new_mark() -> String {
    format!("DVR_COMMAND_{}_{:X}", std::process::id(), fastrand::u64(..))
}

/// A command's process, and all that come from it.
pub struct Family {
    mark: String,
    /// When the command started, if the system tells. No older process is looked into.
    born: Option<u64>,
}

impl Family {
    /// The family of a child that was given `mark`, and has not been waited for.
    pub fn of(child: u32, mark: String) -> Family {
        FAMILIES.fetch_add(1, SeqCst);
        Family { mark, born: Process::read(child as pid_t).map(|process| process.born) }
    }

    /// Kills every member. `child` is the command's own process, unless that has been waited for.
    pub fn kill(self, child: Option<u32>) {
        let mut members = FxHashSet::default();
        let mut found = Vec::from_iter(child.map(|id| id as pid_t));
        loop {
            // A stopped process starts no more children while they are being listed.
            found.iter().for_each(|&id| send(id, libc::SIGSTOP));
            members.extend(found);
            found = self.members_besides(&members);
            if found.is_empty() {
                break;
            }
        }
        members.iter().for_each(|&id| send(id, libc::SIGKILL));
    }

    /// The children of the `known` members, and the other processes that carry the mark.
    fn members_besides(&self, known: &FxHashSet<pid_t>) -> Vec<pid_t> {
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

impl Drop for Family {
    fn drop(&mut self) {
        FAMILIES.fetch_sub(1, SeqCst);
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

fn send(id: pid_t, signal: libc::c_int) {
    // SAFETY: the call takes no pointers.
    unsafe { libc::kill(id, signal) };
}
