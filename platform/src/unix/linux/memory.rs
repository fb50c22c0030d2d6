//! What Linux tells of memory in `/proc` and `/sys`, and what it can be asked for.

use std::fs::File;
use std::io::Read;
use std::path::Path;

/// Has the loader call an `extern "C" fn()` before Rust's runtime first allocates. The function must
/// need no runtime.
#[macro_export]
macro_rules! before_main {
    ($function:path) => {
        // SAFETY: the loader calls each function in this section once.
        #[unsafe(link_section = ".init_array")]
        #[used]
        static BEFORE_MAIN: extern "C" fn() = $function;
    };
}

/// Asks for huge pages wherever they lie wholly within a block.
pub fn prefer_huge_pages(memory: *mut u8, bytes: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    let skipped = memory.align_offset(HUGE_PAGE);
    let len = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if len > 0 {
        // SAFETY: the advice changes no content, and a refusal does no harm.
        unsafe { libc::madvise(memory.wrapping_add(skipped).cast(), len, libc::MADV_HUGEPAGE) };
    }
}

/// Stops the C library from reserving 64 MiB for each thread that calls its own allocator.
pub fn use_one_c_arena() {
    #[cfg(target_env = "gnu")]
    // SAFETY: the call only stores a number.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1)
    };
}

/// All that the process has mapped, and the part of that which counts as data.
pub fn mapped_memory() -> [usize; 2] {
    let status = read("/proc/self/status".as_ref()).unwrap_or_default();
    ["VmSize:", "VmData:"].map(|field| {
        let value = status.lines().find_map(|line| line.strip_prefix(field)?.strip_suffix("kB"));
        value.and_then(|kibibytes| kibibytes.trim().parse().ok()).unwrap_or(0) << 10
    })
}

pub fn container_limit() -> Option<usize> {
    lowest_limit(&read("/proc/self/cgroup".as_ref())?, "/sys/fs/cgroup".as_ref())
}

/// The lowest limit on the memory of the group that `memberships` names, and of those around it.
///
/// A container may see its own group mounted as the root, so a missing folder is passed over.
fn lowest_limit(memberships: &str, mount: &Path) -> Option<usize> {
    let group_of = |controller: &str| {
        memberships.lines().find_map(|line| {
            let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
            controllers.split(',').any(|name| name == controller).then_some(Path::new(group))
        })
    };
    // Version 1 has a tree for each controller, and version 2 has one tree that names none.
    let (tree, group, file) = match group_of("memory") {
        Some(group) => (mount.join("memory"), group, "memory.limit_in_bytes"),
        None => (mount.to_owned(), group_of("")?, "memory.max"),
    };
    let limit_of = |group: &Path| read(&tree.join(group).join(file))?.trim().parse().ok();
    group.ancestors().filter_map(limit_of).min()
}

/// A short file of the kernel's. Every program's start waits for this, so it reads just once.
fn read(path: &Path) -> Option<String> {
    let mut buffer = [0; 4096];
    let len = File::open(path).ok()?.read(&mut buffer).ok()?;
    Some(String::from_utf8_lossy(&buffer[..len]).into_owned())
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn the_lowest_limit_of_a_group_and_those_around_it_holds() {
        let mount = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("outer/memory.max", "2000\n"),
            ("outer/inner/memory.max", "max\n"),
            ("outer/small/memory.max", "1000\n"),
            ("memory/memory.limit_in_bytes", "3000\n"),
        ] {
            let path = mount.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        for (memberships, expected) in [
            ("0::/outer/inner\n", Some(2000)),
            ("0::/outer/small\n", Some(1000)),
            ("0::/\n", None),
            ("5:cpu:/outer\n4:blkio,memory:/not/mounted\n0::/outer\n", Some(3000)),
            ("", None),
        ] {
            assert_eq!(lowest_limit(memberships, mount.path()), expected, "{memberships}");
        }
    }
}
