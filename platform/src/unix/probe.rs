//! Looks at what another thread is doing, by a signal whose handler takes note.

use std::ffi::{c_int, c_void};
use std::sync::OnceLock;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::{io, mem, ptr};

use super::{kernel, signals};
use crate::{Marks, Sample};

static MARKS: OnceLock<&Marks> = OnceLock::new();
/// The last sample, until it is taken. Its address is 0 while there is none.
static ADDRESS: AtomicUsize = AtomicUsize::new(0);
static COPIES: Marks = [const { AtomicUsize::new(0) }; 2];

/// A way to sample one thread from another. A process can have one.
pub struct Probe {
    /// A `pthread_t`, which on some systems is a pointer.
    thread: usize,
}

impl Probe {
    /// A probe for the calling thread, whose marks these are.
    ///
    /// # Safety
    /// The thread must outlive the probe.
    pub unsafe fn of_this_thread(marks: &'static Marks) -> io::Result<Probe> {
        MARKS.set(marks).map_err(|_| io::Error::other("another thread is being sampled"))?;
        // SAFETY: all zeros is a valid `sigaction`, and the handler only copies words.
        let thread = unsafe {
            let mut action: libc::sigaction = mem::zeroed();
            action.sa_sigaction = take_note as *const () as libc::sighandler_t;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
            libc::sigaction(libc::SIGPROF, &action, ptr::null_mut());
            libc::pthread_self()
        };
        signals::unblock(libc::SIGPROF);
        Ok(Probe { thread: thread as _ })
    }

    /// A sample from now or from the last call, if one has come. It does not wait.
    pub fn sample(&mut self) -> Option<Sample> {
        let address = ADDRESS.swap(0, Acquire);
        let marks = COPIES.each_ref().map(|copy| copy.load(Relaxed));
        // SAFETY: the thread outlives the probe.
        unsafe { libc::pthread_kill(self.thread as _, libc::SIGPROF) };
        (address != 0).then_some(Sample { address, marks })
    }
}

extern "C" fn take_note(_: c_int, _: *mut libc::siginfo_t, context: *mut c_void) {
    let Some(marks) = MARKS.get() else { return };
    COPIES.iter().zip(*marks).for_each(|(copy, mark)| copy.store(mark.load(Relaxed), Relaxed));
    // SAFETY: the kernel gives such a handler the context that it has interrupted.
    ADDRESS.store(kernel::interrupted_at(unsafe { &*context.cast() }), Release);
}
