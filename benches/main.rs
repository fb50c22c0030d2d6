//! `cargo bench`: times whole `dvr` processes against their peers, checks every output, and
//! prints Markdown tables and a verdict on each speed and memory target.
//!
//! The programs live in the folders beside this file, one folder each, with their ports and their
//! expected output. `cargo bench -- --help` lists the options.

mod harness;

use std::process::ExitCode;

use harness::options::{Options, USAGE};

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let has = |flag| arguments.iter().any(|argument| argument == flag);
    // `cargo test --all-targets` runs this program too, but without `--bench`.
    if !has("--bench") {
        return ExitCode::SUCCESS;
    }
    if has("--help") || has("-h") {
        print!("{USAGE}");
        return ExitCode::SUCCESS;
    }
    match Options::parse(arguments).and_then(harness::run) {
        Ok(status) => status,
        Err(message) => {
            eprintln!("error: {message}");
            ExitCode::from(2)
        }
    }
}
