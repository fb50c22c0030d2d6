//! Turns sources into functions: those that the host gives, and those that a program asks for.
//!
//! An engine never frees code. So a source that comes again gets the function that it got before,
//! with its profile and its native code, and code that a program loads counts against the memory
//! limit.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use dvr_runtime::{Evaluate, Fault, FaultKind};
use rustc_hash::FxHashMap;

use super::Error;
use super::session::Session;
use crate::front::tree::Expr;
use crate::front::web::Web;
use crate::front::{Context, Format, Parsed, Purpose, lower};
use crate::ir::FunctionId;
use crate::sampling::Activity;
use crate::source::Source;
use crate::world::decode::{self, Limit};

/// About what a function takes in all its forms: this much, and this much for each instruction.
const FUNCTION_BYTES: (usize, usize) = (1024, 128);

/// About the most that one token takes on its way from a source to running code.
const TOKEN_BYTES: usize = 256;
/// How many times over the text of a long token may be held on that way.
const TEXT_COPIES: usize = 4;

/// The name of the sources that built-ins ask for. Errors leave them out.
pub const BUILT_IN: &str = "<built-in>";

/// A source as a front end expects it.
pub struct Script {
    pub(super) source: Rc<Source>,
}

impl Script {
    /// A source that errors call `name`.
    pub fn new(name: &str, text: &str) -> Script {
        Script::from_file(name, None, text)
    }

    /// Its text, which the places of its errors count in.
    pub fn text(&self) -> &str {
        &self.source.text
    }

    /// A source from the file at `path`, which is the same for every way to name that file.
    pub fn from_file(name: &str, path: Option<PathBuf>, text: &str) -> Script {
        let mut text = decode::unify_line_ends(text.trim_start_matches('\u{feff}')).into_owned();
        if text.starts_with("#!") {
            text.replace_range(..text.find('\n').unwrap_or(text.len()), Source::BLANKED);
        }
        Script { source: Rc::new(Source { name: name.into(), path, text }) }
    }
}

/// The sources that an engine has compiled.
#[derive(Default)]
pub struct Loaded {
    scripts: FxHashMap<(Rc<Source>, Purpose), Compiled>,
    /// The size of the code that programs have asked for.
    requested_bytes: usize,
}

struct Compiled {
    function: FunctionId,
    /// What the parser asked about globals, and was told. Other answers make other code.
    assumptions: FxHashMap<String, bool>,
}

impl Session {
    /// The function for a script's top level.
    pub fn compile(&mut self, script: &Script, purpose: Purpose) -> Result<FunctionId, Error> {
        let (source, front_end) = (&script.source, self.language.0);
        let key = (Rc::clone(source), purpose);
        let holds = |(name, &answer): (&String, _)| self.program().is_assigned(name) == answer;
        if let Some(known) =
            self.loaded.scripts.get(&key).filter(|it| it.assumptions.iter().all(holds))
        {
            return Ok(known.function);
        }
        self.check_size(source)?;
        let assumptions = RefCell::new(FxHashMap::default());
        let is_global = |name: &str| {
            *assumptions
                .borrow_mut()
                .entry(name.into())
                .or_insert_with(|| self.program().is_assigned(name))
        };
        let parsed = front_end.parse_source(source, &Context { purpose, is_global: &is_global });
        let tree = parsed.map_err(|error| self.explain_syntax(source, *error))?;
        let function = self.lower(source, &tree)?;
        self.loaded
            .scripts
            .insert(key, Compiled { function, assumptions: assumptions.into_inner() });
        Ok(function)
    }

    pub fn lower(&mut self, source: &Rc<Source>, tree: &Expr) -> Result<FunctionId, Error> {
        let interpreter = &mut self.vm.interpreter;
        let (program, heap) = (&mut interpreter.program, &mut interpreter.runtime.heap);
        lower::lower(self.language.0, Rc::clone(source), tree, program, heap)
            .map_err(|error| self.explain_syntax(source, *error))
    }

    /// Parses a script, and changes nothing.
    pub fn check(&self, script: &Script) -> Result<Expr, Error> {
        let source = &script.source;
        self.check_size(source)?;
        self.parse(source, Purpose::Program).map_err(|error| self.explain_syntax(source, *error))
    }

    /// A script as JavaScript.
    pub fn translate(&self, web: &Web, script: &Script) -> Result<String, Error> {
        let source = &script.source;
        self.check_size(source)?;
        web.translate_source(source, &Context { purpose: Purpose::Program, is_global: &|_| false })
            .map_err(|error| self.explain_syntax(source, *error))
    }

    /// The text that a script was made from, with tidy spaces.
    pub fn format(&self, format: Format, script: &Script, text: &str) -> Result<String, Error> {
        self.check(script)?;
        format(text).map_err(|error| self.explain_syntax(&script.source, *error))
    }

