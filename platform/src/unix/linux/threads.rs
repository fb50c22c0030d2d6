//! Keeps the compiler's thread and the helpers off the program's core.
//!
//! Linux tends to wake a thread on the core of the one that wakes it, and takes milliseconds to move
//! either to an idle one. A short program would spend them waiting.

use std::os::unix::thread::JoinHandleExt;
use std::thread::JoinHandle;

/// The core that the caller is on, where the system tells.
pub fn current_core() -> Option<usize> {
    // SAFETY: the call takes nothing.
    usize::try_from(unsafe { libc::sched_getcpu() }).ok()
}

/// Lets a thread run on each core that the caller may use, except the one that it is on.
pub fn keep_apart<T>(thread: &JoinHandle<T>) {
    const SIZE: usize = size_of::<libc::cpu_set_t>();
    // SAFETY: zeros are an empty set, each call is given the set's size, and the core is checked to
    // lie within it. The thread's id is valid while its handle lives. A refusal does no harm.
    unsafe {
        let mut cores = std::mem::zeroed();
        if let Some(own) = current_core().filter(|&own| own < 8 * SIZE)
            && libc::sched_getaffinity(0, SIZE, &mut cores) == 0
            && libc::CPU_COUNT(&cores) > 1
        {
            libc::CPU_CLR(own, &mut cores);
            libc::pthread_setaffinity_np(thread.as_pthread_t() as _, SIZE, &cores);
        }
    }
}
