//! Files, their paths and their errors.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::windows::io::AsRawHandle;
use std::path::{Path, PathBuf};

use windows_sys::Win32::Storage::FileSystem::{FILE_TYPE_DISK, GetFileType};

pub fn is_stream(_: &Path, file: &File) -> io::Result<bool> {
    // SAFETY: the handle is open.
    Ok(unsafe { GetFileType(file.as_raw_handle()) } != FILE_TYPE_DISK)
}

/// The common errors have the same words as on other systems, whatever the user's language.
pub fn describe(error: &io::Error) -> String {
    let text = error.to_string();
    let Some((description, _)) = text.split_once(" (os error") else { return text };
    match error.kind() {
        ErrorKind::NotFound => "no such file or directory".into(),
        ErrorKind::PermissionDenied => "permission denied".into(),
        ErrorKind::StorageFull => "no space left on device".into(),
        ErrorKind::AddrInUse => "address already in use".into(),
        _ => description.trim_end_matches('.').to_lowercase(),
    }
}

/// An address has a slash before the drive.
pub fn from_address(path: &str) -> PathBuf {
    let has_drive = matches!(path.as_bytes(), [b'/', _, b':', ..]);
    path[usize::from(has_drive)..].replace('/', "\\").into()
}

pub fn to_address(path: &Path) -> Option<String> {
    let path = path.to_str()?.replace('\\', "/");
    Some(if path.starts_with('/') { path } else { format!("/{path}") })
}
