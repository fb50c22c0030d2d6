//! One run or call, from its start to its value or its error.
//!
//! Everything here runs on the engine's stack. A value of the heap is valid only until the next
//! collection, so none is kept from one method to the next.

use corosensei::stack::DefaultStack;
use dvr_runtime::heap::Implementation;
use dvr_runtime::world::reason;
use dvr_runtime::{Evaluate, Fault, FaultKind, Heap, format};

use super::budget::Budget;
use super::deadline::Deadline;
use super::load::{Loaded, Script};
use super::{Error, ErrorKind, Language, Value, convert};
use crate::front::Purpose;
use crate::interp::StackLimits;
use crate::ir::infer::{Outline, Surroundings, Types};
use crate::ir::{FunctionId, Program};
use crate::vm::Vm;
use crate::world::Interrupt;

/// About the most that inference takes for an instruction.
const INFERENCE_BYTES: usize = 1024;

/// An engine, less its stack and its output.
pub struct Session {
    pub vm: Vm,
    pub language: Language,
    pub budget: Budget,
    pub deadline: Option<Deadline>,
    pub loaded: Loaded,
    /// Whether no host and no prompt will bring other code or values.
    pub runs_one_script: bool,
    /// For tests: every value is checked against its inferred type.
    pub checks_types: bool,
}

impl Session {
    pub fn program(&self) -> &Program {
        &self.vm.interpreter.program
    }

    pub fn interrupt(&self) -> &Interrupt {
        &self.vm.interpreter.interrupt
    }

    pub fn heap(&self) -> &Heap {
        &self.vm.interpreter.runtime.heap
    }

    /// Gets the stack that all else here runs on, and tells the machine how much it has.
    pub fn reserve_stack(&mut self) -> Result<DefaultStack, Error> {
        let stack = self.budget.reserve_stack().map_err(|error| {
            let message = format!("cannot reserve the engine's stack: {}", reason(&error));
            let help = format!("it takes {} MiB of address space", self.budget.native_stack >> 20);
            Error::new(ErrorKind::Limit, message).with_help(Some(help))
        })?;
        self.vm.interpreter.stack_limits =
            StackLimits { registers: self.budget.calls, native: self.budget.native_stack };
        Ok(stack)
    }

    /// The globals that have a value, then the language's own names. Some come twice.
    pub fn known_names(&self) -> impl Iterator<Item = &str> {
        let mut globals: Vec<_> = self.program().global_names().collect();
        globals.sort_unstable();
        let builtins = self.language.0.builtins.iter().map(|&(name, _)| name);
        globals.into_iter().chain(builtins).chain(self.language.0.keywords.iter().copied())
    }

    /// Runs a script. At the prompt, that includes printing its value.
    pub fn run(&mut self, script: &Script, purpose: Purpose) -> Result<dvr_runtime::Value, Error> {
        self.supervise(|session| {
            let function = session.compile(script, purpose)?;
            let has_other_code = !session.runs_one_script;
            session.offer_facts(function, has_other_code);
            if session.checks_types {
                let types = session
                    .infer(function, &Surroundings { has_other_code, ..Default::default() })?;
                session.vm.types_to_check = Some(types);
            }
            let started = session.vm.start_script(function);
            let value = session.drive(started)?;
            if purpose == Purpose::Prompt && value != dvr_runtime::Value::NONE {
                session.show(value).map_err(|fault| session.explain(fault))?;
            }
            Ok(value)
        })
    }

    pub fn call(&mut self, name: &str, arguments: &[Value]) -> Result<Value, Error> {
        let value = self.supervise(|session| {
            let arguments = session.import(arguments)?;
            let callee = session.global(name)?;
            let started = session.vm.start_call(callee, &arguments);
            session.drive(started)
        })?;
        self.export(value)
    }

    pub fn get(&self, name: &str) -> Result<Value, Error> {
        self.export(self.global(name)?)
    }

    pub fn set(&mut self, name: &str, value: Value) -> Result<(), Error> {
        let value = self.import(&[value])?[0];
        self.vm.interpreter.program.set_global(name, value);
        Ok(())
    }

    pub fn register(
        &mut self,
        name: &str,
        function: impl FnMut(&[Value]) -> Result<Value, String> + 'static,
    ) {
        let host =
            convert::host_function(name, self.language.0.model, self.budget.copies, function);
        let value = self.vm.interpreter.runtime.heap.builtin(name, Implementation::Host(host));
        self.vm.interpreter.program.set_global(name, value);
    }

    pub fn export(&self, value: dvr_runtime::Value) -> Result<Value, Error> {
        convert::export(self.heap(), self.language.0.model, value, self.budget.copies)
            .map_err(|fault| self.explain(fault))
    }

