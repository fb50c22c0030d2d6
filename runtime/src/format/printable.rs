//! Makes a user's text safe to quote in a message.
//!
//! A terminal obeys control characters, so a file's name or a line of input could otherwise erase
//! or reorder the message around it. Each one becomes one visible character, which keeps columns.

/// The text as one line, with a symbol for each character that a terminal would obey. Tabs stay.
pub fn printable(text: &str) -> String {
    text.chars().map(symbol).collect()
}

/// As [`printable`], for text whose line ends are meant.
pub fn printable_lines(text: &str) -> String {
    text.split('\n').map(printable).collect::<Vec<_>>().join("\n")
}

fn symbol(character: char) -> char {
    /// Where Unicode's pictures of the ASCII control characters start.
    const PICTURES: u32 = 0x2400;
    match character {
        '\t' => character,
        '\0'..='\x1f' => char::from_u32(PICTURES + u32::from(character)).unwrap_or_default(),
        '\x7f' => '␡',
        // The controls past ASCII, and those that change the direction of text, have no pictures.
        '\u{80}'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
            char::REPLACEMENT_CHARACTER
        }
        _ => character,
    }
}
