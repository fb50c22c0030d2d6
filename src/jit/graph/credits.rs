//! For the profiler: which instruction of the program each node was made for.

use rustc_hash::FxHashMap;

use super::{Graph, NodeId};
use crate::ir::Site;

/// A node that a pass makes for no one instruction has no site, and counts with the node before it.
#[derive(Clone, Default)]
pub struct Credits {
    sites: FxHashMap<NodeId, Site>,
    current: Option<Site>,
}

impl Graph {
    /// Credits the nodes that are made from now on to an instruction, or to none.
    pub fn credit(&mut self, site: Option<Site>) {
        if let Some(credits) = &mut self.credits {
            credits.current = site;
        }
    }

    pub fn site_of(&self, node: NodeId) -> Option<Site> {
        self.credits.as_ref()?.sites.get(&node).copied()
    }

    pub(super) fn credit_new(&mut self, node: NodeId) {
        if let Some(Credits { sites, current: Some(site) }) = &mut self.credits {
            sites.insert(node, *site);
        }
    }
}
