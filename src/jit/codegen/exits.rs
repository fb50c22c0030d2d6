//! The cold code by which a check leaves: it saves the snapshot's values and notes the exit.
//!
//! Checks with one snapshot share the code that saves it, and an inlined frame's code goes on to
//! its caller's, so each value is stored in one place.

use std::sync::Arc;

use cranelift::codegen::ir;
use cranelift::prelude::{InstBuilder, IntCC, MemFlagsData, types};
use rustc_hash::FxHashMap;

use super::Translation;
use crate::jit::graph::{
    Cause, Check, Graph, Motion, NodeId, Op, Rep, SnapshotId, TailCalls, Width,
};
use crate::jit::native::{
    Context, Exit, FrameLayout, Part, Reason, Stop, UNFINISHED, VirtualObject, note_exit,
};

/// The saved words that hold the result of a call.
const RESULT_WORDS: usize = 2;

/// The exits whose code is yet to be emitted.
#[derive(Default)]
pub struct Pending {
    /// Each check's block, its exit's number, its snapshot, and any result to save.
    checks: Vec<(ir::Block, usize, SnapshotId, Option<[ir::Value; 2]>)>,
    frames: Vec<Frame>,
    frame_indexes: FxHashMap<SnapshotId, usize>,
    /// The most words that one of them saves.
    pub most_words: usize,
}

/// The code that saves one snapshot. Its block takes the exit's number.
struct Frame {
    block: ir::Block,
    caller: Option<ir::Block>,
    layout: Arc<FrameLayout>,
    stores: Vec<(usize, NodeId)>,
    /// The saved words that it and its callers use.
    words: usize,
}

/// Gives each value of one snapshot its place among the saved words.
struct Saving<'a> {
    graph: &'a Graph,
    first_word: usize,
    stores: Vec<(usize, NodeId)>,
    parts: FxHashMap<NodeId, Part>,
}

impl Saving<'_> {
    fn part(&mut self, node: NodeId) -> Part {
        let part = match self.graph[node].op {
            Op::Word(word) => return Part::Constant(word as u64),
            Op::Float(bits) => return Part::Constant(bits),
            _ if let Some(part) = self.parts.get(&node) => return part.clone(),
            Op::Virtual(op) => {
                let parts = self.graph[node].args.iter().map(|&arg| self.part(arg)).collect();
                Part::Virtual(Arc::new(VirtualObject { node, op, parts }))
            }
            _ => Part::Saved(self.stores.push_mut((self.first_word + self.stores.len(), node)).0),
        };
        self.parts.insert(node, part.clone());
        part
    }
}

