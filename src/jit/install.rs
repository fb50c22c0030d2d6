//! Gets code for the versions that lack it, and discards the code whose assumptions have failed.
//!
//! There is no queue. An entry point that finds its version not ready asks for the next missing
//! piece, so only code that is still running gets compiled.

use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::cache::Installed;
use super::compiler::{Compiled, Compiler, Failure, LEAST_TIME, Response};
use super::native::Boundary;
use super::obstacle::Obstacle;
use super::request::{Assumption, Request};
use super::signature::{Role, VersionId};
use super::specialize::Refusal;
use super::worker::{Gone, Worker};
use super::{Jit, capture};
use crate::interp::Interpreter;
use crate::ir::Site;
use crate::sampling::Activity;

/// After so many retries of a version, code that has not run is compiled too.
const EAGER_FROM_RETRY: u32 = 4;

/// The most that making a request takes. Any more is the compiler's own thread, which has been woken
/// on the program's core.
const REQUEST_TIME: Duration = Duration::from_micros(120);

/// Where compiles run.
pub enum Venue {
    /// On a thread that is yet to be started.
    Unstarted,
    Background(Worker<Request, Response>),
    Foreground(Box<Compiler>),
    /// Nowhere, since the system gives no executable memory.
    Closed,
}

impl Jit {
    pub(super) fn boundary(&mut self) -> &mut Boundary {
        self.boundary.get_or_insert_with(Boundary::new)
    }

    pub(super) fn compiles_in_background(&self) -> bool {
        match self.venue {
            Venue::Unstarted => {
                self.options.install_delay.is_some() || self.options.thread_count() > 1
            }
            _ => matches!(self.venue, Venue::Background(_)),
        }
    }

    /// Whether the compiler's thread has a request.
    pub(super) fn is_compiling(&self) -> bool {
        matches!(&self.venue, Venue::Background(worker) if worker.is_busy())
    }

    /// Whether the budget allows a new profile. Code that has one and waits comes first.
    pub(super) fn can_afford_profiling(&self) -> bool {
        let reserve = if self.is_compiling() { LEAST_TIME } else { Duration::ZERO };
        self.budget.balance(self.compiles_in_background()) > reserve
    }

    /// Works towards a version's being ready, as far as the budget and the compiler's thread allow.
    pub(super) fn demand(&mut self, interpreter: &mut Interpreter, wanted: VersionId) {
        self.demand_within(interpreter, wanted, |jit| {
            jit.budget.balance(jit.compiles_in_background())
        });
    }

    /// As [`Jit::demand`], for code that has been measured to be worth it.
    pub(super) fn demand_at_any_price(&mut self, interpreter: &mut Interpreter, wanted: VersionId) {
        self.demand_within(interpreter, wanted, |_| Duration::MAX);
    }

    /// Has native code exit once the compile that is under way has ended, since a long loop would not
    /// look for it. Says whether there is one.
    pub(super) fn ask_to_be_woken(&mut self, interpreter: &mut Interpreter) -> bool {
        self.wants_waking.store(self.is_compiling(), Ordering::SeqCst);
        self.poll_worker(interpreter);
        self.is_compiling()
    }

    fn demand_within(
        &mut self,
        interpreter: &mut Interpreter,
        wanted: VersionId,
        balance: fn(&Jit) -> Duration,
    ) {
        while !matches!(self.venue, Venue::Closed)
            && !self.is_compiling()
            && !self.lessons.is_refused(self.cache[wanted].signature.site)
        {
            let balance = balance(self);
            let missing = self.cache.missing_for(wanted);
            let Some(id) = missing.filter(|&id| self.cache[id].obstacle.is_none()) else { return };
            let price = self.expected_times.get(&id).copied().unwrap_or(LEAST_TIME);
            if balance <= if self.compiles_in_background() { Duration::ZERO } else { price } {
                return;
            }
            let started = Instant::now();
            interpreter.mark(Activity::Compiler);
            self.compile(interpreter, id, balance);
            interpreter.mark(Activity::Interpreter);
            let most = if self.compiles_in_background() { REQUEST_TIME } else { Duration::MAX };
            self.budget.spend(started.elapsed().min(most));
        }
    }

    fn compile(&mut self, interpreter: &mut Interpreter, id: VersionId, balance: Duration) {
        // A global that has changed must not be taken for a constant again.
        self.check_assumptions(interpreter);
        let is_eager =
            self.options.threshold == Some(0) || self.cache[id].retries >= EAGER_FROM_RETRY;
        let (request, constants) =
            self.capture(interpreter, id, self.cache[id].signature.clone(), is_eager);
        constants.into_iter().for_each(|global| interpreter.pins.pin(&interpreter.program, global));
        if matches!(self.venue, Venue::Unstarted) {
            let start = || {
                let mut compiler = Compiler::default();
                let compile = move |request| compiler.compile(&request);
                let (is_wanted, interrupt) =
                    (Arc::clone(&self.wants_waking), interpreter.interrupt.clone());
                let wake = move || {
                    if is_wanted.swap(false, Ordering::SeqCst) {
                        interrupt.request_safepoint();
                    }
                };
                Worker::start(self.options.install_delay, compile, wake).ok()
            };
            let worker = self.compiles_in_background().then(start).flatten();
            self.venue =
                worker.map_or_else(|| Venue::Foreground(Box::default()), Venue::Background);
        }
        match &mut self.venue {
            Venue::Background(worker) => worker.submit(request),
            Venue::Foreground(compiler) => {
                let response = compiler.compile(&Request { time_limit: balance, ..request });
                self.receive(interpreter, response);
            }
            Venue::Unstarted | Venue::Closed => {}
        }
    }

