//! A run's samples in the user's terms: by activity, by function and by line.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::io;
use std::time::Duration;

use dvr_runtime::format::printable;
use unicode_width::UnicodeWidthStr;

use super::{Engine, shorten};
use crate::ir::{FunctionId, Program, Site};
use crate::sampling::{Activity, Board, Sampler, Samples};
use crate::source::LineIndex;

/// With fewer samples, a share says little.
const ENOUGH_SAMPLES: u32 = 20;
const MOST_ROWS: usize = 20;
/// A function or a line with a smaller share is counted among the others.
const LEAST_PERCENT: f64 = 0.5;
const LONGEST_TEXT: usize = 60;
const ACTIVITIES: [(Activity, &str); 5] = [
    (Activity::Native, "native code"),
    (Activity::Interpreter, "interpreter"),
    (Activity::BuiltIns, "built-ins"),
    (Activity::Collector, "collector"),
    (Activity::Compiler, "compiler"),
];

pub struct Profile {
    time: Duration,
    whole: Tally,
    functions: Vec<Row>,
    lines: Vec<Row>,
}

/// The samples of each activity.
#[derive(Clone, Copy, Default)]
struct Tally([u32; ACTIVITIES.len()]);

impl Tally {
    fn sum(self) -> u32 {
        self.0.iter().sum()
    }
}

/// A function, or a line.
struct Row {
    file: String,
    line: usize,
    text: String,
    tally: Tally,
}

impl Engine {
    /// Does the first run of a new engine under the profiler. It runs even if that cannot start.
    pub(crate) fn profile<T>(
        &mut self,
        run: impl FnOnce(&mut Engine) -> T,
    ) -> (T, io::Result<Profile>) {
        // A signal's handler may look at it at any time.
        let board: &Board = Box::leak(Box::default());
        self.session.vm.interpreter.board = Some(board);
        self.session.vm.interpreter.mark(Activity::Compiler);
        let sampler = Sampler::start(board);
        let result = run(self);
        (result, sampler.map(|mut sampler| Profile::of(self.session.program(), sampler.stop())))
    }
}

impl Profile {
    fn of(program: &Program, Samples { time, counts }: Samples) -> Profile {
        let mut counts = Vec::from_iter(counts);
        // So that the lines of each source are indexed once.
        counts.sort_unstable_by_key(|&((_, site), _)| site);
        let (mut whole, mut index) = (Tally::default(), None);
        let mut functions = BTreeMap::<FunctionId, Row>::new();
        let mut lines = BTreeMap::<(&str, usize), Row>::new();
        for ((activity, site), count) in counts {
            whole.0[activity as usize] += count;
            let Some(Site { function: id, pc }) = site else { continue };
            let (function, source) = (&program[id], &program[id].source);
            let index = LineIndex::reuse(&mut index, source);
            let row =
                |line, text| Row { file: source.name.clone(), line, text, tally: Tally::default() };
            let line = index.line(function.spans[pc].start);
            let rows = [
                functions
                    .entry(id)
                    .or_insert_with(|| row(index.line(function.span.start), function.title())),
                lines
                    .entry((&source.name, line))
                    .or_insert_with(|| row(line, index.text(line).trim().into())),
            ];
            rows.into_iter().for_each(|row| row.tally.0[activity as usize] += count);
        }
        let ranked = |mut rows: Vec<Row>| {
            rows.sort_by_key(|row| Reverse(row.tally.sum()));
            rows
        };
        Profile {
            time,
            whole,
            functions: ranked(functions.into_values().collect()),
            lines: ranked(lines.into_values().collect()),
        }
    }

    /// The lines of a file that took a share of the time worth telling, with that in percent.
    #[cfg_attr(
        not(feature = "playground"),
        expect(dead_code, reason = "the playground shades them")
    )]
    pub fn shares_of_lines(&self, file: &str) -> Vec<(usize, f64)> {
        let rows = self.lines.iter().filter(|row| row.file == file && self.is_telling());
        let shares = rows.map(|row| (row.line, self.percent(row.tally.sum())));
        shares.filter(|&(_, share)| share >= LEAST_PERCENT).collect()
    }

    fn is_telling(&self) -> bool {
        self.whole.sum() >= ENOUGH_SAMPLES
    }

    fn percent(&self, samples: u32) -> f64 {
        100.0 * f64::from(samples) / f64::from(self.whole.sum().max(1))
    }

    fn table(&self, f: &mut fmt::Formatter, title: &str, rows: &[Row]) -> fmt::Result {
        let is_shown = |row: &&Row| self.percent(row.tally.sum()) >= LEAST_PERCENT;
        let shown = rows.iter().take(MOST_ROWS).take_while(is_shown).count();
        let (rows, others) = rows.split_at(shown);
        let place = |row: &Row| format!("{}:{}", printable(&row.file), row.line);
        let width = rows.iter().map(|row| place(row).width()).max().unwrap_or(0);
        writeln!(f, "\nby {title}")?;
        for row in rows {
            let (share, place) = (self.percent(row.tally.sum()), place(row));
            let mostly =
                ACTIVITIES.iter().max_by_key(|(activity, _)| row.tally.0[*activity as usize]);
            let (mostly, gap) = (mostly.map_or("", |it| it.1), " ".repeat(width - place.width()));
            let text = printable(&shorten(&row.text.replace('\t', " "), LONGEST_TEXT)).to_string();
            writeln!(f, "{share:6.1}%  {mostly:11}  {place}{gap}  {text}")?;
        }
        match others.iter().map(|row| row.tally.sum()).sum() {
            0 => Ok(()),
            samples => writeln!(f, "{:6.1}%  {} more", self.percent(samples), others.len()),
        }
    }
}

impl Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let (samples, seconds) = (self.whole.sum(), self.time.as_secs_f64());
        let plural = if samples == 1 { "" } else { "s" };
        writeln!(f, "profile: {samples} sample{plural} in {seconds:.3} s")?;
        if !self.is_telling() {
            writeln!(f, "note: that is too few to go by; give the program more work")?;
        }
        if samples == 0 {
            return Ok(());
        }
        for (activity, name) in ACTIVITIES {
            writeln!(f, "{:6.1}%  {name}", self.percent(self.whole.0[activity as usize]))?;
        }
        if self.lines.is_empty() {
            return Ok(());
        }
        self.table(f, "function", &self.functions)?;
        self.table(f, "line", &self.lines)
    }
}
