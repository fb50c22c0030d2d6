//! When the interpreter collects, what it takes for roots, and whom it blames for a full heap.
//!
//! Calls neither clear their registers nor let go of a value after its last use, which keeps them
//! fast. An ordinary collection takes every register of every call for a root, and so may keep
//! some garbage. Before a program is refused memory, a *thorough* one clears the registers that
//! will not be read again.

use dvr_runtime::{Result, Value};
use rustc_hash::FxHashMap;

use super::Interpreter;
use crate::ir::{Function, Pc, Place, Site};
use crate::sampling::Activity;

/// How much stack a collection leaves past the innermost call.
const SPARE_REGISTERS: usize = 1024;

/// The dead registers at each site where a thorough collection has found a call, by whether the
/// call was waiting for another.
pub(super) type DeadRegisters = FxHashMap<(Site, bool), Box<[usize]>>;

impl Interpreter {
    /// Frees the objects that nothing reaches. Fails if the rest leaves no room for more.
    ///
    /// # Safety
    /// No native code may be running. A value that the caller holds must not be used afterwards,
    /// unless it is also in a static, or in a register that its call will read.
    pub unsafe fn collect(&mut self) -> Result<()> {
        // SAFETY: the caller vouches for the same.
        unsafe {
            // The mode that looks for missing roots must try the smallest set of them.
            if !self.runtime.heap.collects_always() && self.collect_from_all_registers().is_ok() {
                return Ok(());
            }
            self.collect_thoroughly()
        }
    }

    /// As [`Interpreter::collect`], but leaves no garbage at all.
    ///
    /// # Safety
    /// As for [`Interpreter::collect`].
    pub(super) unsafe fn collect_thoroughly(&mut self) -> Result<()> {
        for (depth, frame) in self.frames.iter().enumerate() {
            let (site, is_waiting) = (self.site_of(frame), depth + 1 < self.frames.len());
            let find = || dead_registers(&self.program[site.function], site.pc, is_waiting);
            for &register in &*self.dead_registers.entry((site, is_waiting)).or_insert_with(find) {
                self.stack[frame.base + register] = Value::UNSET;
            }
        }
        // SAFETY: the caller vouches for the same.
        unsafe { self.collect_from_all_registers() }
    }

    /// Runs one instruction while a collection is due.
    ///
    /// The instruction that follows an allocation may be any, so a heap that is found to be full is
    /// no error yet. It becomes one at the next instruction that allocates, if it is still full.
    ///
    /// # Safety
    /// As for [`Interpreter::collect`].
    #[cold]
    pub(super) unsafe fn collect_and_step(&mut self) -> Result<Option<Value>> {
        // SAFETY: the caller vouches for its own values. The only one here is the result of the
        // outermost call, and an instruction that gives that has not allocated.
        unsafe {
            if !self.runtime.heap.awaits_allocation() {
                if self.collect().is_ok() {
                    return self.run_instruction();
                }
                self.runtime.heap.await_allocation();
            }
            let (site, size) = (self.site(), self.runtime.heap.size());
            let result = self.run_instruction()?;
            if self.runtime.heap.size() > size {
                self.collect_thoroughly().inspect_err(|_| self.go_to(site.pc))?;
            }
            Ok(result)
        }
    }

    /// # Safety
    /// As for [`Interpreter::collect`].
    unsafe fn collect_from_all_registers(&mut self) -> Result<()> {
        self.mark(Activity::Collector);
        self.pins.check(&self.program);
        let in_use = self.stack_in_use();
        self.stack.truncate(in_use + SPARE_REGISTERS);
        let (live, stale) = self.stack.split_at_mut(in_use);
        // A later frame may start out with these, so they must not outlive what they point at.
        stale.fill(Value::UNSET);
        let roots = live.iter().chain(&self.program.statics).copied();
        // SAFETY: the caller vouches that every value in use is in a register or a static.
        unsafe { self.runtime.heap.collect(roots) }
    }
}

/// The registers that a call at `pc` will not read before it writes them. One that `is_waiting`
/// has read the operands of that instruction, and will be given its result.
fn dead_registers(function: &Function, pc: Pc, is_waiting: bool) -> Box<[usize]> {
    let Some(liveness) = function.liveness() else { return Box::default() };
    let mut live = liveness.before(function, pc + usize::from(is_waiting));
    if is_waiting && let Some(Place::Reg(result)) = function.insts[pc].destination() {
        live.remove(result.index());
    }
    live.zeroes().collect()
}