impl Translation<'_> {
    /// Leaves by a check if a flag's truth is `fails_if`, and else goes on in a new block.
    pub(super) fn leave_if(
        &mut self,
        flag: ir::Value,
        fails_if: bool,
        check: Check,
        result: Option<[ir::Value; 2]>,
    ) {
        self.branch_to_exit(flag, fails_if, check, result);
        // The result of a helper that is only a part of its instruction must not be taken for all.
        let may_be_forced = result.is_none() || check.cause == Cause::Result;
        if self.request.fails_guards && may_be_forced && !self.graph.is_isolated {
            let fuse = self.word((self.graph.addresses.context + Context::FUSE_OFFSET) as i64);
            let left = self.load(Width::Word, fuse, 0);
            let left = self.builder.ins().iadd_imm_s(left, -1);
            self.builder.ins().store(MemFlagsData::trusted(), left, fuse, 0);
            let has_burnt = self.builder.ins().icmp_imm_s(IntCC::Equal, left, 0);
            self.branch_to_exit(
                has_burnt,
                true,
                Check { cause: Cause::Forced, motion: Motion::None, ..check },
                result,
            );
        }
    }

    /// Leaves by a check if a flag holds, which it seldom does, and then a word has some truth.
    pub(super) fn leave_if_both(
        &mut self,
        first: ir::Value,
        (second, fails_if): (NodeId, bool),
        check: Check,
    ) {
        let ([doubt, next], was_cold) =
            ([(); 2].map(|()| self.builder.create_block()), self.is_in_cold_block());
        self.builder.ins().brif(first, doubt, &[], next, &[]);
        self.enter(doubt, true);
        let (flag, _) = self.flag(second, false);
        self.leave_if(flag, fails_if, check, None);
        self.builder.ins().jump(next, &[]);
        self.enter(next, was_cold);
    }

    pub(super) fn is_in_cold_block(&self) -> bool {
        self.builder.current_block().is_some_and(|block| self.builder.func.layout.is_cold(block))
    }

    fn branch_to_exit(
        &mut self,
        flag: ir::Value,
        fails_if: bool,
        check: Check,
        result: Option<[ir::Value; 2]>,
    ) {
        let (exit, next) = (self.exit_block(check, result), self.builder.create_block());
        let [if_true, if_false] = if fails_if { [exit, next] } else { [next, exit] };
        self.builder.ins().brif(flag, if_true, &[], if_false, &[]);
        self.enter(next, self.is_in_cold_block());
    }

    /// A block that leaves by a check.
    pub(super) fn exit_block(&mut self, check: Check, result: Option<[ir::Value; 2]>) -> ir::Block {
        let (block, frame) = (self.builder.create_block(), self.frame(check.snapshot));
        self.pending.checks.push((block, self.exits.len(), check.snapshot, result));
        let Check { site, cause, motion, .. } = check;
        let (version, feedback) =
            (self.request.version, self.request[site.function].feedback(site.pc));
        self.exits.push(Exit {
            frame: Arc::clone(&self.pending.frames[frame].layout),
            has_result: result.is_some(),
            reason: Reason { version, site, feedback, cause, motion },
        });
        block
    }

    /// Lays out a snapshot, and gives its index among the pending frames.
    fn frame(&mut self, id: SnapshotId) -> usize {
        if let Some(&index) = self.pending.frame_indexes.get(&id) {
            return index;
        }
        let graph = self.graph;
        let caller = graph[id]
            .caller
            .map(|caller| self.frame(caller))
            .map(|index| &self.pending.frames[index]);
        let first_word = caller.map_or(RESULT_WORDS, |frame| frame.words);
        let mut saving =
            Saving { graph, first_word, stores: Vec::new(), parts: FxHashMap::default() };
        let places = graph[id]
            .places
            .iter()
            .map(|&(place, val)| (place, [saving.part(val.tag), saving.part(val.bits)]))
            .collect();
        let tail_calls = graph[id].tail_calls.map(|calls| TailCalls {
            call: calls.call,
            room_at_entry: saving.part(calls.room_at_entry),
            room_now: saving.part(calls.room_now),
        });
        let stores = saving.stores;
        let layout = Arc::new(FrameLayout {
            caller: caller.map(|frame| frame.layout.clone()),
            site: graph[id].site,
            places,
            tail_calls,
        });
        let (caller, words) = (caller.map(|frame| frame.block), first_word + stores.len());
        self.pending.most_words = self.pending.most_words.max(words);
        let block = self.builder.create_block();
        self.builder.append_block_param(block, types::I64);
        self.pending.frames.push(Frame { block, caller, layout, stores, words });
        self.pending.frame_indexes.insert(id, self.pending.frames.len() - 1);
        self.pending.frames.len() - 1
    }

    pub(super) fn emit_exits(&mut self) {
        let Pending { checks, frames, frame_indexes, .. } = std::mem::take(&mut self.pending);
        if checks.is_empty() {
            return;
        }
        if self.graph.is_isolated {
            return checks
                .into_iter()
                .for_each(|(block, number, _, result)| self.stop(block, number, result));
        }
        for (block, number, snapshot, result) in checks {
            self.enter(block, true);
            self.save(result.into_iter().flatten().enumerate().collect());
            let number = self.word(number as i64);
            self.builder.ins().jump(frames[frame_indexes[&snapshot]].block, &[number.into()]);
        }
        let last = self.builder.create_block();
        let last_number = self.builder.append_block_param(last, types::I64);
        for Frame { block, caller, stores, .. } in frames.into_iter().rev() {
            self.enter(block, true);
            let stores =
                stores.into_iter().map(|(position, node)| (position, self.value(node))).collect();
            self.save(stores);
            let number = self.builder.block_params(block)[0];
            self.builder.ins().jump(caller.unwrap_or(last), &[number.into()]);
        }
        self.enter(last, true);
        let (code, context) = (
            self.word(note_exit as *const () as i64),
            self.word(self.graph.addresses.context as i64),
        );
        let tables = self.word(std::ptr::from_ref(self.tables).expose_provenance() as i64);
        let call = self.call_address(code, &[context, tables, last_number], &[Rep::Word; 2]);
        let unfinished = self.builder.inst_results(call).to_vec();
        self.builder.ins().return_(&unfinished);
    }

    /// Ends isolated code with its exit's number, or with that of a callee which has stopped.
    fn stop(&mut self, block: ir::Block, number: usize, result: Option<[ir::Value; 2]>) {
        self.enter(block, true);
        let unfinished = self.word(UNFINISHED as i64);
        let mut stop = self.word(Stop::payload(self.request.version, number));
        if let Some([tag, payload]) = result {
            let has_stopped = self.builder.ins().icmp(IntCC::Equal, tag, unfinished);
            stop = self.builder.ins().select(has_stopped, payload, stop);
        }
        self.builder.ins().return_(&[unfinished, stop]);
    }

    fn save(&mut self, words: Vec<(usize, ir::Value)>) {
        if words.is_empty() {
            return;
        }
        let saved = self.word((self.graph.addresses.context + Context::SAVED_OFFSET) as i64);
        for (position, word) in words {
            self.builder.ins().store(
                MemFlagsData::trusted(),
                word,
                saved,
                (position * size_of::<u64>()) as i32,
            );
        }
    }
}
