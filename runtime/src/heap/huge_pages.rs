//! Huge pages, which spare a long list or a large dictionary most of its page faults and misses of
//! the TLB. For everything else they would only take memory.

use std::alloc::Layout;
use std::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator, Global};
use dvr_platform::memory::prefer_huge_pages;

/// The global allocator, asking for huge pages in each block.
#[derive(Clone, Copy, Default)]
pub struct HugePages;

// SAFETY: every block comes from the global allocator, and goes back to it.
unsafe impl Allocator for HugePages {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        Global
            .allocate(layout)
            .inspect(|block| prefer_huge_pages(block.as_ptr().cast(), block.len()))
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller vouches that `allocate` gave this block for this layout.
        unsafe { Global.deallocate(block, layout) }
    }
}
