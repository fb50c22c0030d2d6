//! Long lists of integers from 0 to 255, which take one byte for each.
//!
//! A sieve or a table of flags is bound by memory, and this makes it eight times smaller. Storing
//! anything else unpacks the list for good. The room for that is there all along, untouched.

use super::List;
use crate::{Tag, Value};

/// The byte that a packed list keeps for a value, if it can keep the value.
#[inline]
pub fn as_byte(value: Value) -> Option<u8> {
    value.as_int()?.try_into().ok()
}

impl List {
    /// Packs a list whose elements are all bytes.
    pub(super) fn pack(&self) {
        for index in 0..self.len() {
            // SAFETY: the index is below the length, and each byte covers payloads that are done.
            unsafe { self.bytes().add(index).write(self.payloads.get().add(index).read() as u8) };
        }
        self.kind.set(Tag::Packed);
    }

    /// Gives each element a whole payload, unless it has one.
    pub(super) fn unpack(&self) {
        if !self.is_packed() {
            return;
        }
        for index in (0..self.len()).rev() {
            // SAFETY: the index is below the length, and each payload covers bytes that are done.
            unsafe { self.payloads.get().add(index).write(self.bytes().add(index).read().into()) };
        }
        self.kind.set(Tag::Int);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Heap;

    #[test]
    fn a_long_list_of_bytes_is_packed_until_it_gets_anything_else() {
        const LEN: usize = 300_000;
        let mut heap = Heap::new(1 << 26, false);
        let (pair, repeated, pushed) =
            (heap.list(&[0, 255].map(Value::int)).unwrap(), heap.empty_list(), heap.empty_list());
        repeated.extend(&mut heap, pair, LEN / 2).unwrap();
        repeated.iter().for_each(|element| pushed.push(&mut heap, element).unwrap());
        for (list, other, kind) in
            [(repeated, Value::int(256), Tag::Int), (pushed, Value::float(0.5), Tag::Floated)]
        {
            assert_eq!(list.remove(1), Some(Value::int(255)));
            list.set(&mut heap, 1, Value::int(7)).unwrap();
            assert_eq!(list.kind(), Tag::Packed);
            list.set(&mut heap, 3, other).unwrap();
            assert_eq!(list.kind(), kind);
            assert_eq!(
                list.iter().take(4).collect::<Vec<_>>(),
                [Value::int(0), Value::int(7), Value::int(255), other]
            );
            assert_eq!((list.len(), list.get(LEN - 2)), (LEN - 1, Some(Value::int(255))));
        }
    }
}
