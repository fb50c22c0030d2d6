//! Copies what a compile needs out of the running program, into a [`Request`].
//!
//! The program waits for this, so it takes only the code that could end up in the graph: the
//! function or the loop itself, and the small functions that its calls may lead to.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;
use std::sync::Arc;
use std::time::Duration;

use dvr_runtime::Value;
use dvr_runtime::heap::SizeClass;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Jit;
use super::graph::Addresses;
use super::lessons::Lessons;
use super::native::Context;
use super::parallel::Plan;
use super::request::{Content, Known, Object, Request, Sampling, Unit};
use super::signature::{Role, Shape, Signature, VersionId};
use super::specialize::{MAX_INLINE_DEPTH, MAX_INLINED_SIZE, MAX_INSTRUCTIONS, Refusal, too_large};
use crate::interp::Interpreter;
use crate::interp::profile::Callee;
use crate::ir::{FunctionId, Inst, Operand, Pc, Place, Program, Reg, Site, Static};

/// The most instructions of callees that a request holds, which is more than can be inlined.
const MAX_CALLEE_INSTRUCTIONS: usize = 4_000;

/// The signature that fits the interpreter's state at an entry point exactly.
///
/// A loop's inputs are its live registers, and the globals that it names.
pub fn signature_at(
    interpreter: &Interpreter,
    lessons: &Lessons,
    site: Site,
) -> Result<Signature, Refusal> {
    let (program, function) = (&interpreter.program, &interpreter.program[site.function]);
    let insts = &function.insts[function.pcs_from(site.pc)];
    if insts.len() > MAX_INSTRUCTIONS {
        return Err(too_large());
    }
    let shape = |place: Place| Shape::of(interpreter.read(place));
    let Some(entered) = function.loop_from(site.pc) else {
        let parameters = (1..=function.parameter_count).map(|index| shape(Reg::new(index).into()));
        return Ok(Signature::of_function(site.function, parameters, function.capture_count > 0));
    };
    let live = function.liveness().ok_or_else(too_large)?.at_start(entered.header);
    let mut places: BTreeSet<Place> = live.ones().map(|index| Reg::new(index).into()).collect();
    for inst in insts {
        for_each_operand(inst, |operand| match operand {
            Operand::Global(global) if !lessons.is_constant(program, global) => {
                places.insert(Place::Global(global));
            }
            _ => {}
        });
    }
    let inputs = places.into_iter().map(|place| (place, shape(place))).collect();
    Ok(Signature { site, inputs, role: Role::Sequential })
}

fn for_each_operand(inst: &Inst, mut visit: impl FnMut(Operand)) {
    inst.for_each_read(&mut visit);
    inst.for_each_write(|place| visit(place.into()));
}

impl Jit {
    /// A request for a version, and the globals that it takes for constants.
    pub(super) fn capture(
        &mut self,
        interpreter: &Interpreter,
        version: VersionId,
        signature: Signature,
        is_eager: bool,
    ) -> (Request, Vec<Static>) {
        let (context, heap) = (self.boundary().address(), &interpreter.runtime.heap);
        let addresses = Addresses {
            context,
            operands: context + Context::ARGUMENTS_OFFSET,
            statics: interpreter.program.statics.as_ptr().expose_provenance(),
            interrupt: interpreter.interrupt.word().as_ptr().expose_provenance(),
            free_runs: SizeClass::ALL.map(|class| heap.free_run(class)),
            characters: heap.character_table(),
        };
        let plan = (signature.role == Role::Chunk).then(|| Plan::of(interpreter, signature.site));
        let request = Request {
            version,
            plan: plan.map(|plan| plan.map(Arc::new)),
            gates: Vec::new(),
            signature,
            units: FxHashMap::default(),
            statics: FxHashMap::default(),
            set_globals: FxHashSet::default(),
            facts: interpreter.facts.clone(),
            objects: FxHashMap::default(),
            lessons: Arc::clone(&self.lessons),
            addresses,
            is_eager,
            time_limit: Duration::MAX,
            fails_guards: self.options.fail_guards,
            listing: self.options.listing,
            sampling: interpreter.board.map(|board| Sampling {
                caller: board.caller_address(),
                stack: (&raw const addresses).addr(),
            }),
        };
        let (mentioned, constant_globals) = (VecDeque::new(), Vec::new());
        let mut capture = Capture { jit: self, interpreter, request, mentioned, constant_globals };
        capture.run();
        (capture.request, capture.constant_globals)
    }
}

