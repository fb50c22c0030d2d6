//! `sort(a, key)`, the one built-in that calls a function of the program.
//!
//! Its call is spelled out here, so that the key is compiled into a loop of the user's own code:
//!
//! ```text
//! if is_sort_by_function(sort, a, key) tn sort_by_keys(a, fr x in copy(a) tn key(x)) el sort(a, key)
//! ```

use dvr_runtime::builtins::ordering::{IS_SORT_BY_FUNCTION, SORT_BY_KEYS};
use dvr_runtime::builtins::sequences::COPY;

use crate::front::build::At;
use crate::front::tree::{Control, Expr, Kind, Loop, Step};
use crate::source::Span;

/// Whether a call looks like one of `sort` with a key. The name may hold anything when it runs.
pub fn may_take_key(callee: &Expr, arguments: &[Expr]) -> bool {
    matches!(&callee.kind, Kind::Read(name) if &**name == "sort") && arguments.len() == 2
}

pub fn call_with_key(callee: Expr, arguments: Vec<Expr>, span: Span) -> Expr {
    const NAMES: [&str; 3] = ["sort function", "sorted list", "sort key"];
    const ELEMENT: &str = "sorted element";
    let at = At(span);
    let [sort, list, key] = NAMES.map(|name| move || at.read(name));
    let control =
        Control::Each { variable: ELEMENT.into(), sequence: at.primitive(&COPY, [list()]) };
    let body = key().then(Step::Call(vec![at.read(ELEMENT)]), span);
    let keys = at.bind(
        ELEMENT,
        at.int(0),
        Kind::Loop(Box::new(Loop { control, body, collects: true })).at(span),
    );
    let call = at.choose(
        at.primitive(&IS_SORT_BY_FUNCTION, [sort(), list(), key()]),
        at.primitive(&SORT_BY_KEYS, [list(), keys]),
        sort().then(Step::Call(vec![list(), key()]), span),
    );
    let values: Vec<_> = [callee].into_iter().chain(arguments).collect();
    NAMES.into_iter().zip(values).rfold(call, |body, (name, value)| at.bind(name, value, body))
}
