//! Damaged programs: each gives a diagnostic or runs, and never causes a panic or a hang.
//!
//! The originals are the script tests, the examples and some generated programs. A mutant that
//! still parses is a program that nobody wrote, so it runs in both tiers, and those must agree.

use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;
use std::{fs, thread};

use dvr::{ErrorKind, Language, Mode};
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed, TestError, TestRunner};

use crate::dialect::Dialect;
use crate::files::files_under;
use crate::{generate, seeds};

/// A parse or a run that takes this long has hung. It is far more than any needs.
const HANG: Duration = Duration::from_secs(120);

/// Ends the many mutants that loop for ever.
const RUN_TIME: Duration = Duration::from_millis(50);

const MAX_ORIGINAL_BYTES: usize = 4000;

/// Text that tends to upset a lexer.
const AWKWARD: &[&str] = &[
    "\"",
    "'",
    "\\",
    "#",
    "#=",
    ";",
    "\n",
    "\r",
    "\0",
    "(",
    ")",
    "[",
    "]",
    "{",
    "}",
    ".",
    "-",
    ",",
    "=",
    " ",
    "\u{a0}",
    "\u{3000}",
    "\u{feff}",
    "\u{301}",
    "“",
    "−",
    "（",
    "é",
    "😀",
    "1e",
    "1e999",
    "0",
    "9223372036854775808",
];

/// A change to a row of pieces, which are words and single other characters.
#[derive(Clone, Debug)]
enum Edit {
    Delete(usize),
    Truncate,
    /// Repeats a few pieces, which often nests them.
    Repeat {
        length: usize,
        times: usize,
    },
    Insert(String),
    InsertOwn(Index),
    /// Puts another of the program's pieces here, of the same sort.
    Substitute(Index),
    Swap(Index),
    UpperCase,
}

fn edit() -> impl Strategy<Value = Edit> {
    prop_oneof![
        3 => (1..6_usize).prop_map(Edit::Delete),
        1 => Just(Edit::Truncate),
        1 => (1..5_usize, select(&[2, 3, 1100])).prop_map(|(length, times)| Edit::Repeat { length, times }),
        3 => select(AWKWARD).prop_map(|text| Edit::Insert(text.into())),
        1 => any::<char>().prop_map(|character| Edit::Insert(character.into())),
        2 => any::<Index>().prop_map(Edit::InsertOwn),
        6 => any::<Index>().prop_map(Edit::Substitute),
        1 => any::<Index>().prop_map(Edit::Swap),
        1 => Just(Edit::UpperCase),
    ]
}

fn mutate(original: &str, edits: &[(Index, Edit)]) -> String {
    let characters: Vec<char> = original.chars().collect();
    let is_one_word = |a: &char, b: &char| a.is_alphanumeric() && b.is_alphanumeric();
    // A line with no spaces is LineCode, where each character is a word.
    let has_words = original.trim_end().contains(' ');
    let pieces = characters.chunk_by(|a, b| has_words && is_one_word(a, b));
    let mut pieces: Vec<String> = pieces.map(String::from_iter).collect();
    for (place, edit) in edits {
        pieces.push(String::new());
        let (count, at) = (pieces.len(), place.index(pieces.len()));
        match edit {
            Edit::Delete(length) => drop(pieces.drain(at..count.min(at + length))),
            Edit::Truncate => pieces.truncate(at),
            Edit::Repeat { length, times } => {
                pieces.insert(
                    at,
                    pieces[at..count.min(at + length)]
                        .concat()
                        .repeat(times - 1)
                        .chars()
                        .take(20_000)
                        .collect(),
                );
            }
            Edit::Insert(text) => pieces.insert(at, text.clone()),
            Edit::InsertOwn(other) => pieces.insert(at, other.get(&pieces).clone()),
            Edit::Substitute(other) => {
                let sort = |piece: &str| {
                    piece
                        .chars()
                        .next()
                        .map(|it| (it.is_alphabetic(), it.is_numeric(), it.is_whitespace()))
                };
                let alike: Vec<_> =
                    pieces.iter().filter(|it| sort(it) == sort(&pieces[at])).collect();
                pieces[at] = other.get(&alike).to_string();
            }
            Edit::Swap(other) => pieces.swap(at, other.index(count)),
            Edit::UpperCase => pieces[at] = pieces[at].to_uppercase(),
        }
    }
    pieces.concat()
}

