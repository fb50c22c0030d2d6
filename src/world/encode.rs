//! Puts back what [decoding](super::decode) has taken from a file, for saving it with changed lines.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};

use super::decode::Decoded;

/// A text as bytes, with the encoding, the marks and the line ends of the `old` file, which must have
/// as many lines. `None` if that file's own text would not give its bytes back.
pub fn like(old: &[u8], decoded: &Decoded, text: &str) -> Option<Vec<u8>> {
    let whole = decoded.encoding.decode_without_bom_handling(old).0;
    let unmarked = whole.trim_start_matches('\u{feff}');
    let body = unmarked.trim_end_matches('\x1a');
    let line_end = |(at, found): (usize, &'_ str)| match found {
        "\r" if body[at..].starts_with("\r\n") => Some("\r\n"),
        "\r" => Some("\r"),
        _ => (!body[..at].ends_with('\r')).then_some("\n"),
    };
    let ends =
        body.match_indices(['\r', '\n']).filter_map(line_end).chain([&unmarked[body.len()..]]);
    let mut new = whole[..whole.len() - unmarked.len()].to_owned();
    for (line, end) in text.split('\n').zip(ends) {
        // A CR and the LF of an emptied line after it would read as one line end.
        let keeps_apart = line.is_empty() && end == "\n" && new.ends_with('\r');
        new.extend([line, if keeps_apart { " " } else { "" }, end]);
    }
    (to_bytes(&whole, decoded.encoding) == old).then(|| to_bytes(&new, decoded.encoding))
}

fn to_bytes(text: &str, encoding: &'static Encoding) -> Vec<u8> {
    // `encoding_rs` follows the web, which never writes UTF-16.
    match encoding {
        _ if encoding == UTF_16LE => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        _ if encoding == UTF_16BE => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        _ => encoding.encode(text).0.into_owned(),
    }
}
