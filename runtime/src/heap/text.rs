//! Strings: a length, and characters of one fixed width, so that indexing takes constant time.
//!
//! A string is *narrow*, a byte for each character, unless it has one past Latin-1; then each takes
//! four. A short string lives in its slot. A longer one is a stretch of a shared [`Buffer`], and
//! whoever holds the buffer's whole content may append in place, since no other string sees that
//! far. That makes `s = s + c` cheap without counting references, and likewise `s = c + s`.
//!
//! Each narrow string of one character exists once, in a table, so that indexing allocates nothing
//! and native code can compare such strings by address.

use std::borrow::Cow;
use std::cell::Cell;
use std::fmt::{self, Write};
use std::mem::offset_of;
use std::ptr::{self, NonNull};

use super::slot::{Header, Slot};
use super::{Boxed, Gc, Heap, LARGE_BLOCK, Object, free_outside};
use crate::{Fault, Result, Tag};

const INLINE_BYTES: usize = 40;
const WIDE: usize = size_of::<u32>();

/// A string, which never changes.
#[repr(C)]
pub struct Text {
    header: Header,
    /// The bytes in each character: 1, or [`WIDE`] if and only if some character needs it.
    width: u8,
    len: u32,
    units: Cell<*mut u8>,
    buffer: Option<Gc<Boxed<Buffer>>>,
    inline: Cell<[u8; INLINE_BYTES]>,
}

// SAFETY: `Text` is `repr(C)`, and `Text::blank` gives its header this tag.
unsafe impl Object for Text {
    const TAG: Tag = Tag::Text;
}

/// The characters of the strings that have grown from one another.
pub(super) struct Buffer {
    memory: *mut u8,
    capacity: usize,
    /// Where the content starts and ends.
    start: Cell<*mut u8>,
    end: Cell<*mut u8>,
}

#[derive(Clone, Copy, PartialEq)]
enum Growth {
    None,
    AtStart,
    AtEnd,
}

impl Buffer {
    pub fn capacity(&self) -> usize {
        self.capacity
    }
}

impl Drop for Buffer {
    fn drop(&mut self) {
        // SAFETY: the memory came from `grow_outside` with this size.
        unsafe { free_outside(self.memory, self.capacity) }
    }
}

impl Text {
    /// The most characters that a string can hold.
    pub const MAX_LEN: usize = u32::MAX as usize;
    /// Where native code finds the bytes in each character, a byte.
    pub const WIDTH_OFFSET: i32 = offset_of!(Text, width) as i32;
    /// Where native code finds the length, a `u32`.
    pub const LEN_OFFSET: i32 = offset_of!(Text, len) as i32;
    /// Where native code finds the pointer to the characters.
    pub const UNITS_OFFSET: i32 = offset_of!(Text, units) as i32;
    /// Where native code finds [`Text::head`].
    pub const HEAD_OFFSET: i32 = offset_of!(Text, inline) as i32;

    /// The first eight bytes of a short string, filled up with zeros, and 0 for a long one. Equal
    /// strings have equal heads.
    pub fn head(&self) -> u64 {
        u64::from_ne_bytes(self.inline.get().as_chunks().0[0])
    }

    #[inline]
    fn blank(len: usize, width: usize, buffer: Option<Gc<Boxed<Buffer>>>) -> Text {
        Text {
            header: Header::new(Tag::Text),
            width: width as u8,
            len: len as u32,
            units: Cell::new(buffer.map_or(ptr::null_mut(), |buffer| buffer.start.get())),
            buffer,
            inline: Cell::new([0; INLINE_BYTES]),
        }
    }

    /// The number of characters.
    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    /// Whether there are no characters.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Whether some character is past Latin-1.
    #[inline]
    pub fn is_wide(&self) -> bool {
        self.width() == WIDE
    }

    /// The character at an index.
    #[inline]
    pub fn get(&self, index: usize) -> Option<char> {
        if !self.is_wide() {
            return self.bytes().get(index).map(|&byte| char::from(byte));
        }
        char::from_u32(u32::from_ne_bytes(*self.bytes().as_chunks().0.get(index)?))
    }

    /// The characters, in order.
    pub fn chars(&self) -> impl Iterator<Item = char> {
        (0..).map_while(|index| self.get(index))
    }

