//! What the interpreter has seen each instruction do, which is what the JIT speculates on.

use dvr_runtime::arith::fixed_point;
use dvr_runtime::{Arith, Operation, Tag, TagSet, Value};

use crate::ir::{FunctionId, Inst, Operand};

/// Integers below this magnitude count as small: a few sums and a product of them fit in 64 bits.
pub const SMALL_INT_LIMIT: i64 = 1 << 30;

/// A sum of a few products of integers with so many bits is exact as a float.
pub const TINY_INT_BITS: u32 = 24;

/// The length from which a list counts as long.
pub const LONG_LIST: usize = 100;

/// The length from which a list is too large for the processor's nearer caches.
const VAST_LIST: usize = 1 << 17;

/// All that has been seen at one instruction. It only ever widens.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Feedback {
    pub has_run: bool,
    /// The tags of its first operands, in the order of [`Inst::for_each_read`].
    pub operands: [TagSet; 3],
    pub result: TagSet,
    /// Whether the result has been an integer of more than [`TINY_INT_BITS`].
    pub gave_large: bool,
    /// Whether each of those operands has been a negative number.
    pub was_negative: [bool; 3],
    /// Whether each has been a number that is not small, or a string other than one character.
    pub was_large: [bool; 3],
    /// Whether a string has had a character past Latin-1.
    pub was_wide: bool,
    /// Whether an operand or the result has been an integer past 128 bits, or a long decimal.
    pub was_huge: bool,
    /// The most places that each of those operands has had, as a short decimal.
    pub scales: [u8; 3],
    /// The kinds of the lists that it has worked on, other than packed ones.
    pub kinds: TagSet,
    pub packing: Packing,
    /// The tags of the elements that it has replaced with one of another tag.
    pub retagged: TagSet,
    /// Whether that has been in a short list.
    pub was_short: bool,
    /// Whether it has indexed a list that is too large for the processor's nearer caches.
    pub was_vast: bool,
    /// Whether a dividend has been more than its divisor away from the remainders.
    pub was_far: bool,
    /// Whether an index has been past the end.
    pub was_outside: bool,
    pub callee: Callee,
    pub trips: Trips,
    pub history: History,
}

/// Whether an instruction's lists have been packed. A list is packed or unpacked once as it is
/// filled, so one change is taken to be for good.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Packing {
    last: Option<bool>,
    changes: u8,
}

impl Packing {
    fn note(&mut self, is_packed: bool) {
        if self.changes < 2 {
            self.changes += u8::from(self.last.replace(is_packed) == Some(!is_packed));
        }
    }

    /// Whether to expect lists that are packed, or lists that are not.
    pub fn expects(self, packed: bool) -> bool {
        self.changes > 1 || self.last.unwrap_or(false) == packed
    }
}

/// How often an instruction has run, and which ways it has gone if it is a branch.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct History {
    runs: u16,
    taken: u16,
    /// How often it went another way than the time before.
    turns: u16,
    was_taken: bool,
}

impl History {
    pub fn note(&mut self, is_taken: bool) {
        if let Some(runs) = self.runs.checked_add(1) {
            let turns = self.turns + u16::from(is_taken != self.was_taken);
            *self = History {
                runs,
                taken: self.taken + u16::from(is_taken),
                turns,
                was_taken: is_taken,
            };
        }
    }

    pub fn runs(self) -> u16 {
        self.runs
    }

    pub fn is_mostly_taken(self) -> bool {
        self.taken > self.runs / 2
    }

    /// Whether it has run often, and has seldom gone this way.
    pub fn is_rarely(self, taken: bool) -> bool {
        let count = if taken { self.taken } else { self.runs - self.taken };
        self.runs >= 32 && count <= self.runs / 16
    }

    /// Whether it has turned so often that the processor may well mispredict it.
    pub fn is_erratic(self) -> bool {
        self.runs >= 16 && self.turns >= self.runs / 5
    }
}

/// How many iterations a counting loop has set out to make.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum Trips {
    #[default]
    Unknown,
    Always(u8),
    Various,
}

impl Trips {
    fn note(&mut self, [start, limit, step]: [Value; 3]) {
        let count = || {
            let distance = limit.as_int()?.checked_sub(start.as_int()?)?;
            let step =
                step.as_int().filter(|step| distance == 0 || step.signum() == distance.signum())?;
            u8::try_from(distance.checked_div(step)?).ok()?.checked_add(1)
        };
        let latest = count().map_or(Trips::Various, Trips::Always);
        *self = if [Trips::Unknown, latest].contains(self) { latest } else { Trips::Various };
    }
}

