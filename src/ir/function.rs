//! A function: its instructions, its blocks and its loops.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Deref, Range};
use std::rc::Rc;
use std::sync::{Arc, OnceLock};

use dvr_runtime::Gc;
use dvr_runtime::heap::Text;

use super::liveness::Liveness;
use super::{Block, Inst, Pc, Place, Reg};
use crate::source::{Source, Span};

/// A function, or the top level of a source, which is called a script.
pub struct Function {
    /// Its name, which the program's constants keep alive. A script has none.
    pub name: Option<Gc<Text>>,
    pub source: Rc<Source>,
    /// Where it is defined.
    pub span: Span,
    /// The names of the registers that hold variables, from register 1 on.
    pub variable_names: Vec<Rc<str>>,
    /// Where each instruction's errors point.
    pub spans: Vec<Span>,
    pub body: Arc<Body>,
}

/// A function's code. It never changes and points at no value, so the compiler's thread shares it.
pub struct Body {
    pub parameter_count: usize,
    pub capture_count: usize,
    pub register_count: usize,
    pub insts: Vec<Inst>,
    /// Where each block starts, in ascending order.
    pub block_starts: Vec<Pc>,
    /// In ascending order of their headers.
    pub loops: Vec<Loop>,
    liveness: OnceLock<Option<Liveness>>,
}

/// The stretch of code from the target of a backward jump to the last jump there.
///
/// Loops that overlap are stretched until they nest, so no backward jump leaves a loop for a
/// header inside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Loop {
    pub header: Block,
    /// The first block after the loop.
    pub end: Block,
}

impl Function {
    pub fn is_script(&self) -> bool {
        self.name.is_none()
    }

    /// Whether native code can start at an instruction: a function's first, or a loop's.
    pub fn is_entry_point(&self, pc: Pc) -> bool {
        (pc == 0 && !self.is_script()) || self.loop_from(pc).is_some()
    }

    /// What listings and reports call it.
    pub fn title(&self) -> String {
        self.name.map_or_else(|| "<top level>".to_owned(), |name| name.to_string())
    }

    /// The name of the variable that a register holds, if it holds one.
    pub fn variable_name(&self, reg: Reg) -> Option<&str> {
        Some(self.variable_names.get(reg.index().checked_sub(1)?)?)
    }
}

impl Deref for Function {
    type Target = Body;

    #[inline]
    fn deref(&self) -> &Body {
        &self.body
    }
}

impl Body {
    /// The body of a function with no parameters and no captures.
    pub fn new(insts: Vec<Inst>, block_starts: Vec<Pc>, register_count: usize) -> Body {
        let mut body = Body {
            parameter_count: 0,
            capture_count: 0,
            register_count,
            insts,
            block_starts,
            loops: Vec::new(),
            liveness: OnceLock::new(),
        };
        body.loops = body.find_loops();
        body
    }

    /// Its live registers, unless it is too large to analyse.
    pub fn liveness(&self) -> Option<&Liveness> {
        self.liveness.get_or_init(|| Liveness::of(self)).as_ref()
    }

    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = Block> + use<> {
        (0..self.block_starts.len()).map(Block::new)
    }

    /// Where a block starts. The block after the last starts at the function's end.
    pub fn start_of(&self, block: Block) -> Pc {
        self.block_starts.get(block.index()).copied().unwrap_or(self.insts.len())
    }

    /// The positions of a block's instructions.
    pub fn pcs(&self, block: Block) -> Range<Pc> {
        self.start_of(block)..self.start_of(Block(block.0 + 1))
    }

    /// The positions of a loop's instructions.
    pub fn pcs_of_loop(&self, Loop { header, end }: Loop) -> Range<Pc> {
        self.start_of(header)..self.start_of(end)
    }

    /// The places that a loop's instructions may write.
    pub fn written_in(&self, this_loop: Loop) -> BTreeSet<Place> {
        let mut written = BTreeSet::new();
        for inst in &self.insts[self.pcs_of_loop(this_loop)] {
            inst.for_each_write(|place| _ = written.insert(place));
        }
        written
    }

    pub fn block_at(&self, pc: Pc) -> Block {
        Block::new(self.block_starts.partition_point(|&start| start <= pc) - 1)
    }

    /// The instruction that ends a block.
    pub fn last_of(&self, block: Block) -> &Inst {
        &self.insts[self.pcs(block).end - 1]
    }

    pub fn successors(&self, block: Block) -> impl Iterator<Item = Block> + use<> {
        let last = self.last_of(block);
        last.falls_through().then_some(Block(block.0 + 1)).into_iter().chain(last.target())
    }

    /// The loop that this block is the header of.
    pub fn loop_at(&self, header: Block) -> Option<Loop> {
        let found = self.loops.binary_search_by_key(&header, |each| each.header);
        found.ok().map(|index| self.loops[index])
    }

    /// The loop whose header starts at an instruction.
    pub fn loop_from(&self, pc: Pc) -> Option<Loop> {
        self.loop_at(self.block_at(pc)).filter(|found| self.start_of(found.header) == pc)
    }

    /// The instructions of the loop that starts at `pc`, or else of the whole function.
    pub fn pcs_from(&self, pc: Pc) -> Range<Pc> {
        self.loop_from(pc).map_or(0..self.insts.len(), |found| self.pcs_of_loop(found))
    }

    /// The loops that the function's backward jumps make.
    pub(super) fn find_loops(&self) -> Vec<Loop> {
        let mut ends = BTreeMap::new();
        for block in self.blocks() {
            if let Some(header) = self.last_of(block).target().filter(|&target| target <= block) {
                ends.insert(header, Block(block.0 + 1));
            }
        }
        let (mut loops, mut outermost) = (Vec::new(), Vec::<Loop>::new());
        for (header, mut end) in ends.into_iter().rev() {
            while let Some(inner) = outermost.pop_if(|later| later.header < end) {
                end = end.max(inner.end);
            }
            outermost.push(Loop { header, end });
            loops.push(Loop { header, end });
        }
        loops.reverse();
        loops
    }
}
