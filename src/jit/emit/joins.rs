//! Control flow: forks, the blocks where paths meet again, and the cases of an operation.

use dvr_runtime::{Tag, TagSet};

use super::{Emitter, Otherwise};
use crate::jit::graph::{BlockId, End, NodeId, Rep, Val};

/// One way to do an operation. It gives the result, and is told where to go if it does not apply.
pub type Case<'a> = &'a dyn Fn(&mut Emitter, Otherwise) -> Val;

impl Emitter {
    /// Ends the block with a branch, and gives the blocks for true and for false.
    pub fn fork(&mut self, condition: NodeId) -> [BlockId; 2] {
        let graph = &mut self.graph;
        let targets = [graph.add_block(), graph.add_block()];
        targets.iter().for_each(|&target| graph[target].is_cold = graph[self.block].is_cold);
        graph[self.block].end = End::Branch(condition, targets);
        targets
    }

    /// Tries each case that is wanted in turn, and gives the result of the first that applies. If
    /// none does, it goes `otherwise`. A case must change nothing before its last test.
    pub fn cases(&mut self, otherwise: Otherwise, cases: &[(bool, Case)]) -> Val {
        let mut wanted = cases.iter().filter(|(is_wanted, _)| *is_wanted).peekable();
        let mut results = Vec::new();
        while let Some((_, case)) = wanted.next() {
            let next_case = wanted.peek().map(|_| self.graph.add_block());
            let result = case(self, next_case.map_or(otherwise, Otherwise::NextCase));
            results.push((self.block, vec![result]));
            match next_case {
                Some(block) if self.tried_cases.remove(&block) => self.block = block,
                _ => break,
            }
        }
        self.join(results)[0]
    }

    /// Ends the block in which a test has failed with a jump to the next case.
    pub(super) fn fail_to(&mut self, failed: BlockId, next_case: BlockId) {
        let is_first = self.tried_cases.insert(next_case);
        let graph = &mut self.graph;
        graph[next_case].is_cold = graph[failed].is_cold && (is_first || graph[next_case].is_cold);
        graph[failed].is_unlikely = true;
        graph[failed].end = End::Jump(next_case, Vec::new());
    }

    /// Goes on where these blocks meet, and gives one value for each column of theirs.
    pub fn join(&mut self, mut rows: Vec<(BlockId, Vec<Val>)>) -> Vec<Val> {
        if let [(block, only)] = &mut rows[..] {
            self.block = *block;
            return std::mem::take(only);
        }
        let joint = self.graph.add_block();
        self.graph[joint].is_cold = rows.iter().all(|row| self.graph[row.0].is_cold);
        let mut merged = rows[0].1.clone();
        let mut varying = Vec::new();
        for (column, val) in merged.iter_mut().enumerate() {
            if rows.iter().any(|row| row.1[column] != *val) {
                let tags = rows.iter().fold(TagSet::EMPTY, |tags, row| tags | row.1[column].tags);
                *val = self.add_value_param(joint, tags);
                varying.push(column);
            }
        }
        for (block, row) in rows {
            self.block = block;
            self.jump(joint, varying.iter().map(|&column| (row[column], merged[column])));
        }
        self.block = joint;
        merged
    }

    /// Gives a block the parameters for a value with these tags.
    pub fn add_value_param(&mut self, block: BlockId, tags: TagSet) -> Val {
        let mut param = |rep| self.graph.add_param(block, rep);
        match tags.single() {
            Some(tag) => {
                let bits = param(if tag == Tag::Float { Rep::Float } else { Rep::Word });
                self.val(tag, bits)
            }
            None => {
                let (tag, bits) = (param(Rep::Word), param(Rep::Word));
                self.graph.tag_params.insert(bits, tag);
                Val { tags, tag, bits }
            }
        }
    }

    /// Ends the current block with a jump that passes each value to its parameter.
    pub fn jump(&mut self, target: BlockId, values: impl Iterator<Item = (Val, Val)>) {
        let mut args = Vec::new();
        for (val, param) in values {
            match param.tags.single() {
                Some(_) => args.push(val.bits),
                None => args.extend(self.words(val)),
            }
        }
        self.graph[self.block].end = End::Jump(target, args);
    }
}
