//! The log in the user's terms: the table of `--jit-report`, the listings, and the native lines.

mod loops;

use std::collections::BTreeSet;
use std::fmt::Write;
use std::rc::Rc;

use dvr_runtime::{Tag, TagSet};

use super::graph::Cause;
use super::signature::{Shape, Signature};
use super::{Jit, Log};
use crate::interp::Interpreter;
use crate::interp::profile::Feedback;
use crate::ir::{Inst, Operand, Program, Reg, Site};
use crate::source::{LineIndex, Source};

/// The most variables that a loop's row names.
const MAX_NAMED: usize = 6;
/// The most rows about code that was too cold.
const MAX_COLD_ROWS: usize = 20;

impl Jit {
    /// A table, by source line, of what was compiled, which guards failed, and what was not and why.
    pub fn report(&self, interpreter: &Interpreter) -> String {
        let (log, mut wording) =
            (&self.log, Wording { program: &interpreter.program, lines: None });
        let mut rows: Vec<(Site, String, String)> = Vec::new();
        for compile in &log.compiles {
            let mut event = format!("compiled in {:.2} ms", compile.time.as_secs_f64() * 1e3);
            let inlined: Vec<_> =
                compile.inlined.iter().map(|&id| wording.program[id].title()).collect();
            if !inlined.is_empty() {
                event += &format!(", with {} inlined", inlined.join(", "));
            }
            rows.push((compile.signature.site, wording.signature(&compile.signature), event));
        }
        rows.extend(self.loop_rows(interpreter, &mut wording));
        for (&(site, cause), failure) in &log.failures {
            let reason = wording.reason(site, cause, &failure.expected, interpreter.feedback(site));
            let event = format!(
                "guard failed {}: {reason} at line {}",
                times(failure.count),
                wording.line(site, false)
            );
            rows.push((site, String::new(), event));
        }
        for (&site, reason) in &log.refusals {
            rows.push((site, wording.entry_point(site), format!("interpreted: {reason}")));
        }
        let is_cold = |site: Site| !log.covers(site) && !log.refusals.contains_key(&site);
        let visits = self.heats.iter().map(|(&site, heat)| (site, heat.visits));
        let mut cold: Vec<_> =
            visits.filter(|&(site, visits)| visits > 0 && is_cold(site)).collect();
        cold.sort_by_key(|&(site, visits)| (std::cmp::Reverse(visits), site));
        for &(site, visits) in cold.iter().take(MAX_COLD_ROWS) {
            let why = match self.is_tiny(interpreter, site) {
                true => "it is too small to compile by itself".to_owned(),
                false => format!("the threshold is {}", self.threshold(interpreter, site)),
            };
            let what = if site.pc == 0 { "called" } else { "its body ran" };
            let event = format!("interpreted: {what} {}, and {why}", times(visits.into()));
            rows.push((site, wording.entry_point(site), event));
        }
        let mut text = wording.table(rows);
        for &global in &log.changed_globals {
            let name = &wording.program.usage(global).name;
            text +=
                &format!("`{name}` got a new value, so the code that relied on it was dropped\n");
        }
        let milliseconds = log.compile_time.as_secs_f64() * 1e3;
        text + &match log.compiles.len() {
            0 if let Some(reason) = &log.unavailable => format!("no native code: {reason}"),
            0 => "no native code: no function or loop was both hot and fit for it".to_owned(),
            1 => format!("1 compile, {milliseconds:.2} ms"),
            count => format!("{count} compiles, {milliseconds:.2} ms in all"),
        }
    }
}

impl Log {
    /// All the compiled code, in the form that the options asked for.
    pub fn listing(&self, program: &Program) -> String {
        let mut wording = Wording { program, lines: None };
        let compiles = if self.compiles.is_empty() { &self.previews } else { &self.compiles };
        let parts = compiles.iter().enumerate().map(|(index, compile)| {
            let is_replaced =
                compiles[index + 1..].iter().any(|later| later.signature == compile.signature);
            let remark = if is_replaced { ", later replaced" } else { "" };
            let (title, line) =
                (wording.signature(&compile.signature), wording.line(compile.signature.site, true));
            format!("; {title}, line {line}{remark}\n{}\n", compile.listing)
        });
        parts.collect()
    }

    /// The lines of the source with this name that have been in native code.
    pub fn native_lines(&self, program: &Program, source_name: &str) -> BTreeSet<usize> {
        let mut wording = Wording { program, lines: None };
        let sites =
            self.covered.iter().filter(|site| program[site.function].source.name == source_name);
        sites.map(|&site| wording.line(site, false)).collect()
    }
}

fn times(count: u64) -> String {
    if count == 1 { "once".to_owned() } else { format!("{count} times") }
}

struct Wording<'a> {
    program: &'a Program,
    lines: Option<LineIndex>,
}

