//! What the command line can ask an engine about its JIT.

use std::collections::BTreeSet;
use std::time::Duration;

use dvr_runtime::format::printable_lines;

use super::{Engine, Script};
use crate::jit::{Jit, Log};

impl Engine {
    /// How long the JIT has spent compiling.
    pub(crate) fn compile_time(&self) -> Duration {
        self.jit_log().map(|log| log.compile_time).unwrap_or_default()
    }

    /// Whether another thread did the compiling.
    pub(crate) fn has_compiled_in_background(&self) -> bool {
        self.jit_log().is_some_and(|log| log.is_in_background)
    }

    /// How many threads have run the program.
    pub(crate) fn threads_used(&self) -> usize {
        self.session.vm.jit.as_ref().map_or(1, Jit::threads_used)
    }

    /// Why the JIT has had to give up, if it has, and has not been asked before.
    pub(crate) fn take_jit_failure(&mut self) -> Option<String> {
        self.session.vm.jit.as_mut()?.log.take_unavailable()
    }

    /// The table of what the JIT has done.
    pub(crate) fn jit_report(&self) -> String {
        let vm = &self.session.vm;
        let report = vm.jit.as_ref().map(|jit| printable_lines(&jit.report(&vm.interpreter)));
        report.unwrap_or_else(|| "no native code: the JIT is off".to_owned())
    }

    /// All the compiled code, in the form that the builder asked for.
    pub(crate) fn jit_listing(&self) -> String {
        let listing = self.jit_log().map(|log| log.listing(self.session.program()));
        printable_lines(&listing.unwrap_or_default())
    }

    /// The lines of a script that have been in native code.
    #[cfg_attr(
        not(feature = "playground"),
        expect(dead_code, reason = "the playground marks them")
    )]
    pub(crate) fn native_lines(&self, script: &Script) -> BTreeSet<usize> {
        let lines = |log: &Log| log.native_lines(self.session.program(), &script.source.name);
        self.jit_log().map(lines).unwrap_or_default()
    }

    fn jit_log(&self) -> Option<&Log> {
        self.session.vm.jit.as_ref().map(|jit| &jit.log)
    }
}
