//! The encoding that a page declares for itself, found before the page is decoded.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252, X_USER_DEFINED};

use super::markup::{Tag, Tags};

/// The encoding in the first `<meta>` that names a known one, or else in the XML declaration.
pub fn declared_encoding(page: &[u8]) -> Option<&'static Encoding> {
    let mut metas = Tags::new(page).filter(|tag| tag.is("meta"));
    let declared = metas.find_map(|tag| in_meta(&tag)).or_else(|| in_xml_declaration(page))?;
    Some(match declared {
        // The declaration was legible as ASCII, so the page is not UTF-16.
        _ if declared == UTF_16LE || declared == UTF_16BE => UTF_8,
        _ if declared == X_USER_DEFINED => WINDOWS_1252,
        _ => declared,
    })
}

fn in_meta(tag: &Tag) -> Option<&'static Encoding> {
    named(&tag.attribute("charset")).or_else(|| {
        let is_header = tag.attribute("http-equiv") == "content-type";
        is_header.then(|| named(setting(&tag.attribute("content"), "charset")?))?
    })
}

fn in_xml_declaration(page: &[u8]) -> Option<&'static Encoding> {
    let declaration = page.strip_prefix(b"<?xml")?.split(|&byte| byte == b'>').next()?;
    named(setting(str::from_utf8(declaration).ok()?, "encoding")?)
}

/// The value of `name=value` in a text, with or without quotes.
fn setting<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    let value = text.split(name).skip(1).find_map(|rest| rest.trim_start().strip_prefix('='))?;
    let value = value.trim_start().trim_start_matches(['"', '\'']);
    value.split(|next: char| next.is_ascii_whitespace() || "\"';".contains(next)).next()
}

fn named(label: &str) -> Option<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes())
}
