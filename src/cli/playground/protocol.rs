//! The messages between the page, the server and a child, all in JSON. `page/server.js` mirrors them.

use std::collections::BTreeSet;

use clap::ValueEnum;
use serde::de::{Deserializer, Error as _};
use serde::{Deserialize, Serialize};

use crate::{Error, ErrorKind, Language};

/// The text in the editor.
#[derive(Deserialize)]
pub struct Draft {
    #[serde(deserialize_with = "language")]
    pub language: Language,
    pub source: String,
}

/// A request to run.
#[derive(Deserialize)]
pub struct Job {
    #[serde(flatten)]
    pub draft: Draft,
    pub task: Task,
    #[serde(default)]
    pub input: String,
}

/// What to do with a program.
#[derive(Clone, Copy, Deserialize, ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Task {
    Run,
    Compare,
    /// List its IR, in place of its output.
    Ir,
    /// Run it, and list its machine code in place of its output.
    Asm,
}

/// One line of the answer to a [`Job`].
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Event<'a> {
    Output(&'a str),
    /// A picture, as SVG.
    Picture(&'a str),
    /// The last event.
    End(&'a Ending),
}

/// How a job ended.
#[derive(Default, Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Ending {
    /// The error, as the command line would show it.
    pub error: Option<String>,
    /// The line of the program at which it happened.
    pub error_line: Option<usize>,
    /// What the program gave to `exit`.
    pub exit_code: i32,
    pub milliseconds: Option<f64>,
    pub comparison: Option<Comparison>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<Warning>,
    /// Lines, each with its share of the time in percent.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub shares: Vec<(usize, f64)>,
}

#[derive(Deserialize, Serialize)]
pub struct Warning {
    /// As `--check` would show it.
    pub report: String,
    pub line: Option<usize>,
}

/// The times of two tiers that agree, in milliseconds.
#[derive(Deserialize, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Comparison {
    pub interpreter: f64,
    pub jit: f64,
    /// The part of the JIT's time that went on compiling.
    pub compiling: f64,
    pub native_lines: BTreeSet<usize>,
}

impl Ending {
    /// A failure that has no place in the program.
    pub fn failure(message: String) -> Ending {
        Ending {
            error: Some(Error::new(ErrorKind::Runtime, message).report()),
            ..Ending::default()
        }
    }
}

/// A message as one line, with its line end.
pub fn encode(message: &impl Serialize) -> String {
    serde_json::to_string(message).expect("no message has a map or a fallible part") + "\n"
}

fn language<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Language, D::Error> {
    let name = String::deserialize(deserializer)?;
    Language::from_name(&name).ok_or_else(|| D::Error::custom("there is no such language"))
}
