//! The passes over the graph, one to a file, and their order.

mod counter;
mod dead_code;
mod flatten;
mod hoist;
mod interval;
mod numbering;
mod predicate;
mod ranges;
mod vectorize;

use super::graph::Graph;
use super::knowledge::Knowledge;

type Pass = fn(&mut Graph, &Knowledge);

/// Range analysis removes guards that other nodes were kept behind, so every pass that moves a node
/// earlier comes before it.
const PASSES: &[(&str, Pass)] = &[
    ("numbering", numbering::run),
    ("dead code", dead_code::run),
    ("hoist", hoist::run),
    ("flatten", flatten::run),
    ("numbering", numbering::run),
    ("ranges", ranges::run),
    ("numbering", numbering::run),
    ("predicate", predicate::run),
    ("ranges", ranges::run),
    ("numbering", numbering::run),
    ("dead code", dead_code::run),
    ("vectorize", vectorize::run),
    ("dead code", dead_code::run),
];

pub fn optimize(graph: &mut Graph, knowledge: &Knowledge) {
    debug_assert_eq!(graph.verify(), Ok(()), "after building");
    for (name, pass) in PASSES {
        pass(graph, knowledge);
        debug_assert_eq!(graph.verify(), Ok(()), "after the pass {name}");
    }
}