    /// The string as UTF-8, where that takes no copy.
    #[inline]
    pub fn as_ascii(&self) -> Option<&str> {
        let ascii = self.as_latin1().filter(|bytes| bytes.is_ascii())?;
        // SAFETY: ASCII is UTF-8.
        Some(unsafe { std::str::from_utf8_unchecked(ascii) })
    }

    /// The characters of a narrow string.
    #[inline]
    pub(crate) fn as_latin1(&self) -> Option<&[u8]> {
        (!self.is_wide()).then(|| self.bytes())
    }

    /// The string as UTF-8.
    pub fn to_str(&self) -> Cow<'_, str> {
        self.as_ascii().map_or_else(|| self.chars().collect(), Cow::Borrowed)
    }

    #[inline]
    fn width(&self) -> usize {
        usize::from(self.width)
    }

    #[inline]
    pub(crate) fn bytes(&self) -> &[u8] {
        // SAFETY: a string's characters are written before it is handed out, and never again.
        unsafe { std::slice::from_raw_parts(self.units.get(), self.len() * self.width()) }
    }

    #[inline]
    fn end(&self) -> *mut u8 {
        self.units.get().wrapping_add(self.len() * self.width())
    }

    pub(super) fn buffer(&self) -> Option<Gc<Boxed<Buffer>>> {
        self.buffer
    }

    /// # Safety
    /// The index must be below the length, the character must fit the width, and no string that
    /// has been handed out may see that place.
    #[inline]
    unsafe fn write_char(&self, index: usize, character: char) {
        let units = self.units.get();
        // SAFETY: the caller vouches for the place, and the characters start aligned.
        unsafe {
            if self.is_wide() {
                units.cast::<u32>().add(index).write(character.into());
            } else {
                units.add(index).write(character as u8);
            }
        }
    }

    /// # Safety
    /// As for [`Text::write_char`], for each character of `source` from `start` on.
    #[inline(always)]
    unsafe fn write_text(&self, start: usize, source: &Text) {
        // SAFETY: the caller vouches for the places, so they do not overlap the source.
        unsafe {
            if source.len() == 1 && !source.is_wide() {
                self.write_char(start, source.units.get().read().into());
            } else if source.width == self.width {
                let (bytes, target) = (source.bytes(), self.units.get().add(start * self.width()));
                ptr::copy_nonoverlapping(bytes.as_ptr(), target, bytes.len());
            } else {
                source.chars().zip(start..).for_each(|(each, at)| self.write_char(at, each));
            }
        }
    }
}

impl PartialEq for Text {
    #[inline]
    fn eq(&self, other: &Text) -> bool {
        // A short string is filled up with zeros, and a comparison of a fixed size needs no call.
        (self.width, self.len) == (other.width, other.len)
            && self.inline.get() == other.inline.get()
            && (self.buffer.is_none() || self.bytes() == other.bytes())
    }
}

impl PartialOrd for Text {
    /// Orders by code point.
    fn partial_cmp(&self, other: &Text) -> Option<std::cmp::Ordering> {
        if self.is_wide() || other.is_wide() {
            return Some(self.chars().cmp(other.chars()));
        }
        Some(self.bytes().cmp(other.bytes()))
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self.as_ascii() {
            Some(ascii) => f.write_str(ascii),
            None => self.chars().try_for_each(|character| f.write_char(character)),
        }
    }
}

pub(super) fn character_table() -> Box<[Slot]> {
    let table: Box<[Slot]> = (0..=u8::MAX).map(|_| Slot::EMPTY).collect();
    for (slot, code) in table.iter().zip(0..=u8::MAX) {
        let slot = NonNull::from(slot);
        // SAFETY: the slot is free and never moves, and has room for one narrow character.
        unsafe {
            slot.cast::<Text>().write(Text::blank(1, 1, None));
            let text = Gc::<Text>::from_slot(slot);
            text.units.set(text.inline.as_ptr().cast());
            text.write_char(0, char::from(code));
        }
    }
    table
}

impl Heap {
    /// The address of the string of the character 0, which those up to 255 follow.
    pub fn character_table(&self) -> usize {
        self.characters.as_ptr().expose_provenance()
    }

    /// The string of one character.
    #[inline]
    pub fn character(&mut self, character: char) -> Gc<Text> {
        // SAFETY: each slot of the table holds a string; a new one has room for its character.
        unsafe {
            if let Some(slot) = self.characters.get(character as usize) {
                return Gc::from_slot(slot.into());
            }
            let text = self.inline_text(1, WIDE);
            text.write_char(0, character);
            text
        }
    }

