//! Windows.

pub mod files;
pub mod memory;
pub mod probe;
pub mod process;
pub mod signals;
pub mod terminal;
pub mod usage;

use std::io;
use std::os::windows::io::{FromRawHandle, OwnedHandle};
use std::ptr::null;

use windows_sys::Win32::Foundation::{HANDLE, INVALID_HANDLE_VALUE};
use windows_sys::Win32::System::JobObjects::CreateJobObjectW;
use windows_sys::core::BOOL;

/// MinGW's functions can be off by more than a digit, as in a high power. With these, dvr also gives
/// the same whichever toolchain builds it.
pub use crate::portable_math as math;
pub use crate::untuned::threads;

/// # Safety
/// The handle must be one that a call has just made, or the sign of its failure.
unsafe fn own(handle: HANDLE) -> io::Result<OwnedHandle> {
    if handle.is_null() || handle == INVALID_HANDLE_VALUE {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the caller vouches that nothing else owns it.
    Ok(unsafe { OwnedHandle::from_raw_handle(handle) })
}

/// The result of a call that tells whether it has succeeded.
fn check(has_succeeded: BOOL) -> io::Result<()> {
    if has_succeeded == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

/// A job object: a set of processes, which takes in those that its members start.
fn new_job() -> io::Result<OwnedHandle> {
    // SAFETY: the job needs neither attributes nor a name, and its handle is new.
    unsafe { own(CreateJobObjectW(null(), null())) }
}
