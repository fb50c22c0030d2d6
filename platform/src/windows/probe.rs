//! Looks at what another thread is doing, while that is suspended.

use std::io;
use std::os::windows::io::{AsRawHandle, OwnedHandle};
use std::sync::atomic::Ordering::Relaxed;

use windows_sys::Win32::System::Diagnostics::Debug::{
    CONTEXT, CONTEXT_CONTROL_AMD64, GetThreadContext,
};
use windows_sys::Win32::System::Threading::{
    GetCurrentThreadId, OpenThread, ResumeThread, SuspendThread, THREAD_GET_CONTEXT,
    THREAD_SUSPEND_RESUME,
};

use crate::{Marks, Sample};

pub struct Probe {
    thread: OwnedHandle,
    marks: &'static Marks,
}

/// The system needs more alignment than the bindings declare.
#[repr(align(16))]
struct Registers(CONTEXT);

impl Probe {
    /// # Safety
    /// The thread must outlive the probe.
    pub unsafe fn of_this_thread(marks: &'static Marks) -> io::Result<Probe> {
        let rights = THREAD_SUSPEND_RESUME | THREAD_GET_CONTEXT;
        // SAFETY: the calls take no pointers, and the handle is new.
        let thread = unsafe { super::own(OpenThread(rights, false.into(), GetCurrentThreadId())) }?;
        Ok(Probe { thread, marks })
    }

    pub fn sample(&mut self) -> Option<Sample> {
        let thread = self.thread.as_raw_handle();
        let mut registers =
            Registers(CONTEXT { ContextFlags: CONTEXT_CONTROL_AMD64, ..Default::default() });
        // SAFETY: the handle is open, and the registers are aligned. Nothing here allocates or takes a
        // lock, which the suspended thread might hold.
        unsafe {
            if SuspendThread(thread) == u32::MAX {
                return None;
            }
            // The thread has surely stopped only once this returns.
            let is_read = GetThreadContext(thread, &mut registers.0) != 0;
            let marks = self.marks.each_ref().map(|mark| mark.load(Relaxed));
            ResumeThread(thread);
            is_read.then_some(Sample { address: registers.0.Rip as usize, marks })
        }
    }
}
