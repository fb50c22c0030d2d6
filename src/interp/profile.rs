//! What the interpreter has seen each instruction do, which is what the JIT speculates on.

use dvr_runtime::heap::Implementation;
use dvr_runtime::{Operation, Tag, TagSet, Value};

use crate::ir::{FunctionId, Inst, Operand};

/// Integers below this magnitude count as small: a few sums and a product of them fit in 64 bits.
pub const SMALL_INT_LIMIT: i64 = 1 << 30;

/// All that has been seen at one instruction. It only ever widens.
#[derive(Clone, Copy, Debug, Default)]
pub struct Feedback {
    pub has_run: bool,
    /// The tags of its first operands, in the order of [`Inst::for_each_read`].
    pub operands: [TagSet; 3],
    pub result: TagSet,
    /// Whether each of those operands has been a negative integer.
    pub was_negative: [bool; 3],
    /// Whether one has been an integer that is not small.
    pub was_large: bool,
    /// The kinds of the lists that it has worked on.
    pub kinds: TagSet,
    /// The tags of the elements that it has replaced with one of another tag.
    pub retagged: TagSet,
    /// Whether an index has been past the end.
    pub was_outside: bool,
    pub callee: Callee,
}

/// What a call has called.
#[derive(Clone, Copy, Debug, Default)]
pub enum Callee {
    #[default]
    Unknown,
    Function(FunctionId),
    /// This built-in operation. Its object may have died since.
    Operation(&'static Operation),
    Various,
}

impl Callee {
    /// What a call of this value calls.
    pub fn of(value: Value) -> Callee {
        if let Some(closure) = value.as_closure() {
            return Callee::Function(FunctionId(closure.function));
        }
        match value.as_builtin().as_deref().map(|builtin| &builtin.implementation) {
            Some(&Implementation::Operation(operation)) => Callee::Operation(operation),
            _ => Callee::Various,
        }
    }

    fn join(self, other: Callee) -> Callee {
        match (self, other) {
            (Callee::Unknown, _) => other,
            (Callee::Function(old), Callee::Function(new)) if old == new => self,
            (Callee::Operation(old), Callee::Operation(new)) if std::ptr::eq(old, new) => self,
            _ => Callee::Various,
        }
    }
}

impl Feedback {
    /// Adds what an instruction is about to work on.
    pub fn note_operands(&mut self, inst: &Inst, read: impl Fn(Operand) -> Value) {
        self.has_run = true;
        let mut position = 0;
        inst.for_each_read(|operand| {
            if position < self.operands.len() {
                self.note_operand(position, read(operand));
            }
            position += 1;
        });
        match *inst {
            Inst::Call { callee, .. } => self.callee = self.callee.join(Callee::of(read(callee))),
            Inst::Index { base, index, .. } => self.note_access(read(base), read(index), None),
            Inst::SetIndex { base, index, value, .. } => {
                self.note_access(read(base), read(index), Some(read(value).tag()));
            }
            _ => {}
        }
    }

    fn note_operand(&mut self, position: usize, value: Value) {
        self.operands[position] |= value.tag();
        if let Some(number) = value.as_machine_number() {
            self.was_negative[position] |= number < 0.0;
            self.was_large |= number.abs() >= SMALL_INT_LIMIT as f64;
        }
        if let Some(list) = value.as_list().filter(|list| !list.is_empty()) {
            self.kinds |= list.kind();
        }
    }

    fn note_access(&mut self, base: Value, index: Value, stored: Option<Tag>) {
        let len = base.as_list().map(|list| list.len()).or(base.as_text().map(|text| text.len()));
        let (Some(len), Some(index)) = (len, index.as_machine_number()) else {
            return;
        };
        self.was_outside |= index >= len as f64;
        let at = if index < 0.0 { index + len as f64 } else { index };
        if let (Some(old), Some(stored)) =
            (base.as_list().and_then(|it| it.get(at as usize)), stored)
            && old.tag() != stored
        {
            self.retagged |= old.tag();
        }
    }
}
