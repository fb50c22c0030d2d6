//! Long lists of integers from 0 to 255, which take one byte for each.
//!
//! A sieve or a table of flags is bound by memory, and this makes it eight times smaller. Storing
//! anything else unpacks the list for good.

use super::{List, PAYLOAD_SIZE};
use crate::heap::{Heap, free_outside};
use crate::{Result, Tag, Value};

/// The byte that a packed list keeps for a value, if it can keep the value.
#[inline]
pub fn as_byte(value: Value) -> Option<u8> {
    value.as_int()?.try_into().ok()
}

impl List {
    /// Packs a list of bytes whose payloads are outside its slot.
    pub(super) fn pack(&self, heap: &mut Heap) -> Result<()> {
        // SAFETY: the new memory has a byte for each element, and the old came from `grow_outside`.
        unsafe {
            let bytes = heap.grow_outside(None, self.capacity())?;
            self.iter().enumerate().for_each(|(index, it)| bytes.add(index).write(it.bits() as u8));
            free_outside(
                self.payloads.replace(bytes.cast()).cast(),
                self.capacity() * PAYLOAD_SIZE,
            );
        }
        self.kind.set(Tag::Packed);
        Ok(())
    }

    /// Gives each element a whole payload, unless it has one.
    pub(super) fn unpack(&self, heap: &mut Heap) -> Result<()> {
        if !self.is_packed() {
            return Ok(());
        }
        // SAFETY: the bytes came from `grow_outside`. They are widened in place from the last, so
        // each is read before a payload covers it.
        unsafe {
            let old = Some((self.bytes(), self.capacity()));
            let bytes = heap.grow_outside(old, self.capacity() * PAYLOAD_SIZE)?;
            for index in (0..self.len()).rev() {
                bytes.cast::<u64>().add(index).write(bytes.add(index).read().into());
            }
            self.payloads.set(bytes.cast());
        }
        self.kind.set(Tag::Int);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_list_of_bytes_is_packed_until_it_gets_anything_else() {
        const LEN: usize = 300_000;
        let mut heap = Heap::new(1 << 26, false);
        let (pair, repeated, pushed) =
            (heap.list(&[0, 255].map(Value::int)).unwrap(), heap.empty_list(), heap.empty_list());
        repeated.extend(&mut heap, pair, LEN / 2).unwrap();
        repeated.iter().for_each(|element| pushed.push(&mut heap, element).unwrap());
        for (list, other, kind) in
            [(repeated, Value::int(256), Tag::Int), (pushed, Value::float(0.5), Tag::Mixed)]
        {
            assert_eq!(list.remove(0), Some(Value::int(0)));
            list.set(&mut heap, 1, Value::int(7)).unwrap();
            assert_eq!(list.kind(), Tag::Packed);
            list.set(&mut heap, 3, other).unwrap();
            assert_eq!(list.kind(), kind);
            assert_eq!(
                list.iter().take(4).collect::<Vec<_>>(),
                [Value::int(255), Value::int(7), Value::int(255), other]
            );
            assert_eq!((list.len(), list.get(LEN - 2)), (LEN - 1, Some(Value::int(255))));
        }
    }
}
