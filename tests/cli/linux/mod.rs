//! The tests that need Linux.

mod refusals;
mod signals;
mod small_system;
mod wine;
