//! The Cranelift instructions for each node of the graph.

use cranelift::codegen::ir::condcodes::CondCode;
use cranelift::codegen::ir::immediates::Ieee64;
use cranelift::codegen::ir::{self, Inst, StackSlotData, StackSlotKind};
use cranelift::codegen::isa::CallConv;
use cranelift::prelude::{FloatCC, InstBuilder, IntCC, MemFlagsData, types};
use dvr_platform::processor::HAS_UNORDERED_COMPARISONS;
use dvr_runtime::Rounding;

use super::stubs::RARE_CALL_WORDS;
use super::{Translation, machine_type, signature};
use crate::jit::graph::{Access, FloatOp, Helper, IntOp, Node, NodeId, Op, Rep, Target, Width};
use crate::jit::native::{Context, UNFINISHED};

/// A pair of elements is aligned only as one element is.
const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();

impl Translation<'_> {
    pub(super) fn word(&mut self, number: i64) -> ir::Value {
        self.builder.ins().iconst(types::I64, number)
    }

    /// A node's value. A constant word or a comparison is made again at each use, where Cranelift
    /// can fold it into the instruction that uses it.
    pub(super) fn value(&mut self, node: NodeId) -> ir::Value {
        match self.graph[node].op {
            Op::Word(number) => self.word(number),
            Op::Int(op) if self.graph.rooms.contains(&node) => self.integer(op, node),
            Op::Overflows(_) | Op::CompareInts(_) | Op::CompareFloats(_) => {
                let (flag, _) = self.flag(node, false);
                self.builder.ins().uextend(types::I64, flag)
            }
            _ => self.values[node.index()].expect("a node dominates its uses"),
        }
    }

    /// A value to branch on, inverted if that is wanted and free. Says whether it is.
    pub(super) fn flag(&mut self, node: NodeId, wants_inverse: bool) -> (ir::Value, bool) {
        let Node { op, args, .. } = &self.graph[node];
        match *op {
            Op::CompareInts(cc) => {
                let (lhs, rhs) = (self.value(args[0]), self.value(args[1]));
                (
                    self.builder.ins().icmp(
                        if wants_inverse { cc.complement() } else { cc },
                        lhs,
                        rhs,
                    ),
                    wants_inverse,
                )
            }
            Op::CompareFloats(cc) => {
                let is_inverse = wants_inverse && HAS_UNORDERED_COMPARISONS;
                let (lhs, rhs) = (self.value(args[0]), self.value(args[1]));
                (
                    self.builder.ins().fcmp(
                        if is_inverse { cc.complement() } else { cc },
                        lhs,
                        rhs,
                    ),
                    is_inverse,
                )
            }
            Op::Overflows(op) => (self.with_overflow(op, &self.graph[node]).1, false),
            _ => {
                let (word, cc) =
                    (self.value(node), if wants_inverse { IntCC::Equal } else { IntCC::NotEqual });
                (self.builder.ins().icmp_imm_s(cc, word, 0), wants_inverse)
            }
        }
    }

    pub(super) fn node(&mut self, id: NodeId) {
        let node = &self.graph[id];
        let arg = |this: &mut Self, position: usize| this.value(node.args[position]);
        let value = match node.op {
            Op::Param
            | Op::Word(_)
            | Op::Virtual(_)
            | Op::Overflows(_)
            | Op::CompareInts(_)
            | Op::CompareFloats(_) => return,
            Op::Float(bits) => self.builder.ins().f64const(Ieee64::with_bits(bits)),
            Op::Int(op) => self.integer(op, id),
            Op::Divide(division) => self.divide(division, node),
            Op::Real(op) => {
                let args = self.values_of(&node.args);
                self.real(op, &args)
            }
            Op::Select if let Some(extreme) = self.extreme(node) => extreme,
            Op::Select => {
                let ((flag, _), a, b) =
                    (self.flag(node.args[0], false), arg(self, 1), arg(self, 2));
                self.select(node.rep, flag, a, b)
            }
            Op::IntToFloat | Op::FloatToInt | Op::BitsToFloat | Op::FloatToBits => {
                let (operand, ty) = (arg(self, 0), machine_type(node.rep));
                match node.op {
                    Op::IntToFloat => self.builder.ins().fcvt_from_sint(ty, operand),
                    Op::FloatToInt => self.builder.ins().fcvt_to_sint_sat(ty, operand),
                    _ => self.builder.ins().bitcast(ty, MemFlagsData::new(), operand),
                }
            }
            Op::MulHigh { is_signed } => {
                let (lhs, rhs) = (arg(self, 0), arg(self, 1));
                if is_signed {
                    self.builder.ins().smulhi(lhs, rhs)
                } else {
                    self.builder.ins().umulhi(lhs, rhs)
                }
            }
            Op::Math(address) | Op::WordMath(address) => {
                let (code, args) = (self.word(address as i64), self.values_of(&node.args));
                let call = self.marked(|this| this.call_address(code, &args, &[node.rep]));
                self.builder.inst_results(call)[0]
            }
            Op::Load(access) => {
                let (address, offset) = self.address(access, node);
                self.load(access.width, address, offset)
            }
            Op::Store(access) | Op::Init(access) => return self.store(access, node),
            Op::Pair(op) => self.pair(op, node),
            Op::Scratch(size) => {
                let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, size, 4);
                let slot = self.builder.create_sized_stack_slot(slot);
                self.builder.ins().stack_addr(types::I64, slot, 0)
            }
            Op::Object(_) => unreachable!("lowering has taken it apart"),
            Op::Pin => arg(self, 0),
            Op::Copy => {
                // Cranelift has no copy, but with its optimiser off it keeps this. A sum it would
                // fold into addresses.
                let (word, zero) = (arg(self, 0), self.word(0));
                self.builder.ins().bor(word, zero)
            }
            Op::Payload => self.payloads[&node.args[0]],
            Op::Helper(helper) => self.marked(|this| this.helper(id, helper)),
            Op::Call(target) => self.call(id, target),
            Op::Guard(_) | Op::GuardRange(..) | Op::GuardIndex | Op::Poll | Op::GuardResult(_) => {
                self.guard(node)
            }
        };
        self.values[id.index()] = Some(value);
    }

    pub(super) fn values_of(&mut self, nodes: &[NodeId]) -> Vec<ir::Value> {
        nodes.iter().map(|&node| self.value(node)).collect()
    }

    /// The lesser or the greater of two floats, in the form for which Cranelift has one instruction.
    fn extreme(&mut self, select: &Node) -> Option<ir::Value> {
        let (test, arms) = (&self.graph[select.args[0]], &select.args[1..]);
        let compared = match (test.op, &test.args[..]) {
            (Op::CompareFloats(FloatCC::LessThan), &[less, more])
            | (Op::CompareFloats(FloatCC::GreaterThan), &[more, less]) => [less, more],
            _ => return None,
        };
        (arms == compared || arms == [compared[1], compared[0]]).then(|| {
            let (compared, arms) = (self.values_of(&compared), self.values_of(arms));
            let is_less = self.builder.ins().fcmp(FloatCC::LessThan, compared[0], compared[1]);
            self.builder.ins().select(is_less, arms[0], arms[1])
        })
    }

    /// A pointer, from the base register if it is a constant near that.
    fn pointer(&mut self, node: NodeId) -> ir::Value {
        let node = if self.graph[node].op == Op::Pin { self.graph[node].args[0] } else { node };
        let near = self.base.zip(self.graph.constant(node)).and_then(|((base, at), address)| {
            Some((
                base,
                address.checked_sub(at).filter(|distance| distance.unsigned_abs() < 1 << 30)?,
            ))
        });
        match near {
            Some((base, distance)) => self.builder.ins().iadd_imm_s(base, distance),
            None => self.value(node),
        }
    }

    /// Cranelift would choose between two floats by a branch, which is what a select is to avoid.
    fn select(&mut self, rep: Rep, flag: ir::Value, a: ir::Value, b: ir::Value) -> ir::Value {
        if rep == Rep::Word {
            return self.builder.ins().select(flag, a, b);
        }
        let [a, b] =
            [a, b].map(|float| self.builder.ins().bitcast(types::I64, MemFlagsData::new(), float));
        let chosen = self.builder.ins().select(flag, a, b);
        self.builder.ins().bitcast(types::F64, MemFlagsData::new(), chosen)
    }

    fn real(&mut self, op: FloatOp, args: &[ir::Value]) -> ir::Value {
        let ins = self.builder.ins();
        match op {
            FloatOp::Add => ins.fadd(args[0], args[1]),
            FloatOp::Sub => ins.fsub(args[0], args[1]),
            FloatOp::Mul => ins.fmul(args[0], args[1]),
            FloatOp::Div => ins.fdiv(args[0], args[1]),
            FloatOp::Min => ins.fmin(args[0], args[1]),
            FloatOp::Max => ins.fmax(args[0], args[1]),
            FloatOp::Negate => ins.fneg(args[0]),
            FloatOp::Abs => ins.fabs(args[0]),
            FloatOp::Sqrt => ins.sqrt(args[0]),
            FloatOp::Round(Rounding::Floor) => ins.floor(args[0]),
            FloatOp::Round(Rounding::Ceil) => ins.ceil(args[0]),
            FloatOp::Round(Rounding::Truncate) => ins.trunc(args[0]),
            FloatOp::Round(Rounding::Nearest) => ins.nearest(args[0]),
            FloatOp::MulAdd => ins.fma(args[0], args[1], args[2]),
        }
    }

    fn address(&mut self, access: Access, node: &Node) -> (ir::Value, i32) {
        let base = self.pointer(node.args[0]);
        let (index, displacement) = self.split_index(node.args[1]);
        let offset = access.offset + (displacement << access.shift);
        let Some(index) = index else { return (base, offset) };
        let mut scaled = self.value(index);
        if access.shift > 0 {
            let shift = self.word(access.shift.into());
            scaled = self.builder.ins().ishl(scaled, shift);
        }
        (self.builder.ins().iadd(base, scaled), offset)
    }

    /// An index as a variable part, if it has one, and a small constant that the address can hold.
    fn split_index(&self, index: NodeId) -> (Option<NodeId>, i32) {
        let (variable, constant) = match self.graph.constant(index) {
            Some(constant) => (None, constant),
            None => {
                let (variable, constant) = self.graph.split_constant(index);
                (Some(variable), constant)
            }
        };
        i16::try_from(constant).map_or((Some(index), 0), |small| (variable, small.into()))
    }

    pub(super) fn load(&mut self, width: Width, address: ir::Value, offset: i32) -> ir::Value {
        let (ins, flags) = (self.builder.ins(), MemFlagsData::trusted());
        match width {
            Width::Byte => ins.uload8(types::I64, flags, address, offset),
            Width::Half => ins.uload32(flags, address, offset),
            Width::Word => ins.load(types::I64, flags, address, offset),
            Width::Float => ins.load(types::F64, flags, address, offset),
            Width::Pair => ins.load(types::F64X2, UNALIGNED, address, offset),
        }
    }

    fn store(&mut self, access: Access, node: &Node) {
        let ((address, offset), content) = (self.address(access, node), self.value(node.args[2]));
        let (ins, flags) = (self.builder.ins(), MemFlagsData::trusted());
        match access.width {
            Width::Byte => ins.istore8(flags, content, address, offset),
            Width::Half => ins.istore32(flags, content, address, offset),
            Width::Word | Width::Float => ins.store(flags, content, address, offset),
            Width::Pair => ins.store(UNALIGNED, content, address, offset),
        };
    }

    fn guard(&mut self, node: &Node) -> ir::Value {
        let arg = |this: &mut Self, position: usize| this.value(node.args[position]);
        let mut result = None;
        let (flag, fails_if) = match node.op {
            Op::Guard(false) if let Some(tests) = self.conjunction(node.args[0]) => {
                let (first, _) = self.flag(tests[0], false);
                self.leave_if_both(
                    first,
                    (tests[1], true),
                    node.check.expect("a guard has a check"),
                );
                return arg(self, 1);
            }
            // The exact test takes two jumps, of which one is taken when it passes.
            Op::Guard(true)
                if HAS_UNORDERED_COMPARISONS
                    && self.graph[node.args[0]].op == Op::CompareFloats(FloatCC::NotEqual) =>
            {
                let floats = self.values_of(&self.graph[node.args[0]].args);
                let doubt =
                    self.builder.ins().fcmp(FloatCC::UnorderedOrEqual, floats[0], floats[1]);
                self.leave_if_both(
                    doubt,
                    (node.args[0], false),
                    node.check.expect("a guard has a check"),
                );
                return arg(self, 1);
            }
            Op::Guard(expected) => {
                let (flag, is_inverse) = self.flag(node.args[0], expected);
                (flag, expected == is_inverse)
            }
            Op::GuardRange(low, high) => {
                let number = arg(self, 0);
                (self.is_outside(number, low, high), true)
            }
            Op::GuardIndex => {
                let (index, len) = (arg(self, 0), arg(self, 1));
                (self.builder.ins().icmp(IntCC::UnsignedGreaterThanOrEqual, index, len), true)
            }
            Op::Poll => {
                let address = self.pointer(node.args[0]);
                let word =
                    self.builder.ins().atomic_load(types::I64, MemFlagsData::trusted(), address);
                match node.args.get(1).map(|&room| self.value(room)) {
                    Some(room) => {
                        (self.builder.ins().icmp(IntCC::SignedLessThanOrEqual, room, word), true)
                    }
                    None => (word, true),
                }
            }
            Op::GuardResult(expected) => {
                let [tag, _] = *result.insert([arg(self, 0), arg(self, 1)]);
                let (cc, against) = expected
                    .map_or((IntCC::Equal, UNFINISHED as i64), |tag| (IntCC::NotEqual, tag as i64));
                (self.builder.ins().icmp_imm_s(cc, tag, against), true)
            }
            _ => unreachable!("this is no guard"),
        };
        self.leave_if(flag, fails_if, node.check.expect("a guard has a check"), result);
        match node.op {
            Op::Guard(_) | Op::GuardResult(_) => arg(self, 1),
            _ => self.word(0),
        }
    }

    /// The two comparisons of a node that tests whether both hold.
    fn conjunction(&self, node: NodeId) -> Option<[NodeId; 2]> {
        let Node { op: Op::Int(IntOp::And), args, .. } = &self.graph[node] else { return None };
        let compares =
            |&arg: &NodeId| matches!(self.graph[arg].op, Op::CompareInts(_) | Op::CompareFloats(_));
        args.iter().all(compares).then(|| [args[0], args[1]])
    }

    pub(super) fn call_address(
        &mut self,
        code: ir::Value,
        args: &[ir::Value],
        returns: &[Rep],
    ) -> Inst {
        let rep = |&arg: &ir::Value| {
            if self.builder.func.dfg.value_type(arg) == types::F64 { Rep::Float } else { Rep::Word }
        };
        let mut signature = signature(self.isa, args.iter().map(rep), returns);
        // What gives one number is a plain `extern "C"` function of the runtime.
        if returns.len() == 1 {
            signature.call_conv = self.isa.default_call_conv();
        }
        let signature = self.builder.import_signature(signature);
        self.builder.ins().call_indirect(signature, code, args)
    }

    fn helper(&mut self, id: NodeId, helper: Helper) -> ir::Value {
        let mut args = self.values_of(&self.graph[id].args);
        assert_eq!(args.len(), helper.routine.arity, "the words for {}", helper.routine.name);
        let code = self.word((helper.routine.address)() as i64);
        let Some(stub) = self.rare_call_stub.filter(|_| helper.is_rare) else {
            args.insert(0, self.word(self.graph.addresses.context as i64));
            let call = self.call_address(code, &args, &[Rep::Word; 2]);
            return self.result_of(id, call);
        };
        args.insert(0, code);
        // The helper ignores the words that it does not take.
        args.resize(RARE_CALL_WORDS, code);
        let mut signature = signature(self.isa, [Rep::Word; RARE_CALL_WORDS], &[]);
        signature.call_conv = CallConv::PreserveAll;
        let (signature, stub) = (self.builder.import_signature(signature), self.word(stub as i64));
        self.builder.ins().call_indirect(signature, stub, &args);
        let saved = self.word((self.graph.addresses.context + Context::SAVED_OFFSET) as i64);
        let payload = self.load(Width::Word, saved, size_of::<u64>() as i32);
        self.payloads.insert(id, payload);
        self.load(Width::Word, saved, 0)
    }

    fn call(&mut self, id: NodeId, target: Target) -> ir::Value {
        let mut args = self.values_of(&self.graph[id].args);
        let code = match target {
            Target::Address => args.pop(),
            Target::Own => None,
            Target::Version(index) => {
                let link = self.word(self.tables.links[index].as_ptr().expose_provenance() as i64);
                Some(self.load(Width::Word, link, 0))
            }
        };
        let call = match code {
            Some(code) => self.call_address(code, &args, &[Rep::Word; 2]),
            None => self.builder.ins().call(self.this, &args),
        };
        self.result_of(id, call)
    }

    fn result_of(&mut self, id: NodeId, call: Inst) -> ir::Value {
        let results = self.builder.inst_results(call);
        self.payloads.insert(id, results[1]);
        results[0]
    }
}
