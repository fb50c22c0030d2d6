//! What the tiers take from [inference](super::infer), and rely on with no test.
//!
//! Loading a script only takes an outline of the program. Its types are inferred when a fact is first
//! asked for, mostly by the compiler's thread, so a short run never pays for them.

use std::sync::{Arc, LazyLock};

use dvr_runtime::{Indexing, Tag, TagSet};

use super::infer::{Outline, Surroundings, Types};
use super::{FunctionId, Inst, Place, Program, Site, Static};

/// Inference of a larger program would hold up its first compile for too long.
const MAX_INSTRUCTIONS: usize = 20_000;

/// What holds whenever an instruction runs.
#[derive(Clone, Copy)]
pub struct Fact {
    /// The tags that its first two operands can have.
    pub operands: [TagSet; 2],
    pub result: TagSet,
    /// The tag of all the elements of any list that it indexes. It is never `Int`, since a list of
    /// integers may be packed.
    pub elements: Option<Tag>,
}

impl Default for Fact {
    fn default() -> Fact {
        Fact { operands: [TagSet::ANY; 2], result: TagSet::ANY, elements: None }
    }
}

/// The facts of a program. Clones share the work of inferring them.
#[derive(Clone, Default)]
pub struct Facts {
    /// Each inference, after the number of functions that it covers. None is ever outdated, since
    /// each allows for whatever code may come after it.
    editions: Vec<(usize, Arc<LazyEdition>)>,
    /// The instructions that the last one covers.
    size: usize,
}

type LazyEdition = LazyLock<Edition, Box<dyn FnOnce() -> Edition + Send>>;

struct Edition {
    instructions: Vec<Box<[Fact]>>,
    /// The one tag that each global has from its first value on.
    globals: Vec<Option<Tag>>,
}

impl Facts {
    /// Covers a script that is about to start, unless that would take too long for what it adds.
    pub fn cover(&mut self, program: &Program, script: FunctionId, has_other_code: bool) {
        let size = program.instruction_count();
        // Each inference goes over the whole program, so growth by a share keeps the sum linear.
        if size > MAX_INSTRUCTIONS || size < self.size + self.size / 4 {
            return;
        }
        let outline = Outline::of(program);
        let infer = move || {
            let surroundings = Surroundings { has_other_code, ..Surroundings::default() };
            Edition::of(&outline, &Types::of(&outline, script, &surroundings))
        };
        self.editions.push((program.function_count(), Arc::new(LazyLock::new(Box::new(infer)))));
        self.size = size;
    }

    pub fn at(&self, Site { function, pc }: Site) -> Fact {
        let edition = self.editions.iter().find(|(count, _)| function.index() < *count);
        edition.map(|(_, edition)| edition.instructions[function.index()][pc]).unwrap_or_default()
    }

    /// The one tag that a global has from its first value on.
    pub fn global(&self, global: Static) -> Option<Tag> {
        *self.editions.first()?.1.globals.get(global.index())?
    }
}

impl Edition {
    fn of(program: &Outline, types: &Types) -> Edition {
        let mut globals: Vec<_> =
            program.statics().map(|place| types.global(place).values().single()).collect();
        let mut fact_at = |site: Site| {
            let inst = &program[site.function].insts[site.pc];
            inst.for_each_write(|place| {
                if let Place::Global(global) = place
                    && types.result(site).tags.contains(Tag::Unset)
                {
                    globals[global.index()] = None;
                }
            });
            Fact::of(inst, site, types)
        };
        let facts_of = |function: FunctionId| {
            (0..program[function].insts.len()).map(|pc| fact_at(Site { function, pc })).collect()
        };
        Edition { instructions: program.functions().map(facts_of).collect(), globals }
    }
}

impl Fact {
    fn of(inst: &Inst, site: Site, types: &Types) -> Fact {
        // Code that cannot run has no types. It may still be compiled.
        let or_any = |tags: TagSet| if tags.is_empty() { TagSet::ANY } else { tags };
        let mut operands = types.operands(site).map(|operand| or_any(operand.tags));
        let elements = match *inst {
            // The holes of a sparse list are not among its elements.
            Inst::Index { indexing, .. } | Inst::SetIndex { indexing, .. }
                if indexing != Indexing::Sparse =>
            {
                types.elements(types.first_operand(site)).tags.single()
            }
            _ => None,
        };
        Fact {
            operands: [(); 2].map(|()| operands.next().unwrap_or(TagSet::ANY)),
            result: or_any(types.result(site).tags),
            elements: elements.filter(|&tag| tag != Tag::Int),
        }
    }
}
