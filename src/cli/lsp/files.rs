//! Between the paths of files and the `file:` addresses by which an editor knows them.

use std::path::{Path, PathBuf};

use dvr_platform::files;
use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// The path in an address, which for a text that has no file is only a name.
pub fn path_of(uri: &Uri) -> PathBuf {
    let decode = |part| percent_decode_str(part).decode_utf8_lossy();
    let host = uri.authority().map_or("", |authority| authority.as_str());
    files::from_address(&decode(host), &decode(uri.path().as_str()))
}

pub fn uri_of(path: &Path) -> Option<Uri> {
    format!("file://{}", utf8_percent_encode(&files::to_address(path)?, ESCAPED)).parse().ok()
}
