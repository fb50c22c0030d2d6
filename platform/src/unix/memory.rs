//! How much memory this process can have. A limit that cannot be read is taken to be absent.

use std::sync::OnceLock;

use super::kernel;
pub use super::kernel::{prefer_huge_pages, use_one_c_arena};

/// The lower of the limits on address space and on data. It does not allocate.
pub fn address_space_limit() -> Option<usize> {
    resource_limits().into_iter().flatten().min()
}

/// The address space that those limits leave. Past it, allocations fail.
pub fn address_space_left() -> Option<usize> {
    // Measured once, so that later engines get the same limits whatever the allocator has kept.
    static IN_USE: OnceLock<[usize; 2]> = OnceLock::new();
    let limits = resource_limits();
    let left = |index: usize| {
        Some(limits[index]?.saturating_sub(IN_USE.get_or_init(kernel::mapped_memory)[index]))
    };
    left(0).into_iter().chain(left(1)).min()
}

/// The memory of the machine, or of the container if less. Past it, the process is killed.
pub fn physical() -> Option<usize> {
    machine_memory().into_iter().chain(kernel::container_limit()).min()
}

fn resource_limits() -> [Option<usize>; 2] {
    [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the pointer is to an `rlimit`, which a failure leaves as it is.
        unsafe { libc::getrlimit(resource, &mut limit) };
        usize::try_from(limit.rlim_cur).ok().filter(|_| limit.rlim_cur != libc::RLIM_INFINITY)
    })
}

fn machine_memory() -> Option<usize> {
    // SAFETY: the call takes no pointers.
    let ask = |name| usize::try_from(unsafe { libc::sysconf(name) }).ok();
    ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
}
