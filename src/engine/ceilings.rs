//! How much memory the system allows this process.

use std::sync::OnceLock;

use dvr_platform::memory;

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
        let physical = *PHYSICAL.get_or_init(memory::physical);
        Ceilings { address_space: memory::address_space_left(), physical }
    }
}
