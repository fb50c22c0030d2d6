//! How much memory this process can have. Reserving address space has no limit here.

use windows_sys::Win32::System::SystemInformation::{GlobalMemoryStatusEx, MEMORYSTATUSEX};

pub use crate::untuned::{prefer_huge_pages, use_one_c_arena};

pub fn address_space_limit() -> Option<usize> {
    None
}

pub fn address_space_left() -> Option<usize> {
    None
}

pub fn physical() -> Option<usize> {
    let mut status =
        MEMORYSTATUSEX { dwLength: size_of::<MEMORYSTATUSEX>() as u32, ..Default::default() };
    // SAFETY: the pointer is to a structure that states its size.
    (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status.ullTotalPhys as usize)
}
