//! The line editor. The prompt's entries also get history, completion of names and syntax colours.

use std::borrow::Cow;
use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use dvr_platform::terminal::END_OF_INPUT;
use rustyline::completion::{Completer, Pair};
use rustyline::config::Configurer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::{
    Behavior, Cmd, ColorMode, CompletionType, ConditionalEventHandler, Config, Context, Event,
    EventContext, EventHandler, KeyCode, KeyEvent, Modifiers, RepeatCount,
};
use unicode_width::UnicodeWidthStr;

use super::keyboard::Reply;
use super::streams;
use crate::Language;
use crate::front::Highlight;

const HISTORY_ENTRIES: usize = 1000;
const INDENT: &str = "    ";
/// The values of `TERM` for which `rustyline` does no editing.
const PLAIN_TERMINALS: [&str; 3] = ["dumb", "emacs", "cons25"];
const USUAL_COLUMNS: usize = 80;

pub struct Editor {
    lines: rustyline::Editor<Assistant, FileHistory>,
    keys: Keys,
    history_file: Option<PathBuf>,
}

impl Editor {
    /// The editor, unless the terminal cannot move its cursor.
    pub fn new() -> Option<Editor> {
        let terminal = std::env::var("TERM").unwrap_or_default();
        if PLAIN_TERMINALS.iter().any(|name| name.eq_ignore_ascii_case(&terminal)) {
            return None;
        }
        // When the output is redirected, the editing still happens on the terminal.
        let behavior =
            if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let config = Config::builder()
            .max_history_size(HISTORY_ENTRIES)
            .ok()?
            .completion_type(CompletionType::List)
            // The assistant decides on colour. Without this it could not hide a password.
            .color_mode(ColorMode::Forced)
            .behavior(behavior)
            .build();
        let mut lines = rustyline::Editor::with_config(config).ok()?;
        let keys = Keys::default();
        lines.bind_sequence(Event::Any, EventHandler::Conditional(Box::new(keys.clone())));
        Some(Editor { lines, keys, history_file: None })
    }

    pub fn load_history(&mut self, language: Language) {
        self.history_file =
            std::env::home_dir().map(|home| home.join(format!(".{}_history", language.name())));
        if let Some(file) = &self.history_file {
            // There is none on the first day.
            let _ = self.lines.load_history(file);
        }
    }

    pub fn columns(&mut self) -> usize {
        self.lines.dimensions().map_or(USUAL_COLUMNS, |(columns, _)| columns.into())
    }

    /// Lets the user edit a line of an entry, in which Tab completes `names`.
    pub fn read_entry(
        &mut self,
        prompt: &str,
        language: Language,
        names: Vec<String>,
    ) -> io::Result<Reply> {
        let has_colour = streams::has_colour(&io::stdin());
        self.read(prompt, Assistant::Entry { language, names, has_colour })
    }

    /// Lets the user edit a line of a program's input, after `question`.
    pub fn read_input(&mut self, question: &str, is_shown: bool) -> io::Result<Reply> {
        self.read(question, if is_shown { Assistant::Input } else { Assistant::HiddenInput })
    }

    /// Whether the last line was cancelled by the key Ctrl-C, and not by a signal.
    pub fn has_seen_ctrl_c_key(&self) -> bool {
        self.keys.has_seen_ctrl_c.load(Relaxed)
    }

    fn read(&mut self, prompt: &str, assistant: Assistant) -> io::Result<Reply> {
        let is_entry = matches!(assistant, Assistant::Entry { .. });
        // A pasted program is one entry, but each line of pasted input answers one read.
        self.lines.enable_bracketed_paste(is_entry);
        self.lines.set_helper(Some(assistant));
        self.keys.is_input.store(!is_entry, Relaxed);
        self.keys.has_seen_ctrl_c.store(false, Relaxed);
        match self.lines.readline(prompt) {
            Ok(line) => Ok(Reply::Line(line)),
            Err(ReadlineError::Interrupted) => Ok(Reply::Cancel),
            Err(ReadlineError::Eof) => Ok(Reply::End),
            Err(ReadlineError::Io(error)) => Err(error),
            Err(error) => Err(io::Error::other(error)),
        }
    }

    /// Adds an entry to the history, and saves it at once in case the process is killed.
    pub fn remember(&mut self, entry: &str) {
        let added = self.lines.add_history_entry(entry);
        if let Some(file) = &self.history_file
            && let Err(error) = added.and_then(|_| self.lines.append_history(file))
        {
            streams::note(&format!("cannot save the history in {}: {error}", file.display()));
            self.history_file = None;
        }
    }
}