    /// A string with this content.
    pub fn text(&mut self, content: &str) -> Result<Gc<Text>> {
        if content.is_ascii() {
            return self.latin1_text(content.as_bytes());
        }
        let (len, widest) = content
            .chars()
            .fold((0, '\0'), |(len, widest), character| (len + 1, widest.max(character)));
        if len == 1 {
            return Ok(self.character(widest));
        }
        let text = self.blank_text(len, if widest > '\u{ff}' { WIDE } else { 1 }, Growth::None)?;
        for (index, character) in content.chars().enumerate() {
            // SAFETY: the string is new, with the length and width of the content.
            unsafe { text.write_char(index, character) };
        }
        Ok(text)
    }

    /// A string with a character for each byte.
    #[inline]
    pub(crate) fn latin1_text(&mut self, content: &[u8]) -> Result<Gc<Text>> {
        if let &[only] = content {
            return Ok(self.character(only.into()));
        }
        let text = self.blank_text(content.len(), 1, Growth::None)?;
        // SAFETY: the string is new, with a byte for each of the content's.
        unsafe { text.units.get().copy_from_nonoverlapping(content.as_ptr(), content.len()) };
        Ok(text)
    }

    /// One string after another.
    #[inline(always)]
    pub fn concat(&mut self, left: Gc<Text>, right: Gc<Text>) -> Result<Gc<Text>> {
        let (len, end) = (left.len() + right.len(), left.end());
        let has_room = |buffer: &Gc<Boxed<Buffer>>| {
            buffer.end.get() == end
                && right.len() * left.width() <= buffer.memory.addr() + buffer.capacity - end.addr()
        };
        let can_append = right.width <= left.width && len <= Text::MAX_LEN;
        let Some(buffer) = left.buffer.filter(|buffer| can_append && has_room(buffer)) else {
            return self.concat_elsewhere(left, right);
        };
        let text = self.allocate(Text::blank(len, left.width(), Some(buffer)));
        text.units.set(left.units.get());
        buffer.end.set(end.wrapping_add(right.len() * left.width()));
        // SAFETY: the string is long and wide enough, and no other sees past the left part.
        unsafe { text.write_text(left.len(), &right) };
        Ok(text)
    }

    /// As [`Heap::concat`], when the left string cannot grow in place.
    #[inline(never)]
    fn concat_elsewhere(&mut self, left: Gc<Text>, right: Gc<Text>) -> Result<Gc<Text>> {
        if left.is_empty() || right.is_empty() {
            return Ok(if left.is_empty() { right } else { left });
        }
        let (len, width) = (left.len() + right.len(), left.width().max(right.width()));
        if width == 1 && len <= size_of::<u128>() {
            // A word that is built up in registers is ready at once for the next to read.
            let head = |text: Gc<Text>| u128::from_le_bytes(text.inline.get().as_chunks().0[0]);
            let mut joined = [0; INLINE_BYTES];
            joined.as_chunks_mut().0[0] =
                (head(left) | head(right) << (8 * left.len())).to_le_bytes();
            let text = self.inline_text(len, 1);
            text.inline.set(joined);
            return Ok(text);
        }
        if width == 1 && len <= INLINE_BYTES {
            // Copies of a fixed size need no call, and the zeros after the right part come along.
            let (text, mut joined) = (self.inline_text(len, 1), [0; 2 * INLINE_BYTES]);
            joined[..INLINE_BYTES].copy_from_slice(&left.inline.get());
            joined[left.len()..][..INLINE_BYTES].copy_from_slice(&right.inline.get());
            text.inline.set(joined.as_chunks().0[0]);
            return Ok(text);
        }
        let at_end = left.buffer.filter(|buffer| buffer.end.get() == left.end());
        let at_start = right.buffer.filter(|buffer| buffer.start.get() == right.units.get());
        let keeps_width = right.width() == width && len <= Text::MAX_LEN;
        // SAFETY: each part goes to room that is large and wide enough, and that no other string sees.
        unsafe {
            if let Some(buffer) = at_start.filter(|_| keeps_width)
                && left.len() * width <= right.units.get().addr() - buffer.memory.addr()
            {
                buffer.start.set(right.units.get().sub(left.len() * width));
                let text = self.allocate(Text::blank(len, width, Some(buffer)));
                text.write_text(0, &left);
                return Ok(text);
            }
            let growth = match (at_end, at_start) {
                (Some(_), _) => Growth::AtEnd,
                (_, Some(_)) => Growth::AtStart,
                _ => Growth::None,
            };
            let text = self.blank_text(len, width, growth)?;
            text.write_text(0, &left);
            text.write_text(left.len(), &right);
            Ok(text)
        }
    }

