//! Linux.

mod family;
mod memory;
pub mod threads;

pub use family::Relatives;
pub use memory::{container_limit, mapped_memory, prefer_huge_pages, use_one_c_arena};

/// The unit of `ru_maxrss`, in bytes.
pub const PEAK_UNIT: usize = 1024;

/// The address at which a signal has found a thread.
pub fn interrupted_at(context: &libc::ucontext_t) -> usize {
    cfg_select! {
        target_arch = "x86_64" => context.uc_mcontext.gregs[libc::REG_RIP as usize] as usize,
        target_arch = "aarch64" => context.uc_mcontext.pc as usize,
    }
}
