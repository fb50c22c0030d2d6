//! Finds the reads of a variable that cannot have a value.

use dvr_runtime::{Tag, Value};
use rustc_hash::FxHashMap;

use super::{Subject, Warning};
use crate::ir::{Condition, FunctionId, Inst, Operand, Pc, Place, Site, Static, Test};

pub fn undefined(subject: &Subject) -> Vec<Warning> {
    let (program, script) = (subject.program, FunctionId::new(subject.functions.end - 1));
    let first_writes = first_writes(subject, script);
    let mut outermost: Vec<_> =
        program[script].loops.iter().map(|&each| program[script].pcs_of_loop(each)).collect();
    outermost.dedup_by(|inner, outer| inner.end <= outer.end);
    // The first instruction that can run after this one, or else itself.
    let earliest_rerun = |pc: Pc| {
        let around = outermost.get(outermost.partition_point(|pcs| pcs.end <= pc));
        around.map_or(pc, |pcs| pcs.start.min(pc))
    };
    let check = |(site, inst): (Site, &Inst)| {
        let &Inst::Require { value, ref fault } = inst else { return None };
        let warning = || subject.warning(site, fault.clone());
        let Operand::Global(global) = value else {
            return (subject.reaches(site) && is_never_set(subject, site))
                .then(warning)
                .filter(|_| !may_be_spared(subject, site));
        };
        if subject.types.is_open || program[global] != Value::UNSET || may_be_spared(subject, site)
        {
            return None;
        } else if program.usage(global).writes == 0 {
            return Some(warning());
        }
        let &write = first_writes
            .get(&global)
            .filter(|_| site.function == script && subject.reaches(site))?;
        let later = (subject.span(Site { pc: write, ..site }), "it is assigned only later".into());
        (site.pc < earliest_rerun(write)).then(|| Warning { related: Some(later), ..warning() })
    };
    subject.insts().filter_map(check).collect()
}

/// Where a script first assigns each global that nothing else does.
fn first_writes(subject: &Subject, script: FunctionId) -> FxHashMap<Static, Pc> {
    let mut writes = FxHashMap::<Static, (Pc, u32)>::default();
    for (pc, inst) in subject.program[script].insts.iter().enumerate() {
        inst.for_each_write(|place| {
            if let Place::Global(global) = place {
                writes.entry(global).or_insert((pc, 0)).1 += 1;
            }
        });
    }
    writes.retain(|&global, &mut (_, count)| count == subject.program.usage(global).writes);
    writes.into_iter().map(|(global, (pc, _))| (global, pc)).collect()
}

fn is_never_set(subject: &Subject, site: Site) -> bool {
    subject.types.operands(site).all(|ty| ty.tags == Tag::Unset.into())
}

/// Whether a read first asks if some variable of that name has a value, and may not come here then.
fn may_be_spared(subject: &Subject, site: Site) -> bool {
    let earlier = (0..site.pc).rev().map(|pc| Site { pc, ..site });
    earlier.take_while(|&other| subject.span(other) == subject.span(site)).any(|other| {
        let inst = &subject.program[other.function].insts[other.pc];
        matches!(inst, Inst::Branch { condition: Condition { test: Test::IsSet(_), .. }, .. })
            && !(subject.reaches(site) && is_never_set(subject, other))
    })
}
