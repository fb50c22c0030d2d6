//! What the test programs share.

pub mod directives;
mod files;

pub use files::files_under;
