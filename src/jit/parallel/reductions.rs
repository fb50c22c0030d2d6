//! Recognises reductions: variables that carry over between iterations, but whose parts can be worked
//! out apart and combined afterwards.
//!
//! ```text
//! total = total + x - y                  a sum
//! total = (total + x) % m                a sum or a product modulo an integer
//! best = max(best, x)                    an extreme
//! if x > best tn best = x; where = i     a record, with `where` as its companion
//! a = fr i = 1 to n tn f(i)              the list of the loop's values
//! ```
//!
//! Nothing else in the loop may read the variable, so no path depends on what other chunks find.

use std::collections::BTreeSet;

use dvr_runtime::{Arith, Compare, Intrinsic, Model, Tag, TagSet};

use super::survey::{Survey, list_of_results};
use crate::ir::{Block, Condition, Inst, Operand, Pc, Place, Test};

#[derive(Clone, Debug)]
pub enum Reduction {
    /// A chunk adds up its own terms, starting from 0.
    IntSum { model: Model, links: Vec<Link> },
    /// A chunk lists its terms or factors, and they are applied in the program's order.
    Floats {
        multiplies: bool,
        links: Vec<Link>,
        /// Whether a term may be an integer, whose sum with another would be no float.
        takes_ints: bool,
    },
    /// A chunk starts from 0, or from 1 if it `multiplies`.
    Modular { multiplies: bool, modulus: Operand },
    /// A chunk starts from the variable's value. Its result counts if it `beats` the best so far.
    Extreme { beats: Compare },
    /// As an extreme, but a chunk has a result only if it gets past the `test`.
    Record { beats: Compare, test: Pc, candidate_at: usize, companions: Vec<Place> },
    /// A chunk lists the values that this instruction appends, and they are appended in order.
    Results { pc: Pc },
}

/// An instruction that applies a term to the variable, or to the result of the link before it.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub pc: Pc,
    /// Which of its two operands is the term.
    pub term_at: usize,
}

impl Reduction {
    pub fn of(survey: &Survey, variable: Place) -> Option<Reduction> {
        fold(survey, variable)
            .or_else(|| extreme(survey, variable))
            .or_else(|| record(survey, variable))
            .or_else(|| results(survey, variable))
    }
}

fn results(survey: &Survey, variable: Place) -> Option<Reduction> {
    let (&[pc], &[_]) = (survey.reads(variable), survey.writes(variable)) else { return None };
    (list_of_results(&survey.body.insts[pc]) == Some(variable)).then_some(Reduction::Results { pc })
}

/// The instructions from one read of a variable to its next value.
struct Chain {
    links: Vec<Link>,
    modulus: Option<Operand>,
    end: Pc,
}

fn fold(survey: &Survey, variable: Place) -> Option<Reduction> {
    let chains = survey.uses(variable)?.into_iter().map(|start| chain(survey, variable, start));
    let chains = chains.collect::<Option<Vec<Chain>>>()?;
    let links: Vec<Link> = chains.iter().flat_map(|chain| chain.links.clone()).collect();
    let kind = |link: &Link| match survey.body.insts[link.pc] {
        Inst::Arith { model, op, .. } => Some((model, op == Arith::Mul)),
        _ => None,
    };
    let ((model, multiplies), modulus) = (kind(links.first()?)?, chains[0].modulus);
    let ends: BTreeSet<Pc> = chains.iter().map(|chain| chain.end).collect();
    let are_alike = links.iter().all(|link| kind(link) == Some((model, multiplies)))
        && chains.iter().all(|chain| chain.modulus == modulus)
        && [ends.len(), survey.writes(variable).len()] == [chains.len(); 2];
    let (mut terms, mut results) = (TagSet::EMPTY, TagSet::EMPTY);
    for link in &links {
        terms |= survey.feedback(link.pc).operands[link.term_at];
        results |= survey.feedback(link.pc).result;
    }
    match modulus {
        _ if !are_alike || !terms.is_within(TagSet::MACHINE_NUMBER) => None,
        Some(modulus) => Some(Reduction::Modular { multiplies, modulus }),
        None if results.contains(Tag::Float) && matches!(model, Model::Exact | Model::Double) => {
            Some(Reduction::Floats { multiplies, links, takes_ints: terms.contains(Tag::Int) })
        }
        None => (!multiplies).then_some(Reduction::IntSum { model, links }),
    }
}

