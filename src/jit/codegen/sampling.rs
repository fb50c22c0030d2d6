//! What code gets under the profiler: a map of its instructions, and a mark around each call of the
//! runtime.

use cranelift::codegen::CompiledCode;
use cranelift::codegen::ir::{self, SourceLoc, StackSlotData, StackSlotKind};
use cranelift::prelude::{InstBuilder, IntCC, MemFlagsData, types};

use super::Translation;
use crate::ir::Site;
use crate::jit::graph::NodeId;
use crate::sampling::{Board, CodeMap};

/// The stacks of two threads are used further apart than this.
const SAME_STACK: i64 = 1 << 20;

impl Translation<'_> {
    /// Credits what is emitted from now on to a node's instruction, if it has one.
    pub(super) fn credit(&mut self, node: NodeId) {
        if let Some(site) = self.graph.site_of(node).filter(|site| self.sites.last() != Some(site))
        {
            self.builder.set_srcloc(SourceLoc::new(self.sites.len() as u32));
            self.sites.push(site);
        }
    }

    /// Emits a call of the runtime, during which the profiler's board names the caller.
    pub(super) fn marked<T>(&mut self, call: impl FnOnce(&mut Self) -> T) -> T {
        self.mark(self.sites.last().map_or(0, |&site| Board::caller_word(site)));
        let result = call(self);
        self.mark(0);
        result
    }

    fn mark(&mut self, word: usize) {
        if let Some(address) = self.caller_address() {
            let word = self.word(word as i64);
            self.builder.ins().store(MemFlagsData::trusted(), word, address, 0);
        }
    }

    /// A helper's thread is not sampled, and gets a word of its own stack to write to.
    fn caller_address(&mut self) -> Option<ir::Value> {
        let sampling = self.request.sampling?;
        let shared = self.word(sampling.caller as i64);
        if !self.graph.is_isolated {
            return Some(shared);
        }
        let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, size_of::<u64>() as u32, 3);
        let slot = self.builder.create_sized_stack_slot(slot);
        let own = self.builder.ins().stack_addr(types::I64, slot, 0);
        let height = self.builder.ins().iadd_imm_s(own, SAME_STACK - sampling.stack as i64);
        let is_sampled =
            self.builder.ins().icmp_imm_s(IntCC::UnsignedLessThan, height, 2 * SAME_STACK);
        Some(self.builder.ins().select(is_sampled, shared, own))
    }
}

/// The map of code whose source locations are positions in `sites`.
pub fn map(code: &CompiledCode, sites: &[Site]) -> CodeMap {
    let located = code.buffer.get_srclocs_sorted().iter();
    let parts = located.filter_map(|part| {
        // A sample finds the thread just past the instruction that took the time, unless it has
        // come by a jump.
        let is_target = code.bb_starts.binary_search(&part.start).is_ok();
        Some((part.start as usize + usize::from(!is_target), *sites.get(part.loc.bits() as usize)?))
    });
    CodeMap { size: code.code_buffer().len(), sites: parts.collect() }
}
