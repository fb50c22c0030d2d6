//! Windows.

pub mod files;
pub mod math;
pub mod memory;
pub mod probe;
pub mod process;
pub mod signals;
pub mod terminal;

use std::io;
use std::os::windows::io::{FromRawHandle, OwnedHandle};

use windows_sys::Win32::Foundation::HANDLE;

/// Windows wakes a thread on an idle core by itself.
pub mod threads {
    use std::thread::JoinHandle;

    pub fn current_core() -> Option<usize> {
        None
    }

    pub fn keep_apart<T>(_: &JoinHandle<T>) {}
}

/// # Safety
/// The handle must be one that a call has just made, or the null of its failure.
unsafe fn own(handle: HANDLE) -> io::Result<OwnedHandle> {
    if handle.is_null() {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the caller vouches that nothing else owns it.
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}
