//! Long lists of floats with integers among them, such as a grid with edges of `0`.
//!
//! Each payload is then a float, and the tag [`Tag::Floated`] says that one stands for an integer.
//! Such an integer still prints as one, but arithmetic with a float need not look at its tag.
//! Storing anything else makes the list an ordinary mixed one.

use super::List;
use crate::bulk;
use crate::heap::Heap;
use crate::{Result, Tag, Value};

/// The payload that stands for a value, if that is an integer which can be floated.
#[inline]
pub fn as_floated(value: Value) -> Option<u64> {
    let number =
        value.as_int().filter(|number| number.unsigned_abs() >> List::FLOATED_BITS == 0)?;
    Some((number as f64).to_bits())
}

impl List {
    /// A floated integer's magnitude has at most so many bits, so sums of a few are exact as floats.
    pub const FLOATED_BITS: u32 = 40;

    /// Gives each element a tag of its own, in a layout that can hold a value. Gives the tag and the
    /// payload to store for that value.
    pub(super) fn admit(&self, heap: &mut Heap, value: Value) -> Result<(Tag, u64)> {
        let is_number = value.tag() == Tag::Float || as_floated(value).is_some();
        self.mix_for(heap, value.tag(), is_number)?;
        Ok(match as_floated(value).filter(|_| self.kind() == Tag::Floated) {
            Some(payload) => (Tag::Floated, payload),
            None => (value.tag(), value.bits()),
        })
    }

    /// Picks the layout for the arrival of a tag. `is_number` says that a floated list can hold it.
    pub(super) fn mix_for(&self, heap: &mut Heap, arrival: Tag, is_number: bool) -> Result<()> {
        let kind = self.kind();
        let floats = is_number
            && self.capacity() > List::MAX_INLINE_LEN
            && (kind == Tag::Float || (kind == Tag::Int && self.has_small_integers()));
        self.mix(heap, arrival)?;
        if floats {
            if kind == Tag::Int {
                self.convert(Tag::Int, Tag::Floated, |bits| (bits as i64 as f64).to_bits());
            }
            self.kind.set(Tag::Floated);
            // A list that began as floats stays as it is, or one integer could mix it again and again.
            self.goal.set(if kind == Tag::Int { Tag::Float } else { Tag::Unset });
        } else if kind == Tag::Floated && !is_number {
            self.unfloat();
        }
        Ok(())
    }

    /// Makes a floated list an ordinary mixed one.
    pub(super) fn unfloat(&self) {
        self.convert(Tag::Floated, Tag::Int, |bits| f64::from_bits(bits) as i64 as u64);
        self.kind.set(Tag::Mixed);
    }

    /// Whether all of a list of integers can be floated.
    fn has_small_integers(&self) -> bool {
        // SAFETY: a list of integers has a payload for each element.
        let payloads = unsafe { std::slice::from_raw_parts(self.payloads.get(), self.len()) };
        let (least, greatest) = bulk::extremes(payloads);
        (least.min(0).unsigned_abs() | greatest.max(0).unsigned_abs()) >> List::FLOATED_BITS == 0
    }

    fn convert(&self, from: Tag, to: Tag, payload: impl Fn(u64) -> u64) {
        debug_assert!(self.is_mixed());
        // SAFETY: a mixed list has a tag and a payload for each element.
        let (tags, payloads) = unsafe {
            use std::slice::from_raw_parts_mut as row;
            (row(self.tags.get(), self.len()), row(self.payloads.get(), self.len()))
        };
        for (tag, bits) in tags.iter_mut().zip(payloads).filter(|(tag, _)| **tag == from) {
            (*tag, *bits) = (to, payload(*bits));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn integers_among_floats_stay_integers_in_each_layout() {
        let mut heap = Heap::new(1 << 20, false);
        let limit = 1 << List::FLOATED_BITS;
        for (start, last, kind) in [
            (Value::int(-3), Value::int(limit - 1), Tag::Floated),
            (Value::int(-3), Value::int(-limit), Tag::Mixed),
            (Value::float(-0.0), Value::NONE, Tag::Mixed),
            (Value::int(limit), Value::int(1), Tag::Mixed),
        ] {
            let mut expected = vec![start; 30];
            let list = heap.list(&expected).unwrap();
            for (index, value) in [(1, Value::float(2.0)), (2, Value::int(0)), (2, last)] {
                list.set(&mut heap, index, value).unwrap();
                list.push(&mut heap, value).unwrap();
                expected[index] = value;
                expected.push(value);
                assert_eq!(list.iter().collect::<Vec<_>>(), expected);
            }
            assert_eq!(list.kind(), kind);
        }
    }
}
