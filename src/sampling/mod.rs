//! The profiler: finds out where a program's time goes, by looking a thousand times a second.
//!
//! The program's thread keeps a [`Board`] up to date, with one store at each instruction of the
//! interpreter and two around each call of the runtime. Native code needs none otherwise, since the
//! address that the thread is at tells its line. The [`Sampler`]'s thread reads both.

mod board;
mod sampler;

pub use board::{Activity, Board, CodeMap, Marker};
pub use sampler::{Sampler, Samples};
