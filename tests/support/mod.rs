//! What the test programs share.

mod binary;
pub mod directives;
mod files;

pub use binary::binary;
pub use files::files_under;
