//! The objects that are plain Rust values in a slot, and the collector's view of every object.

use std::cell::Cell;
use std::mem::offset_of;
use std::ops::Deref;
use std::ptr::{NonNull, drop_in_place};
use std::rc::Rc;

use super::slot::{Header, Slot};
use super::text::Buffer;
use super::{Big, Dict, Gc, Heap, List, Marker, Object, Text};
use crate::fault::check_arity;
use crate::number::decimal::Decimal;
use crate::{Effect, Operation, Result, Runtime, Tag, Value};

/// A Rust value behind an object's header.
#[repr(C)]
pub struct Boxed<T> {
    header: Header,
    pub(super) content: T,
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.content
    }
}

macro_rules! boxed_objects {
    ($($content:ty => $tag:ident),*) => {$(
        // SAFETY: `Boxed` is `repr(C)`, and `Heap::boxed` gives its header this tag.
        unsafe impl Object for Boxed<$content> {
            const TAG: Tag = Tag::$tag;
        }
    )*};
}

boxed_objects!(
    Big => Big, Decimal => Decimal, Closure => Closure, Builtin => Builtin, SharedCell => Cell,
    Dict => Dict, Buffer => Mixed
);

/// A function of the program, with the variables that it shares with its surroundings.
pub struct Closure {
    /// The function's number in its program.
    pub function: u32,
    /// The function's name.
    pub name: Gc<Text>,
    /// The first of `captures`, where native code can find it.
    first_capture: *const Gc<Boxed<SharedCell>>,
    captures: Vec<Gc<Boxed<SharedCell>>>,
}

impl Closure {
    /// Where native code finds the function's number.
    pub const FUNCTION_OFFSET: i32 = offset_of!(Boxed<Closure>, content.function) as i32;
    /// Where native code finds the pointer to the captured cells' addresses.
    pub const CAPTURES_OFFSET: i32 = offset_of!(Boxed<Closure>, content.first_capture) as i32;

    /// The cell of a captured variable.
    #[inline]
    pub fn capture(&self, index: usize) -> Value {
        self.captures[index].into()
    }
}

/// A variable that outlives its call, because a closure shares it.
pub type SharedCell = Cell<Value>;

impl Boxed<SharedCell> {
    /// Where native code finds the value.
    pub const VALUE_OFFSET: i32 = offset_of!(Boxed<SharedCell>, content) as i32;
}

/// A function of the embedding program. It must not change a list that it is given.
pub type HostFunction = Rc<dyn Fn(&mut Runtime, &[Value]) -> Result<Value>>;

/// A function value that is not written in a script.
pub struct Builtin {
    /// The name that its language gives it.
    pub name: Box<str>,
    /// What a call does.
    pub implementation: Implementation,
    /// The implementation again if it is an operation, where native code can find it.
    pub operation: Option<&'static Operation>,
}

/// What a call of a [`Builtin`] does.
pub enum Implementation {
    /// An operation of the runtime.
    Operation(&'static Operation),
    /// A function of the host, which checks its own arguments.
    Host(HostFunction),
}

impl Builtin {
    /// Where native code finds the address of the operation, or 0.
    pub const OPERATION_OFFSET: i32 = offset_of!(Boxed<Builtin>, content.operation) as i32;

    /// Calls the function, with any number of arguments.
    #[inline]
    pub fn call(&self, runtime: &mut Runtime, arguments: &[Value]) -> Result<Value> {
        match &self.implementation {
            Implementation::Operation(operation) => {
                check_arity(&self.name, operation.arity, arguments.len())?;
                (operation.run)(runtime, arguments)
            }
            Implementation::Host(function) => function(runtime, arguments),
        }
    }

