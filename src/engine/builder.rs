//! The settings of a new engine.

use std::fmt;
use std::io::{BufRead, Write};
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use dvr_runtime::world::World;
use dvr_runtime::{Heap, Runtime};

use super::budget::Budget;
use super::ceilings::Ceilings;
use super::deadline::Deadline;
use super::load::Loaded;
use super::session::Session;
use super::{Engine, Language};
use crate::jit;
use crate::vm::Vm;
use crate::world::{Connections, Input, Interrupt, Outlets, Output, System};

/// How an engine runs code. The results are the same in every mode.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Mode {
    /// Hot functions and loops are compiled to native code.
    #[default]
    Jit,
    /// Everything is interpreted.
    Interpreter,
}

/// The settings of a new [`Engine`].
///
/// ```
/// use std::time::Duration;
///
/// let mut engine = dvr::Engine::builder()
///     .max_memory(64 << 20)
///     .timeout(Duration::from_secs(30))
///     .input("20\n".as_bytes())
///     .build();
/// engine.run("pt(inpi() + 1)")?;
/// assert_eq!(engine.take_output(), "21\n");
/// # Ok::<(), dvr::Error>(())
/// ```
#[must_use]
pub struct Builder {
    language: Language,
    mode: Mode,
    max_memory: Option<usize>,
    timeout: Option<Duration>,
    output: Output,
    pub(crate) connections: Connections,
    pub(crate) jit: jit::Options,
    pub(crate) collect_always: bool,
    pub(crate) checks_types: bool,
    pub(crate) types_at_once: bool,
    pub(crate) interrupt: Interrupt,
    /// The flag of a timer that keeps the time limit in place of a thread.
    pub(crate) outside_timer: Option<&'static AtomicBool>,
}

impl Default for Builder {
    fn default() -> Builder {
        Builder {
            language: Language::default(),
            mode: Mode::default(),
            max_memory: None,
            timeout: None,
            output: Output::Captured(Vec::new()),
            connections: Connections::default(),
            jit: jit::Options::default(),
            collect_always: false,
            checks_types: false,
            types_at_once: false,
            interrupt: Interrupt::default(),
            outside_timer: None,
        }
    }
}

impl Builder {
    /// The language of all that the engine runs. The default is DVR.
    pub fn language(self, language: Language) -> Builder {
        Builder { language, ..self }
    }

    /// Whether hot code is compiled. By default it is.
    pub fn mode(self, mode: Mode) -> Builder {
        Builder { mode, ..self }
    }

    /// How many calls or iterations make code hot. With 0, code is compiled at its first use.
    ///
    /// The script then waits for each compile. By default the JIT weighs each case instead.
    pub fn jit_threshold(mut self, count: u32) -> Builder {
        self.jit.threshold = Some(count);
        self
    }

    /// How many threads may run scripts, the caller's included. The default is 1.
    ///
    /// With more, long loops whose iterations are independent are shared out among them, and one more
    /// thread compiles hot code while the script goes on. No result depends on this, and where no
    /// thread can start the engine runs as with 1.
    pub fn threads(mut self, count: usize) -> Builder {
        self.jit.threads = count;
        self
    }

    /// The most bytes that the scripts' values may take. The default is 4,096 MiB, or about half
    /// of what the system allows the process if that is less.
    pub fn max_memory(self, bytes: usize) -> Builder {
        Builder { max_memory: Some(bytes), ..self }
    }

    /// The longest that each run or call may take. By default there is no limit.
    pub fn timeout(self, limit: Duration) -> Builder {
        Builder { timeout: Some(limit), ..self }
    }

    /// Whether scripts are refused all files and commands. By default they are.
    pub fn sandbox(mut self, is_on: bool) -> Builder {
        self.connections.is_sandbox = is_on;
        self
    }

    /// What scripts read. By default there is nothing to read.
    pub fn input(mut self, reader: impl BufRead + 'static) -> Builder {
        self.connections.input = Input::Stream(Box::new(reader));
        self
    }

    /// Where scripts write. By default the output is kept for [`Engine::take_output`].
    ///
    /// The engine buffers it, and flushes before each read and at the end of each run or call.
    pub fn output(self, writer: impl Write + Send + 'static) -> Builder {
        Builder { output: Output::stream(writer), ..self }
    }

    /// The words that scripts see as their command line.
    pub fn arguments(mut self, words: impl IntoIterator<Item = impl Into<String>>) -> Builder {
        self.connections.arguments = words.into_iter().map(Into::into).collect();
        self
    }

    /// Makes the engine.
    pub fn build(self) -> Engine {
        self.build_with(|world| world)
    }

    /// How the engine will share out its memory.
    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.max_memory, Ceilings::of_this_process())
    }

    /// Makes an engine whose world is what `adapt` makes of the real one.
    pub(crate) fn build_with(self, adapt: impl FnOnce(Box<dyn World>) -> Box<dyn World>) -> Engine {
        let (budget, interrupt) = (self.budget(), self.interrupt);
        let outlets = Outlets::new(self.output, budget.copies);
        let system =
            System::new(self.connections, outlets.clone(), interrupt.clone(), budget.copies);
        let mut heap = Heap::new(budget.values, self.collect_always);
        heap.keep_spare(budget.spare);
        let runtime = Runtime::new(heap, adapt(Box::new(system)));
        let threads = self.jit.threads.min(budget.threads);
        let jit = (self.mode == Mode::Jit).then_some(jit::Options { threads, ..self.jit });
        let mut vm = Vm::new(runtime, jit, interrupt.clone());
        vm.interpreter.types_at_once = self.types_at_once;
        let deadline =
            self.timeout.map(|limit| Deadline::new(limit, interrupt, self.outside_timer));
        let session = Session {
            vm,
            language: self.language,
            budget,
            deadline,
            loaded: Loaded::default(),
            runs_one_script: false,
            checks_types: self.checks_types,
        };
        Engine { session: Box::new(session), outlets, stack: None }
    }
}

impl fmt::Debug for Builder {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Builder")
            .field("language", &self.language)
            .field("mode", &self.mode)
            .finish_non_exhaustive()
    }
}
