//! The versions of each function and loop, their native code, and what that rests on.
//!
//! Native code calls other versions without a test, so a version is *ready* to run only when it and
//! all that it can reach have code. Discarding one version's code leaves that of its callers in
//! place: they are ready again as soon as it has new code. Code that only guesses wrong now and then
//! is *outdated*, and runs on until its successor is ready.

use std::collections::BTreeSet;
use std::ops::{Index, IndexMut};
use std::time::Duration;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::native::{Code, Reason};
use super::obstacle::Obstacle;
use super::parallel::Kernel;
use super::request::Assumption;
use super::signature::{Role, Signature, VersionId};
use crate::interp::Interpreter;
use crate::ir::Site;

pub struct Version {
    pub signature: Signature,
    pub installed: Option<Installed>,
    /// Newer code, which waits for its callees.
    pub successor: Option<Installed>,
    pub is_ready: bool,
    /// How often its code has been discarded for guessing wrong.
    pub retries: u32,
    /// How often it has exited to call a function that has no code.
    pub interpreted_calls: u32,
    /// Why it cannot be isolated, if it was to be.
    pub obstacle: Option<Obstacle>,
    /// How many more of its runs go untimed.
    pub untimed_runs: u8,
}

pub struct Installed {
    pub code: Code,
    /// The version for each of the code's links, and then those that it has called by address.
    pub callees: Vec<VersionId>,
    pub assumptions: BTreeSet<Assumption>,
    /// How often it has exited for a wrong guess.
    pub wrong_guesses: u64,
    /// The checks that did so, once each.
    pub failed_checks: Vec<Reason>,
    /// Once it is outdated, the further wrong guesses after which it is discarded.
    pub grace: Option<u64>,
    pub compile_time: Duration,
    pub kernel: Option<Kernel>,
}

#[derive(Default)]
pub struct Cache {
    versions: Vec<Version>,
    by_site: FxHashMap<Site, Vec<VersionId>>,
}

impl Cache {
    /// A version for the types at which the interpreter stands; a ready one if there is any.
    #[inline]
    pub fn matching(&self, interpreter: &Interpreter, site: Site) -> Option<VersionId> {
        let fits = |id: &VersionId| {
            let Signature { inputs, role, .. } = &self[*id].signature;
            *role == Role::Sequential
                && inputs.iter().all(|&(place, shape)| shape.admits(interpreter.read(place)))
        };
        let mut fitting = self.at(site).filter(fits);
        let first = fitting.next()?;
        Some(if self[first].is_ready {
            first
        } else {
            fitting.find(|&id| self[id].is_ready).unwrap_or(first)
        })
    }

    pub fn signatures_at(&self, site: Site) -> Vec<Signature> {
        self.at(site).map(|id| self[id].signature.clone()).collect()
    }

    pub fn has_version_at(&self, site: Site) -> bool {
        self.at(site).any(|id| self[id].signature.role == Role::Sequential)
    }

    pub fn has_ready_version_at(&self, site: Site) -> bool {
        self.at(site)
            .any(|id| self[id].is_ready && !matches!(self[id].signature.role, Role::Callee { .. }))
    }

    /// The version with a signature. A new one has no code.
    pub fn version_for(&mut self, signature: Signature) -> VersionId {
        let existing = self.at(signature.site).find(|&id| self[id].signature == signature);
        existing.unwrap_or_else(|| {
            let id = VersionId::new(self.versions.len());
            self.by_site.entry(signature.site).or_default().push(id);
            self.versions.push(Version {
                signature,
                installed: None,
                successor: None,
                is_ready: false,
                retries: 0,
                interpreted_calls: 0,
                obstacle: None,
                untimed_runs: 0,
            });
            id
        })
    }

    /// A version that needs new code, for this one to be ready and up to date.
    pub fn missing_for(&self, root: VersionId) -> Option<VersionId> {
        let (mut pending, mut is_seen) =
            (vec![root], FixedBitSet::with_capacity(self.versions.len()));
        while let Some(id) = pending.pop() {
            let version = &self[id];
            if (version.is_ready && id != root) || is_seen.put(id.index()) {
                continue;
            }
            match version.successor.as_ref().or(version.installed.as_ref()) {
                Some(latest) if latest.grace.is_none() => pending.extend(&latest.callees),
                _ => return Some(id),
            }
        }
        None
    }

    /// Discards the code that `is_stale` picks, and says whether there was any.
    /// [`Cache::relink`] must follow.
    pub fn discard(&mut self, is_stale: impl Fn(&Cache, &Version, &Installed) -> bool) -> bool {
        let mut has_discarded = false;
        for id in self.ids() {
            let version = &self[id];
            let [is_installed_stale, is_successor_stale] = [&version.installed, &version.successor]
                .map(|code| code.as_ref().is_some_and(|code| is_stale(self, version, code)));
            self[id].installed.take_if(|_| is_installed_stale);
            self[id].successor.take_if(|_| is_successor_stale);
            has_discarded |= is_installed_stale;
        }
        has_discarded
    }

    /// Finds out which versions are ready, and points their calls at the present code. Gives those
    /// that have just become ready.
    pub fn relink(&mut self) -> Vec<VersionId> {
        let mut is_ready = self.readiness();
        // A successor takes over once it can run, or once the code before it cannot.
        while let Some(id) = self.ids().find(|&id| {
            let can_run =
                |code: &Installed| code.callees.iter().all(|callee| is_ready[callee.index()]);
            self[id].successor.as_ref().is_some_and(|code| !is_ready[id.index()] || can_run(code))
        }) {
            self[id].installed = self[id].successor.take();
            is_ready = self.readiness();
        }
        let newly_ready: Vec<_> =
            self.ids().filter(|&id| is_ready[id.index()] && !self[id].is_ready).collect();
        self.versions
            .iter_mut()
            .zip(is_ready)
            .for_each(|(version, is_ready)| version.is_ready = is_ready);
        for (_, installed) in self.ready() {
            let callees =
                installed.callees.iter().filter_map(|&callee| self[callee].installed.as_ref());
            installed.code.link(callees.map(|callee| &callee.code));
        }
        newly_ready
    }

    fn readiness(&self) -> Vec<bool> {
        let mut is_ready: Vec<bool> =
            self.versions.iter().map(|each| each.installed.is_some()).collect();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for (index, version) in self.versions.iter().enumerate().rev() {
                let mut callees = version.installed.iter().flat_map(|installed| &installed.callees);
                if is_ready[index] && callees.any(|callee| !is_ready[callee.index()]) {
                    (is_ready[index], has_changed) = (false, true);
                }
            }
        }
        is_ready
    }

    pub fn ready(&self) -> impl Iterator<Item = (&Signature, &Installed)> {
        let ready = self.versions.iter().filter(|version| version.is_ready);
        ready.filter_map(|version| Some((&version.signature, version.installed.as_ref()?)))
    }

    fn ids(&self) -> impl Iterator<Item = VersionId> + use<> {
        (0..self.versions.len()).map(VersionId::new)
    }

    fn at(&self, site: Site) -> impl Iterator<Item = VersionId> {
        self.by_site.get(&site).into_iter().flatten().copied()
    }
}

impl Index<VersionId> for Cache {
    type Output = Version;

    fn index(&self, id: VersionId) -> &Version {
        &self.versions[id.index()]
    }
}

impl IndexMut<VersionId> for Cache {
    fn index_mut(&mut self, id: VersionId) -> &mut Version {
        &mut self.versions[id.index()]
    }
}
