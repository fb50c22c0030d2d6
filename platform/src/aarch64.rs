//! The processor: 64-bit ARM.

/// Whether it has the comparisons of floats that hold for NaN. Cranelift lacks some of them here.
pub const HAS_UNORDERED_COMPARISONS: bool = false;

/// Whether [`in_registers!`](crate::in_registers) stands for System V's convention, and not simply
/// for the system's own.
pub const USES_SYSTEM_V: bool = false;

/// Defines an unsafe function, or the type of one, that takes and gives a pair of words in two
/// registers, as Cranelift's code does.
#[macro_export]
macro_rules! in_registers {
    (type $name:ident = $($signature:tt)*) => { type $name = unsafe extern "C" $($signature)*; };
    ($(#[$doc:meta])* $visibility:vis unsafe fn $($rest:tt)*) => {
        $(#[$doc])* $visibility unsafe extern "C" fn $($rest)*
    };
}

/// Readies this thread to run code that another has written.
///
/// The writer has cleared the instruction caches. But each thread must also drop what it has
/// fetched ahead, and on macOS nothing does that for it.
#[inline]
pub fn fetch_new_code() {
    // SAFETY: a barrier changes no register and no memory.
    unsafe { std::arch::asm!("isb", options(nostack, preserves_flags)) };
}
