//! Machine code, with the tables whose addresses are compiled into it.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use cranelift_jit::JITModule;

use super::Exit;
use crate::sampling::CodeMap;

/// One function in executable memory, which is freed with it.
pub struct Executable {
    pub address: usize,
    /// The most native stack that a call of it takes.
    pub frame_size: usize,
    /// Only ever dropped. The lock lets two threads share a stub.
    module: Mutex<Option<JITModule>>,
}

impl Executable {
    /// Takes over a module that is to hold nothing else.
    pub fn new(module: JITModule) -> Executable {
        Executable { address: 0, frame_size: 0, module: Mutex::new(Some(module)) }
    }

    pub fn module(&mut self) -> &mut JITModule {
        let module = self.module.get_mut().ok().and_then(Option::as_mut);
        module.expect("the module is never locked, and stays until it is dropped")
    }
}

impl Drop for Executable {
    fn drop(&mut self) {
        if let Some(module) = self.module.get_mut().ok().and_then(Option::take) {
            // SAFETY: code is discarded only while no native frame exists, and the cache runs no
            // version that can reach discarded code.
            unsafe { module.free_memory() }
        }
    }
}

/// What a version's code reads as it runs.
pub struct Tables {
    /// The address of each version that it calls, so that a callee's new code needs no patching.
    pub links: Box<[AtomicUsize]>,
    /// By the number that each passes to [`note_exit`](super::note_exit).
    pub exits: OnceLock<Vec<Exit>>,
    /// Only the code reads these, by their addresses.
    _constants: Vec<Arc<[u64]>>,
}

impl Tables {
    pub fn new(callee_count: usize, constants: Vec<Arc<[u64]>>) -> Arc<Tables> {
        let links = (0..callee_count).map(|_| AtomicUsize::new(0)).collect();
        Arc::new(Tables { links, exits: OnceLock::new(), _constants: constants })
    }
}

/// The code of a version.
pub struct Code {
    pub body: Executable,
    /// The way in from Rust. A loop needs none, since it takes the arguments of a stub itself.
    pub entry_stub: Option<Arc<Executable>>,
    pub rare_call_stub: Option<Arc<Executable>>,
    pub tables: Arc<Tables>,
    /// Empty unless the program is profiled.
    pub map: CodeMap,
}

impl Code {
    pub fn frame_size(&self) -> usize {
        let stubs = [&self.entry_stub, &self.rare_call_stub].into_iter().flatten();
        stubs.map(|stub| stub.frame_size).fold(self.body.frame_size, usize::max)
    }

    /// Points its calls at the code of these callees.
    pub fn link<'a>(&self, callees: impl Iterator<Item = &'a Code>) {
        for (link, callee) in self.tables.links.iter().zip(callees) {
            link.store(callee.body.address, Ordering::Relaxed);
        }
    }
}
