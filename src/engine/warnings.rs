//! Gets a script ready for its [checks](crate::check), and puts what they find into words.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use dvr_runtime::builtins::process::RUN_FILE;
use dvr_runtime::{FaultKind, Tag};
use rustc_hash::FxHashMap;

use super::explain::undefined;
use super::report::Excerpt;
use super::session::Session;
use super::{Error, Script};
use crate::check::{Subject, Warning};
use crate::front::Purpose;
use crate::front::tree::Expr;
use crate::ir::infer::{Surroundings, Types};
use crate::ir::{FunctionId, Inst, Operand, Site};
use crate::source::Source;

/// Nobody reads more than these at a time.
const MAX_WARNINGS: usize = 100;

/// A script that is loaded.
pub struct Typed {
    /// The numbers of its own functions.
    pub functions: Range<usize>,
    pub types: Types,
}

impl Session {
    /// A script's warnings, or its syntax error. It loads the script and runs nothing.
    pub fn warnings(&mut self, script: &Script) -> Result<Vec<Error>, Error> {
        let tree = self.check(script)?;
        Ok(match self.load_typed(script, &tree) {
            Ok(typed) => self.warnings_of(script, &tree, &typed),
            Err(error) => {
                vec![Error::warning(format!(
                    "only the syntax has been checked: {}",
                    error.message()
                ))]
            }
        })
    }

    /// Loads a script that has been parsed and the files that it runs, and infers their types.
    pub fn load_typed(&mut self, script: &Script, tree: &Expr) -> Result<Typed, Error> {
        let first = self.program().function_count();
        let function = self.lower(&script.source, tree)?;
        let imports = self.load_imports(first);
        let types = self.infer(function, &Surroundings { imports, has_other_code: false })?;
        Ok(Typed { functions: first..function.index() + 1, types })
    }

    pub fn warnings_of(
        &mut self,
        script: &Script,
        tree: &Expr,
        Typed { functions, types }: &Typed,
    ) -> Vec<Error> {
        let (front_end, interpreter) = (self.language.0, &mut self.vm.interpreter);
        let (program, functions) = (&interpreter.program, functions.clone());
        let subject = Subject { front_end, tree, program, functions, types };
        let mut found = subject.warnings(&mut interpreter.runtime);
        let more = found.drain(MAX_WARNINGS.min(found.len())..).count();
        let told = found.into_iter().map(|warning| self.tell(&script.source, types, warning));
        let rest =
            (more > 0).then(|| Error::warning(format!("{more} more warnings are not shown")));
        told.chain(rest).collect()
    }

    /// Loads each file that the functions from `first` on name in a `run`, and those that it names.
    fn load_imports(&mut self, first: usize) -> FxHashMap<Site, FunctionId> {
        let (mut imports, mut scripts) = (FxHashMap::default(), FxHashMap::default());
        let mut next = first;
        while next < self.program().function_count() {
            let function = FunctionId::new(next);
            let body = Rc::clone(&self.program()[function]);
            for (pc, inst) in body.insts.iter().enumerate() {
                if let Inst::Primitive { operation, arguments, .. } = inst
                    && **operation == RUN_FILE
                    && let Operand::Const(path) = arguments[0]
                    && let Some(path) = self.program()[path].as_text()
                    && let Some(script) =
                        self.load_import(&path.to_string(), &body.source, &mut scripts)
                {
                    imports.insert(Site { function, pc }, script);
                }
            }
            next += 1;
        }
        imports
    }

    fn load_import(
        &mut self,
        path: &str,
        caller: &Source,
        known: &mut FxHashMap<PathBuf, Option<FunctionId>>,
    ) -> Option<FunctionId> {
        let (name, identity) = self.find_import(path, Some(caller)).ok()?;
        // Reading a pipe or a device would take input that is meant for the program.
        let identity = Some(PathBuf::from(identity)).filter(|identity| Path::is_file(identity))?;
        *known.entry(identity.clone()).or_insert_with(|| {
            let text = self.vm.interpreter.runtime.world.read_source(&name).ok()?;
            self.compile(&Script::from_file(&name, Some(identity), &text), Purpose::Program).ok()
        })
    }

    fn tell(
        &self,
        source: &Source,
        types: &Types,
        Warning { span, fault, site, related }: Warning,
    ) -> Error {
        let mut warning = match fault.kind() {
            FaultKind::Undefined(name) => {
                let is_dictionary =
                    |site, _| types.first_operand(site).values() == Tag::Dict.into();
                let for_key = site.and_then(|site| self.advise_on_key(name, site, is_dictionary));
                let place = site.map(|site| (site.function, span));
                let advice = for_key
                    .or_else(|| self.advise_on_name(name, place, self.program().written_globals()));
                undefined(name).with_help(advice.filter(|_| related.is_none()))
            }
            _ => self.explain(fault),
        };
        warning.0.is_warning = true;
        warning.0.related = related.map(|(span, label)| (Excerpt::new(source, span), label));
        warning.at(source, span)
    }
}
