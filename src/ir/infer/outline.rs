//! All that inference needs of a program. It points at no value, so any thread can work on it later.

use std::ops::Index;
use std::sync::Arc;

use dvr_runtime::{Operation, Tag};

use crate::ir::{Body, FunctionId, Program, Static};

pub struct Outline {
    /// The code of each function, and whether that is a script.
    functions: Vec<(Arc<Body>, bool)>,
    statics: Vec<Initial>,
}

/// What a global or a constant held when the outline was made.
#[derive(Clone, Copy)]
pub struct Initial {
    pub tag: Tag,
    pub integer: Option<i64>,
    pub operation: Option<&'static Operation>,
    pub is_global: bool,
}

impl Outline {
    pub fn of(program: &Program) -> Outline {
        let function = |id: FunctionId| (Arc::clone(&program[id].body), program[id].is_script());
        let initial = |place: Static| Initial {
            tag: program[place].tag(),
            integer: program[place].as_int(),
            operation: program[place].as_builtin().and_then(|builtin| builtin.operation),
            is_global: program.name_of(place).is_some(),
        };
        Outline {
            functions: program.function_ids().map(function).collect(),
            statics: (0..program.statics.len()).map(Static::new).map(initial).collect(),
        }
    }

    pub fn functions(&self) -> impl DoubleEndedIterator<Item = FunctionId> + use<> {
        (0..self.functions.len()).map(FunctionId::new)
    }

    pub fn statics(&self) -> impl ExactSizeIterator<Item = Static> + use<> {
        (0..self.statics.len()).map(Static::new)
    }

    pub fn is_script(&self, id: FunctionId) -> bool {
        self.functions[id.index()].1
    }
}

impl Index<FunctionId> for Outline {
    type Output = Body;

    fn index(&self, id: FunctionId) -> &Body {
        &self.functions[id.index()].0
    }
}

impl Index<Static> for Outline {
    type Output = Initial;

    fn index(&self, place: Static) -> &Initial {
        &self.statics[place.index()]
    }
}