impl Wording<'_> {
    fn table(&mut self, rows: Vec<(Site, String, String)>) -> String {
        let mut rows: Vec<(Rc<Source>, usize, String, String)> = (rows.into_iter())
            .map(|(site, code, event)| {
                (
                    self.program[site.function].source.clone(),
                    self.line(site, !code.is_empty()),
                    code,
                    event,
                )
            })
            .collect();
        rows.sort_by(|a, b| (&a.0.name, a.1).cmp(&(&b.0.name, b.1)));
        let width =
            rows.iter().map(|row| row.2.chars().count()).max().unwrap_or(0).max("code".len());
        let mut text = String::new();
        for of_source in rows.chunk_by(|a, b| a.0.name == b.0.name) {
            let heading = format!(
                "JIT report for {}\n line  {:width$}  what happened",
                of_source[0].0.name, "code"
            );
            let lines = of_source
                .iter()
                .map(|(_, line, code, event)| format!("{line:>5}  {code:width$}  {event}"));
            for line in [heading].into_iter().chain(lines) {
                writeln!(text, "{line}").expect("a string takes any text");
            }
        }
        text
    }

    /// The line of an instruction, or of the function or the loop that it is the entry point of.
    fn line(&mut self, site: Site, is_entry_point: bool) -> usize {
        let function = &self.program[site.function];
        let start = match function.loop_at(function.block_at(site.pc)) {
            _ if !is_entry_point => function.spans[site.pc].start,
            Some(found) => function.spans[function.pcs_of_loop(found)]
                .iter()
                .map(|span| span.start)
                .min()
                .unwrap_or(0),
            None => function.span.start,
        };
        LineIndex::reuse(&mut self.lines, &function.source).line(start)
    }

    fn entry_point(&self, site: Site) -> String {
        let function = &self.program[site.function];
        match (site.pc, function.is_script()) {
            (0, _) => format!("function {}", function.title()),
            (_, true) => "loop".to_owned(),
            (_, false) => format!("loop in {}", function.title()),
        }
    }

    fn signature(&self, signature: &Signature) -> String {
        let typed = signature.inputs.iter().filter_map(|&(place, shape)| {
            let ty = match shape {
                Shape::Tagged(Tag::Unset) => return None,
                Shape::Tagged(tag) => tag.name().to_owned(),
                Shape::Function(id) => self.program[id].title(),
                Shape::Any => "any".to_owned(),
            };
            Some(format!("{}: {ty}", self.name(signature.site, place.into())?))
        });
        let mut typed: Vec<String> = typed.take(MAX_NAMED + 1).collect();
        if let Some(excess) = typed.get_mut(MAX_NAMED) {
            *excess = "...".to_owned();
        }
        let gap = if signature.is_loop() { " " } else { "" };
        let role = if signature.is_isolated() { " for any thread" } else { "" };
        format!("{}{gap}({}){role}", self.entry_point(signature.site), typed.join(", "))
    }

    /// The name of the user's variable that an operand is.
    fn name(&self, site: Site, operand: Operand) -> Option<&str> {
        let name = match operand {
            Operand::Reg(Reg::CLOSURE) | Operand::Const(_) => None,
            Operand::Reg(reg) => self.program[site.function].variable_name(reg),
            Operand::Global(global) => Some(&*self.program.usage(global).name),
        };
        name.filter(|name| !name.contains(' '))
    }

    /// Why a guard failed, from how the instruction's profile has widened since it was compiled.
    fn reason(&self, site: Site, cause: Cause, expected: &Feedback, found: &Feedback) -> String {
        let inst = &self.program[site.function].insts[site.pc];
        let mut operands = Vec::new();
        inst.for_each_read(|operand| operands.push(operand));
        let named = |operand: Option<Operand>, otherwise: &str| {
            operand
                .and_then(|operand| self.name(site, operand))
                .map_or(otherwise.to_owned(), |name| format!("`{name}`"))
        };
        let subject =
            |position: usize, otherwise| named(operands.get(position).copied(), otherwise);
        let newcomer = |old: TagSet, new: TagSet| new.without(old).iter().last().map(Tag::noun);
        let changed =
            (0..3).find_map(|at| Some((at, newcomer(expected.operands[at], found.operands[at])?)));
        let negative = (0..3).find(|&at| found.was_negative[at] && !expected.was_negative[at]);
        let is_only_repacked = found.packing != expected.packing
            && found.kinds.without(expected.kinds).is_within(Tag::Int.into());
        let result = named(
            inst.destination().map(Operand::from),
            if matches!(inst, Inst::Index { .. }) { "an element" } else { "a result" },
        );
        match (cause, changed, newcomer(expected.result, found.result), negative) {
            (Cause::Unreached, ..) => "a new path was taken".to_owned(),
            (Cause::Forced, ..) => "it was made to".to_owned(),
            (Cause::Callee, ..) => format!("{} became another function", subject(0, "the callee")),
            (Cause::Overflow | Cause::Result, _, Some(noun), _) => {
                format!("{result} became {noun}")
            }
            // A check that was moved may fail for a result that the program never computes.
            (Cause::Overflow, ..) => format!("{result} could outgrow a machine integer"),
            (Cause::Elements, ..) if is_only_repacked => {
                format!("the elements of {} changed size", subject(0, "a list"))
            }
            (Cause::Elements, ..) => {
                format!("the elements of {} changed type", subject(0, "a list"))
            }
            (Cause::Index | Cause::Number, _, _, Some(at)) => {
                format!("{} became negative", subject(at, "a number"))
            }
            (Cause::Index, ..) => format!("an index could be outside {}", subject(0, "a list")),
            (Cause::Number, ..) => "a number could leave the range that it had kept to".to_owned(),
            (_, Some((at, noun)), ..) => format!("{} became {noun}", subject(at, "a value")),
            (_, _, Some(noun), _) => format!("{result} became {noun}"),
            _ if found.was_wide && !expected.was_wide => {
                "a string had a character past Latin-1".to_owned()
            }
            _ => "a value could be other than it had been".to_owned(),
        }
    }
}