fn chain(survey: &Survey, variable: Place, (start, mut running): (Pc, Operand)) -> Option<Chain> {
    let (mut links, mut pc) = (Vec::new(), start);
    loop {
        let Inst::Arith { model, op, dst, lhs, rhs } = survey.body.insts[pc] else { return None };
        let is_invariant = rhs.place().is_none_or(|place| survey.writes(place).is_empty());
        let mut modulus = None;
        match op {
            _ if lhs == rhs => return None,
            Arith::Add | Arith::Sub | Arith::Mul if lhs == running => {
                links.push(Link { pc, term_at: 1 })
            }
            Arith::Add | Arith::Mul if rhs == running => links.push(Link { pc, term_at: 0 }),
            Arith::FloorMod if model == Model::Exact && lhs == running && is_invariant => {
                modulus = Some(rhs).filter(|_| dst == variable && pc != start);
                modulus?;
            }
            _ => return None,
        }
        if dst == variable {
            let between = |other: &Pc| start <= *other && *other < pc;
            let is_alone = !survey.writes(variable).iter().any(between);
            return is_alone.then_some(Chain { links, modulus, end: pc });
        }
        (pc, running) = (survey.consumer(pc)?, dst.into());
    }
}

fn extreme(survey: &Survey, variable: Place) -> Option<Reduction> {
    let beats = |&pc: &Pc| match survey.builtin_at(pc)? {
        (Some(Intrinsic::Min(_)), [_, _]) => Some(Compare::Lt),
        (Some(Intrinsic::Max(_)), [_, _]) => Some(Compare::Gt),
        _ => None,
    };
    let calls: Vec<Pc> = survey.uses(variable)?.into_iter().map(|(pc, _)| pc).collect();
    let first = beats(calls.first()?)?;
    (calls == survey.writes(variable) && calls.iter().all(|pc| beats(pc) == Some(first)))
        .then_some(Reduction::Extreme { beats: first })
}

/// A chunk knows only an old record, so it takes the arm more often than the program would. The arm
/// must therefore do nothing but set the variable and its companions, all in one block.
fn record(survey: &Survey, variable: Place) -> Option<Reduction> {
    let (body, &[(test, best)], &[write]) =
        (survey.body, &survey.uses(variable)?[..], survey.writes(variable))
    else {
        return None;
    };
    let Inst::Branch { condition, target } = body.insts[test] else { return None };
    let Condition { test: Test::Compare(op, lhs, _), expected: false, .. } = condition else {
        return None;
    };
    let (beats, candidate_at) = if lhs == best { (op.mirrored(), 1) } else { (op, 0) };
    let arm = test + 1..body.start_of(target);
    if op.is_equality() || target >= survey.shape.end || !arm.contains(&write) {
        return None;
    }
    let lands_in_arm = |block: Block| arm.contains(&body.start_of(block));
    let mut assigned = BTreeSet::new();
    for (pc, inst) in survey.insts() {
        let is_fit = match inst {
            _ if !arm.contains(&pc) => !inst.target().is_some_and(lands_in_arm),
            Inst::SetIndex { .. } => false,
            Inst::Call { .. } => survey.builtin_at(pc).is_some(),
            _ => inst.target().is_none_or(|to| body.block_at(pc) < to && to <= target),
        };
        if !is_fit {
            return None;
        }
        if arm.contains(&pc) {
            inst.for_each_write(|place| _ = assigned.insert(place));
        }
    }
    assigned.retain(|&place| place != variable && survey.is_needed(place, arm.end));
    let is_beside = |pc: &Pc| body.block_at(*pc) == body.block_at(write);
    let is_companion = |place: &Place| {
        !survey.carried.contains(place) && survey.writes(*place).iter().all(is_beside)
    };
    let companions: Vec<Place> = assigned.into_iter().collect();
    companions.iter().all(is_companion).then_some(Reduction::Record {
        beats,
        test,
        candidate_at,
        companions,
    })
}
