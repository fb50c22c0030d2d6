//! Reads a line at a terminal on which the [editor](super::editor) cannot draw.
//!
//! The terminal could collect the line itself, but it silently drops all past a few thousand bytes.
//! So this takes the bytes as they come, and does what the terminal would for the keys that erase.

use std::fs::File;
use std::io::{self, Write};

use dvr_platform::Key;
use dvr_platform::terminal::{self, Modes};
use unicode_width::UnicodeWidthStr;

use super::keyboard::Reply;
use crate::world::Interrupt;

/// Reads a line in whatever encoding the terminal has. `interrupt` cancels it.
pub fn read(
    prompt: &str,
    screen: Option<&File>,
    modes: &Modes,
    interrupt: &Interrupt,
) -> io::Result<Reply<Vec<u8>>> {
    let show = |text: &str| {
        // A line can be typed unseen.
        let _ = match screen {
            Some(mut screen) => screen.write_all(text.as_bytes()),
            None => io::stderr().write_all(text.as_bytes()),
        };
    };
    modes.stop_collecting_lines();
    show(prompt);
    let rub_out = |columns: usize| {
        if modes.echoes() {
            show(&"\x08 \x08".repeat(columns));
        }
    };
    let mut line = Vec::new();
    // As at any terminal, it takes Ctrl-D twice to end a line that has text.
    let mut is_at_start_or_eof = true;
    loop {
        let byte = match next_byte(interrupt) {
            Ok(Some(b'\n')) => return Ok(Reply::Line(line)),
            Ok(Some(byte)) => byte,
            Ok(None) => break,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(Reply::Cancel),
            Err(error) => return Err(error),
        };
        let key = modes.key(byte);
        let kept = match key {
            Key::Text => {
                line.push(byte);
                is_at_start_or_eof = false;
                continue;
            }
            Key::EraseCharacter => start_of_last_character(&line),
            Key::EraseWord => start_of_last_word(&line),
            Key::EraseLine => 0,
            Key::EndOfInput => line.len(),
        };
        // The key itself has been echoed, unless it was typed ahead.
        let echo = if byte == 0 { 0 } else { modes.control_width() };
        rub_out(echo + columns(&line.split_off(kept), modes.control_width()));
        let is_eof = matches!(key, Key::EndOfInput);
        if is_eof && is_at_start_or_eof {
            break;
        }
        is_at_start_or_eof = is_eof || line.is_empty();
    }
    Ok(if line.is_empty() { Reply::End } else { Reply::Line(line) })
}

fn next_byte(interrupt: &Interrupt) -> io::Result<Option<u8>> {
    let mut is_ready = false;
    while !interrupt.is_raised() {
        if is_ready {
            match terminal::read_byte() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // Windows can make a read that is cut short look like the end of input.
                Ok(None) if interrupt.is_raised() => {}
                result => return result,
            }
        }
        is_ready = terminal::wait_for_byte();
    }
    Err(io::ErrorKind::Interrupted.into())
}

/// Where the line does not end in UTF-8, a character is a byte.
fn start_of_last_character(line: &[u8]) -> usize {
    let last = line.utf8_chunks().last().filter(|chunk| chunk.invalid().is_empty());
    let length = last.and_then(|chunk| chunk.valid().chars().next_back()).map_or(1, char::len_utf8);
    line.len().saturating_sub(length)
}

fn start_of_last_word(line: &[u8]) -> usize {
    line.trim_ascii_end().iter().rposition(u8::is_ascii_whitespace).map_or(0, |space| space + 1)
}

/// The width of the echo of some bytes.
fn columns(bytes: &[u8], control_width: usize) -> usize {
    let text = String::from_utf8_lossy(bytes);
    let controls = text.matches(char::is_control).count();
    text.split(char::is_control).map(str::width).sum::<usize>() + controls * control_width
}