struct Capture<'a> {
    jit: &'a mut Jit,
    interpreter: &'a Interpreter,
    request: Request,
    /// The functions yet to be added, each with the depth at which it would be inlined.
    mentioned: VecDeque<(FunctionId, usize)>,
    constant_globals: Vec<Static>,
}

impl Capture<'_> {
    fn run(&mut self) {
        let (program, root) = (&self.interpreter.program, self.request.signature.site);
        for &(place, shape) in &self.request.signature.inputs.clone() {
            self.add_operand(place.into(), 1);
            if let Shape::Function(id) = shape {
                self.mentioned.push_back((id, 1));
            }
        }
        // A loop may call the function that it is in.
        let first_pc = if is_inlinable(program, root.function) { 0 } else { root.pc };
        self.add_unit(root.function, program[root.function].pcs_from(first_pc), 0);
        let mut callee_instructions = 0;
        while let Some((id, depth)) = self.mentioned.pop_front() {
            if !self.request.units.contains_key(&id) {
                let has_room =
                    depth <= MAX_INLINE_DEPTH && callee_instructions < MAX_CALLEE_INSTRUCTIONS;
                let size =
                    if has_room && is_inlinable(program, id) { program[id].insts.len() } else { 0 };
                callee_instructions += size;
                self.add_unit(id, 0..size, depth);
            }
        }
    }

    fn add_unit(&mut self, id: FunctionId, pcs: Range<Pc>, depth: usize) {
        let (program, profile) =
            (&self.interpreter.program, &self.interpreter.profile(id)[pcs.clone()]);
        let function = &program[id];
        for (inst, feedback) in function.insts[pcs.clone()].iter().zip(profile) {
            if !feedback.has_run && !self.request.is_eager {
                continue;
            }
            for_each_operand(inst, |operand| self.add_operand(operand, depth + 1));
            if let (&Inst::NewClosure { function: other, .. }, _) | (_, Callee::Function(other)) =
                (inst, feedback.callee)
            {
                self.mentioned.push_back((other, depth + 1));
            }
        }
        let unit = Unit {
            body: Arc::clone(&function.body),
            name: function.name.map(|name| Value::from(name).bits()),
            versions: self.jit.cache.signatures_at(Site::start_of(id)),
            first_pc: pcs.start,
            profile: profile.to_vec(),
        };
        self.request.units.insert(id, unit);
        if !self.request.signature.is_isolated() && self.jit.options.thread_count() > 1 {
            let starts = function.loops.iter().map(|each| function.start_of(each.header));
            let headers = starts.filter(|pc| pcs.contains(pc)).map(|pc| Site { function: id, pc });
            let gates =
                headers.filter_map(|header| self.jit.sharing.gate(self.interpreter, header));
            self.request.gates.extend(gates);
        }
        // Entering a counting loop reads its step, though the loop's end may not have run.
        for inst in function.insts[pcs].iter().filter(|inst| matches!(inst, Inst::CountNext { .. }))
        {
            for_each_operand(inst, |operand| self.add_operand(operand, depth + 1));
        }
    }

    fn add_operand(&mut self, operand: Operand, depth: usize) {
        let (Operand::Const(place) | Operand::Global(place)) = operand else { return };
        if self.request.statics.contains_key(&place) {
            return;
        }
        let (program, is_global) = (&self.interpreter.program, operand == Operand::Global(place));
        let value = program[place];
        self.request.set_globals.extend((is_global && value != Value::UNSET).then_some(place));
        let content = if !is_global || self.request.lessons.is_constant(program, place) {
            self.constant_globals.extend(is_global.then_some(place));
            self.add_object(value, depth);
            Content::Constant { tag: value.tag(), bits: value.bits() }
        } else if program.usage(place).is_written_by_function {
            Content::Shared
        } else if program.usage(place).is_read_by_function {
            Content::Private
        } else {
            Content::Unshared
        };
        self.request.statics.insert(place, content);
    }

    fn add_object(&mut self, value: Value, depth: usize) {
        let object = if let Some(builtin) = value.as_builtin() {
            Object::Builtin(builtin.operation)
        } else if let Some(closure) = value.as_closure() {
            let function = FunctionId(closure.function);
            self.mentioned.push_back((function, depth));
            let captures = 0..self.interpreter.program[function].capture_count;
            Object::Closure {
                function,
                cells: captures.map(|index| closure.capture(index).bits()).collect(),
            }
        } else if value.tag().is_object() {
            Object::Plain(Known::of(value))
        } else {
            return;
        };
        self.request.objects.insert(value.bits(), object);
    }
}

fn is_inlinable(program: &Program, id: FunctionId) -> bool {
    !program[id].is_script() && program[id].insts.len() <= MAX_INLINED_SIZE
}
