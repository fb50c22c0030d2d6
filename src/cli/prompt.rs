//! The prompt: reads an entry, runs it, shows its value, and keeps its state whatever happens.
//!
//! Entries and a program's input have one reader, so that a program's reads take the lines that
//! follow its entry. At a terminal that is the [keyboard](super::keyboard), and else the engine.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;

use super::keyboard::{Keyboard, Reply};
use super::options::Options;
use super::signals::{self, Patience};
use super::{Status, finish_line, streams};
use crate::engine::Script;
use crate::{Engine, ErrorKind, Language};

struct Prompt {
    engine: Engine,
    language: Language,
    keyboard: Option<Rc<RefCell<Keyboard>>>,
}

pub fn run(options: &Options) -> Status {
    let (builder, keyboard) = streams::connect_sharing_keyboard(options.engine());
    let (engine, language) = (builder.build(), options.language());
    let patience = if keyboard.is_some() { Patience::Wait } else { Patience::Exit };
    signals::install(&engine, options.timeout, patience);
    if let Some(keyboard) = &keyboard {
        let can_edit = keyboard.borrow_mut().start_prompt(language);
        let tab = if can_edit { "Tab completes a name; " } else { "" };
        let version = env!("CARGO_PKG_VERSION");
        streams::say(&format!("dvr {version}, running {language}. {tab}Ctrl-D leaves."));
    }
    let mut prompt = Prompt { engine, language, keyboard };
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
        let reply = match &self.keyboard {
            Some(keyboard) => {
                let name = self.language.name();
                let prompt = match is_continuation {
                    true => format!("{:>1$} ", "...", name.len() + 1),
                    false => format!("{name}> "),
                };
                // A Ctrl-C that came too late for the last entry is not meant for this line.
                self.engine.interrupt().clear();
                keyboard.borrow_mut().read_entry(&prompt, self.language, self.engine.names())
            }
            None => self.engine.read_line().map(|line| line.map_or(Reply::End, Reply::Line)),
        };
        reply.map_err(|error| match error.kind() {
            io::ErrorKind::Interrupted => Status::INTERRUPTED,
            _ => Status::USAGE.because(format!("cannot read the input: {error}")),
        })
    }

    /// Runs an entry. `Err` leaves the prompt.
    fn enter(&mut self, entry: &str) -> Result<(), Status> {
        if let Some(keyboard) = &self.keyboard {
            keyboard.borrow_mut().remember(entry);
            self.engine.interrupt().clear();
        }
        let result = signals::watch(|| self.engine.enter(&Script::new("<prompt>", entry)));
        finish_line(&self.engine);
        super::note_jit_failure(&mut self.engine);
        let Err(error) = result else { return Ok(()) };
        match error.kind() {
            ErrorKind::OutputClosed => return Err(Status::SUCCESS),
            ErrorKind::Exit(code) => return Err(Status(code as u8)),
            ErrorKind::Interrupted if self.keyboard.is_none() => {
                streams::report(&error);
                return Err(Status::INTERRUPTED);
            }
            // The terminal may have echoed `^C`.
            ErrorKind::Interrupted => streams::say(""),
            _ => {}
        }
        streams::report(&error);
        Ok(())
    }
}
