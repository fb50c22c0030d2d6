//! Why native code deoptimises.

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Cause {
    /// The compiled loop has ended.
    LoopEnd,
    /// A loop is long enough to be shared out, which the interpreter sees to.
    LongLoop,
    /// The interpreter has a duty: to collect, stop, take over deep calls, or raise an error.
    Service,
    /// The callee has no native code.
    InterpretedCallee,
    /// The code had not run when it was compiled.
    Unreached,
    /// A value has another type than before.
    Type,
    /// A call gave another type than before, or the interpreter must finish it.
    Result,
    /// A list's elements have another type than before.
    Elements,
    /// A list holds more than floats, in the copy of a loop that is for those.
    Floats,
    /// An integer has outgrown its register.
    Overflow,
    /// A number is negative, large, zero, or in some other way not as before.
    Number,
    /// An index is negative, or past the end.
    Index,
    /// A call goes to another function than before.
    Callee,
    /// The mode that tests exits made a check fail.
    Forced,
}

impl Cause {
    /// Whether the code had guessed wrong, so that compiling it again could help.
    pub fn is_wrong_guess(self) -> bool {
        !matches!(
            self,
            Cause::LoopEnd
                | Cause::LongLoop
                | Cause::Service
                | Cause::InterpretedCallee
                | Cause::Forced
        )
    }
}
