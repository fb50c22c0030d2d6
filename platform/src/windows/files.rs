//! Files, their paths and their errors.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, ErrorKind};
use std::os::windows::io::AsRawHandle;
use std::path::{Component, Path, PathBuf, Prefix};

use glob::{GlobResult, MatchOptions};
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

/// No shell of Windows does this for a program. No file can have `*` or `?` in its name, and `[` is
/// only text.
pub fn expand_wildcards(word: &OsStr) -> Vec<OsString> {
    let pattern = word.to_str().filter(|word| word.contains(['*', '?']));
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    let paths = pattern.and_then(|it| glob::glob_with(&it.replace('[', "[[]"), options).ok());
    // A folder that cannot be listed is passed on, so that reading it gives the error.
    let word_of = |path: GlobResult| path.unwrap_or_else(|error| error.path().into()).into();
    let words: Vec<OsString> = paths.into_iter().flatten().map(word_of).collect();
    if words.is_empty() { vec![word.into()] } else { words }
}

/// An address has a slash before a drive, and names the host of a shared folder.
pub fn from_address(host: &str, path: &str) -> PathBuf {
    let path = match path.as_bytes() {
        [b'/', _, b':', ..] => path[1..].into(),
        _ if host.is_empty() => path.into(),
        _ => format!("//{host}{path}"),
    };
    path.replace('/', "\\").into()
}

pub fn to_address(path: &Path) -> Option<String> {
    let Component::Prefix(prefix) = path.components().next()? else { return None };
    let start = match prefix.kind() {
        Prefix::Disk(drive) | Prefix::VerbatimDisk(drive) => format!("/{}:", char::from(drive)),
        Prefix::UNC(host, share) | Prefix::VerbatimUNC(host, share) => {
            format!("{}/{}", host.to_str()?, share.to_str()?)
        }
        _ => return None,
    };
    Some(start + &path.to_str()?[prefix.as_os_str().len()..].replace('\\', "/"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_address_is_of_a_drive_or_of_a_shared_folder() {
        for (host, path, plain, canonical) in [
            ("", "/C:/é/a.dvr", r"C:\é\a.dvr", r"\\?\C:\é\a.dvr"),
            ("school", "/home/a.dvr", r"\\school\home\a.dvr", r"\\?\UNC\school\home\a.dvr"),
        ] {
            assert_eq!(from_address(host, path).as_os_str(), plain);
            for form in [plain, canonical] {
                assert_eq!(to_address(form.as_ref()), Some(format!("{host}{path}")));
            }
        }
    }
}
