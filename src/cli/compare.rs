//! `--compare`: runs a program in both tiers, checks that they agree, and shows their times.
//!
//! The interpreter runs first, for real, and is recorded. The JIT then runs against the
//! recording, so the output appears once and nothing happens twice. Time spent waiting for the
//! world is left out, since only the first run waits.

use std::cell::RefCell;
use std::rc::Rc;
use std::time::{Duration, Instant};

use super::options::Options;
use super::signals::{self, Patience};
use super::{Status, conclude, finish_line, report_jit, streams};
use crate::engine::{Script, shorten};
use crate::world::tape::{Deck, Tape};
use crate::{Builder, Engine, Error, ErrorKind, Mode};

/// The width of the longer bar, in characters.
const BAR_WIDTH: usize = 40;
/// The most characters shown of a line that differs.
const LONGEST_LINE: usize = 200;

/// What one tier made of the program.
struct Run {
    output: String,
    result: Result<(), Error>,
    time: Duration,
}

impl Run {
    fn of(engine: &mut Engine, script: &Script, tape: &RefCell<Tape>) -> Run {
        // Parsing once beforehand spares the first run the cost of a cold process.
        let checked = engine.check_script(script);
        let started = Instant::now();
        let result = checked.and_then(|()| signals::watch(|| engine.run_script(script)));
        let elapsed = started.elapsed();
        let mut tape = tape.borrow_mut();
        let time = elapsed.saturating_sub(std::mem::take(&mut tape.waited));
        Run { output: std::mem::take(&mut tape.output), result, time }
    }

    /// Whether something outside the program ended the run, at a moment that will not come again.
    fn was_cut_short(&self) -> bool {
        use ErrorKind::{Interrupted, OutputClosed, Timeout};
        matches!(
            self.result.as_ref().map_err(Error::kind),
            Err(Interrupted | OutputClosed | Timeout)
        )
    }

    fn ran_out_of_memory(&self) -> bool {
        let is_about_memory = |error: &Error| error.message().contains("memory");
        self.result.as_ref().is_err_and(|it| it.kind() == ErrorKind::Limit && is_about_memory(it))
    }

    fn ending(&self) -> String {
        self.result.as_ref().map_or_else(Error::report, |()| "success".into())
    }
}

