//! What an editor can ask about a script: its problems, and the places and types of its names.

use std::rc::Rc;

use super::session::Session;
use super::warnings::Typed;
use super::{Engine, Error, Language, Mode, Script};
use crate::front::symbols::{Definition, Symbols};
use crate::front::tree::Expr;
use crate::ir::{FunctionId, Inst, Place, Program, Reg, Site};
use crate::source::{Source, Span};

pub struct Analysis {
    /// It holds the script and the files that this runs, and never runs them.
    engine: Engine,
    /// The syntax error, or else the warnings.
    pub problems: Vec<Error>,
    /// Those of the script as it is or has been repaired, unless it is beyond that.
    pub symbols: Option<Symbols>,
    typed: Option<Typed>,
    needs_repair: bool,
}

fn understand(
    session: &mut Session,
    script: &Script,
    tree: &Expr,
) -> (Option<Symbols>, Option<Typed>) {
    (Some(Symbols::of(tree, script.text())), session.load_typed(script, tree).ok())
}

impl Analysis {
    pub fn of(language: Language, script: &Script) -> Analysis {
        let mut engine =
            Engine::builder().language(language).mode(Mode::Interpreter).sandbox(false).build();
        let (mut symbols, mut typed) = (None, None);
        let problems = engine.on_stack(|session| {
            let tree = session.check(script)?;
            (symbols, typed) = understand(session, script, &tree);
            Ok(typed
                .as_ref()
                .map_or_else(Vec::new, |typed| session.warnings_of(script, &tree, typed)))
        });
        let needs_repair = problems.is_err();
        Analysis {
            engine,
            problems: problems.unwrap_or_else(|error| vec![error]),
            symbols,
            typed,
            needs_repair,
        }
    }

    /// Finds the names and the types of a script that has a syntax error, which need not wait for that.
    pub fn repair(&mut self, script: &Script) {
        if std::mem::take(&mut self.needs_repair) {
            _ = self.engine.on_stack(|session| {
                if let Some(repaired) = session.repair(script) {
                    (self.symbols, self.typed) =
                        understand(session, &repaired.script, &repaired.tree);
                    self.symbols
                        .iter_mut()
                        .for_each(|symbols| symbols.relocate(|at| repaired.original(at)));
                }
                Ok(())
            });
        }
    }

    fn program(&self) -> &Program {
        self.engine.session.program()
    }

    /// The program's own names that can be used at an offset, each with whether it is a function.
    pub fn names_at(&self, offset: u32) -> Vec<(&str, bool)> {
        let mut names = Vec::new();
        if let Some(symbols) = &self.symbols {
            for scope in symbols.outward(symbols.scope_at(offset)) {
                let definitions = symbols.scopes[scope].definitions.iter();
                names.extend(definitions.map(|(name, found)| (&**name, found.function.is_some())));
            }
        }
        let imported =
            self.program().written_globals().into_iter().filter(|name| !name.contains(' '));
        names.extend(imported.map(|name| (name, self.function_in(name).is_some())));
        names.sort_by_key(|&(name, _)| name);
        names.dedup_by_key(|&mut (name, _)| name);
        names
    }

    /// Where the name at an offset is defined, with the source if that is another file.
    pub fn definition(&mut self, name: &str, offset: u32) -> Option<(Option<Rc<Source>>, Span)> {
        if let Some((_, own)) = self.own_definition(name, offset) {
            return Some((None, own.span));
        }
        let global = Place::Global(self.program().find_global(name)?);
        let writer = self.writes(self.program().function_ids(), global).next()?.function;
        let script = Script { source: Rc::clone(&self.program()[writer].source) };
        let symbols = self
            .engine
            .on_stack(|session| Ok(Symbols::of(&session.check(&script)?, script.text())));
        Some((Some(script.source), symbols.ok()?.scopes[0].definitions.get(name)?.span))
    }

    /// The name at an offset with its inferred type, or with its signature if it is a function's.
    pub fn describe(&self, name: &str, offset: u32) -> Option<String> {
        let (program, types) = (self.program(), &self.typed.as_ref()?.types);
        let (scope, own) = self.own_definition(name, offset).unzip();
        let named = own.and_then(|own| self.function_of(own.function?));
        if let Some(function) = named.or_else(|| self.function_in(name).filter(|_| own.is_none())) {
            return Some(program.signature(types, function, ""));
        }
        let values: Vec<_> = match scope.filter(|&scope| scope > 0) {
            Some(scope) => {
                let function = self.function_of(scope)?;
                let index =
                    program[function].variable_names.iter().position(|other| **other == *name)?;
                let writes = self.writes([function].into_iter(), Reg::new(index + 1).into());
                let written = writes.map(|site| match program[function].insts[site.pc] {
                    Inst::NewCell { .. } => types.elements(types.result(site)),
                    _ => types.result(site),
                });
                let is_parameter = index < program[function].parameter_count;
                is_parameter
                    .then(|| types.parameter(function, index))
                    .into_iter()
                    .chain(written)
                    .collect()
            }
            None => {
                let global =
                    program.find_global(name).filter(|&global| program.usage(global).writes > 0)?;
                self.writes(self.program().function_ids(), Place::Global(global))
                    .map(|site| types.result(site))
                    .collect()
            }
        };
        Some(format!("{name}: {}", types.show_either(values.into_iter())))
    }

    fn own_definition(&self, name: &str, offset: u32) -> Option<(usize, Definition)> {
        let symbols = self.symbols.as_ref()?;
        let mut scope = symbols.scope_at(offset);
        // A function's own name stands in its text, but is of the scope around it.
        let parent = symbols.scopes[scope].parent.unwrap_or(0);
        if symbols.scopes[parent]
            .definitions
            .get(name)
            .is_some_and(|found| (found.span.start..=found.span.end).contains(&offset))
        {
            scope = parent;
        }
        let owner = symbols.owner(name, scope);
        Some((owner, *symbols.scopes[owner].definitions.get(name)?))
    }

    fn function_of(&self, scope: usize) -> Option<FunctionId> {
        let origin = self.symbols.as_ref()?.scopes[scope].origin;
        let mut own = self.typed.as_ref()?.functions.clone().map(FunctionId::new);
        own.find(|&id| !self.program()[id].is_script() && self.program()[id].span == origin)
    }

    /// The function of the program that a global holds, if there is just one.
    fn function_in(&self, name: &str) -> Option<FunctionId> {
        let types = &self.typed.as_ref()?.types;
        let callees = types.callees(types.global(self.program().find_global(name)?))?;
        let mut functions = callees.iter().filter_map(|callee| callee.function());
        functions.next().filter(|_| functions.next().is_none())
    }

    fn writes(
        &self,
        functions: impl Iterator<Item = FunctionId>,
        place: Place,
    ) -> impl Iterator<Item = Site> {
        let sites = functions.flat_map(|function| {
            (0..self.program()[function].insts.len()).map(move |pc| Site { function, pc })
        });
        sites.filter(move |site| self.program()[site.function].insts[site.pc].may_write(place))
    }
}