/// Valid programs, without the lines of directives, in which an edit would change nothing.
fn originals(dialect: &'static Dialect) -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = ["tests/scripts", "examples"]
        .map(|folder| files_under(&root.join(folder).join(dialect.name)));
    let written = files.concat().into_iter().filter_map(|path| {
        let text = fs::read_to_string(&path).ok()?;
        let lines = text
            .lines()
            .filter(|line| !line.trim_start_matches(['#', ';', ' ']).starts_with("expect"));
        let most = if dialect.name == "linecode" { 1 } else { usize::MAX };
        let is_program = Language::from_path(&path) == Language::from_name(dialect.name);
        is_program.then(|| lines.take(most).flat_map(|line| [line, "\n"]).collect())
    });
    let generated = (0..20).map(|seed| (dialect.print)(&generate::program(dialect, seed)));
    let mut engine = dialect.engine().build();
    let all = written.chain(generated);
    all.filter(|text: &String| text.len() <= MAX_ORIGINAL_BYTES && engine.check(text).is_ok())
        .collect()
}

pub fn check(dialect: &'static Dialect) {
    let (originals, seeds) = (originals(dialect), seeds(500));
    assert!(originals.len() >= 20, "there are too few programs to start from");
    let mut runner = TestRunner::new(Config {
        cases: (seeds.end - seeds.start) as u32,
        rng_seed: RngSeed::Fixed(seeds.start),
        failure_persistence: None,
        ..Config::default()
    });
    let edits = prop::collection::vec((any::<Index>(), edit()), 1..4);
    let mutants = (select(originals), edits).prop_map(|(text, edits)| mutate(&text, &edits));
    match runner.run(&mutants, |mutant| supervise(dialect, mutant)) {
        Ok(()) => {}
        Err(TestError::Fail(reason, mutant)) => panic!("{reason}, on {mutant:?}:\n{mutant}"),
        Err(error) => panic!("{error}"),
    }
}

/// Examines a mutant on another thread, which may never come back.
fn supervise(dialect: &'static Dialect, mutant: String) -> Result<(), TestCaseError> {
    let (sender, receiver) = mpsc::channel();
    let source = mutant.clone();
    thread::spawn(move || sender.send(examine(dialect, &source)));
    match receiver.recv_timeout(HANG) {
        Ok(verdict) => verdict,
        Err(RecvTimeoutError::Disconnected) => Err(TestCaseError::fail("a panic")),
        Err(RecvTimeoutError::Timeout) => {
            // Shrinking would wait as long again for each candidate.
            eprintln!("a hang, on {mutant:?}");
            std::process::exit(1)
        }
    }
}

fn examine(dialect: &Dialect, source: &str) -> Result<(), TestCaseError> {
    if let Err(error) = dialect.engine().build().check(source) {
        prop_assert_eq!(error.kind(), ErrorKind::Syntax);
        let line_count = source.split(['\n', '\r']).count();
        let has_place = error.place().is_some_and(|it| (1..=line_count).contains(&it.line));
        prop_assert!(has_place, "the error has no place in the source");
        prop_assert!(!error.message().is_empty() && error.report().contains("-->"));
        return Ok(());
    }
    let outcomes = [Mode::Interpreter, Mode::Jit].map(|mode| {
        let builder = dialect.engine().mode(mode).jit_threshold(1);
        let mut engine = builder.timeout(RUN_TIME).max_memory(16 << 20).build();
        (engine.run(source).err(), engine.take_output())
    });
    // Where a program passes a limit of time or of memory is no part of its meaning.
    let was_stopped = outcomes
        .iter()
        .flat_map(|(error, _)| error)
        .any(|error| matches!(error.kind(), ErrorKind::Timeout | ErrorKind::Limit));
    if !was_stopped && !["rand", "rnd", "clock"].iter().any(|name| source.contains(name)) {
        prop_assert_eq!(&outcomes[0], &outcomes[1]);
    }
    Ok(())
}
