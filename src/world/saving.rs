//! Writes a whole file so that a failure, or the end of the process, leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

pub fn save(path: &Path, content: &[u8]) -> io::Result<()> {
    // Opening it finds out whether it may be written, which renaming another over it would not.
    let old = match File::options().append(true).open(path) {
        Ok(file) => Some(file),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let metadata = old.as_ref().map(File::metadata).transpose()?;
    let is_stream = path.starts_with("/dev") && !path.starts_with("/dev/shm");
    if let Some(mut device) =
        old.filter(|_| is_stream || metadata.as_ref().is_some_and(|old| !old.is_file()))
    {
        return device.write_all(content);
    }
    let target = behind_links(path);
    let folder =
        target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Made like any file, it gets the usual permissions.
    let mut new = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    if let Some(old) = metadata {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file_mut().write_all(content)?;
    new.persist(target).map(drop).map_err(|failure| failure.error)
}

/// The file that a link stands for, whether or not that exists.
fn behind_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).last().unwrap_or_default()
}
