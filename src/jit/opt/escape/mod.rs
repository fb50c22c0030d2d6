//! Escape analysis: does away with the objects that nothing needs as objects.
//!
//! Scripts have no tuples and no records, so they make a list for every pair and vector, and most
//! die at once. An object that is only read here becomes *virtual*: its reads take its parts
//! directly, and it is not allocated. Snapshots may still name it, and deoptimisation then builds it.
//!
//! ```text
//! p = new_list float a, float b             p = virtual new_list float a, float b
//! x = load_element.float p, 1      ──▶      y = fmul b, k
//! y = fmul x, k
//! ```
//!
//! An object that escapes on some path is allocated on that path alone, and one that goes around a
//! loop does so as its parts. [`uses`] finds what happens to each, [`decide`] picks the virtual
//! ones, and [`rewrite`] changes the graph. Wide integers, short decimals and characters are objects
//! too, but with no identity to keep.

mod decide;
mod rewrite;
mod uses;

use crate::jit::graph::{Cfg, Graph};
use crate::jit::lessons::Lessons;

/// An object inside another can become virtual only in the round after that.
const MAX_ROUNDS: usize = 4;

pub fn run(graph: &mut Graph, lessons: &Lessons) {
    let cfg = Cfg::of(graph);
    for _ in 0..MAX_ROUNDS {
        let objects = decide::virtual_objects(graph, &cfg, lessons, uses::objects(graph, &cfg));
        if objects.is_empty() {
            return;
        }
        rewrite::apply(graph, &cfg, &objects);
    }
}
