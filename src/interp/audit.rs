//! For tests: runs a program in the slow gear, and holds inference to each of its promises.

use dvr_runtime::{Fault, Result, Tag, Value};

use super::Interpreter;
use crate::ir::Operand;
use crate::ir::infer::Types;

impl Interpreter {
    /// Runs the outermost call to its end. It is a fault if a value lacks its inferred type.
    pub fn run_checking(&mut self, types: &Types) -> Result<Value> {
        loop {
            if types.covers(self.site().function) {
                self.check_operands(types)?;
            }
            if !self.keeps_to_facts() {
                return Err(Fault::error("inference is wrong: the tiers have a false fact here"));
            }
            if let Some(result) = self.step()? {
                return Ok(result);
            }
        }
    }

    fn keeps_to_facts(&self) -> bool {
        let (site, mut operands) = (self.site(), Vec::new());
        self.program[site.function].insts[site.pc].for_each_read(|operand| operands.push(operand));
        let (fact, tag) = (self.facts.at(site), |operand| self.read(operand).tag());
        let has_its_tag = |&operand: &Operand| match operand {
            Operand::Global(global) if let Some(proven) = self.facts.global(global) => {
                [proven, Tag::Unset].contains(&tag(operand))
            }
            _ => true,
        };
        let has_its_elements = |kind| {
            let list = self.read(operands[0]).as_list();
            list.is_none_or(|list| list.is_empty() || list.kind() == kind)
        };
        operands.iter().zip(fact.operands).all(|(&operand, tags)| tags.contains(tag(operand)))
            && operands.iter().all(has_its_tag)
            && fact.elements.is_none_or(has_its_elements)
    }

    fn check_operands(&self, types: &Types) -> Result<()> {
        let (site, mut outcome) = (self.site(), Ok(()));
        let function = &self.program[site.function];
        if !types.reaches(site.function, function.block_at(site.pc)) {
            return Err(Fault::error("inference is wrong: it has found that this never runs"));
        }
        let mut inferred = types.operands(site);
        function.insts[site.pc].for_each_read(|operand| {
            let (ty, value) = (inferred.next().unwrap_or_default(), self.read(operand));
            if !types.admits(ty, value) {
                let (ty, found) = (types.show(ty), value.tag().noun());
                outcome = Err(Fault::error(format!("inference is wrong: {found} is no `{ty}`")));
            }
        });
        outcome
    }
}
