//! What Linux and macOS share.

pub mod files;
pub mod math;
pub mod memory;
pub mod probe;
pub mod process;
pub mod signals;
pub mod terminal;
pub mod usage;

#[cfg(target_os = "linux")]
#[path = "linux/mod.rs"]
mod kernel;

#[cfg(target_os = "macos")]
#[path = "macos.rs"]
mod kernel;

pub use kernel::threads;
