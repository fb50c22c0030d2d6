//! The command's allocator, mimalloc, and how it makes do with little address space.
//!
//! By default it reserves arenas of 1 GiB and never gives one back, which under `ulimit -v` or `-d`
//! can leave nothing for the engine's stack, its native code or a thread. Under such a limit its
//! arenas are made small, and large blocks come straight from the system and go back to it.

use std::ffi::{c_int, c_long};

use dvr_platform::memory;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The numbers of two options in `mimalloc.h`, which its crate does not name. Both are in KiB.
const ARENA_RESERVE: c_int = 23;
const ARENA_MAX_OBJECT_SIZE: c_int = 45;

/// From this limit on, the default arenas take a small part of it.
const AMPLE: usize = 32 << 30;
/// Below this limit, even the smallest arena takes too large a part.
const TIGHT: usize = 320 << 20;
const SMALLEST_ARENA_KIB: c_long = 32 << 10;
/// The size of mimalloc's largest page of small objects.
const LARGEST_PAGE_KIB: c_long = 4 << 10;

unsafe extern "C" {
    fn mi_option_set(option: c_int, value: c_long);
}

// Rust's runtime allocates before `main`, and the first allocation reserves an arena.
dvr_platform::before_main!(reserve_less);

extern "C" fn reserve_less() {
    let Some(limit) = memory::address_space_limit().filter(|&limit| limit < AMPLE) else { return };
    // SAFETY: these calls only store numbers, and there is no other thread yet.
    unsafe {
        mi_option_set(ARENA_RESERVE, if limit < TIGHT { 0 } else { SMALLEST_ARENA_KIB });
        mi_option_set(ARENA_MAX_OBJECT_SIZE, LARGEST_PAGE_KIB);
    }
    memory::use_one_c_arena();
}

#[cfg(test)]
mod tests {
    use super::*;

    unsafe extern "C" {
        safe fn mi_option_get(option: c_int) -> c_long;
    }

    #[test]
    fn the_numbers_are_those_of_the_options_with_these_defaults() {
        let values = [ARENA_RESERVE, ARENA_MAX_OBJECT_SIZE].map(|option| mi_option_get(option));
        assert_eq!(values, [1 << 20, 2 << 20]);
    }
}
