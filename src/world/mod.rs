//! The implementations of [`dvr_runtime::world::World`], a program's only way out.
//!
//! [`System`] is the real thing: the streams that a host or the command line supplies and, unless
//! it is a sandbox, the machine's files and commands. `tape` records a run against it and plays
//! that back to a second run. All bytes become text in [`decode`], and pictures are made in [`drawing`].

mod command;
pub mod decode;
pub mod drawing;
pub mod encode;
mod input;
mod interrupt;
mod outlets;
mod saving;
mod system;
#[cfg(feature = "cli")]
pub mod tape;

pub use command::is_any_command_running;
pub use input::{Input, LineReader};
pub use interrupt::Interrupt;
pub use outlets::{Outlets, Output};
pub use saving::save;
pub use system::{Connections, System};
