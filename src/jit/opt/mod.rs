//! The passes over the graph, one to a file, and their order.

mod counter;
mod dead_code;
mod disambiguate;
mod escape;
mod flatten;
mod forward;
mod hoist;
pub mod isolate;
mod loops;
mod lower;
mod merge_guards;
mod numbering;
mod predicate;
mod quotients;
mod ranges;
mod running_sum;
mod short_loops;
mod sink;
mod split;
mod sums;
mod threading;
mod truncate;
mod unswitch;
mod vector;

pub use escape::run as escape;
pub use lower::run as lower;

use super::graph::Graph;
use super::lessons::Lessons;

type Pass = fn(&mut Graph, &Lessons);

/// The passes after [`escape`] and [`lower`], which work on whole objects.
///
/// Range analysis removes guards that other nodes were kept behind, so every pass that moves a load
/// or a division earlier comes before it.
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
    ("disambiguate", disambiguate::run),
    ("merge_guards", merge_guards::run),
    ("forward", forward::run),
    ("ranges", ranges::run),
    ("numbering", numbering::run),
    ("predicate", predicate::run),
    ("hoist", hoist::arithmetic),
    ("ranges", ranges::run),
    ("short_loops", short_loops::run),
    ("sums", sums::run),
    ("quotients", quotients::run),
    ("numbering", numbering::run),
    ("dead_code", dead_code::run),
    ("jam", vector::jam::run),
    ("vectorize", vector::vectorize::run),
    ("dead_code", dead_code::run),
    ("sink", sink::run),
    ("split", split::run),
];
