//! The one reader of what is typed at a terminal, for the prompt's entries and a program's input.
//!
//! The [editor](super::editor) reads ahead, so a second reader would miss lines that come at once.
//! Where the editor cannot work, [`plain_line`] reads instead.

use std::collections::VecDeque;
use std::fs::File;
use std::io::{self, IsTerminal, Write};
use std::time::Duration;

use dvr_platform::signals;
use dvr_platform::terminal::{self, Modes};
use encoding_rs::{Encoding, UTF_8};

use super::editor::Editor;
use super::open_line::OpenLine;
use super::{plain_line, streams};
use crate::Language;
use crate::world::{Interrupt, LineReader, decode};

/// How long a program such as `tee` gets to show a question, before the editor draws over it.
const RELAY_TIME: Duration = Duration::from_millis(10);

/// What the user did when asked for a line.
pub enum Reply<T = String> {
    /// A line, without its end.
    Line(T),
    /// Ctrl-C, which drops the line.
    Cancel,
    /// Ctrl-D, or the end of piped input.
    End,
}

pub struct Keyboard {
    screen: Option<File>,
    editor: Option<Editor>,
    /// Whether a program's input may be in another encoding than UTF-8, the editor's only one.
    has_legacy_input: bool,
    encoding: Option<&'static Encoding>,
    open_line: OpenLine,
    /// The lines after the first, when the editor has given a program several at once.
    unread: VecDeque<String>,
    interrupt: Interrupt,
}

impl Keyboard {
    /// The keyboard, if standard input is a terminal.
    pub fn open(encoding: Option<&'static Encoding>, interrupt: Interrupt) -> Option<Keyboard> {
        let screen = io::stdin().is_terminal().then(terminal::screen)?;
        Some(Keyboard {
            editor: screen.as_ref().and_then(|_| Editor::new()),
            screen,
            has_legacy_input: encoding.is_some_and(|encoding| encoding != UTF_8),
            encoding,
            open_line: OpenLine::default(),
            unread: VecDeque::new(),
            interrupt,
        })
    }

    /// Gets ready for entries in a language, and tells whether they can be edited.
    pub fn start_prompt(&mut self, language: Language) -> bool {
        self.open_line = OpenLine::empty();
        // Entries go through the editor, so input has to.
        self.has_legacy_input = false;
        self.editor.as_mut().map(|editor| editor.load_history(language)).is_some()
    }

    /// Reads a line of an entry, in which Tab completes `names`.
    pub fn read_entry(
        &mut self,
        prompt: &str,
        language: Language,
        names: Vec<String>,
    ) -> io::Result<Reply> {
        if let Some(line) = self.unread.pop_front() {
            return Ok(Reply::Line(line));
        }
        let open_line = std::mem::replace(&mut self.open_line, OpenLine::empty());
        let (Some(editor), Some(screen)) = (&mut self.editor, &self.screen) else {
            return self.read_plain_entry(prompt);
        };
        if open_line.last_row(editor.columns()).is_none() {
            start_row(screen, editor.columns());
        }
        let _modes = Modes::save(Some(screen))?;
        match editor.read_entry(prompt, language, names) {
            Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                streams::note("that line was not UTF-8, and is left out");
                Ok(Reply::Cancel)
            }
            reply => reply,
        }
    }

    /// Adds an entry to the history.
    pub fn remember(&mut self, entry: &str) {
        if let Some(editor) = &mut self.editor {
            editor.remember(entry);
        }
    }

    fn read_plain_entry(&mut self, prompt: &str) -> io::Result<Reply> {
        let modes = Modes::save(None)?;
        let reply = match plain_line::read(prompt, self.screen.as_ref(), &modes, &self.interrupt)? {
            Reply::Line(bytes) => {
                return Ok(Reply::Line(decode::decode_line(&bytes, self.encoding).text));
            }
            Reply::Cancel => Reply::Cancel,
            Reply::End => Reply::End,
        };
        // No line end has been echoed.
        streams::say("");
        Ok(reply)
    }

    fn read_input(&mut self, modes: &Modes) -> io::Result<Reply<Vec<u8>>> {
        let (Some(editor), Some(screen), false) =
            (&mut self.editor, &self.screen, self.has_legacy_input)
        else {
            return plain_line::read("", self.screen.as_ref(), modes, &self.interrupt);
        };
        let question = self.open_line.last_row(editor.columns()).unwrap_or_else(|| {
            start_row(screen, editor.columns());
            String::new()
        });
        if !question.is_empty() && !io::stdout().is_terminal() {
            std::thread::sleep(RELAY_TIME);
        }
        // The editor goes back to the modes that it finds.
        modes.stop_collecting_lines();
        match editor.read_input(&question, modes.echoes()) {
            Ok(Reply::Line(text)) => {
                self.unread.extend(text.split('\n').map(String::from));
                Ok(Reply::Line(self.unread.pop_front().unwrap_or_default().into()))
            }
            Ok(Reply::Cancel) => {
                // The editor has taken the key or the signal for itself, so it is passed on.
                let is_sent = self.interrupt.is_raised()
                    || editor.has_seen_ctrl_c_key() && terminal::send_ctrl_c();
                if !is_sent {
                    signals::raise_ctrl_c();
                }
                Ok(Reply::Cancel)
            }
            Ok(Reply::End) => Ok(Reply::End),
            Err(error) if error.kind() == io::ErrorKind::InvalidData => {
                streams::note("that line was not UTF-8, which editing needs; type it again");
                self.has_legacy_input = true;
                Ok(Reply::Cancel)
            }
            Err(error) => Err(error),
        }
    }
}

impl LineReader for Keyboard {
    fn saw_output(&mut self, text: &str) {
        self.open_line.write(text);
    }

    fn saw_command(&mut self) {
        self.open_line = OpenLine::default();
        terminal::release();
    }

    fn read_line(&mut self) -> io::Result<Option<Vec<u8>>> {
        if let Some(line) = self.unread.pop_front() {
            return Ok(Some(line.into()));
        }
        while !self.interrupt.is_raised() {
            let modes = Modes::save(None)?;
            let reply = self.read_input(&modes)?;
            modes.hold();
            let line = match reply {
                Reply::Line(line) => Some(line),
                Reply::End => None,
                Reply::Cancel => continue,
            };
            self.open_line = OpenLine::empty();
            return Ok(line);
        }
        Err(io::ErrorKind::Interrupted.into())
    }
}

/// Moves to a new row unless the cursor is at the start of one, without knowing where it is: a
/// row of spaces wraps from any other column.
fn start_row(mut screen: &File, columns: usize) {
    // If this fails, so does the read that follows.
    let _ = screen.write_all((" ".repeat(columns) + "\r").as_bytes());
}
