//! The prompt's line editor: history, completion of names, and syntax colours.

use std::borrow::Cow;
use std::io;
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::history::FileHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config, Context};

use super::prompt::Reply;
use super::streams;
use crate::Language;
use crate::front::Highlight;

const HISTORY_ENTRIES: usize = 1000;
const INDENT: &str = "    ";

pub struct Editor {
    lines: rustyline::Editor<Assistant, FileHistory>,
    language: Language,
    history_file: Option<PathBuf>,
}

impl Editor {
    pub fn new(language: Language) -> rustyline::Result<Editor> {
        use std::io::IsTerminal;
        let has_colour = streams::has_colour(&io::stdin());
        // When the output is redirected, the editing still happens on the terminal.
        let behavior =
            if io::stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm };
        let config = Config::builder()
            .max_history_size(HISTORY_ENTRIES)?
            .completion_type(CompletionType::List)
            .color_mode(if has_colour { ColorMode::Enabled } else { ColorMode::Disabled })
            .behavior(behavior)
            .build();
        let mut lines = rustyline::Editor::with_config(config)?;
        lines.set_helper(Some(Assistant { language, names: Vec::new() }));
        let history_file =
            std::env::home_dir().map(|home| home.join(format!(".{}_history", language.name())));
        if let Some(file) = &history_file {
            // There is none on the first day.
            let _ = lines.load_history(file);
        }
        Ok(Editor { lines, language, history_file })
    }

    /// Lets the user edit a line, in which Tab completes `names`.
    pub fn read_line(&mut self, names: Vec<String>, is_continuation: bool) -> io::Result<Reply> {
        let name = self.language.name();
        self.lines.set_helper(Some(Assistant { language: self.language, names }));
        let prompt = match is_continuation {
            true => format!("{:>1$} ", "...", name.len() + 1),
            false => format!("{name}> "),
        };
        match self.lines.readline(&prompt) {
            Ok(line) => Ok(Reply::Line(line)),
            Err(ReadlineError::Interrupted) => Ok(Reply::Cancel),
            Err(ReadlineError::Eof) => Ok(Reply::End),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                streams::note("that line was not UTF-8, and is left out");
                Ok(Reply::Cancel)
            }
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

/// What the editor knows about the language and the names that exist.
struct Assistant {
    language: Language,
    names: Vec<String>,
}

impl rustyline::Helper for Assistant {}
impl rustyline::validate::Validator for Assistant {}

impl rustyline::hint::Hinter for Assistant {
    type Hint = String;
}

impl Completer for Assistant {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let before = &line[..cursor];
        if before.rsplit('\n').next().is_some_and(|start| start.trim().is_empty()) {
            return Ok((cursor, vec![INDENT.into()]));
        }
        let start = before.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let matches = self.names.iter().filter(|name| name.starts_with(&before[start..]));
        Ok((start, matches.cloned().collect()))
    }
}

impl Highlighter for Assistant {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (mut coloured, mut done) = (String::new(), 0);
        for (range, highlight) in (self.language.0.highlight)(line) {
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

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor && streams::has_colour(&io::stdin())
    }
}
