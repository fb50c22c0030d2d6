//! Warnings: what is wrong with a program that parses, found without running it.
//!
//! A warning that is wrong teaches people to skip the rest. So each check is silent unless it is sure,
//! or as good as sure.
//!
//! | Part | It finds |
//! |---|---|
//! | [`names`] | a name that nothing defines |
//! | [`failures`], with [`samples`] | a wrong number of arguments, and any operation that must fail |
//! | [`shadows`] | an update of an outer variable's name, which changes only a local |
//! | [`appends`] | `b = a + [x]`, which also changes `a` |

mod appends;
mod failures;
mod names;
mod samples;
mod shadows;

use std::ops::Range;

use dvr_runtime::{Fault, Runtime};

use crate::front::FrontEnd;
use crate::front::tree::Expr;
use crate::ir::infer::Types;
use crate::ir::{FunctionId, Inst, Program, Site};
use crate::source::Span;

pub struct Warning {
    pub span: Span,
    /// The error that the program would meet, or else what is amiss.
    pub fault: Fault,
    /// The instruction that would fail, if one would.
    pub site: Option<Site>,
    /// Another place that matters, and why it does.
    pub related: Option<(Span, String)>,
}

/// One source in all its forms.
pub struct Subject<'a> {
    pub front_end: &'a FrontEnd,
    pub tree: &'a Expr,
    pub program: &'a Program,
    /// The numbers of its functions. The last is its script.
    pub functions: Range<usize>,
    pub types: &'a Types,
}

impl Subject<'_> {
    /// All its warnings, in the order of the text. It tries operations out on the runtime's heap.
    pub fn warnings(&self, runtime: &mut Runtime) -> Vec<Warning> {
        let mut all = names::undefined(self);
        all.extend(failures::certain(self, runtime));
        all.extend(shadows::lost_updates(self));
        all.extend(appends::unmeant(self));
        all.sort_by_key(|warning| warning.span.start);
        // A front end may make several instructions of one place.
        all.dedup_by_key(|warning| warning.span);
        all
    }

    fn insts(&self) -> impl Iterator<Item = (Site, &Inst)> {
        self.functions.clone().map(FunctionId::new).flat_map(|function| {
            let insts = self.program[function].insts.iter().enumerate();
            insts.map(move |(pc, inst)| (Site { function, pc }, inst))
        })
    }

    /// Whether an instruction may run. The types of the tests before it can rule that out.
    fn reaches(&self, site: Site) -> bool {
        self.types.reaches(site.function, self.program[site.function].block_at(site.pc))
    }

    fn span(&self, site: Site) -> Span {
        self.program[site.function].spans[site.pc]
    }

    fn warning(&self, site: Site, fault: Fault) -> Warning {
        Warning { span: self.span(site), fault, site: Some(site), related: None }
    }
}