/// The keys that mean something else in a program's input. Clones share the flags.
#[derive(Clone, Default)]
struct Keys {
    is_input: Arc<AtomicBool>,
    has_seen_ctrl_c: Arc<AtomicBool>,
}

impl ConditionalEventHandler for Keys {
    fn handle(&self, event: &Event, _: RepeatCount, _: bool, at: &EventContext) -> Option<Cmd> {
        match *event.get(0)? {
            KeyEvent(KeyCode::Char(END_OF_INPUT), Modifiers::CTRL) if at.line().is_empty() => {
                Some(Cmd::EndOfFile)
            }
            _ if !self.is_input.load(Relaxed) => None,
            KeyEvent(KeyCode::Char('C'), Modifiers::CTRL) => {
                self.has_seen_ctrl_c.store(true, Relaxed);
                None
            }
            // Linux keeps a Ctrl-D that was typed ahead as a zero, which is this key.
            KeyEvent(KeyCode::Char('@'), Modifiers::CTRL) if at.line().is_empty() => {
                Some(Cmd::EndOfFile)
            }
            // With nothing to delete, it ends a last line that has no line end.
            KeyEvent(KeyCode::Char('D' | '@'), Modifiers::CTRL)
                if !at.line().is_empty() && at.pos() == at.line().len() =>
            {
                Some(Cmd::AcceptLine)
            }
            _ => None,
        }
    }
}

/// What the editor knows about the line that is being typed.
enum Assistant {
    /// Source in a language, in which these names exist.
    Entry {
        language: Language,
        names: Vec<String>,
        has_colour: bool,
    },
    Input,
    /// Input while the terminal's echo is off.
    HiddenInput,
}

impl rustyline::Helper for Assistant {}
impl rustyline::validate::Validator for Assistant {}

impl rustyline::hint::Hinter for Assistant {
    type Hint = Reminder;

    /// Describes the built-in function whose call has just been opened.
    fn hint(&self, line: &str, cursor: usize, _: &Context) -> Option<Reminder> {
        let Assistant::Entry { language, .. } = self else { return None };
        let before = line.strip_suffix('(').filter(|_| cursor == line.len())?;
        let entry = (language.0.describe)(&before[start_of_name(before)..])?;
        Some(Reminder(format!("\n{}: {}", entry.signature, entry.summary)))
    }
}

/// A hint that no key turns into text.
struct Reminder(String);

impl rustyline::hint::Hint for Reminder {
    fn display(&self) -> &str {
        &self.0
    }

    fn completion(&self) -> Option<&str> {
        None
    }
}

fn start_of_name(before_cursor: &str) -> usize {
    before_cursor.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()
}

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let plain = |text: &str| Pair { display: text.into(), replacement: text.into() };
        // In a program's input, Tab is text.
        let Assistant::Entry { names, language, .. } = self else {
            return Ok((cursor, vec![plain("\t")]));
        };
        let before = &line[..cursor];
        if before.rsplit('\n').next().is_some_and(|start| start.trim().is_empty()) {
            return Ok((cursor, vec![plain(INDENT)]));
        }
        let start = start_of_name(before);
        let candidate = |name: &String| match (language.0.describe)(name) {
            Some(entry) => Pair { display: entry.signature.into(), ..plain(name) },
            None => plain(name),
        };
        Ok((
            start,
            names.iter().filter(|name| name.starts_with(&before[start..])).map(candidate).collect(),
        ))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let language = match self {
            Assistant::Entry { language, has_colour: true, .. } => language,
            Assistant::HiddenInput => return " ".repeat(line.width()).into(),
            _ => return line.into(),
        };
        let (mut coloured, mut done) = (String::new(), 0);
        for (range, highlight) in language.highlight(line) {
            let colour = match highlight {
                Highlight::Keyword => "\x1b[1;35m",
                Highlight::Number => "\x1b[36m",
                Highlight::Text => "\x1b[32m",
                Highlight::Comment => "\x1b[2m",
            };
            coloured.extend([&line[done..range.start], colour, &line[range.clone()], "\x1b[0m"]);
            done = range.end;
        }
        (coloured + &line[done..]).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        match self {
            Assistant::Entry { has_colour: true, .. } => format!("\x1b[2m{hint}\x1b[0m").into(),
            _ => hint.into(),
        }
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
            && matches!(self, Assistant::Entry { has_colour: true, .. } | Assistant::HiddenInput)
    }
}
