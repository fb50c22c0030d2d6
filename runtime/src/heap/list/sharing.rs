//! A list whose elements several threads store at once, each thread its own.
//!
//! Those threads must leave the header alone. So the list gets its layout before they start, and its
//! strays are counted after they have ended.

use std::ops::Range;

use super::List;
use crate::bulk;
use crate::heap::Heap;
use crate::{Result, Tag, TagSet};

/// Where a list keeps its elements, for as long as its layout and its length stay the same.
#[derive(Clone, Copy)]
pub struct Storage {
    payloads: *mut u8,
    payload_size: usize,
    /// Only a mixed list has them.
    tags: Option<*mut u8>,
    len: usize,
}

impl Storage {
    /// The memory of the elements at those of these indexes that the list has.
    pub fn bytes(self, indexes: Range<i64>) -> impl Iterator<Item = *mut [u8]> {
        let [start, end] =
            [indexes.start, indexes.end].map(|index| (index.max(0) as usize).min(self.len));
        let part = move |(row, size): (*mut u8, usize)| {
            let len = end.saturating_sub(start) * size;
            std::ptr::slice_from_raw_parts_mut(row.wrapping_add(start * size), len)
        };
        [(self.payloads, self.payload_size)].into_iter().chain(self.tags.zip(Some(1))).map(part)
    }
}

impl List {
    /// Where its elements are.
    pub fn storage(&self) -> Storage {
        Storage {
            payloads: self.bytes(),
            payload_size: self.payload_size(),
            tags: self.is_mixed().then(|| self.tags.get().cast()),
            len: self.len(),
        }
    }

    /// Gives the list the layout that it would get by storing values with these tags.
    pub fn prepare_for(&self, heap: &mut Heap, tags: TagSet) -> Result<()> {
        let own = if self.is_packed() { Tag::Int } else { self.kind() };
        let arrival = tags.without(own.into()).iter().last().filter(|_| !self.is_empty());
        let Some(arrival) = arrival else { return Ok(()) };
        self.unpack();
        self.mix_for(heap, arrival, tags.is_within(TagSet::MACHINE_NUMBER))
    }

    /// Counts the strays anew, after tags have been stored that were not counted. If all elements
    /// still have the kind that the list had before it was prepared, it gives its tags back.
    pub fn settle_layout(&self, former: Tag) {
        if !self.is_mixed() {
            return;
        }
        // SAFETY: a mixed list has a tag for each element.
        let tags = || unsafe { std::slice::from_raw_parts(self.tags.get(), self.len()) };
        let is_floated = former == Tag::Int && self.kind() == Tag::Floated;
        let unchanged = if is_floated { Tag::Floated } else { former };
        let was_mixed = matches!(former, Tag::Mixed | Tag::Floated);
        if !was_mixed && tags().iter().all(|&tag| tag == unchanged) {
            if is_floated {
                self.unfloat();
            }
            self.goal.set(former);
        }
        self.strays.set(bulk::count_others(tags(), self.goal.get()));
        self.count_strays(None, None);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Value;

    fn prepared(heap: &mut Heap) -> crate::Gc<List> {
        let list = heap.list(&[Value::int(7); 30]).unwrap();
        list.prepare_for(heap, Tag::Float.into()).unwrap();
        assert_eq!((list.kind(), list.get(29)), (Tag::Floated, Some(Value::int(7))));
        list
    }

    #[test]
    fn a_prepared_list_has_one_kind_again_once_all_its_elements_are_replaced() {
        let mut heap = Heap::new(1 << 20, false);
        let list = prepared(&mut heap);
        let tags = list.storage().bytes(-5..99).last().unwrap();
        assert_eq!(tags.len(), 30);
        // SAFETY: these are the list's tags, and each payload is a float already.
        unsafe { (*tags).fill(Tag::Float as u8) };
        list.settle_layout(Tag::Int);
        assert_eq!((list.kind(), list.get(29)), (Tag::Float, Some(Value::float(7.0))));
    }

    #[test]
    fn a_prepared_list_gets_its_old_layout_back_if_none_is() {
        let mut heap = Heap::new(1 << 20, false);
        let list = prepared(&mut heap);
        list.settle_layout(Tag::Int);
        assert_eq!((list.kind(), list.get(29)), (Tag::Int, Some(Value::int(7))));
    }
}
