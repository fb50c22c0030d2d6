//! Files, their paths and their errors.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

/// Whether an open file is a device or a pipe, which can be written but not replaced.
pub fn is_stream(path: &Path, file: &File) -> io::Result<bool> {
    // Such as `/dev/stdout`, which may lead to a file.
    let names_a_device = path.starts_with("/dev") && !path.starts_with("/dev/shm");
    Ok(names_a_device || !file.metadata()?.is_file())
}

/// An error's description, without the system's number for it.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    text.split_once(" (os error").map(|(description, _)| description.to_lowercase()).unwrap_or(text)
}

/// The files that a word of the command line stands for. Here the shell has seen to that.
pub fn expand_wildcards(word: &OsStr) -> Vec<OsString> {
    vec![word.into()]
}

/// The path that the decoded host and path of a `file:` address stand for.
pub fn from_address(_host: &str, path: &str) -> PathBuf {
    path.into()
}

/// What follows `file://` in the address of an absolute path, not yet encoded.
pub fn to_address(path: &Path) -> Option<String> {
    path.to_str().map(String::from)
}