/// What comparing the tiers found.
pub enum Verdict {
    /// A run did not start, or was cut short.
    Unfinished,
    /// They cannot be compared, for this reason.
    Impossible(&'static str),
    /// They differ, as this report tells.
    Differ(String),
    /// They agree, and took these times. The engine is the JIT's.
    Agree { interpreted: Duration, compiled: Duration, engine: Box<Engine> },
}

pub fn run(options: &Options, script: &Script) -> Status {
    let conclude = |engine: &mut Engine, result| conclude(engine, script, result);
    let (status, verdict) = tiers(options, script, streams::connect(options.engine()), conclude);
    match verdict {
        Verdict::Unfinished => status,
        Verdict::Impossible(why) => Status::FAILURE.because(why.into()),
        Verdict::Differ(report) => {
            streams::say(&report);
            Status::TIERS_DISAGREE
        }
        Verdict::Agree { interpreted, compiled, mut engine } => {
            report_jit(options, &mut engine);
            let whose = if engine.has_compiled_in_background() {
                "on another thread"
            } else {
                "part of the jit's"
            };
            streams::say(&times(interpreted, compiled, engine.compile_time(), whose));
            let threads = engine.threads_used();
            streams::say(&format!(
                "threads      {threads:>10}     for the jit, and 1 for the interpreter"
            ));
            status
        }
    }
}

/// Runs a script in both tiers, with `live` for the real world. Gives what `conclude` makes of the
/// first run, or of the second if that is cut short.
pub fn tiers<T>(
    options: &Options,
    script: &Script,
    live: Builder,
    conclude: impl Fn(&mut Engine, Result<(), Error>) -> T,
) -> (T, Verdict) {
    let tape = Rc::new(RefCell::new(Tape::default()));
    let limit = live.budget().copies;
    let builder = live.mode(Mode::Interpreter);
    let interrupt = builder.interrupt.clone();
    let mut engine = builder.build_with(|live| Box::new(Deck::record(&tape, live, limit)));
    signals::install(&engine, options.timeout, Patience::Exit);
    let interpreted = Run::of(&mut engine, script, &tape);
    let conclusion = conclude(&mut engine, interpreted.result.clone());
    let has_not_run = interpreted.result.as_ref().is_err_and(|it| it.kind() == ErrorKind::Syntax);
    if interpreted.was_cut_short() || has_not_run || tape.borrow().has_failed_output {
        return (conclusion, Verdict::Unfinished);
    }
    finish_line(&engine);
    if tape.borrow().is_full {
        let why = "cannot compare: the recording passes the memory limit";
        return (conclusion, Verdict::Impossible(why));
    }
    drop(engine);

    let mut builder = options.engine();
    builder.interrupt = interrupt.clone();
    let mut engine = builder.build_with(|_| Box::new(Deck::replay(&tape, interrupt, limit)));
    let compiled = Run::of(&mut engine, script, &tape);
    let tape = tape.borrow();
    if compiled.was_cut_short() && !tape.has_departed() {
        return (conclude(&mut engine, compiled.result), Verdict::Unfinished);
    }
    if let Some(difference) = difference(&interpreted, &compiled, &tape) {
        // Each tier collects at its own moments, so they need not run out at the same one.
        if interpreted.ran_out_of_memory() && compiled.ran_out_of_memory() {
            let why = "cannot compare: the tiers ran out of memory at different points";
            return (conclusion, Verdict::Impossible(why));
        }
        return (conclusion, Verdict::Differ(difference));
    }
    let (interpreted, compiled) = (interpreted.time, compiled.time);
    (conclusion, Verdict::Agree { interpreted, compiled, engine: Box::new(engine) })
}

/// The report of the first way in which the runs differ, if they do.
fn difference(interpreted: &Run, compiled: &Run, tape: &Tape) -> Option<String> {
    let report = |what: &str, first: &str, second: &str| {
        format!("error: the tiers disagree {what}\n  interpreter: {first}\n  jit:         {second}")
    };
    let departure = tape.departure().map(|(first, second)| {
        report(
            "on what they ask of the world",
            &shorten(first, LONGEST_LINE),
            &shorten(second, LONGEST_LINE),
        )
    });
    // A run that was stopped for departing lacks the rest of its output for that reason alone.
    let was_stopped = tape.has_departed() && interpreted.output.starts_with(&compiled.output);
    if !was_stopped
        && let Some((line, first, second)) = first_difference(&interpreted.output, &compiled.output)
    {
        return Some(report(&format!("at line {line} of the output"), &first, &second));
    }
    let (first, second) = (interpreted.ending(), compiled.ending());
    let endings = (first != second).then(|| report("on how the program ends", &first, &second));
    if was_stopped { departure } else { endings.or(departure) }
}

/// The number of the first line that differs, and that line of each text, quoted.
fn first_difference(first: &str, second: &str) -> Option<(usize, String, String)> {
    let show = |line: Option<&str>| {
        line.map_or("(no such line)".into(), |line| format!("{:?}", shorten(line, LONGEST_LINE)))
    };
    let (mut first, mut second) = (first.split_inclusive('\n'), second.split_inclusive('\n'));
    (1..)
        .map(|number| (number, first.next(), second.next()))
        .take_while(|(_, first, second)| first.is_some() || second.is_some())
        .find(|(_, first, second)| first != second)
        .map(|(number, first, second)| (number, show(first), show(second)))
}

fn times(interpreted: Duration, compiled: Duration, compiling: Duration, whose: &str) -> String {
    let floor = Duration::from_nanos(1);
    let longest = interpreted.max(compiled).max(floor);
    let milliseconds = |time: Duration| format!("{:>10.2} ms", time.as_secs_f64() * 1e3);
    let with_bar = |time: Duration| {
        let width = (time.div_duration_f64(longest) * BAR_WIDTH as f64).round() as usize;
        format!("{}  {}", milliseconds(time), "█".repeat(width.max(1)))
    };
    let speed_up = interpreted.div_duration_f64(compiled.max(floor));
    [
        format!("interpreter  {}", with_bar(interpreted)),
        format!("jit          {}", with_bar(compiled)),
        format!("compile time {}  ({whose})", milliseconds(compiling)),
        format!("speed-up     {speed_up:>10.2}x    the tiers agree"),
    ]
    .join("\n")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ended(output: &str, result: Result<(), Error>) -> Run {
        Run { output: output.into(), result, time: Duration::ZERO }
    }

    fn compare(first: &Run, second: &Run) -> Option<String> {
        difference(first, second, &Tape::default())
    }

    #[test]
    fn the_first_differing_line_is_shown() {
        let report = compare(&ended("1\n2\n3\n", Ok(())), &ended("1\n2.0\n4\n", Ok(()))).unwrap();
        let expected = "error: the tiers disagree at line 2 of the output\n  \
                        interpreter: \"2\\n\"\n  jit:         \"2.0\\n\"";
        assert_eq!(report, expected);
    }

    #[test]
    fn a_missing_line_and_another_ending_are_differences() {
        let whole = ended("1\n2\n", Ok(()));
        assert_eq!(compare(&whole, &whole), None);
        assert!(compare(&whole, &ended("1\n", Ok(()))).unwrap().ends_with("(no such line)"));
        let failed = ended("1\n2\n", Err(Error::new(ErrorKind::Runtime, "division by zero")));
        assert!(compare(&whole, &failed).unwrap().contains("on how the program ends"));
    }

    #[test]
    fn the_bars_are_in_proportion() {
        let [slow, fast, compiling] = [400, 50, 2].map(Duration::from_millis);
        let chart = times(slow, fast, compiling, "");
        let bars: Vec<_> = chart.lines().map(|line| line.matches('█').count()).collect();
        assert_eq!(bars, [40, 5, 0, 0]);
        assert!(chart.contains(" 8.00x"));
    }
}
