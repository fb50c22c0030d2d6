//! Tests of the `dvr` command, run as a user runs it.

mod command;
mod compare;
mod dvr_language;
mod files;
mod imports;
mod limits;
mod messages;
mod options;
mod prompt;
mod streams;
mod terminal;
mod virth_language;
