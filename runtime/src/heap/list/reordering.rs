//! Changing the order of a list's elements, which never changes its layout.

use std::slice::from_raw_parts_mut as row;

use super::List;
use crate::{Result, Tag};

impl List {
    /// Exchanges two elements.
    ///
    /// # Panics
    /// If an index is not below the length.
    #[inline]
    pub fn swap(&self, first: usize, second: usize) {
        self.reorder(|words| words.swap(first, second), |bytes| bytes.swap(first, second));
    }

    /// Turns the list around.
    pub fn reverse(&self) {
        self.reorder(<[u64]>::reverse, <[u8]>::reverse);
    }

    /// Moves the last element to an index, and those from there on up.
    pub fn move_last_to(&self, index: usize) {
        self.reorder(
            |words| words[index..].rotate_right(1),
            |bytes| bytes[index..].rotate_right(1),
        );
    }

    /// Puts at each index the element from the index that `order` has there.
    ///
    /// # Panics
    /// If `order` has another length, or an index that is not below it.
    pub fn permute(&self, order: &[u32]) -> Result<()> {
        fn gather<T: Copy>(row: &mut [T], order: &[u32], mut gathered: Vec<T>) {
            gathered.extend(order.iter().map(|&from| row[from as usize]));
            row.copy_from_slice(&gathered);
        }
        let (mut words, mut bytes) = (Vec::new(), Vec::new());
        words.try_reserve_exact(self.len())?;
        bytes.try_reserve_exact(self.len())?;
        self.reorder(|row| gather(row, order, words), |row| gather(row, order, bytes));
        Ok(())
    }

    /// Lets `work` read or change the payloads, if the list's kind is this one, a number's.
    #[inline]
    pub fn with_numbers<T>(&self, kind: Tag, work: impl FnOnce(&mut [u64]) -> T) -> Option<T> {
        let is_raw = self.kind() == kind && matches!(kind, Tag::Int | Tag::Float);
        // SAFETY: such a list has a payload for each element, and any bits are a number. `work`
        // is given no other way to the list.
        is_raw.then(|| work(unsafe { row(self.payloads.get(), self.len()) }))
    }

    /// Applies one change of order to each of the list's rows.
    #[inline]
    fn reorder(&self, of_words: impl FnOnce(&mut [u64]), of_bytes: impl FnOnce(&mut [u8])) {
        // SAFETY: each row has an item for each element, and both callbacks move items alike, so
        // that each payload keeps its tag.
        unsafe {
            if self.is_packed() {
                return of_bytes(row(self.bytes(), self.len()));
            }
            of_words(row(self.payloads.get(), self.len()));
            if self.is_mixed() {
                of_bytes(row(self.tags.get().cast(), self.len()));
            }
        }
    }
}
