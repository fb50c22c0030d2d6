//! The types that a function or a loop starts with. It gets a *version* for each combination.

use dvr_runtime::{Tag, Value};

use super::graph::Rep;
use crate::ir::{FunctionId, Place, Reg, Site, index_type};

/// After this many versions of an entry point, the next is generic where those differ.
const MAX_EXACT_VERSIONS: usize = 4;
/// After this many, the next takes anything.
const MAX_VERSIONS: usize = 6;

index_type! {
    /// A version of a function or a loop.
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

    pub fn tag(self) -> Option<Tag> {
        match self {
            Shape::Tagged(tag) => Some(tag),
            Shape::Function(_) => Some(Tag::Closure),
            Shape::Any => None,
        }
    }

    /// The machine arguments that pass such a value: its tag if that is not known, and its payload.
    pub fn reps(self) -> &'static [Rep] {
        match self {
            Shape::Any => &[Rep::Word, Rep::Word],
            Shape::Tagged(Tag::Float) => &[Rep::Float],
            _ => &[Rep::Word],
        }
    }

    #[inline]
    pub fn admits(self, value: Value) -> bool {
        match self {
            Shape::Tagged(tag) => value.tag() == tag,
            Shape::Function(_) => Shape::of(value) == self,
            Shape::Any => true,
        }
    }

    fn join(self, other: Shape) -> Shape {
        match (self.tag(), other.tag()) {
            _ if self == other => self,
            (Some(Tag::Closure), Some(Tag::Closure)) => Shape::Tagged(Tag::Closure),
            _ => Shape::Any,
        }
    }
}

/// Where a version runs. Off the program's thread it is *isolated*: it has no way to the runtime, and
/// its exits save nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Sequential,
    /// It makes some iterations of a loop that is [shared out](super::parallel).
    Chunk,
    /// It is a function that a chunk calls, and stores nothing. If the chunk does, it reads no list.
    Callee {
        may_read_lists: bool,
    },
}

/// An entry point, and what is known about the places that the code from there reads.
///
/// A function takes the room for calls, and then its inputs as [`Shape::reps`] says. A loop takes
/// the room and the address of the interpreter's registers, and fetches its inputs itself. A chunk
/// also takes the address of its slots.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Signature {
    pub site: Site,
    pub inputs: Vec<(Place, Shape)>,
    pub role: Role,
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
        let inputs = parameters.chain(closure).collect();
        Signature { site: Site::start_of(function), inputs, role: Role::Sequential }
    }

    /// The signature by which a function is called from code that does not know it.
    pub fn generic(function: FunctionId, parameter_count: usize) -> Signature {
        Signature::of_function(function, vec![Shape::Any; parameter_count], true)
    }

    pub fn is_generic(&self) -> bool {
        let Some(((last, _), parameters)) = self.inputs.split_last() else { return false };
        !self.is_loop()
            && !self.is_isolated()
            && *last == Reg::CLOSURE.into()
            && parameters.iter().all(|input| input.1 == Shape::Any)
    }

    pub fn is_loop(&self) -> bool {
        self.site.pc != 0
    }

    pub fn is_isolated(&self) -> bool {
        self.role != Role::Sequential
    }

    /// The signature to use for these inputs: their own, until the entry point has too many.
    pub fn among(mut self, existing: &[Signature]) -> Signature {
        let existing: Vec<_> = existing.iter().filter(|other| other.role == self.role).collect();
        if existing.len() < MAX_EXACT_VERSIONS || existing.contains(&&self) {
            return self;
        }
        if let Some(&covering) = existing.iter().find(|signature| signature.covers(&self)) {
            return covering.clone();
        }
        for (place, shape) in self.inputs.iter_mut().filter(|input| input.0 != Reg::CLOSURE.into())
        {
            let others =
                existing.iter().flat_map(|each| &each.inputs).filter(|other| other.0 == *place);
            let start = if existing.len() < MAX_VERSIONS { *shape } else { Shape::Any };
            *shape = others.fold(start, |joined, other| joined.join(other.1));
        }
        self
    }

    fn covers(&self, other: &Signature) -> bool {
        let covers = |(own, given): (&(Place, Shape), &(Place, Shape))| {
            own.0 == given.0 && own.1.join(given.1) == own.1
        };
        self.inputs.len() == other.inputs.len() && self.inputs.iter().zip(&other.inputs).all(covers)
    }
}
