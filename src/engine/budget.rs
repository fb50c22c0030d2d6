//! Shares out the memory that the system allows among the parts of an engine.
//!
//! With no low [`Ceilings`], each part has a generous size of its own, and what it reserves costs
//! nothing until it is used. Under `ulimit -v` or `-d` a reservation costs as much as use, so the
//! native stack takes its share first, and the other parts get fractions of the rest.

use std::io;

use corosensei::stack::DefaultStack;

use super::ceilings::Ceilings;
use crate::jit::{COMPILER_STACK_SIZE, HELPER_STACK_SIZE};
use crate::vm::STACK_SIZE;

const MIB: usize = 1 << 20;

/// How much memory a program's values may take, unless its host or user says otherwise, or the
/// system has less.
const DEFAULT_MAX_MEMORY: usize = 4096 * MIB;

/// Enough for the source that nests deepest, which was measured to take 16 MiB, or 40 unoptimised.
const LEAST_STACK: usize = if cfg!(debug_assertions) { 64 * MIB } else { 32 * MIB };
/// What calls may take however low the limit on values is: 80 registers each, at the greatest depth.
const LEAST_FOR_CALLS: usize = 256 * MIB;
/// Enough to compile a function or to report an error, from an allocator that takes 4 MiB at a time.
const LEAST_SPARE: usize = 24 * MIB;
/// The heap asks for its spare in one block, and the system refuses one larger than its memory.
const MOST_SPARE: usize = 512 * MIB;

/// The bytes that each part of an engine may take.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// The heap's limit.
    pub values: usize,
    /// Whether that is the default, lowered to what the system allows.
    pub is_lowered: bool,
    /// The registers of the calls in progress.
    pub calls: usize,
    /// Each copy outside the heap: a file that is read, captured output, a value for the host.
    pub copies: usize,
    pub native_stack: usize,
    /// The most threads whose stacks, with the compiler's, are well below the spare, so that reserving
    /// them at any moment leaves the heap what it has counted on.
    pub threads: usize,
    /// What the heap leaves for the compiler, threads and the host; 0 if allocations do not fail.
    pub spare: usize,
}

impl Budget {
    /// The budget for a limit on values, or for the default one, which gives way to the ceilings.
    pub fn new(max_memory: Option<usize>, ceilings: Ceilings) -> Budget {
        let space = ceilings.address_space.unwrap_or(usize::MAX);
        let physical = ceilings.physical.unwrap_or(usize::MAX);
        let native_stack = (space / 8).clamp(LEAST_STACK, STACK_SIZE);
        let rest = space.saturating_sub(native_stack);
        let in_whole_mib = |bytes: usize| (bytes / MIB).max(1) * MIB;
        // A list that grows is copied, so for a moment the process holds it twice.
        let allowed = in_whole_mib(rest.min(physical) / 2);
        let is_lowered = max_memory.is_none() && allowed < DEFAULT_MAX_MEMORY;
        let values = max_memory.unwrap_or(allowed.min(DEFAULT_MAX_MEMORY));
        let spare = ceilings.address_space.map_or(0, |_| (rest / 4).clamp(LEAST_SPARE, MOST_SPARE));
        let for_stacks = if spare == 0 { usize::MAX } else { (rest / 12).min(spare / 2) };
        Budget {
            values,
            is_lowered,
            calls: in_whole_mib(values.max(LEAST_FOR_CALLS).min(rest / 6).min(physical / 4)),
            copies: values.min(in_whole_mib(rest / 8)),
            native_stack,
            threads: 1 + for_stacks.saturating_sub(COMPILER_STACK_SIZE) / HELPER_STACK_SIZE,
            spare,
        }
    }

    /// Reserves the native stack, and makes do with a smaller one if others have taken the room.
    pub fn reserve_stack(&mut self) -> io::Result<DefaultStack> {
        DefaultStack::new(self.native_stack).or_else(|_| {
            self.native_stack = LEAST_STACK;
            DefaultStack::new(LEAST_STACK)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn budget(max_memory: Option<usize>, address_space: Option<usize>, physical: usize) -> Budget {
        let [max_memory, address_space, physical] =
            [max_memory, address_space, Some(physical)].map(|size| Some(size? * MIB));
        Budget::new(max_memory, Ceilings { address_space, physical })
    }

    #[test]
    fn only_the_default_limit_is_lowered_and_only_on_a_small_system() {
        for (max_memory, address_space, physical, expected) in [
            (None, None, 8192, (4096, false)),
            (None, None, 64_000, (4096, false)),
            (None, None, 1024, (512, true)),
            (None, Some(1024), 8192, (448, true)),
            (None, Some(1024), 200, (100, true)),
            (None, Some(0), 8192, (1, true)),
            (Some(4096), Some(1024), 200, (4096, false)),
        ] {
            let budget = budget(max_memory, address_space, physical);
            assert_eq!((budget.values / MIB, budget.is_lowered), expected);
        }
    }

    #[test]
    fn the_parts_fit_in_the_address_space() {
        for space in (200..20_000).step_by(50) {
            let parts = budget(None, Some(space), 64_000);
            let compiler = if parts.threads > 1 { COMPILER_STACK_SIZE } else { 0 }
                + (parts.threads - 1) * HELPER_STACK_SIZE;
            let reserved = parts.native_stack + compiler + parts.spare;
            assert!(compiler <= parts.spare / 2, "{parts:?}");
            assert!(reserved + parts.values + parts.calls <= space * MIB, "{parts:?}");
        }
    }
}
