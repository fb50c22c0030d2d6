//! Asks the system how much memory this process can have. Only this part of the budget is not
//! portable, and a ceiling that cannot be read is taken to be absent.

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::sync::OnceLock;

/// What the system allows, in bytes.
#[derive(Clone, Copy, Debug)]
pub struct Ceilings {
    /// The address space that the resource limits leave for engines. Past it, allocations fail.
    pub address_space: Option<usize>,
    /// The memory of the machine, or of the control group if less. Past it, the process is killed.
    pub physical: Option<usize>,
}

impl Ceilings {
    pub fn of_this_process() -> Ceilings {
        static PHYSICAL: OnceLock<Option<usize>> = OnceLock::new();
        let physical = || machine_memory().into_iter().chain(control_group_limit()).min();
        Ceilings { address_space: address_space(), physical: *PHYSICAL.get_or_init(physical) }
    }
}

fn address_space() -> Option<usize> {
    // Measured once, so that later engines get the same limits whatever the allocator has kept.
    static IN_USE: OnceLock<[usize; 2]> = OnceLock::new();
    let limits = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
        // SAFETY: the pointer is to an `rlimit`, which a failure leaves as it is.
        unsafe { libc::getrlimit(resource, &mut limit) };
        usize::try_from(limit.rlim_cur).ok().filter(|_| limit.rlim_cur != libc::RLIM_INFINITY)
    });
    let left = |index: usize| {
        Some(limits[index]?.saturating_sub(IN_USE.get_or_init(mapped_memory)[index]))
    };
    left(0).into_iter().chain(left(1)).min()
}

/// All that the process has mapped, and the part of that which counts as data.
fn mapped_memory() -> [usize; 2] {
    let status = read("/proc/self/status".as_ref()).unwrap_or_default();
    ["VmSize:", "VmData:"].map(|field| {
        let value = status.lines().find_map(|line| line.strip_prefix(field)?.strip_suffix("kB"));
        value.and_then(|kibibytes| kibibytes.trim().parse().ok()).unwrap_or(0) << 10
    })
}

fn machine_memory() -> Option<usize> {
    // SAFETY: the call takes no pointers.
    let ask = |name| usize::try_from(unsafe { libc::sysconf(name) }).ok();
    ask(libc::_SC_PHYS_PAGES)?.checked_mul(ask(libc::_SC_PAGESIZE)?)
}

fn control_group_limit() -> Option<usize> {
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
