//! Turns a fault or a syntax error into an [`Error`], with its place, its calls and advice.

use std::time::Duration;

use dvr_runtime::{Fault, FaultKind, Tag};

use super::load::BUILT_IN;
use super::report::{Excerpt, shorten};
use super::session::Session;
use super::{Error, ErrorKind, Place, suggest, trace};
use crate::front::SyntaxError;
use crate::front::symbols::word_at;
use crate::front::web::WEB;
use crate::ir::{FunctionId, Inst, Operand, Site};
use crate::source::{Source, Span};

/// The most characters of a function's name in a trace.
const LONGEST_TITLE: usize = 60;

/// The error for a run that has passed its time limit.
pub fn timeout_error(limit: Duration) -> Error {
    let seconds = limit.as_secs_f64();
    let unit = if limit == Duration::from_secs(1) { "second" } else { "seconds" };
    Error::new(ErrorKind::Timeout, format!("the program passed the time limit of {seconds} {unit}"))
}

pub(super) fn undefined(name: &str) -> Error {
    Error::new(ErrorKind::Runtime, format!("`{name}` is not defined"))
}

impl Session {
    /// The error for a fault at the place where the machine stands, if it is running.
    pub fn explain(&self, fault: Fault) -> Error {
        let frames = self.frames();
        let is_undefined = matches!(fault.kind(), FaultKind::Undefined(_));
        let mut error = self.describe(fault, &frames);
        if let Some(&(function, span)) = frames.last() {
            let source = &self.program()[function].source;
            error = error.at(source, span);
            if is_undefined {
                error = self.with_dialect_advice(error, source);
            } else if error.kind() == ErrorKind::Runtime && error.0.help.is_empty() {
                let advice = self.advise_on_call(&source.text, span, error.message());
                error = error.with_help(advice);
            }
        }
        error.0.notes = self.calls(&frames);
        error
    }

    /// The error for a source that is not a program.
    pub fn explain_syntax(&self, source: &Source, syntax: SyntaxError) -> Error {
        let mut error = Error::new(ErrorKind::Syntax, syntax.message).at(source, syntax.span);
        error.0.related = syntax.related.map(|(span, label)| (Excerpt::new(source, span), label));
        let frames = self.frames();
        if let Some(&(caller, span)) = frames.last() {
            // The program that asked for this source has run in part.
            error.0.kind = ErrorKind::Runtime;
            let place = Place::new(&self.program()[caller].source, span);
            error.0.notes.push(format!("in {}, run at {place}", source.name));
            error.0.notes.extend(self.calls(&frames));
        }
        self.with_dialect_advice(error.with_help(syntax.help), source)
    }

    /// The calls in progress that are in the user's own code, from the outermost.
    fn frames(&self) -> Vec<(FunctionId, Span)> {
        let mut frames = self.vm.trace();
        frames.retain(|&(function, _)| self.program()[function].source.name != BUILT_IN);
        frames
    }

    /// Says so if a source is named as a dialect's. Any other language's advice would mislead.
    fn with_dialect_advice(&self, mut error: Error, source: &Source) -> Error {
        let Some(advice) = (WEB.advise_on_dialect)(&source.name) else { return error };
        if self.language.0.web().is_none() {
            error.0.help.clear();
        }
        error.with_help([advice.to_owned()])
    }

    fn describe(&self, fault: Fault, frames: &[(FunctionId, Span)]) -> Error {
        match fault.into_kind() {
            FaultKind::Error { message, help } => {
                Error::new(ErrorKind::Runtime, message).with_help(help)
            }
            FaultKind::Undefined(name) => undefined(&name).with_help(self.advise(&name, frames)),
            FaultKind::Limit(message) => Error::new(ErrorKind::Limit, message),
            FaultKind::MemoryRefused => {
                Error::new(ErrorKind::Limit, "out of memory: the system allows no more")
            }
            FaultKind::OutOfMemory if self.budget.is_lowered => {
                let limit = self.heap().limit() >> 20;
                let message = format!("out of memory: this passes the memory limit of {limit} MiB");
                let help = "that limit is about half of what the system allows this process";
                Error::new(ErrorKind::Limit, message).with_help(Some(help.into()))
            }
            FaultKind::OutOfMemory => {
                let limit = self.heap().limit() as f64 / f64::from(1 << 20);
                let limit = (limit * 1000.0).round() / 1000.0;
                Error::new(ErrorKind::Limit, format!("this passes the memory limit of {limit} MiB"))
            }
            FaultKind::Exit(code) => {
                Error::new(ErrorKind::Exit(code), format!("the program exited with code {code}"))
            }
            FaultKind::Interrupted => match self.deadline.as_ref().filter(|it| it.has_passed()) {
                Some(deadline) => timeout_error(deadline.limit),
                None => Error::new(ErrorKind::Interrupted, "interrupted"),
            },
            FaultKind::OutputClosed => Error::new(ErrorKind::OutputClosed, "the output is closed"),
            FaultKind::Evaluate(_) => {
                unreachable!("the session runs the code that a program asks for")
            }
        }
    }

