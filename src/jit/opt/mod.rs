//! The passes over the graph, one to a file, and their order.

mod counter;
mod dead_code;
mod escape;
mod flatten;
mod forward;
mod hoist;
mod interval;
pub mod isolate;
mod loops;
mod lower;
mod numbering;
mod predicate;
mod ranges;
mod sink;
mod split;
mod threading;
mod truncate;
mod unswitch;
mod vectorize;

pub use escape::run as escape;
pub use lower::run as lower;

use super::graph::Graph;
use super::lessons::Lessons;

type Pass = fn(&mut Graph, &Lessons);

/// The passes after [`escape`] and [`lower`], which work on whole objects.
///
/// Range analysis removes guards that other nodes were kept behind, so every pass that moves a node
/// earlier comes before it.
pub const PASSES: &[(&str, Pass)] = &[
    ("truncate", truncate::run),
    ("numbering", numbering::run),
    ("unswitch", unswitch::run),
    ("numbering", numbering::run),
    ("dead_code", dead_code::run),
    ("threading", threading::run),
    ("numbering", numbering::run),
    ("hoist", hoist::run),
    ("flatten", flatten::run),
    ("numbering", numbering::run),
    ("forward", forward::run),
    ("ranges", ranges::run),
    ("numbering", numbering::run),
    ("predicate", predicate::run),
    ("ranges", ranges::run),
    ("numbering", numbering::run),
    ("dead_code", dead_code::run),
    ("vectorize", vectorize::run),
    ("dead_code", dead_code::run),
    ("sink", sink::run),
    ("split", split::run),
];
