//! The processor: x86-64.

/// Whether it has the comparisons of floats that hold for NaN. Those for equality take two jumps.
pub const HAS_UNORDERED_COMPARISONS: bool = true;

/// Whether [`in_registers!`](crate::in_registers) stands for System V's convention, and not simply
/// for the system's own.
pub const USES_SYSTEM_V: bool = true;

/// Defines an unsafe function, or the type of one, that takes and gives a pair of words in two
/// registers, as Cranelift's code does. Windows' own convention would use a pointer.
#[macro_export]
macro_rules! in_registers {
    (type $name:ident = $($signature:tt)*) => { type $name = unsafe extern "sysv64" $($signature)*; };
    ($(#[$doc:meta])* $visibility:vis unsafe fn $($rest:tt)*) => {
        $(#[$doc])* $visibility unsafe extern "sysv64" fn $($rest)*
    };
}

/// Readies this thread to run code that another has written. Here the processor sees to that.
#[inline]
pub fn fetch_new_code() {}
