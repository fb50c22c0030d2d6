//! Writes a whole file so that a failure, or the end of the process, leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use dvr_platform::files::is_stream;

use super::decode::open_as;

/// As many links in a row as Linux follows.
const MOST_LINKS: usize = 40;

pub fn save(path: &Path, content: &[u8]) -> io::Result<()> {
    // Opening it finds out whether it may be written, which renaming another over it would not.
    let old = match open_as(File::options().append(true), path) {
        Ok(file) => Some(file),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let permissions = match old {
        Some(mut old) if is_stream(path, &old)? => return old.write_all(content),
        Some(old) => Some(old.metadata()?.permissions()),
        None => None,
    };
    let target = behind_links(path);
    let folder =
        target.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    // Made like any file, it gets the usual permissions.
    let mut new = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
    if let Some(permissions) = permissions {
        new.as_file().set_permissions(permissions)?;
    }
    new.as_file_mut().write_all(content)?;
    // On Windows `persist` would fail for a long path, or a file that a viewer has open.
    let mut new = new.into_temp_path();
    fs::rename(&new, target).inspect(|()| new.disable_cleanup(true))
}

/// The file that a link stands for, whether or not that exists.
fn behind_links(path: &Path) -> PathBuf {
    let follow = |link: &PathBuf| Some(link.parent()?.join(fs::read_link(link).ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MOST_LINKS).last().unwrap_or_default()
}
