//! The report's rows on each hot loop: whether it was vectorised and shared out, and if not, why.

use std::collections::BTreeSet;

use super::{Wording, times};
use crate::interp::Interpreter;
use crate::interp::profile::Callee;
use crate::ir::{Inst, Operand, Site};
use crate::jit::Jit;
use crate::jit::graph::Widening;
use crate::jit::obstacle::Obstacle;
use dvr_runtime::Effect;

impl Jit {
    pub(super) fn loop_rows(
        &self,
        interpreter: &Interpreter,
        wording: &mut Wording,
    ) -> Vec<(Site, String, String)> {
        let program = &interpreter.program;
        let is_header = |site: &Site| program[site.function].loop_from(site.pc).is_some();
        let compiled = self.log.covered.iter().copied().filter(is_header);
        let headers: BTreeSet<Site> = compiled.chain(self.sharing.hot_loops()).collect();
        let mut rows = Vec::new();
        for &header in &headers {
            let mut row = |event| rows.push((header, wording.entry_point(header), event));
            let sharing = match self.options.thread_count() {
                1 => Err(Obstacle::OneThread),
                _ => self.sharing.verdict(interpreter, header),
            };
            let mut wording = Wording { program, lines: None };
            let mut why = |obstacle| wording.obstacle(interpreter, obstacle);
            match self.log.vectorising.get(&header) {
                Some(Ok(Widening::Vectorised)) => row("vectorised".to_owned()),
                Some(Ok(Widening::Jammed)) => {
                    row("vectorised, for several iterations of the loop around it".to_owned())
                }
                Some(Ok(Widening::Unrolled)) => {
                    row("not vectorised, but unrolled: its arithmetic has no vector form"
                        .to_owned())
                }
                Some(&Err(obstacle)) => row(format!("not vectorised: {}", why(obstacle))),
                None => {}
            }
            row(match sharing {
                Ok(runs) => {
                    format!("shared out {} among {} threads", times(runs), self.threads_used())
                }
                Err(_)
                    if self.log.is_in_chunk.contains(&header)
                        && self.threads_used() > 1
                        && !self.sharing.has_kernel(header) =>
                {
                    "runs within a loop that is shared out".to_owned()
                }
                Err(Obstacle::Runtime(site)) => {
                    let site = first_effect(interpreter, header).unwrap_or(site);
                    format!("not shared out: {}", why(Obstacle::Runtime(site)))
                }
                Err(obstacle) => format!("not shared out: {}", why(obstacle)),
            });
        }
        rows
    }
}

/// The first instruction of a loop that has input or output, or draws. The graph may have no check
/// that names it, and nothing else in the loop matters as much.
fn first_effect(interpreter: &Interpreter, header: Site) -> Option<Site> {
    let body = &interpreter.program[header.function].body;
    let mut sites = body.pcs_of_loop(body.loop_from(header.pc)?).map(|pc| Site { pc, ..header });
    sites.find(|&site| matches!(effect_at(interpreter, site), Some(Effect::World | Effect::Draws)))
}

/// The effect of the built-in that an instruction applies.
fn effect_at(interpreter: &Interpreter, site: Site) -> Option<Effect> {
    match (&interpreter.program[site.function].insts[site.pc], interpreter.feedback(site).callee) {
        (&Inst::Primitive { operation, .. }, _)
        | (Inst::Call { .. }, Callee::Operation(operation)) => Some(operation.effect),
        _ => None,
    }
}

impl Wording<'_> {
    fn obstacle(&mut self, interpreter: &Interpreter, obstacle: Obstacle) -> String {
        let (site, complaint) = match obstacle {
            Obstacle::Carried(function, place) => {
                let name = self.name(Site::start_of(function), place.into());
                let subject = name.map_or("a value".to_owned(), |name| format!("`{name}`"));
                return format!("{subject} carries over from one iteration to the next");
            }
            Obstacle::ReadsStored(site) => (
                site,
                format!("reads an element of {} that another iteration may store", self.list(site)),
            ),
            Obstacle::StoresAnywhere(site) => (
                site,
                format!(
                    "stores an element of {} that may not be its iteration's alone",
                    self.list(site)
                ),
            ),
            Obstacle::UnknownList(site) => {
                (site, "reaches a list in a way that the compiler cannot follow".to_owned())
            }
            Obstacle::Allocates(site) => {
                (site, "makes a new value in memory, or changes a list's length".to_owned())
            }
            Obstacle::Runtime(site) | Obstacle::Calls(site) => (site, self.call(interpreter, site)),
            Obstacle::AssignsOuter(site) => {
                (site, "assigns a variable of another function".to_owned())
            }
            Obstacle::Stops(site) => (site, "keeps needing the interpreter".to_owned()),
            Obstacle::Uncounted => {
                return "it does not count in integers to a limit that is known at its start"
                    .to_owned();
            }
            Obstacle::Aliased => return "what one iteration stores, another can reach".to_owned(),
            Obstacle::Overlaps => {
                return "an iteration may read what the one before it stores".to_owned();
            }
            Obstacle::Scatters => {
                return "it stores to elements that are not next to each other".to_owned();
            }
            Obstacle::Short => return "it is too short to gain by that".to_owned(),
            Obstacle::NoGain => return "that would make it no faster".to_owned(),
            Obstacle::Nested => return "it has a loop inside it".to_owned(),
            Obstacle::Step => return "its counter does not rise by 1".to_owned(),
            Obstacle::Large => return "an iteration is too large".to_owned(),
            Obstacle::OneThread => return "there is only one thread".to_owned(),
        };
        format!("line {} {complaint}", self.line(site, false))
    }

    /// The list that an instruction indexes.
    fn list(&self, site: Site) -> String {
        let (Inst::Index { base, .. } | Inst::SetIndex { base, .. }) =
            self.program[site.function].insts[site.pc]
        else {
            return "a list".to_owned();
        };
        self.name(site, base).map_or("a row".to_owned(), |name| format!("`{name}`"))
    }

    /// What an instruction does that is no plain arithmetic.
    fn call(&self, interpreter: &Interpreter, site: Site) -> String {
        let effect = effect_at(interpreter, site);
        let name = match self.program[site.function].insts[site.pc] {
            Inst::Call { callee, .. } => self
                .name(site, callee)
                .filter(|_| effect.is_some() || !matches!(callee, Operand::Const(_))),
            Inst::Primitive { .. } => None,
            _ => return "has an operation that is no machine arithmetic".to_owned(),
        };
        match (effect, name) {
            (Some(Effect::World), _) => "has input or output".to_owned(),
            (Some(Effect::Draws), _) => {
                "draws a random number, which depends on those before it".to_owned()
            }
            (_, Some(name)) => format!("calls `{name}`"),
            _ => "calls a function".to_owned(),
        }
    }
}
