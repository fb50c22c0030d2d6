//! What only Linux needs to be asked for. Windows and macOS see to it themselves, or allow no say.

/// Nothing has to run early here, so this only names the function.
#[macro_export]
macro_rules! before_main {
    ($function:path) => {
        const _: extern "C" fn() = $function;
    };
}

/// Where threads run.
pub mod threads {
    use std::thread::JoinHandle;

    /// Nothing needs to know.
    pub fn current_core() -> Option<usize> {
        None
    }

    /// The system wakes a thread on an idle core by itself.
    pub fn keep_apart<T>(_: &JoinHandle<T>) {}
}

/// macOS chooses its pages by itself, and Windows wants a privilege that users lack.
pub fn prefer_huge_pages(_: *mut u8, _: usize) {}

/// Only GNU's C library has such arenas.
pub fn use_one_c_arena() {}
