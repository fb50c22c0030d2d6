//! Loops on several cores. Only the clock can tell that one has been shared out.
//!
//! ```text
//! interpreter, at a header ─ candidate: long enough? ─ claims ─ job ─▶ chunks, on every thread
//!      ▲                                                                  │ in order
//!      └──────────── after the last committed iteration ◀─────── ledger ◀─┘
//! ```
//!
//! A loop is shared out from the interpreter, where no native frame exists. Native code that comes to
//! a long loop leaves it to the interpreter, by a *gate*. The loop's *kernel* is a version of its own,
//! which makes a *chunk* of iterations and has no way to the runtime. If anything unusual happens it
//! just stops, the chunk and all later ones are undone, and the interpreter makes that iteration.
//!
//! | When | Part | Its job |
//! |---|---|---|
//! | From the IR | [`plan`], with [`survey`], [`induction`] and [`reductions`] | what becomes of each variable |
//! | From the graph | [`footprint`], with [`affine`] and [`formula`] | which elements each iteration owns |
//! | At the header | [`candidate`], [`policy`], [`claims`] | whether it pays, and whether the lists are apart |
//! | As it runs | [`run`], [`job`], [`helpers`], [`chunk`], [`ledger`] | dealing, undoing and committing |

mod affine;
mod candidate;
mod chunk;
mod claims;
mod footprint;
mod formula;
mod helpers;
mod induction;
mod job;
mod ledger;
mod plan;
mod policy;
mod reductions;
mod run;
mod survey;

use std::sync::Arc;
use std::time::Duration;

pub use footprint::Footprint;
pub use formula::Formula;
pub use helpers::STACK_SIZE as HELPER_STACK_SIZE;
pub use ledger::MAX_DOUBLE_SUM;
pub use plan::{OutputKind, Plan};
pub use policy::{Gate, Progress, Sharing};
pub use reductions::{Link, Reduction};

/// The least that a loop must be expected to take to be shared out, and to get a kernel for that.
const WORTH_SHARING: Duration = Duration::from_micros(50);
const WORTH_COMPILING: Duration = Duration::from_micros(200);

/// What it takes to run a loop's chunks, besides their code.
pub struct Kernel {
    pub plan: Arc<Plan>,
    pub footprint: Footprint,
}
