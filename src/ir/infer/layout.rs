//! Gives each operand of a function the variable that it reads.
//!
//! A register has a variable for each instruction that writes it, and one at the start of each block
//! that needs it, into which the blocks before flow. A global has one variable for the whole run,
//! since any call may change it.

use dvr_runtime::Tag;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::solver::{Solver, Type, Variable};
use crate::ir::{Block, Body, Inst, Operand, Pc, Place, Reg, Static};

/// For each instruction, so many registers may be followed through a block. After that a register
/// has all that is written to it anywhere, or blocks times registers would be quadratic.
const EFFORT: usize = 16;

/// A function's variables.
pub struct Layout {
    first_parameter: Variable,
    first_capture: Variable,
    first_result: Variable,
    pub returned: Variable,
    /// Those of all the instructions in a row, and where each instruction's begin.
    operands: Vec<Variable>,
    operand_starts: Vec<u32>,
    pub reached: FixedBitSet,
}

/// The variable of a global or a constant. These come first, after [`Solver::ANY`].
pub fn of_static(place: Static) -> Variable {
    Variable(1 + place.0)
}

fn nth(first: Variable, index: usize) -> Variable {
    Variable::new(first.index() + index)
}

impl Layout {
    pub fn of(body: &Body, solver: &mut Solver) -> Layout {
        let mut layout = Layout {
            first_parameter: solver.add_variables(body.parameter_count),
            first_capture: solver.add_variables(body.capture_count),
            first_result: solver.add_variables(body.insts.len()),
            returned: solver.add_variables(1),
            operands: Vec::new(),
            operand_starts: vec![0],
            reached: FixedBitSet::with_capacity(body.block_starts.len()),
        };
        let mut registers = Registers {
            first_whole: solver.add_variables(body.register_count),
            body,
            solver,
            at_start: FxHashMap::default(),
            at_end: FxHashMap::default(),
            unlinked: Vec::new(),
            writes: Vec::new(),
        };
        registers.write(Block(0), Reg::CLOSURE, Solver::ANY);
        for index in 0..body.parameter_count {
            registers.write(Block(0), Reg::new(index + 1), layout.parameter(index));
        }
        body.blocks().for_each(|block| layout.add_block(&mut registers, block));
        registers.link_blocks(&layout);
        layout
    }

    fn add_block(&mut self, registers: &mut Registers, block: Block) {
        let mut required = None;
        for pc in registers.body.pcs(block) {
            let (inst, result) = (&registers.body.insts[pc], self.result(pc));
            inst.for_each_read(|operand| {
                self.operands.push(match operand {
                    _ if required == Some(operand) => nth(self.first_result, pc - 1),
                    Operand::Reg(reg) => registers.read(block, reg),
                    Operand::Global(place) | Operand::Const(place) => of_static(place),
                })
            });
            self.operand_starts.push(self.operands.len() as u32);
            required = if let Inst::Require { value, .. } = *inst { Some(value) } else { None };
            match inst.destination().or(counted(inst).map(|(variable, _)| variable)) {
                Some(Place::Global(global)) => registers.solver.flow(result, of_static(global)),
                Some(Place::Reg(reg)) if inst.target().is_some() => {
                    registers.writes.push((reg, result))
                }
                Some(Place::Reg(reg)) => registers.write(block, reg, result),
                None => {}
            }
            match inst {
                Inst::CountNext { count, .. } => registers.write(block, count.counter, result),
                Inst::CountFrom { count, .. } => {
                    // A float limit may be rounded to an integer.
                    let limit = registers.solver.add_variables(1);
                    registers.solver.add(limit, Type::of(Tag::Int));
                    registers.solver.flow(self.operands(pc)[1], limit);
                    registers.write(block, count.limit(), limit);
                }
                _ => {}
            }
        }
    }

    pub fn parameter(&self, index: usize) -> Variable {
        nth(self.first_parameter, index)
    }

    pub fn capture(&self, index: usize) -> Variable {
        nth(self.first_capture, index)
    }

    pub fn result(&self, pc: Pc) -> Variable {
        nth(self.first_result, pc)
    }

    pub fn operands(&self, pc: Pc) -> &[Variable] {
        &self.operands[self.operand_starts[pc] as usize..self.operand_starts[pc + 1] as usize]
    }
}

/// The variable that a counting loop assigns on the way into its body, and whether that way is a jump.
fn counted(inst: &Inst) -> Option<(Place, bool)> {
    match inst {
        Inst::CountFrom { count, .. } => Some((count.variable, false)),
        Inst::CountNext { count, .. } => Some((count.variable, true)),
        _ => None,
    }
}

struct Registers<'a> {
    body: &'a Body,
    solver: &'a mut Solver,
    /// For each register, all that is ever written to it. These flow there once effort has run out.
    writes: Vec<(Reg, Variable)>,
    first_whole: Variable,
    at_start: FxHashMap<(Block, Reg), Variable>,
    /// The last write in each block, so far.
    at_end: FxHashMap<(Block, Reg), Variable>,
    /// The starts that nothing flows into yet.
    unlinked: Vec<(Block, Reg, Variable)>,
}

impl Registers<'_> {
    fn read(&mut self, block: Block, reg: Reg) -> Variable {
        if let Some(&written) = self.at_end.get(&(block, reg)) {
            return written;
        }
        *self.at_start.entry((block, reg)).or_insert_with(|| {
            let variable = self.solver.add_variables(1);
            self.unlinked.push((block, reg, variable));
            variable
        })
    }

    fn write(&mut self, block: Block, reg: Reg, value: Variable) {
        self.at_end.insert((block, reg), value);
        self.writes.push((reg, value));
    }

    fn link_blocks(&mut self, layout: &Layout) {
        let body = self.body;
        let mut edges_to = vec![Vec::new(); body.block_starts.len()];
        for block in body.blocks() {
            let last = body.last_of(block);
            let next = last.falls_through().then_some((Block(block.0 + 1), false));
            for (to, is_jump) in next.into_iter().chain(last.target().map(|to| (to, true))) {
                edges_to[to.index()].push((block, is_jump));
            }
        }
        let mut effort = EFFORT * body.insts.len();
        while let Some((block, reg, start)) = self.unlinked.pop() {
            let edges = &edges_to[block.index()];
            let Some(left) = effort.checked_sub(edges.len()) else {
                for (reg, value) in std::mem::take(&mut self.writes) {
                    self.solver.flow(value, nth(self.first_whole, reg.index()));
                }
                self.solver.flow(nth(self.first_whole, reg.index()), start);
                continue;
            };
            effort = left;
            for &(from, is_jump) in edges {
                let value = match counted(body.last_of(from)) == Some((reg.into(), is_jump)) {
                    true => layout.result(body.pcs(from).end - 1),
                    false => self.read(from, reg),
                };
                self.solver.flow(value, start);
            }
        }
    }
}
