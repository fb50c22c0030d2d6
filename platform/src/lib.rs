//! All that differs by system or by processor. No other part of dvr asks which it runs on.
//!
//! `unix/` and `windows/` have the same modules with the same items, and `unix/` documents them.
//! Where Linux and macOS differ, it turns to a file for each. `x86_64.rs` and `aarch64.rs` are the
//! two forms of [`processor`].

#[cfg(unix)]
#[path = "unix/mod.rs"]
mod system;

#[cfg(windows)]
#[path = "windows/mod.rs"]
#[expect(missing_docs, reason = "`unix/` documents each item")]
mod system;

#[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
compile_error!("dvr runs on Linux, on macOS and on Windows");

#[cfg(not(target_os = "linux"))]
mod untuned;

#[cfg(target_arch = "x86_64")]
#[path = "x86_64.rs"]
pub mod processor;

#[cfg(target_arch = "aarch64")]
#[path = "aarch64.rs"]
pub mod processor;

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("dvr runs on x86-64 and on aarch64");

pub mod portable_math;

use std::sync::atomic::AtomicUsize;
use std::time::Duration;

pub use system::{files, math, memory, probe, process, signals, terminal, threads, usage};

/// Words in which a thread keeps note of what it is doing, for a [`probe`] to read.
pub type Marks = [AtomicUsize; 2];

/// A thread at one moment.
#[derive(Clone, Copy)]
pub struct Sample {
    /// The address of its next instruction.
    pub address: usize,
    /// What its [`Marks`] held.
    pub marks: [usize; 2],
}

/// What a process has taken by its end.
pub struct Usage {
    /// On all cores, in its own code and in the kernel.
    pub cpu_time: Duration,
    /// The most bytes that it has had in memory.
    pub peak_memory: usize,
}

/// What a process does when it is asked to stop. Each may be called as a signal handler, or on
/// another thread, so it must neither allocate nor wait for a lock.
pub struct Handlers {
    /// Gets [`signals::CTRL_C`].
    pub on_ctrl_c: fn(signals::Signal),
    /// For a request to end, or the loss of the terminal.
    pub on_termination: fn(signals::Signal),
    /// For the [timer](signals::set_timer). It may be called again before it has returned.
    pub on_tick: fn(),
}

/// What a byte means to a terminal that is collecting a line.
pub enum Key {
    /// It stands for itself.
    Text,
    /// Backspace.
    EraseCharacter,
    /// Mostly Ctrl-W.
    EraseWord,
    /// Mostly Ctrl-U.
    EraseLine,
    /// Mostly Ctrl-D, or Ctrl-Z on Windows.
    EndOfInput,
}
