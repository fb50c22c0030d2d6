//! The binary under test.

use std::path::PathBuf;

/// The one that `DVR` names, such as another platform's behind a script, or else Cargo's own.
pub fn binary() -> PathBuf {
    std::env::var_os("DVR").unwrap_or(env!("CARGO_BIN_EXE_dvr").into()).into()
}
