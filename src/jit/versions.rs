//! The versions of each function and loop: one for each combination of types that it starts with.

use std::cell::Cell;
use std::ops::{Index, IndexMut};

use dvr_runtime::{Tag, Value};
use rustc_hash::FxHashMap;

use super::graph::Rep;
use crate::interp::{Interpreter, Site};
use crate::ir::{FunctionId, Place, Reg, index_type};

/// After this many versions of an entry point, the next is generic where those differ.
const MAX_EXACT_VERSIONS: usize = 4;
/// After this many, the next takes anything.
const MAX_VERSIONS: usize = 6;

index_type! {
    /// One of the [`Versions`].
    VersionId, "version"
}

/// What a version knows about a value that it starts with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    Tagged(Tag),
    /// A closure of this function, whose calls can be inlined.
    Function(FunctionId),
    Any,
}

impl Shape {
    pub fn of(value: Value) -> Shape {
        let function = value.as_closure().map(|closure| FunctionId(closure.function));
        function.map_or(Shape::Tagged(value.tag()), Shape::Function)
    }

    /// The machine arguments that pass such a value: its tag if that is not known, and its payload.
    pub fn reps(self) -> &'static [Rep] {
        match self {
            Shape::Any => &[Rep::Word, Rep::Word],
            Shape::Tagged(Tag::Float) => &[Rep::Float],
            _ => &[Rep::Word],
        }
    }

    fn covers(self, other: Shape) -> bool {
        self.join(other) == self
    }

    fn join(self, other: Shape) -> Shape {
        let is_closure = |shape| matches!(shape, Shape::Function(_) | Shape::Tagged(Tag::Closure));
        match self {
            _ if self == other => self,
            _ if is_closure(self) && is_closure(other) => Shape::Tagged(Tag::Closure),
            _ => Shape::Any,
        }
    }
}

/// An entry point, and what is known about the places that the code from there reads.
///
/// A function takes the room for calls, and then its inputs as [`Shape::reps`] says. A loop takes
/// the room and the address of the interpreter's registers, and fetches its inputs itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub site: Site,
    pub inputs: Vec<(Place, Shape)>,
}

impl Signature {
    /// A function's signature. Its closure comes last, if it is passed at all.
    pub fn of_function(
        function: FunctionId,
        parameters: impl IntoIterator<Item = Shape>,
        takes_closure: bool,
    ) -> Signature {
        let parameters = (1..).map(|index| Reg(index).into()).zip(parameters);
        let closure = takes_closure.then_some((Reg::CLOSURE.into(), Shape::Tagged(Tag::Closure)));
        Signature { site: Site { function, pc: 0 }, inputs: parameters.chain(closure).collect() }
    }

    /// The signature by which a function is called from code that does not know it.
    pub fn generic(function: FunctionId, parameter_count: usize) -> Signature {
        Signature::of_function(function, vec![Shape::Any; parameter_count], true)
    }

    pub fn is_loop(&self) -> bool {
        self.site.pc != 0
    }

    fn covers(&self, other: &Signature) -> bool {
        let covers = |(own, given): (&(Place, Shape), &(Place, Shape))| {
            own.0 == given.0 && own.1.covers(given.1)
        };
        self.inputs.len() == other.inputs.len() && self.inputs.iter().zip(&other.inputs).all(covers)
    }
}

pub struct Version {
    pub signature: Signature,
    /// The address of its latest code. Callers go through this, so they need no patching.
    pub code: Box<Cell<usize>>,
    pub compiles: u32,
    /// How often it has left to call a function that has no code.
    pub interpreted_calls: u32,
    /// The exits that its latest code has taken for a wrong guess, once for each time.
    pub wrong_guesses: Vec<usize>,
}

#[derive(Default)]
pub struct Versions {
    all: Vec<Version>,
    by_site: FxHashMap<Site, Vec<VersionId>>,
    /// Those that must be compiled before any native code runs.
    pub waiting: Vec<VersionId>,
}

impl Versions {
    /// A version that can take over where the interpreter stands.
    pub fn matching(&self, interpreter: &Interpreter, site: Site) -> Option<VersionId> {
        let fits =
            |&(place, shape): &(Place, Shape)| shape.covers(Shape::of(interpreter.read(place)));
        self.at(site).find(|&id| self[id].signature.inputs.iter().all(fits))
    }

    /// The signature to use for these inputs: their own, until the entry point has too many.
    pub fn choose(&self, mut wanted: Signature) -> Signature {
        let existing: Vec<_> = self.at(wanted.site).map(|id| &self[id].signature).collect();
        if existing.len() < MAX_EXACT_VERSIONS || existing.contains(&&wanted) {
            return wanted;
        }
        if let Some(&covering) = existing.iter().find(|signature| signature.covers(&wanted)) {
            return covering.clone();
        }
        for (place, shape) in wanted.inputs.iter_mut().filter(|it| it.0 != Reg::CLOSURE.into()) {
            let others =
                existing.iter().flat_map(|it| &it.inputs).filter(|other| other.0 == *place);
            let start = if existing.len() < MAX_VERSIONS { *shape } else { Shape::Any };
            *shape = others.fold(start, |joined, other| joined.join(other.1));
        }
        wanted
    }

    /// The version with a signature. A new one waits to be compiled.
    pub fn require(&mut self, signature: Signature) -> VersionId {
        let existing = self.at(signature.site).find(|&id| self[id].signature == signature);
        existing.unwrap_or_else(|| {
            let id = VersionId::new(self.all.len());
            self.by_site.entry(signature.site).or_default().push(id);
            self.all.push(Version {
                signature,
                code: Box::default(),
                compiles: 0,
                interpreted_calls: 0,
                wrong_guesses: Vec::new(),
            });
            self.waiting.push(id);
            id
        })
    }

    fn at(&self, site: Site) -> impl Iterator<Item = VersionId> {
        self.by_site.get(&site).into_iter().flatten().copied()
    }
}

impl Index<VersionId> for Versions {
    type Output = Version;

    fn index(&self, id: VersionId) -> &Version {
        &self.all[id.index()]
    }
}

impl IndexMut<VersionId> for Versions {
    fn index_mut(&mut self, id: VersionId) -> &mut Version {
        &mut self.all[id.index()]
    }
}
