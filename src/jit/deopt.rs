//! After a deoptimisation: goes on in the interpreter, and learns from the exit.
//!
//! The interpreter widens the profile as it runs the instruction whose guess failed. After enough
//! such exits the code is outdated, and the next compile has the wider profile. A guess that failed
//! although its profile has not changed is blamed, and is not made again.

use std::sync::Arc;
use std::time::Duration;

use dvr_runtime::{Result, Value};

use super::Jit;
use super::graph::{Cause, Motion};
use super::native::{Reason, Taken};
use super::signature::{Signature, VersionId};
use crate::interp::Interpreter;
use crate::ir::Site;

/// The wrong guesses after which code is first outdated. An exit costs about a thousandth of a
/// compile, and waiting lets the profile catch up with several guesses at once.
const PATIENCE: u64 = 16;
/// The retries of one version after which its patience doubles each time.
const PROMPT_RETRIES: u32 = 2;
/// About what an exit costs. Outdated code may spend as long on exits as its compile took.
const EXIT_TIME: Duration = Duration::from_nanos(400);
/// Taking over so many frames costs as much as one more exit.
const FRAMES_PER_EXIT: usize = 16;
/// The exits to call an interpreted function after which a version is given up.
const MAX_INTERPRETED_CALLS: u32 = 10_000;

impl Jit {
    /// Goes on in the interpreter from where native code left.
    pub(super) fn resume(
        &mut self,
        interpreter: &mut Interpreter,
        taken: Taken,
    ) -> Result<Option<Value>> {
        let Taken { reason, frame_count, result, fault } = taken;
        let is_wrong_guess = match reason.cause {
            Cause::Result => result.is_some(),
            cause => cause.is_wrong_guess() || reason.motion != Motion::None,
        };
        if (is_wrong_guess && reason.motion != Motion::Bounded) || reason.cause == Cause::Forced {
            self.log.note_failure(&reason);
        }
        self.want_missing_callee(interpreter, reason.version);
        if is_wrong_guess {
            self.count_wrong_guess(interpreter, reason, frame_count);
        } else if reason.cause == Cause::InterpretedCallee {
            self.count_interpreted_call(interpreter, reason.version);
        }
        match (fault, result) {
            (Some(fault), _) => return Err(fault),
            (_, Some(result)) => interpreter.complete(result),
            _ if reason.cause == Cause::LoopEnd => interpreter.count_arrival(),
            _ if reason.cause == Cause::LongLoop => self.pass_gate(interpreter),
            // One step is progress, even if native code would leave here again at once.
            _ => return interpreter.step(),
        }
        Ok(None)
    }

    /// If a call by address found no code, makes its caller wait for the callee's generic version.
    fn want_missing_callee(&mut self, interpreter: &mut Interpreter, caller: VersionId) {
        let Some(callee) = self.boundary().context().missing_callee.take() else { return };
        let entry = Site::start_of(callee);
        if interpreter.feedback(entry).has_run && !self.lessons.is_refused(entry) {
            let generic = self.cache.version_for(Signature::generic(
                callee,
                interpreter.program[callee].parameter_count,
            ));
            self.cache[caller].installed.as_mut().expect("it has just run").callees.push(generic);
            self.relink(interpreter);
        }
    }

    pub(super) fn count_wrong_guess(
        &mut self,
        interpreter: &mut Interpreter,
        reason: Reason,
        frame_count: usize,
    ) {
        let code = self.cache[reason.version].installed.as_ref();
        if let Some(code) = code.filter(|code| code.grace.is_none()) {
            let is_familiar = reason.motion == Motion::None
                && code.failed_checks.iter().any(|failed| failed.site == reason.site);
            self.profile_after_exit(interpreter, reason.site, is_familiar);
        }
        let version = &mut self.cache[reason.version];
        let patience = PATIENCE << version.retries.saturating_sub(PROMPT_RETRIES).min(u32::BITS);
        let installed = version.installed.as_mut().expect("it has just run");
        let weight = 1 + (frame_count / FRAMES_PER_EXIT) as u64;
        if let Some(grace) = &mut installed.grace {
            *grace = grace.saturating_sub(weight);
            if *grace == 0 {
                version.installed = None;
                self.relink(interpreter);
            }
            return self.demand(interpreter, reason.version);
        }
        if installed.wrong_guesses < patience {
            installed.wrong_guesses += weight;
            if !installed.failed_checks.contains(&reason) {
                installed.failed_checks.push(reason);
            }
            return;
        }
        // This last exit is left out, since the profile has yet to see what it ran into.
        for failed in &installed.failed_checks {
            if failed.cause != Cause::Unreached
                && interpreter.feedback(failed.site).guides_like(&failed.feedback)
            {
                Arc::make_mut(&mut self.lessons).blame(failed.site, failed.motion);
            }
        }
        version.retries += 1;
        // An isolated version's exits cost too much to put up with.
        let is_awaited = self.options.is_repeatable() && self.options.install_delay.is_none();
        if is_awaited || version.signature.is_isolated() {
            version.installed = None;
            return self.relink(interpreter);
        }
        let exits = installed.compile_time.as_nanos() / EXIT_TIME.as_nanos();
        installed.grace = Some(self.options.install_delay.map_or(exits as u64, u64::from));
    }

    /// Gives up on code that keeps exiting to call a function with none, which is slower than
    /// staying in the interpreter. Any loop inside it is still compiled by itself.
    fn count_interpreted_call(&mut self, interpreter: &mut Interpreter, caller: VersionId) {
        let version = &mut self.cache[caller];
        version.interpreted_calls += 1;
        if version.interpreted_calls == MAX_INTERPRETED_CALLS {
            let site = version.signature.site;
            self.refuse(
                interpreter,
                site,
                "it keeps calling a function that is interpreted".to_owned(),
            );
        }
    }
}