    /// What a call does besides giving a result.
    pub fn effect(&self) -> Effect {
        self.operation.map_or(Effect::World, |operation| operation.effect)
    }
}

impl Heap {
    /// Allocates an object. `outside` is what it owns beyond its slot, if it must be dropped.
    #[inline]
    pub(super) fn boxed<T>(&mut self, content: T, outside: Option<usize>) -> Gc<Boxed<T>>
    where
        Boxed<T>: Object,
    {
        let object = self.allocate(Boxed { header: Header::new(Boxed::<T>::TAG), content });
        if let Some(bytes) = outside {
            self.bytes += bytes;
            self.add_owner(object.slot());
        }
        object
    }

    /// A decimal number that has a fraction.
    pub fn decimal(&mut self, number: Decimal) -> Value {
        let bytes = number.outside_bytes();
        self.boxed(number, bytes).into()
    }

    /// A closure over `cells`. Values that are not cells are left out.
    pub fn closure(&mut self, function: u32, name: Gc<Text>, cells: &[Value]) -> Value {
        let captures: Vec<_> = cells.iter().filter_map(|cell| cell.as_cell()).collect();
        let outside = (captures.capacity() > 0).then_some(size_of_val(captures.as_slice()));
        let first_capture = captures.as_ptr();
        self.boxed(Closure { function, name, first_capture, captures }, outside).into()
    }

    /// A variable for closures to share.
    pub fn cell(&mut self, value: Value) -> Value {
        self.boxed(Cell::new(value), None).into()
    }

    /// A built-in function.
    pub fn builtin(&mut self, name: &str, implementation: Implementation) -> Value {
        let operation = match implementation {
            Implementation::Operation(operation) => Some(operation),
            Implementation::Host(_) => None,
        };
        self.boxed(Builtin { name: name.into(), implementation, operation }, Some(0)).into()
    }
}

/// Marks what an object points at, and gives the bytes that it owns outside its slot.
///
/// # Safety
/// The object must be live.
#[inline]
pub(super) unsafe fn trace(object: NonNull<Slot>, marker: &mut Marker) -> usize {
    // SAFETY: the header's tag says which type the slot holds.
    unsafe {
        match Header::of(object).tag {
            Tag::List => Gc::<List>::from_slot(object).trace(marker),
            Tag::Text => {
                if let Some(buffer) = Gc::<Text>::from_slot(object).buffer() {
                    marker.mark_object(buffer.slot());
                }
                0
            }
            Tag::Dict => Gc::<Boxed<Dict>>::from_slot(object).trace(marker),
            Tag::Mixed => Gc::<Boxed<Buffer>>::from_slot(object).capacity(),
            Tag::Big => Gc::<Boxed<Big>>::from_slot(object).outside_bytes(),
            Tag::Decimal => Gc::<Boxed<Decimal>>::from_slot(object).outside_bytes().unwrap_or(0),
            Tag::Closure => {
                let closure = Gc::<Boxed<Closure>>::from_slot(object);
                marker.mark(closure.name.into());
                closure.captures.iter().for_each(|&cell| marker.mark(cell.into()));
                size_of_val(closure.captures.as_slice())
            }
            Tag::Cell => {
                marker.mark(Gc::<Boxed<SharedCell>>::from_slot(object).get());
                0
            }
            _ => 0,
        }
    }
}

/// Frees what an object owns outside its slot.
///
/// # Safety
/// The object must not be used or finalized again.
pub(super) unsafe fn finalize(object: NonNull<Slot>) {
    // SAFETY: the header's tag says which type the slot holds.
    unsafe {
        match Header::of(object).tag {
            Tag::List => Gc::<List>::from_slot(object).free(),
            Tag::Dict => drop_in_place(object.cast::<Boxed<Dict>>().as_ptr()),
            Tag::Mixed => drop_in_place(object.cast::<Boxed<Buffer>>().as_ptr()),
            Tag::Big => drop_in_place(object.cast::<Boxed<Big>>().as_ptr()),
            Tag::Decimal => drop_in_place(object.cast::<Boxed<Decimal>>().as_ptr()),
            Tag::Closure => drop_in_place(object.cast::<Boxed<Closure>>().as_ptr()),
            Tag::Builtin => drop_in_place(object.cast::<Boxed<Builtin>>().as_ptr()),
            _ => {}
        }
    }
}