/// What a call has called.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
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
        value
            .as_builtin()
            .and_then(|builtin| builtin.operation)
            .map_or(Callee::Various, Callee::Operation)
    }

    fn join(self, other: Callee) -> Callee {
        if self == Callee::Unknown || self == other { other } else { Callee::Various }
    }
}

fn is_huge(value: Value) -> bool {
    match value.tag() {
        Tag::Big => value.as_wide_integer().is_none(),
        Tag::Decimal => fixed_point::scale_of(value).is_none(),
        _ => false,
    }
}

impl Feedback {
    /// Whether the JIT would make the same guesses from both.
    pub fn guides_like(&self, other: &Feedback) -> bool {
        *self == Feedback { history: self.history, was_vast: self.was_vast, ..*other }
    }

    /// Adds what an instruction is about to work on.
    pub fn note_operands(&mut self, inst: &Inst, read: impl Fn(Operand) -> Value) {
        self.has_run = true;
        let (mut position, subject) = (0, usize::from(matches!(inst, Inst::Call { .. })));
        inst.for_each_read(|operand| {
            if let Some(list) =
                read(operand).as_list().filter(|list| position == subject && !list.is_empty())
            {
                self.kinds |= TagSet::from(list.kind()).without(Tag::Packed.into());
                self.packing.note(list.kind() == Tag::Packed);
            }
            if position < self.operands.len() {
                self.note_operand(position, read(operand));
            }
            position += 1;
        });
        match *inst {
            Inst::Call { callee, .. } => self.callee = self.callee.join(Callee::of(read(callee))),
            Inst::CountFrom { count, .. } => {
                self.trips.note([count.counter.into(), count.limit().into(), count.step].map(read));
            }
            Inst::Arith { op: Arith::FloorMod | Arith::TruncMod, lhs, rhs, .. } => {
                let [dividend, divisor] =
                    [lhs, rhs].map(|it| read(it).as_machine_number().unwrap_or(0.0));
                self.was_far |= !(-divisor..2.0 * divisor).contains(&dividend);
            }
            Inst::Index { base, index, .. } => self.note_access(read(base), read(index), None),
            Inst::SetIndex { base, index, value, .. } => {
                self.note_access(read(base), read(index), Some(read(value).tag()));
            }
            _ => {}
        }
    }

    pub fn note_result(&mut self, result: Value) {
        self.result |= result.tag();
        self.was_huge |= is_huge(result);
        self.gave_large |=
            result.as_int().is_some_and(|number| number.unsigned_abs() >> TINY_INT_BITS != 0);
    }

    fn note_operand(&mut self, position: usize, value: Value) {
        self.operands[position] |= value.tag();
        if let Some(number) = value.as_machine_number() {
            self.was_negative[position] |= number < 0.0;
            self.was_large[position] |= number.abs() >= SMALL_INT_LIMIT as f64;
        }
        if let Some(number) = value.as_wide_integer().filter(|_| value.tag() == Tag::Big) {
            self.was_negative[position] |= number < 0;
            self.was_large[position] = true;
        }
        self.scales[position] =
            self.scales[position].max(fixed_point::scale_of(value).unwrap_or(0));
        self.was_huge |= is_huge(value);
        if let Some(text) = value.as_text() {
            self.was_large[position] |= text.len() != 1;
            self.was_wide |= text.is_wide();
        }
    }

    fn note_access(&mut self, base: Value, index: Value, stored: Option<Tag>) {
        let len = base.as_list().map(|list| list.len()).or(base.as_text().map(|text| text.len()));
        let (Some(len), Some(index)) = (len, index.as_machine_number()) else {
            return;
        };
        self.was_vast |= len >= VAST_LIST;
        self.was_outside |= index >= len as f64;
        let at = if index < 0.0 { index + len as f64 } else { index };
        if let (Some(old), Some(stored)) =
            (base.as_list().and_then(|list| list.get(at as usize)), stored)
            && old.tag() != stored
        {
            self.retagged |= old.tag();
            self.was_short |= len < LONG_LIST;
        }
    }
}