    /// What to write in place of a name that has no value.
    fn advise(&self, name: &str, frames: &[(FunctionId, Span)]) -> Option<String> {
        let interpreter = &self.vm.interpreter;
        let is_dictionary = |_, base| interpreter.read(base).tag() == Tag::Dict;
        let for_key =
            frames.last().and_then(|_| self.advise_on_key(name, interpreter.site(), is_dictionary));
        for_key.or_else(|| self.advise_on_name(name, frames.last().copied(), Vec::new()))
    }

    /// The same for a name at a place in a function, where `others` may be meant too.
    pub(super) fn advise_on_name(
        &self,
        name: &str,
        place: Option<(FunctionId, Span)>,
        others: Vec<&str>,
    ) -> Option<String> {
        if let Some(advice) = (self.language.0.advise)(name) {
            return Some(advice.into());
        }
        let function = place.map(|(function, _)| &self.program()[function]);
        let locals = function.into_iter().flat_map(|it| &it.variable_names).map(|name| &**name);
        let is_called = place.is_none_or(|(function, span)| {
            suggest::is_call(&self.program()[function].source.text, span)
        });
        let candidates = locals.chain(others).chain(self.known_names());
        let nearest = suggest::intended_name(name, is_called, self.language, candidates)?;
        Some(format!("did you mean `{nearest}`?"))
    }

    /// The advice for a built-in function that is called as a method, or that a variable hides.
    fn advise_on_call(&self, text: &str, span: Span, message: &str) -> Option<String> {
        let (before, failed) = (text.get(..span.start as usize)?, text.get(span.range())?);
        let (name, _) = failed.trim_start_matches('.').split_once('(')?;
        let builtin = (self.language.0.describe)(name)?;
        if message.starts_with("cannot call") {
            return Some(format!("a variable `{name}` hides the built-in function: rename it"));
        }
        (before.ends_with('.') || failed.starts_with('.')).then(|| {
            format!("a dot indexes, and there are no methods: call `{}`", builtin.signature)
        })
    }

    /// The advice for a name that is read at a site, if it stands after a dictionary and a dot.
    pub(super) fn advise_on_key(
        &self,
        name: &str,
        site: Site,
        is_dictionary: impl Fn(Site, Operand) -> bool,
    ) -> Option<String> {
        let function = &self.program()[site.function];
        let span = function.spans[site.pc];
        let before = function.source.text[..span.start as usize].strip_suffix('.')?;
        let (pc, base) =
            (site.pc..function.insts.len()).find_map(|pc| match function.insts[pc] {
                Inst::Index { base, .. } | Inst::SetIndex { base, .. }
                    if function.spans[pc].end == span.end =>
                {
                    Some((pc, base))
                }
                _ => None,
            })?;
        let word = &before[word_at(before, before.len())];
        let dictionary = if word.is_empty() { "d" } else { word };
        is_dictionary(Site { pc, ..site }, base).then(|| {
            format!(
                "after a dot, a name is a variable; for the word, write `{dictionary}.(\"{name}\")`"
            )
        })
    }

    /// The calls that are in progress, innermost first and folded.
    fn calls(&self, frames: &[(FunctionId, Span)]) -> Vec<String> {
        let calls: Vec<_> = frames.windows(2).rev().map(|pair| (pair[1].0, pair[0])).collect();
        trace::fold(&calls, |&(callee, (caller, span))| {
            let place = Place::new(&self.program()[caller].source, span);
            match &self.program()[callee] {
                script if script.is_script() => {
                    format!("in {}, run at {place}", script.source.name)
                }
                function => {
                    format!("in `{}`, called at {place}", shorten(&function.title(), LONGEST_TITLE))
                }
            }
        })
    }
}
