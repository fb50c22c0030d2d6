//! Several iterations at a time, two to an instruction. Each value gets the same operations in the
//! same order as before, so no result changes.
//!
//! The iterations of a *group* are its *lanes*, and a *round* makes two of them. A group has no exit
//! of its own. If any lane would fail a guard or take a rare path, the group is given up before it
//! has stored anything, and the loop as it was makes those iterations.
//!
//! | Part | Its job |
//! |---|---|
//! | [`vectorize`] | the pass for an innermost loop, with [`carried`], [`body`] and [`dependences`] |
//! | [`jam`] | the pass for a loop around a float sum |
//! | [`lanes`], [`operations`], [`accesses`] | the forms of a value, and the copy of one node |
//! | [`cost`] | whether the copies are worth it |

mod accesses;
mod body;
mod carried;
mod cost;
mod dependences;
pub mod jam;
mod lanes;
mod operations;
pub mod vectorize;
