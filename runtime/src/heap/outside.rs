//! The memory that lists and strings own outside their slots.
//!
//! Allocators round large blocks to multiples of a power of two. The rows of a matrix then start in
//! the same few sets of the cache, and a walk down a column evicts itself. So each large block
//! starts after some padding, which differs from block to block and is noted just before it.

use std::alloc::{self, Layout};

use super::{Heap, LARGE_BLOCK};
use crate::{FaultKind, Result};

const CACHE_LINE: usize = 64;
/// The least size of a block with padding.
const PADDED_FROM: usize = 8 * CACHE_LINE;
/// The padding spreads blocks over a page at most.
const MOST_PADDING: usize = 4096;

impl Heap {
    /// Allocates `bytes`, or moves `old` memory to so many, within the limit.
    ///
    /// # Safety
    /// `old` must be smaller memory from this function, with its size.
    pub(super) unsafe fn grow_outside(
        &mut self,
        old: Option<(*mut u8, usize)>,
        bytes: usize,
    ) -> Result<*mut u8> {
        let added = bytes - old.map_or(0, |(_, size)| size);
        self.check_room(added)?;
        if bytes >= LARGE_BLOCK {
            self.check_spare(added)?;
        }
        // SAFETY: the caller vouches for `old`, and each block has room for its padding and content.
        let memory = unsafe {
            match old {
                Some((memory, size)) if size >= PADDED_FROM => {
                    let padding = padding_of(memory, size);
                    let block = alloc::realloc(
                        memory.sub(padding),
                        layout(padding + size),
                        padding + bytes,
                    );
                    after_padding(block, padding)?
                }
                _ => {
                    let padding = self.next_padding(bytes);
                    let memory = after_padding(alloc::alloc(layout(padding + bytes)), padding)?;
                    if let Some((old, size)) = old {
                        memory.copy_from_nonoverlapping(old, size);
                        free_outside(old, size);
                    }
                    memory
                }
            }
        };
        self.bytes += added;
        dvr_platform::memory::prefer_huge_pages(memory, bytes);
        Ok(memory)
    }

    fn next_padding(&mut self, bytes: usize) -> usize {
        if bytes < PADDED_FROM {
            return 0;
        }
        // Steps by the golden ratio spread evenly, whatever else is allocated in between.
        self.spread = self.spread.wrapping_add(0x9e37_79b9);
        let choices = (bytes / 4).min(MOST_PADDING) / CACHE_LINE;
        CACHE_LINE * (1 + ((self.spread as usize * choices) >> u32::BITS))
    }
}

/// Frees memory from [`Heap::grow_outside`].
///
/// # Safety
/// It must have that size, and must not be used again.
pub(super) unsafe fn free_outside(memory: *mut u8, bytes: usize) {
    // SAFETY: this is the block, and the layout that it was allocated with.
    unsafe {
        let padding = padding_of(memory, bytes);
        alloc::dealloc(memory.sub(padding), layout(padding + bytes));
    }
}

/// # Safety
/// The block must be null, or longer than the padding.
unsafe fn after_padding(block: *mut u8, padding: usize) -> Result<*mut u8> {
    if block.is_null() {
        return Err(FaultKind::MemoryRefused.into());
    }
    // SAFETY: the padding is within the block, and is whole cache lines.
    unsafe {
        let memory = block.add(padding);
        if padding > 0 {
            memory.cast::<usize>().sub(1).write(padding);
        }
        Ok(memory)
    }
}

/// # Safety
/// The memory must be from [`Heap::grow_outside`], with this size.
unsafe fn padding_of(memory: *mut u8, bytes: usize) -> usize {
    // SAFETY: memory of such a size has its padding noted just before it.
    if bytes < PADDED_FROM { 0 } else { unsafe { memory.cast::<usize>().sub(1).read() } }
}

fn layout(bytes: usize) -> Layout {
    Layout::from_size_align(bytes.max(1), align_of::<u64>()).expect("sizes are below 2^36")
}
