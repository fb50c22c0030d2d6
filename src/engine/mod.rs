//! The engine: all that lies between a host and the virtual machine.
//!
//! [`Engine`] is the public face. Each of its methods moves to a stack of the engine's own, which
//! is large enough for the limits on nesting and recursion whatever thread calls it, and there
//! works on the [`session`]. That compiles sources, runs them, [`load`]s the code that they ask
//! for, and [`explain`]s a fault as an [`Error`].

mod analysis;
mod budget;
mod builder;
mod ceilings;
mod convert;
mod deadline;
mod error;
mod explain;
mod inspect;
mod language;
mod load;
mod profile;
mod repair;
mod report;
mod session;
mod suggest;
mod trace;
mod value;
mod warnings;
mod well_known;

use std::{fmt, io};

use corosensei::stack::DefaultStack;

use crate::front::Purpose;
use crate::world::{Interrupt, Outlets};
pub(crate) use analysis::Analysis;
pub use builder::{Builder, Mode};
pub use error::{Error, ErrorKind, Place};
pub use explain::timeout_error;
pub use language::Language;
pub use load::Script;
pub use report::shorten;
use session::Session;
pub use value::Value;

/// What errors call a source that has no name.
const UNNAMED: &str = "<string>";

/// Runs scripts in one language. Their globals last from one run to the next, errors or not.
///
/// Engines share nothing, and dropping one frees its values and its native code. An engine stays
/// on the thread that made it.
pub struct Engine {
    /// It takes some kilobytes, which a host should not have to move about.
    session: Box<Session>,
    outlets: Outlets,
    stack: Option<DefaultStack>,
}

impl Engine {
    /// An engine for DVR, with the JIT and the sandbox on, that keeps its scripts' output.
    pub fn new() -> Engine {
        Engine::builder().build()
    }

    /// The default settings, to change.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// Runs a program.
    pub fn run(&mut self, source: &str) -> Result<(), Error> {
        self.run_named(UNNAMED, source)
    }

    /// Runs a program that errors call `name`.
    pub fn run_named(&mut self, name: &str, source: &str) -> Result<(), Error> {
        self.on_stack(|session| session.run(&Script::new(name, source), Purpose::Program).map(drop))
    }

    /// Runs a program, and gives the value of its last statement.
    ///
    /// ```
    /// let mut engine = dvr::Engine::new();
    /// assert_eq!(engine.eval("a = 6; a * 7")?, dvr::Value::Int(42));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    pub fn eval(&mut self, source: &str) -> Result<Value, Error> {
        self.on_stack(|session| {
            let value = session.run(&Script::new(UNNAMED, source), Purpose::Value)?;
            session.export(value)
        })
    }

    /// Finds a program's first syntax error, and runs nothing.
    pub fn check(&mut self, source: &str) -> Result<(), Error> {
        self.check_script(&Script::new(UNNAMED, source))
    }

    /// Calls the function that a global holds.
    ///
    /// ```
    /// use dvr::{Engine, Value};
    ///
    /// let mut engine = Engine::new();
    /// engine.run("fn hypot(a, b) -> sqrt(a*a + b*b)")?;
    /// assert_eq!(engine.call("hypot", &[3.into(), 4.into()])?, Value::Float(5.0));
    /// # Ok::<(), dvr::Error>(())
    /// ```
    pub fn call(&mut self, name: &str, arguments: &[Value]) -> Result<Value, Error> {
        self.on_stack(|session| session.call(name, arguments))
    }

    /// A copy of a global's value.
    pub fn get(&mut self, name: &str) -> Result<Value, Error> {
        self.on_stack(|session| session.get(name))
    }

    /// Assigns a global.
    pub fn set(&mut self, name: &str, value: impl Into<Value>) -> Result<(), Error> {
        self.on_stack(|session| session.set(name, value.into()))
    }

    /// Makes `function` a global that scripts can call, with any number of arguments.
    ///
    /// If it gives `Err` or panics, the script fails at the call with that message.
    ///
    /// ```
    /// use dvr::{Engine, Value};
    ///
    /// let mut engine = Engine::new();
    /// engine.register("shout", |arguments| match arguments {
    ///     [Value::Text(text)] => Ok(text.to_uppercase().into()),
    ///     _ => Err("`shout` takes one string".into()),
    /// });
    /// assert_eq!(engine.eval(r#"shout("hey")"#)?, "HEY".into());
    /// assert_eq!(engine.run("shout(1)").unwrap_err().message(), "`shout` takes one string");
    /// # Ok::<(), dvr::Error>(())
    /// ```
    pub fn register(
        &mut self,
        name: &str,
        function: impl FnMut(&[Value]) -> Result<Value, String> + 'static,
    ) {
        self.session.register(name, function);
    }

    /// What scripts have printed since the last call, unless [`Builder::output`] sends it elsewhere.
    pub fn take_output(&mut self) -> String {
        String::from_utf8_lossy(&self.outlets.lock().take_captured()).into_owned()
    }

    /// A handle with which another thread can stop this engine's script.
    pub fn interrupter(&self) -> Interrupter {
        Interrupter(self.session.interrupt().clone())
    }

    fn on_stack<T>(
        &mut self,
        work: impl FnOnce(&mut Session) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let stack = match &mut self.stack {
            Some(stack) => stack,
            empty => empty.insert(self.session.reserve_stack()?),
        };
        corosensei::on_stack(stack, || work(&mut self.session))
    }
}

