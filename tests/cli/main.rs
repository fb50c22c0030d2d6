//! Tests of the `dvr` command, run as a user runs it. Those that need a certain system are in its folder.

#[path = "../support/binary.rs"]
mod binary;
mod command;
mod compare;
mod compiling;
mod decimal_language;
mod dpl_language;
mod dvr_language;
mod files;
mod formatting;
mod imports;
mod inference;
mod jit;
mod library;
mod limits;
mod linecode_language;
mod memory;
mod messages;
mod options;
mod passes;
mod pictures;
mod profiler;
mod prompt;
mod sharing;
mod streams;
mod tables;
mod virth_language;
#[path = "../support/files.rs"]
mod walk;
mod warnings;

#[cfg(target_os = "linux")]
mod linux;
#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

#[cfg(unix)]
use unix::isolate;
#[cfg(windows)]
use windows::isolate;
