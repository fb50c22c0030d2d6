//! Huge pages, which spare a long list or a large dictionary most of its page faults and misses of
//! the TLB. For everything else they would only take memory.

use std::alloc::Layout;
use std::ptr::NonNull;

use allocator_api2::alloc::{AllocError, Allocator, Global};

/// Asks for huge pages wherever they lie wholly within a block.
#[cfg(target_os = "linux")]
pub fn prefer(memory: *mut u8, bytes: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    let skipped = memory.align_offset(HUGE_PAGE);
    let len = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the advice changes no content, and a refusal does no harm.
        unsafe { libc::madvise(memory.wrapping_add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

/// Other systems choose their pages by themselves.
#[cfg(not(target_os = "linux"))]
pub fn prefer(_: *mut u8, _: usize) {}

/// The global allocator, with [`prefer`] for each block.
#[derive(Clone, Copy, Default)]
pub struct HugePages;

// SAFETY: every block comes from the global allocator, and goes back to it.
unsafe impl Allocator for HugePages {
    fn allocate(&self, layout: Layout) -> Result<NonNull<[u8]>, AllocError> {
        Global.allocate(layout).inspect(|block| prefer(block.as_ptr().cast(), block.len()))
    }

    unsafe fn deallocate(&self, block: NonNull<u8>, layout: Layout) {
        // SAFETY: the caller vouches that `allocate` gave this block for this layout.
        unsafe { Global.deallocate(block, layout) }
    }
}
