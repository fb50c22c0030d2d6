//! What becomes of each variable of a loop that is shared out.
//!
//! A chunk's code gets a row of values, its *slots*. They tell it which iterations to make, and it
//! leaves there the *outputs*: the variables that it has assigned and that the program may yet read.

use std::ops::Range;

use super::induction::Induction;
use super::reductions::Reduction;
use super::survey::Survey;
use crate::interp::Interpreter;
use crate::ir::{Inst, Pc, Place, Site};
use crate::jit::obstacle::Obstacle;
use crate::jit::specialize::MAX_INSTRUCTIONS;

#[derive(Debug)]
pub struct Plan {
    pub induction: Induction,
    pub outputs: Vec<Output>,
    /// All the variables that the loop assigns, in order.
    pub assigned: Vec<Place>,
    pub pcs: Range<Pc>,
    /// Whether an iteration may take any time, since it has a loop or calls a function.
    pub is_nested: bool,
}

#[derive(Debug)]
pub struct Output {
    pub place: Place,
    pub kind: OutputKind,
}

#[derive(Debug)]
pub enum OutputKind {
    /// Every iteration assigns it before any read, so a chunk stores it once, at its end.
    Private,
    /// Only some do. Its slot stays unset until then.
    Occasional,
    /// It is occasional, and counts only if its record does.
    Companion,
    Reduced(Reduction),
}

impl Output {
    /// Whether each assignment stores it.
    pub fn is_written_through(&self) -> bool {
        matches!(
            self.kind,
            OutputKind::Occasional
                | OutputKind::Companion
                | OutputKind::Reduced(Reduction::Record { .. })
        )
    }
}

impl Plan {
    /// The slots of the first counter and of the last.
    pub const FIRST: usize = 0;
    pub const LAST: usize = 1;
    /// The most terms that a chunk can list for one variable.
    pub const MAX_TERMS: usize = 1 << 15;

    pub fn of(interpreter: &Interpreter, header: Site) -> Result<Plan, Obstacle> {
        if interpreter.program[header.function].pcs_from(header.pc).len() > MAX_INSTRUCTIONS {
            return Err(Obstacle::Large);
        }
        let survey = Survey::of(interpreter, header).ok_or(Obstacle::Uncounted)?;
        let induction = Induction::of(&survey).ok_or(Obstacle::Uncounted)?;
        // The header gets a counting loop's variable anew.
        let is_needed = |place| {
            let is_renewed = induction.count.is_some_and(|count| count.variable == place);
            survey.is_needed(place, survey.pcs.end)
                || (!is_renewed && survey.is_needed(place, header.pc))
        };
        let mut outputs = Vec::new();
        for place in survey.written().filter(|&place| place != induction.counter) {
            let kind = if survey.carried.contains(&place) {
                let reduction = Reduction::of(&survey, place);
                OutputKind::Reduced(reduction.ok_or(Obstacle::Carried(header.function, place))?)
            } else if !is_needed(place) {
                continue;
            } else if survey.always_written.contains(&place) {
                OutputKind::Private
            } else {
                OutputKind::Occasional
            };
            outputs.push(Output { place, kind });
        }
        let is_nested = survey.insts().any(|(pc, inst)| match inst {
            Inst::Call { .. } => survey.builtin_at(pc).is_none(),
            _ => pc != header.pc && survey.body.loop_from(pc).is_some(),
        });
        let has_call = survey.insts().any(|(_, inst)| matches!(inst, Inst::Call { .. }));
        let assigned = survey.written().collect();
        let mut plan = Plan { induction, outputs, assigned, pcs: survey.pcs, is_nested };
        // Appending a value takes longer than some arithmetic does.
        if plan.results().is_some() && !is_nested && !has_call {
            return Err(Obstacle::NoGain);
        }
        plan.mark_companions();
        Ok(plan)
    }

    fn mark_companions(&mut self) {
        let of_records = self.reductions().flat_map(|(_, reduction)| match reduction {
            Reduction::Record { companions, .. } => companions.clone(),
            _ => Vec::new(),
        });
        let companions: Vec<Place> = of_records.collect();
        for output in self.outputs.iter_mut().filter(|output| companions.contains(&output.place)) {
            output.kind = OutputKind::Companion;
        }
    }

    /// Each reduction, with its index among the outputs.
    pub fn reductions(&self) -> impl Iterator<Item = (usize, &Reduction)> {
        self.outputs.iter().enumerate().filter_map(|(index, output)| match &output.kind {
            OutputKind::Reduced(reduction) => Some((index, reduction)),
            _ => None,
        })
    }

    /// The output that is the list of the loop's values, if it makes one.
    pub fn results(&self) -> Option<usize> {
        Some(self.reductions().find(|(_, it)| matches!(it, Reduction::Results { .. }))?.0)
    }

    pub fn output_index(&self, place: Place) -> Option<usize> {
        self.outputs.binary_search_by_key(&place, |output| output.place).ok()
    }

    pub fn assigns(&self, place: Place) -> bool {
        self.assigned.binary_search(&place).is_ok()
    }

    /// Whether a chunk takes a variable's value from the interpreter.
    pub fn is_input(&self, place: Place) -> bool {
        let is_limit = self.induction.count.is_some_and(|count| place == count.limit().into());
        let is_best = |index: usize| {
            matches!(
                self.outputs[index].kind,
                OutputKind::Reduced(Reduction::Extreme { .. } | Reduction::Record { .. })
            )
        };
        !(self.assigns(place) || is_limit) || self.output_index(place).is_some_and(is_best)
    }

    pub fn output_slot(&self, output: usize) -> usize {
        Plan::LAST + 1 + output
    }

    /// The slot with the address at which a chunk lists an output's terms.
    pub fn terms_slot(&self, output: usize) -> usize {
        self.output_slot(self.outputs.len() + output)
    }

    /// The slots with a window's slope, base and width.
    pub fn window_slots(&self, window: usize) -> [usize; 3] {
        [0, 1, 2].map(|part| self.terms_slot(self.outputs.len()) + 3 * window + part)
    }
}