    /// Takes what the compiler's thread has finished, if anything.
    #[inline]
    pub(super) fn poll_worker(&mut self, interpreter: &mut Interpreter) {
        let Venue::Background(worker) = &mut self.venue else { return };
        match worker.poll() {
            Ok(None) => {}
            Ok(Some(response)) => self.receive(interpreter, response),
            Err(Gone) => self.venue = Venue::Foreground(Box::default()),
        }
    }

    fn receive(
        &mut self,
        interpreter: &mut Interpreter,
        Response { version, time, result }: Response,
    ) {
        self.log.note_time(time, self.compiles_in_background());
        self.sharing.end_waiting();
        match result {
            Ok(compiled) => self.install(interpreter, version, compiled, time),
            Err(Failure::Sequential(obstacle)) => self.cache[version].obstacle = Some(obstacle),
            Err(Failure::Refused(_)) if self.cache[version].signature.is_isolated() => {
                self.cache[version].obstacle = Some(Obstacle::Large);
            }
            Err(Failure::Refused(reason)) => {
                self.refuse(interpreter, self.cache[version].signature.site, reason)
            }
            Err(Failure::TooSlow(expected)) => _ = self.expected_times.insert(version, expected),
            Err(Failure::Unavailable(reason)) => {
                self.venue = Venue::Closed;
                self.log.note_unavailable(reason);
            }
        }
    }

    /// Gives a version its code, unless the program has moved on from what that assumes.
    fn install(
        &mut self,
        interpreter: &mut Interpreter,
        id: VersionId,
        compiled: Compiled,
        time: Duration,
    ) {
        self.check_assumptions(interpreter);
        let (program, signature) = (&interpreter.program, &self.cache[id].signature);
        if compiled.callees.iter().chain([signature]).any(|each| self.lessons.is_refused(each.site))
            || !compiled
                .assumptions
                .iter()
                .all(|assumption| assumption.holds(program, &self.lessons))
        {
            return;
        }
        dvr_platform::processor::fetch_new_code();
        self.log.note_compile(program, signature, &compiled, time);
        let Compiled { mut code, callees, assumptions, kernel, .. } = compiled;
        if let Some(board) = interpreter.board {
            board.add_code(code.body.address, std::mem::take(&mut code.map));
        }
        let callees = callees.into_iter().map(|callee| self.cache.version_for(callee)).collect();
        self.largest_frame = self.largest_frame.max(code.frame_size());
        self.cache[id].successor = Some(Installed {
            code,
            callees,
            assumptions,
            wrong_guesses: 0,
            failed_checks: Vec::new(),
            grace: None,
            compile_time: time,
            kernel,
        });
        self.relink(interpreter);
    }

    /// Discards the code that rests on something which no longer holds.
    #[inline]
    pub(super) fn check_assumptions(&mut self, interpreter: &mut Interpreter) {
        let changed = interpreter.pins.take_broken(&interpreter.program);
        if changed.is_empty() && self.revision == interpreter.program.revision() {
            return;
        }
        std::hint::cold_path();
        self.revision = interpreter.program.revision();
        for global in changed {
            Arc::make_mut(&mut self.lessons).note_changed(global);
            if self
                .cache
                .discard(|_, _, code| code.assumptions.contains(&Assumption::Constant(global)))
            {
                self.log.note_changed_global(global);
            }
        }
        let holds = |assumption: &Assumption| assumption.holds(&interpreter.program, &self.lessons);
        self.cache.discard(|_, _, code| !code.assumptions.iter().all(holds));
        self.relink(interpreter);
    }

    /// Leaves an entry point to the interpreter for good. Its callers must be compiled again.
    pub(super) fn refuse(&mut self, interpreter: &mut Interpreter, site: Site, reason: Refusal) {
        Arc::make_mut(&mut self.lessons).refuse(site);
        self.log.note_refusal(site, reason);
        self.cache.discard(|cache, version, code| {
            version.signature.site == site
                || code.callees.iter().any(|&id| cache[id].signature.site == site)
        });
        self.relink(interpreter);
    }

    /// Makes the present code reachable, from native code and from the interpreter.
    pub(super) fn relink(&mut self, interpreter: &mut Interpreter) {
        for id in self.cache.relink() {
            let site = self.cache[id].signature.site;
            let is_callee = matches!(self.cache[id].signature.role, Role::Callee { .. });
            if !is_callee && !self.is_tiny(interpreter, site) {
                self.pause_after(interpreter, site, 0);
            }
        }
        let Some(boundary) = &mut self.boundary else { return };
        let generic = self.cache.ready().filter(|(signature, _)| signature.is_generic());
        boundary.context().set_generic_code(generic.map(|(signature, installed)| {
            (signature.site.function, signature.inputs.len() - 1, &installed.code)
        }));
    }

    /// Compiles code at its first use for the listing alone, so that a short run has some to show.
    pub(super) fn preview(&mut self, interpreter: &Interpreter, site: Site) {
        let Ok(signature) = capture::signature_at(interpreter, &self.lessons, site) else { return };
        let (request, _) = self.capture(interpreter, VersionId(0), signature, true);
        if let Venue::Foreground(compiler) = &mut self.venue
            && let Ok(compiled) = compiler.compile(&request).result
        {
            self.log.note_preview(&interpreter.program, &request.signature, &compiled);
        }
    }
}
