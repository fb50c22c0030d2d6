//! macOS.
//!
//! No page may be writable and executable at once here. Native code keeps to that on every system:
//! each function gets pages of its own, which are written, made executable, and never changed again.

use std::collections::HashSet;
use std::io;
use std::process::{Child, Command};

use libc::pid_t;

pub use crate::untuned::{prefer_huge_pages, threads, use_one_c_arena};

/// The unit of `ru_maxrss`, in bytes.
pub const PEAK_UNIT: usize = 1;

pub fn mapped_memory() -> [usize; 2] {
    [0; 2]
}

pub fn container_limit() -> Option<usize> {
    None
}

/// The address at which a signal has found a thread.
pub fn interrupted_at(context: &libc::ucontext_t) -> usize {
    // SAFETY: the kernel points this at the registers that it has saved.
    let registers = unsafe { &(*context.uc_mcontext).__ss };
    cfg_select! {
        target_arch = "x86_64" => registers.__rip as usize,
        target_arch = "aarch64" => registers.__pc as usize,
    }
}

/// The processes that come from a command are known only by their parents, so an orphan is missed.
pub struct Relatives;

impl Relatives {
    pub fn spawn(command: &mut Command) -> io::Result<(Child, Relatives)> {
        Ok((command.spawn()?, Relatives))
    }

    /// The children of the `known` processes.
    pub fn besides(&self, known: &HashSet<pid_t>) -> Vec<pid_t> {
        let children = |&parent: &pid_t| {
            let mut ids: [pid_t; 1024] = [0; 1024];
            let size = size_of_val(&ids) as libc::c_int;
            // SAFETY: the call is given the buffer's size. What it does not fill stays 0.
            unsafe { libc::proc_listchildpids(parent, ids.as_mut_ptr().cast(), size) };
            ids
        };
        known.iter().flat_map(children).filter(|id| *id > 0 && !known.contains(id)).collect()
    }
}
