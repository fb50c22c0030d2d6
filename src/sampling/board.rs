//! What the program's thread tells the sampler: what it is doing, and which code is where.

use std::collections::BTreeMap;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Mutex, MutexGuard, PoisonError};

use dvr_platform::{Marks, Sample};

use crate::ir::{FunctionId, Site};

/// The part of dvr that is at work.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Activity {
    /// It is 0, so that its mark is the bare address.
    Interpreter,
    /// Of a source or of native code.
    Compiler,
    Native,
    /// The runtime, for a built-in function or for an operator on objects. It includes waiting.
    BuiltIns,
    Collector,
}

impl Activity {
    /// The bits that hold it, which are 0 in the address of any bytecode.
    pub const MASK: usize = 7;
    const ALL: [Activity; 5] = {
        use Activity::*;
        [Interpreter, Compiler, Native, BuiltIns, Collector]
    };
}

/// Which instruction of the program each part of some bytecode or machine code is for.
#[derive(Default)]
pub struct CodeMap {
    pub size: usize,
    /// By the offset at which each part starts, in ascending order.
    pub sites: Vec<(usize, Site)>,
}

#[derive(Default)]
pub struct Board {
    /// The activity with the address of its bytecode, and then the [caller](Board::caller_word).
    pub(super) marks: Marks,
    /// By the address at which each starts.
    maps: Mutex<BTreeMap<usize, CodeMap>>,
}

/// Takes note of what the thread does. `()` does not, and costs nothing.
pub trait Marker: Copy {
    /// `bytecode` is the address of the instruction that this is done for.
    fn mark(self, activity: Activity, bytecode: usize);
}

impl Marker for () {
    #[inline(always)]
    fn mark(self, _: Activity, _: usize) {}
}

impl Marker for &Board {
    #[inline(always)]
    fn mark(self, activity: Activity, bytecode: usize) {
        self.marks[0].store(bytecode | activity as usize, Relaxed);
    }
}

impl Board {
    /// Where native code keeps a [`Board::caller_word`] while it calls the runtime, and else 0.
    pub fn caller_address(&self) -> usize {
        self.marks[1].as_ptr().expose_provenance()
    }

    pub fn caller_word(Site { function, pc }: Site) -> usize {
        (function.index() + 1) << u32::BITS | pc
    }

    /// Adds some code, in place of any that has been freed there.
    pub fn add_code(&self, address: usize, map: CodeMap) {
        let mut maps = self.maps();
        maps.extract_if(address..address + map.size, |_, _| true).for_each(drop);
        maps.insert(address, map);
    }

    /// What the thread was doing, and for which instruction if for any.
    pub(super) fn read(&self, Sample { address, marks }: Sample) -> (Activity, Option<Site>) {
        let [state, caller] = marks;
        let activity = Activity::ALL[state & Activity::MASK];
        match (activity, (caller >> u32::BITS).checked_sub(1)) {
            (Activity::Native, _) if let Some(site) = self.site_at(address) => {
                (activity, Some(site))
            }
            (Activity::Native, Some(function)) => {
                let (function, pc) = (FunctionId::new(function), caller as u32 as usize);
                (Activity::BuiltIns, Some(Site { function, pc }))
            }
            _ => (activity, self.site_at(state & !Activity::MASK)),
        }
    }

    fn site_at(&self, address: usize) -> Option<Site> {
        let maps = self.maps();
        let (start, map) = maps.range(..=address).next_back()?;
        let offset = Some(address - start).filter(|&offset| offset < map.size)?;
        let after = map.sites.partition_point(|&(part, _)| part <= offset);
        Some(map.sites.get(after.saturating_sub(1))?.1)
    }

    fn maps(&self) -> MutexGuard<'_, BTreeMap<usize, CodeMap>> {
        self.maps.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