/// What the command line needs besides.
impl Engine {
    /// Runs the only script of a new engine. Its types are inferred as if no other could follow.
    pub(crate) fn run_script(&mut self, script: &Script) -> Result<(), Error> {
        assert!(!std::mem::replace(&mut self.session.runs_one_script, true), "one has run");
        self.on_stack(|session| session.run(script, Purpose::Program).map(drop))
    }

    pub(crate) fn check_script(&mut self, script: &Script) -> Result<(), Error> {
        self.on_stack(|session| session.check(script).map(drop))
    }

    /// A script's warnings, or its syntax error. The engine is not fit to run it afterwards.
    pub(crate) fn warnings(&mut self, script: &Script) -> Result<Vec<Error>, Error> {
        self.on_stack(|session| session.warnings(script))
    }

    /// A text with tidy spaces, if the language has a formatter. Errors call it `name`.
    pub(crate) fn format(&mut self, name: &str, text: &str) -> Option<Result<String, Error>> {
        let format = self.session.language.0.format?;
        Some(self.on_stack(|session| session.format(format, &Script::new(name, text), text)))
    }

    /// Runs an entry of the prompt, and prints its value.
    pub(crate) fn enter(&mut self, entry: &Script) -> Result<(), Error> {
        self.on_stack(|session| session.run(entry, Purpose::Prompt).map(drop))
    }

    /// Whether more lines could make an entry a program.
    pub(crate) fn is_incomplete(&mut self, entry: &str) -> bool {
        self.on_stack(|session| Ok(session.is_incomplete(&Script::new(UNNAMED, entry))))
            .unwrap_or(false)
    }

    /// Another language in which a script is a program.
    pub(crate) fn other_language(&mut self, script: &Script) -> Option<Language> {
        self.on_stack(|it| Ok(suggest::other_language(&script.source.text, it.language))).ok()?
    }

    /// A script as JavaScript, if the language has a translator.
    pub(crate) fn translate(&mut self, script: &Script) -> Option<Result<String, Error>> {
        let web = self.session.language.0.web()?;
        Some(self.on_stack(|session| session.translate(web, script)))
    }

    /// The listing of a script's IR.
    pub(crate) fn list_ir(&mut self, script: &Script) -> Result<String, Error> {
        self.on_stack(|session| session.list_ir(script))
    }

    /// The globals that have a value and the language's own words, in order.
    pub(crate) fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self.session.known_names().map(String::from).collect();
        names.sort_unstable();
        names.dedup();
        names
    }

    /// Reads a line of the scripts' input.
    pub(crate) fn read_line(&mut self) -> io::Result<Option<String>> {
        self.session.vm.interpreter.runtime.world.read_line()
    }

    pub(crate) fn interrupt(&self) -> &Interrupt {
        self.session.interrupt()
    }

    pub(crate) fn outlets(&self) -> &Outlets {
        &self.outlets
    }
}

impl Default for Engine {
    fn default() -> Engine {
        Engine::new()
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Engine").field("language", &self.session.language).finish_non_exhaustive()
    }
}

/// Stops an engine's script from any thread.
///
/// ```
/// let mut engine = dvr::Engine::new();
/// let interrupter = engine.interrupter();
/// std::thread::spawn(move || interrupter.interrupt());
/// let error = engine.run("wl 1 tn; end").unwrap_err();
/// assert_eq!(error.kind(), dvr::ErrorKind::Interrupted);
/// ```
#[derive(Clone)]
pub struct Interrupter(Interrupt);

impl Interrupter {
    /// Ends the current run or call with [`ErrorKind::Interrupted`], or the next if none is going.
    ///
    /// A host function, a read or a write that is under way finishes first.
    pub fn interrupt(&self) {
        self.0.raise();
    }
}

impl fmt::Debug for Interrupter {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.debug_struct("Interrupter").finish_non_exhaustive()
    }
}
