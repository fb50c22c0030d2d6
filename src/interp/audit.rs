//! For tests: runs a program in the slow gear, and holds inference to each of its promises.

use dvr_runtime::{Fault, Result, Value};

use super::Interpreter;
use crate::ir::infer::Types;

impl Interpreter {
    /// Runs the outermost call to its end. It is a fault if a value lacks its inferred type.
    pub fn run_checking(&mut self, types: &Types) -> Result<Value> {
        loop {
            if types.covers(self.site().function) {
                self.check_operands(types)?;
            }
            if let Some(result) = self.step()? {
                return Ok(result);
            }
        }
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
