//! Checks what the interpreter's unchecked accesses and the JIT take for granted.

use super::{Block, Function, FunctionId, Inst, Operand, Program};

impl Program {
    /// Says what is wrong with a function, if anything is. That is a fault of the compiler.
    pub fn verify(&self, id: FunctionId) -> Result<(), String> {
        let function = &self[id];
        let at = |problem: String| format!("{id} {}: {problem}", function.title());
        check_shape(function).map_err(at)?;
        for (pc, inst) in function.insts.iter().enumerate() {
            self.check_inst(function, inst).map_err(|problem| at(format!("at {pc}, {problem}")))?;
        }
        check_registers_are_written(function).map_err(at)
    }

    fn check_inst(&self, function: &Function, inst: &Inst) -> Result<(), String> {
        let mut are_in_range = true;
        let mut check = |operand| {
            are_in_range &= match operand {
                Operand::Reg(reg) => reg.index() < function.register_count,
                Operand::Global(place) | Operand::Const(place) => {
                    place.index() < self.statics.len()
                }
            }
        };
        inst.for_each_read(&mut check);
        inst.for_each_write(|place| check(place.into()));
        require(are_in_range, "an operand is out of range")?;
        match inst {
            Inst::Primitive { operation, arguments, .. } => require(
                (operation.arity.0..=operation.arity.1).contains(&arguments.len()),
                "an operation has the wrong number of arguments",
            ),
            Inst::NewClosure { function, cells, .. } => require(
                function.index() < self.function_count()
                    && !self[*function].is_script()
                    && self[*function].capture_count == cells.len(),
                "a closure does not match its function",
            ),
            Inst::LoadCapture { index, .. } => {
                require((*index as usize) < function.capture_count, "a capture is out of range")
            }
            _ => Ok(()),
        }
    }
}

fn check_shape(function: &Function) -> Result<(), String> {
    let starts = &function.block_starts;
    require(function.spans.len() == function.insts.len(), "an instruction has no span")?;
    require(function.register_count > function.parameter_count, "a parameter has no register")?;
    require(starts.first() == Some(&0), "the first block does not start the function")?;
    require(function.blocks().all(|block| !function.pcs(block).is_empty()), "a block is empty")?;
    for block in function.blocks() {
        let pcs = function.pcs(block);
        let body = &function.insts[pcs.start..pcs.end - 1];
        require(!body.iter().any(Inst::ends_block), "a block has a jump before its end")?;
        let is_block = |successor: Block| (1..starts.len()).contains(&successor.index());
        require(
            function.successors(block).all(is_block),
            "an edge leads nowhere, or to the entry",
        )?;
    }
    require(function.loops == function.find_loops(), "the loops do not match the jumps")
}

fn check_registers_are_written(function: &Function) -> Result<(), String> {
    let last_live = function.liveness().and_then(|liveness| liveness.at_start(Block(0)).maximum());
    let is_argument = |reg| reg <= function.parameter_count;
    require(last_live.is_none_or(is_argument), "a register may be read before it is written")
}

fn require(holds: bool, problem: &str) -> Result<(), String> {
    if holds { Ok(()) } else { Err(problem.to_owned()) }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;
    use std::sync::Arc;

    use super::*;
    use crate::ir::{Body, Reg};
    use crate::source::{Source, Span};

    fn verify(insts: Vec<Inst>) -> Result<(), String> {
        let (mut program, mut body) = (Program::default(), Body::new(insts, vec![0], 3));
        body.parameter_count = 1;
        let id = program.add_function(Function {
            name: None,
            source: Rc::new(Source { name: String::new(), path: None, text: String::new() }),
            span: Span::default(),
            variable_names: Vec::new(),
            spans: vec![Span::default(); body.insts.len()],
            body: Arc::new(body),
        });
        program.verify(id)
    }

    #[test]
    fn each_kind_of_broken_function_is_refused() {
        let returning = |reg| Inst::Return { value: Reg(reg).into() };
        assert_eq!(verify(vec![returning(1)]), Ok(()));
        for (insts, problem) in [
            (vec![returning(2)], "read before it is written"),
            (vec![returning(3)], "out of range"),
            (vec![returning(1), returning(1)], "jump before its end"),
            (vec![Inst::Jump { target: Block(1) }], "leads nowhere"),
            (vec![Inst::Move { dst: Reg(2).into(), src: Reg(1).into() }], "leads nowhere"),
        ] {
            assert!(verify(insts).is_err_and(|message| message.contains(problem)), "{problem}");
        }
    }
}
