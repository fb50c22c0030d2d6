//! Between the paths of files and the `file:` addresses by which an editor knows them.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// The path in an address, which for a text that has no file is only a name.
pub fn path_of(uri: &Uri) -> PathBuf {
    percent_decode_str(uri.path().as_str()).decode_utf8_lossy().into_owned().into()
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    format!("file://{}", utf8_percent_encode(path.to_str()?, ESCAPED)).parse().ok()
}
