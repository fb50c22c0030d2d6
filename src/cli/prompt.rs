//! The prompt: reads an entry, runs it, shows its value, and keeps its state whatever happens.
//!
//! At a terminal the lines come from the [editor](super::editor). Piped input is read through the
//! engine, so that a program's own reads take the lines that follow its entry.

use std::io::{self, IsTerminal};

use super::editor::Editor;
use super::options::Options;
use super::signals::{self, Patience};
use super::{Status, finish_line, streams};
use crate::engine::Script;
use crate::{Engine, ErrorKind};

/// What the user did when asked for a line.
pub enum Reply {
    Line(String),
    /// Ctrl-C, which drops the entry.
    Cancel,
    /// Ctrl-D, or the end of piped input.
    End,
}

struct Prompt {
    engine: Engine,
    editor: Option<Editor>,
}

pub fn run(options: &Options) -> Status {
    let engine = streams::connect(options.engine()).build();
    let language = options.language();
    let editor = match io::stdin().is_terminal().then(|| Editor::new(language)).transpose() {
        Ok(editor) => editor,
        Err(error) => return Status::USAGE.because(format!("cannot use the terminal: {error}")),
    };
    if editor.is_some() {
        let version = env!("CARGO_PKG_VERSION");
        streams::say(&format!(
            "dvr {version}, running {language}. Tab completes a name; Ctrl-D leaves."
        ));
    }
    let patience = if editor.is_some() { Patience::Wait } else { Patience::Exit };
    signals::install(&engine, options.timeout, patience);
    let mut prompt = Prompt { engine, editor };
    loop {
        if let Err(status) = prompt.read_entry().and_then(|entry| prompt.enter(&entry)) {
            super::report_jit(options, &mut prompt.engine);
            return status;
        }
    }
}

impl Prompt {
    /// Reads lines until they make a program, or no more lines could. `Err` leaves the prompt.
    fn read_entry(&mut self) -> Result<String, Status> {
        let mut lines: Vec<String> = Vec::new();
        loop {
            match self.read_line(!lines.is_empty())? {
                Reply::Line(line) if lines.is_empty() && line.trim().is_empty() => {}
                Reply::Line(line) => {
                    lines.push(line);
                    if !self.engine.is_incomplete(&lines.join("\n")) {
                        break;
                    }
                }
                Reply::Cancel => lines.clear(),
                Reply::End if lines.is_empty() => return Err(Status::SUCCESS),
                Reply::End => break,
            }
        }
        Ok(lines.join("\n"))
    }

    fn read_line(&mut self, is_continuation: bool) -> Result<Reply, Status> {
        let reply = match &mut self.editor {
            Some(editor) => editor.read_line(self.engine.names(), is_continuation),
            None => self.engine.read_line().map(|line| line.map_or(Reply::End, Reply::Line)),
        };
        reply.map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => Status::INTERRUPTED,
            _ => Status::USAGE.because(format!("cannot read the input: {error}")),
        })
    }

    /// Runs an entry. `Err` leaves the prompt.
    fn enter(&mut self, entry: &str) -> Result<(), Status> {
        if let Some(editor) = &mut self.editor {
            editor.remember(entry);
            // A Ctrl-C that came too late for the last entry is not meant for this one.
            self.engine.forget_interrupt();
        }
        let result = signals::watch(|| self.engine.enter(&Script::new("<prompt>", entry)));
        finish_line(&self.engine);
        super::note_jit_failure(&mut self.engine);
        let Err(error) = result else { return Ok(()) };
        match error.kind() {
            ErrorKind::OutputClosed => return Err(Status::SUCCESS),
            ErrorKind::Exit(code) => return Err(Status(code as u8)),
            ErrorKind::Interrupted if self.editor.is_none() => return Err(Status::INTERRUPTED),
            // The terminal has echoed `^C`.
            ErrorKind::Interrupted => streams::say(""),
            _ => {}
        }
        streams::report(&error);
        Ok(())
    }
}