    /// A string `times` times over.
    pub fn repeat_text(&mut self, part: Gc<Text>, times: usize) -> Result<Gc<Text>> {
        let len = part.len().saturating_mul(times);
        if len == 0 || times == 1 {
            return if len == 0 { self.text("") } else { Ok(part) };
        }
        let text = self.blank_text(len, part.width(), Growth::None)?;
        let (units, total) = (text.units.get(), len * part.width());
        let mut filled = part.bytes().len();
        // SAFETY: the string is new, and each copy goes from its filled part to the rest.
        unsafe {
            text.write_text(0, &part);
            while filled < total {
                let copied = filled.min(total - filled);
                ptr::copy_nonoverlapping(units, units.add(filled), copied);
                filled += copied;
            }
        }
        Ok(text)
    }

    #[inline]
    fn inline_text(&mut self, len: usize, width: usize) -> Gc<Text> {
        let text = self.allocate(Text::blank(len, width, None));
        text.units.set(text.inline.as_ptr().cast());
        text
    }

    /// A string whose characters are yet to be written, with room to spare where it grows.
    #[inline(always)]
    fn blank_text(&mut self, len: usize, width: usize, growth: Growth) -> Result<Gc<Text>> {
        let bytes = len.saturating_mul(width);
        if bytes <= INLINE_BYTES {
            return Ok(self.inline_text(len, width));
        }
        self.check_room(bytes)?;
        if len > Text::MAX_LEN {
            return Err(Fault::limit(format!(
                "a string holds at most {} characters",
                Text::MAX_LEN
            )));
        }
        let can_double = growth != Growth::None && self.check_room(bytes * 2).is_ok();
        let capacity = if can_double { bytes * 2 } else { bytes };
        if bytes >= LARGE_BLOCK {
            // Operations that hand a string to the system or to a parser copy it, unchecked.
            self.check_working_space(capacity + 2 * bytes)?;
        }
        // SAFETY: there is no old memory.
        let memory = unsafe { self.grow_outside(None, capacity) }?;
        let start =
            memory.wrapping_add(if growth == Growth::AtStart { capacity - bytes } else { 0 });
        let (start, end) = (Cell::new(start), Cell::new(start.wrapping_add(bytes)));
        let buffer = self.boxed(Buffer { memory, capacity, start, end }, Some(0));
        Ok(self.allocate(Text::blank(len, width, Some(buffer))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_strings_that_extend_one_prefix_stay_apart() {
        let mut heap = Heap::new(1 << 20, false);
        let (a, b, euro) = (heap.character('a'), heap.character('b'), heap.character('€'));
        let mut prefix = a;
        for _ in 0..99 {
            prefix = heap.concat(prefix, a).unwrap();
        }
        let longer = [a, b, euro].map(|last| heap.concat(prefix, last).unwrap());
        let expected = ["a", "b", "€"].map(|last| "a".repeat(100) + last);
        assert_eq!(longer.map(|text| text.to_string()), expected);
        assert_eq!(prefix.to_string(), "a".repeat(100));
    }

    #[test]
    fn a_string_grows_at_both_ends_and_leaves_its_earlier_forms_as_they_were() {
        let mut heap = Heap::new(1 << 22, false);
        let mut forms = vec![(heap.text("").unwrap(), String::new())];
        for step in 0..600_usize {
            let letter = if step == 400 { '€' } else { char::from(b'a' + (step % 26) as u8) };
            let (part, (text, content)) =
                (heap.character(letter), &forms[step - usize::from(step % 7 == 6)]);
            forms.push(match step / 50 % 3 {
                0 => (heap.concat(*text, part).unwrap(), format!("{content}{letter}")),
                _ => (heap.concat(part, *text).unwrap(), format!("{letter}{content}")),
            });
        }
        assert!(forms.iter().all(|(text, content)| text.to_string() == *content));
    }
}