    pub fn list_ir(&mut self, script: &Script) -> Result<String, Error> {
        let first = FunctionId::new(self.program().function_count());
        let function = self.compile(script, Purpose::Program)?;
        let types = self.infer(function, &Surroundings::default())?;
        Ok(format::printable_lines(&self.program().listing(self.heap(), &types, first)))
    }

    pub fn infer(&self, script: FunctionId, surroundings: &Surroundings) -> Result<Types, Error> {
        let program = self.program();
        if self.heap().keeps_spare() {
            // Inference cannot report a failed allocation.
            let bytes = INFERENCE_BYTES * program.instruction_count();
            self.heap().check_working_space(bytes).map_err(|fault| self.explain(fault))?;
        }
        Ok(Types::of(&Outline::of(program), script, surroundings))
    }

    /// Lets the tiers have the types of a script that is about to start.
    fn offer_facts(&mut self, script: FunctionId, has_other_code: bool) {
        // Inference cannot report a failed allocation, and a program can do without it.
        if !self.heap().keeps_spare() {
            let interpreter = &mut self.vm.interpreter;
            interpreter.facts.cover(&interpreter.program, script, has_other_code);
        }
    }

    fn global(&self, name: &str) -> Result<dvr_runtime::Value, Error> {
        let value = self.program().global_value(name);
        value.ok_or_else(|| self.explain(FaultKind::Undefined(name.into()).into()))
    }

    /// Copies the host's values into the heap. Garbage goes first, since the script may never
    /// reach a point at which it would collect.
    fn import(&mut self, values: &[Value]) -> Result<Vec<dvr_runtime::Value>, Error> {
        let (interpreter, model) = (&mut self.vm.interpreter, self.language.0.model);
        let mut attempt = |must_collect: bool| {
            if must_collect || interpreter.runtime.heap.collection_is_due() {
                // A heap that is past its limit still takes a number, which may replace a list.
                // SAFETY: nothing runs, and the copies of an earlier attempt have been dropped.
                let _ = unsafe { interpreter.collect() };
            }
            let heap = &mut interpreter.runtime.heap;
            values.iter().map(|value| convert::import(heap, model, value)).collect::<Result<_, _>>()
        };
        attempt(false).or_else(|_| attempt(true)).map_err(|fault| self.explain(fault))
    }

    /// Does work under the time limit, delivers its output, and leaves the engine ready for more.
    fn supervise<T>(
        &mut self,
        work: impl FnOnce(&mut Session) -> Result<T, Error>,
    ) -> Result<T, Error> {
        self.deadline.as_mut().map_or(Ok(()), Deadline::start)?;
        let result = match self.interrupt().is_raised() {
            true => Err(self.explain(FaultKind::Interrupted.into())),
            false => work(self),
        };
        self.vm.abandon();
        let flushed = self.vm.interpreter.runtime.world.flush();
        let flushed = flushed.map_err(|error| self.explain(output_fault(&error)));

        let kind = result.as_ref().err().map(Error::kind);
        let has_timed_out = self.deadline.as_ref().is_some_and(Deadline::stop);
        if has_timed_out || kind == Some(ErrorKind::Interrupted) {
            self.interrupt().clear();
        }
        match (result, flushed) {
            (result, Ok(())) => result,
            (Ok(_), Err(failure)) => Err(failure),
            (Err(error), Err(failure)) => Err(match (error.kind(), failure.kind()) {
                (_, ErrorKind::OutputClosed) => error,
                (ErrorKind::Exit(_) | ErrorKind::OutputClosed, _) => failure,
                _ if error.message().contains(failure.message()) => error,
                _ => error.with_note(format!("also, {}", failure.message())),
            }),
        }
    }

    /// Runs what was `started` to its end, with all the code that it asks for on the way.
    fn drive(&mut self, mut started: Result<(), Fault>) -> Result<dvr_runtime::Value, Error> {
        loop {
            let fault = match started.and_then(|()| self.vm.run()) {
                Ok(value) => return Ok(value),
                Err(fault) => fault,
            };
            let FaultKind::Evaluate(request) = fault.kind() else {
                return Err(self.explain(fault));
            };
            let function = self.load(request)?;
            self.offer_facts(function, true);
            started = match request {
                // A script's functions are numbered before it.
                Evaluate::Call(_) => self.vm.interpreter.pass_call_to(FunctionId(function.0 - 1)),
                _ => self.vm.start_script(function),
            };
        }
    }

    fn show(&mut self, value: dvr_runtime::Value) -> Result<(), Fault> {
        let text = format::to_string(self.heap(), value, &self.language.0.style)? + "\n";
        self.vm.interpreter.runtime.world.write(&text).map_err(|error| output_fault(&error))
    }
}

fn output_fault(error: &std::io::Error) -> Fault {
    Fault::io("write the output", error)
}