    /// Whether more lines could make an entry of the prompt a program.
    pub fn is_incomplete(&self, entry: &Script) -> bool {
        self.parse(&entry.source, Purpose::Prompt).is_err_and(|error| error.is_incomplete)
    }

    fn check_size(&self, source: &Source) -> Result<(), Error> {
        let fault = |error| Fault::limit(format!("cannot run `{}`: {error}", source.name));
        Limit::SOURCE.check(source.text.len()).map_err(|error| self.explain(fault(error)))?;
        if self.heap().keeps_spare() {
            // Parsing and lowering cannot report a failed allocation.
            let bytes = TOKEN_BYTES * most_tokens(&source.text) + TEXT_COPIES * source.text.len();
            self.heap().check_working_space(bytes).map_err(|fault| self.explain(fault))?;
        }
        Ok(())
    }

    pub fn parse(&self, source: &Source, purpose: Purpose) -> Parsed<Expr> {
        let context = Context { purpose, is_global: &|name| self.program().is_assigned(name) };
        self.language.0.parse_source(source, &context)
    }

    /// The function for the code that the running program asks for.
    pub fn load(&mut self, request: &Evaluate) -> Result<FunctionId, Error> {
        self.vm.interpreter.mark(Activity::Compiler);
        let script = match request {
            Evaluate::Text(text) => Script::new("<exec>", text),
            Evaluate::Call(text) => Script::new(BUILT_IN, text),
            Evaluate::File(path) => self.read_import(path).map_err(|fault| self.explain(fault))?,
        };
        let first = self.program().function_count();
        let function = self.compile(&script, Purpose::Program)?;
        let added = (first..self.program().function_count()).map(FunctionId::new);
        let bytes =
            added.map(|id| FUNCTION_BYTES.0 + FUNCTION_BYTES.1 * self.program()[id].insts.len());
        if let bytes @ 1.. = bytes.sum::<usize>() {
            self.loaded.requested_bytes += bytes + script.source.text.len();
            if self.loaded.requested_bytes > self.heap().limit() {
                return Err(self.explain(FaultKind::OutOfMemory.into()));
            }
        }
        Ok(function)
    }

    fn read_import(&mut self, path: &str) -> Result<Script, Fault> {
        let cannot = |error| Fault::file("run", path, &error);
        let site = self.vm.interpreter.sites().next_back();
        let caller = site.map(|site| Rc::clone(&self.program()[site.function].source));
        let (name, identity) = self.find_import(path, caller.as_deref()).map_err(cannot)?;
        self.check_not_running(&name, identity.as_ref())?;
        let text = self.vm.interpreter.runtime.world.read_source(&name);
        Ok(Script::from_file(&name, Some(identity.into()), &text.map_err(cannot)?))
    }

    /// Looks in the working directory, then beside the calling file. Gives a name and an identity.
    pub fn find_import(
        &mut self,
        path: &str,
        caller: Option<&Source>,
    ) -> io::Result<(String, String)> {
        let mut candidates = vec![PathBuf::from(path)];
        if let Some(Source { name, path: Some(identity), .. }) = caller {
            // The two folders differ if the caller's name is a link.
            let folders = [Path::new(name).parent(), identity.parent()];
            candidates.extend(folders.into_iter().flatten().map(|folder| folder.join(path)));
        }
        let world = &mut self.vm.interpreter.runtime.world;
        let mut attempts = candidates.iter().map(|candidate| {
            let name = candidate.to_string_lossy();
            world.identify_file(&name).map(|identity| (name.into_owned(), identity))
        });
        let first = attempts.next().expect("the path itself is a candidate");
        first.or_else(|error| attempts.find_map(Result::ok).ok_or(error))
    }

    fn check_not_running(&self, name: &str, identity: &Path) -> Result<(), Fault> {
        let running = self.vm.interpreter.sites().map(|site| &self.program()[site.function]);
        let files = running.filter(|function| function.is_script()).map(|script| &script.source);
        let from_itself = files.skip_while(|source| source.path.as_deref() != Some(identity));
        let chain: Vec<_> = from_itself.map(|source| source.name.as_str()).collect();
        match chain.first() {
            Some(first) => Err(Fault::error(format!(
                "`{first}` runs itself: {} -> {name}",
                chain.join(" -> ")
            ))),
            None => Ok(()),
        }
    }
}

/// About how many tokens a source has, in any language: its words, and each sign between them.
fn most_tokens(text: &str) -> usize {
    let pieces = text.as_bytes().chunk_by(|a, b| {
        a.is_ascii_alphabetic() && b.is_ascii_alphabetic()
            || a.is_ascii_digit() && b.is_ascii_digit()
    });
    pieces.filter(|piece| piece[0].is_ascii_graphic()).count()
}
