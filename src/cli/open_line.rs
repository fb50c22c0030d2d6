//! What a program has written on the terminal's current line, such as a question.
//!
//! The line editor erases the cursor's row whenever it draws. So it is given what stood there, as
//! its prompt.

use unicode_width::UnicodeWidthChar;

/// The most bytes kept of a line. A program can write without ever ending one.
const LONGEST: usize = 1 << 14;
const TAB_STOP: usize = 8;
const CONTROL_SEQUENCE: &str = "\x1b[";

/// The text since the last line end, or `None` if others may have written there.
#[derive(Default)]
pub struct OpenLine(Option<String>);

impl OpenLine {
    pub fn empty() -> OpenLine {
        OpenLine(Some(String::new()))
    }

    pub fn write(&mut self, text: &str) {
        if text.is_empty() {
            return;
        }
        // After a command, the cursor is most likely at the start of a line.
        let line = self.0.get_or_insert_default();
        let start = text.rfind('\n').map_or(0, |end| end + 1);
        if start > 0 {
            line.clear();
        }
        let (room, added) =
            ((LONGEST + char::MAX_LEN_UTF8).saturating_sub(line.len()), &text[start..]);
        line.push_str(&added[..added.floor_char_boundary(room)]);
    }

    /// The text that draws the cursor's row again on a screen this wide, if that is known.
    pub fn last_row(&self, columns: usize) -> Option<String> {
        let mut rest = self.0.as_deref().filter(|line| line.len() <= LONGEST)?;
        let (mut row, mut column) = (String::new(), 0);
        while let Some(character) = rest.chars().next() {
            if let Some(sequence) = rest.strip_prefix(CONTROL_SEQUENCE) {
                let last = sequence.find(|c: char| !c.is_ascii_digit() && c != ';')?;
                match (&sequence[..last], sequence.as_bytes()[last]) {
                    (_, b'm') => row.extend([CONTROL_SEQUENCE, &sequence[..=last]]),
                    // The cursor goes home, as when the screen is cleared.
                    ("", b'H') => (row, column) = (String::new(), 0),
                    (_, b'J' | b'K') => {}
                    _ => return None,
                }
                rest = &sequence[last + 1..];
                continue;
            }
            rest = &rest[character.len_utf8()..];
            let width = match character {
                '\r' => {
                    (row, column) = (String::new(), 0);
                    continue;
                }
                '\x07' => continue,
                '\t' => TAB_STOP - column % TAB_STOP,
                _ => character.width()?,
            };
            if column + width > columns {
                (row, column) = (String::new(), 0);
            }
            row.push(character);
            column += width;
        }
        Some(row)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn last_row(parts: &[&str]) -> Option<String> {
        let mut line = OpenLine::empty();
        parts.iter().for_each(|part| line.write(part));
        line.last_row(10)
    }

    #[test]
    fn it_is_what_follows_the_last_line_end_or_wrap() {
        assert_eq!(last_row(&["a\nb", "c"]).unwrap(), "bc");
        assert_eq!(last_row(&["50%\r", "ok? "]).unwrap(), "ok? ");
        assert_eq!(last_row(&["0123456789ab"]).unwrap(), "ab");
        assert_eq!(last_row(&["012345678名前"]).unwrap(), "名前");
    }

    #[test]
    fn colours_are_kept_and_the_screen_is_not_cleared_again() {
        assert_eq!(
            last_row(&["\x1b[1;32m0123456789\x1b[0m"]).unwrap(),
            "\x1b[1;32m0123456789\x1b[0m"
        );
        assert_eq!(last_row(&["old", "\x1b[H\x1b[2J", "new"]).unwrap(), "new");
    }

    #[test]
    fn a_moved_cursor_or_an_endless_line_is_unknown_until_the_next_line() {
        for text in ["\x1b[5;5Ha", "a\x08", "\x1b[", "\x1b[é", &"語".repeat(LONGEST)] {
            assert_eq!(last_row(&[text, "b"]), None);
            assert_eq!(last_row(&[text, "\nb"]).unwrap(), "b");
        }
    }
}
