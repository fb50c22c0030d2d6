//! Operations for [`Model::Whole`], where a value is a word: text, which may spell an integer or
//! name an operator.
//!
//! A word from outside is stored as an integer if that prints the same, so that it is as fast as
//! one. Any other word stays text, and is read again each time that it is used as a number.

use super::files::file_text;
use super::{expected, io};
use crate::arith::{self, exact, integer, whole};
use crate::format::{self, Style};
use crate::{
    Arith, Compare, Effect, Fault, Heap, Intrinsic, Model, Operation, Result, Rounding, Tag,
    TagSet, Value, compare,
};

/// The operators of arithmetic, each with the operation that applies it to all its arguments.
pub static ARITHMETIC: [(Arith, &Operation); 5] = [
    (Arith::Add, &SUM),
    (Arith::Sub, &DIFFERENCE),
    (Arith::Mul, &PRODUCT),
    (Arith::TruncDiv, &QUOTIENT),
    (Arith::Pow, &POWER),
];

/// Defines the operation that applies an operator to its arguments from left to right.
macro_rules! folds {
    ($($operation:ident $name:literal $op:ident),*) => {$(
        static $operation: Operation = Operation {
            name: $name,
            arity: (1, usize::MAX),
            returns: TagSet::INTEGER,
            effect: Effect::Pure,
            intrinsic: None,
            run: |runtime, arguments| fold(&mut runtime.heap, Arith::$op, arguments),
        };
    )*};
}

folds!(
    SUM "sum" Add, DIFFERENCE "difference" Sub, PRODUCT "product" Mul,
    QUOTIENT "quotient" TruncDiv, POWER "power" Pow
);

/// Defines the operation that compares two values.
macro_rules! comparisons {
    ($($(#[$doc:meta])* $operation:ident $name:literal $op:ident),*) => {$(
        $(#[$doc])*
        pub static $operation: Operation = Operation {
            name: $name,
            arity: (2, 2),
            returns: TagSet::of(&[Tag::Int]),
            effect: Effect::Pure,
            intrinsic: None,
            run: |_, arguments| {
                let holds = compare::holds(Model::Whole, Compare::$op, arguments[0], arguments[1]);
                Ok(Value::int(holds?.into()))
            },
        };
    )*};
}

comparisons!(
    /// 1 if the first value is less than the second, else 0.
    IS_LESS "is_less" Lt,
    /// 1 if the first value is greater than the second, else 0.
    IS_GREATER "is_greater" Gt,
    /// 1 if two values are equal, else 0.
    IS_EQUAL "is_equal" Eq
);

/// For the name of an operator and two operands: the operator on the second and the first.
pub static APPLY_REVERSED: Operation = Operation {
    name: "apply_reversed",
    arity: (3, 3),
    returns: TagSet::INTEGER,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let word = whole::spelling(arguments[0]);
        let Some(&(op, _)) = ARITHMETIC.iter().find(|(op, _)| Some(op.symbol()) == word.as_deref())
        else {
            let found = whole::describe(arguments[0]);
            return Err(Fault::with_help(
                format!("expected an operator, but found {found}"),
                "the operators are + - * / ^, with no quotes",
            ));
        };
        arith::binary(&mut runtime.heap, Model::Whole, op, arguments[2], arguments[1])
    },
};

/// The integer that a value is or spells. A float, which only a host can make, loses its fraction.
pub static TO_WHOLE: Operation = Operation {
    name: "to_whole",
    arity: (1, 1),
    returns: TagSet::INTEGER,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::ToInt(Rounding::Truncate, Model::Whole)),
    run: |runtime, arguments| to_whole(&mut runtime.heap, arguments[0]),
};

/// 1 for a value that is or spells an integer, else 0.
pub static SPELLS_INTEGER: Operation = Operation {
    name: "spells_integer",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::Int]),
    effect: Effect::Pure,
    intrinsic: None,
    run: |_, arguments| Ok(Value::int(whole::integer_of(arguments[0])?.is_some().into())),
};

/// Prints a value in [`Style::WORDS`], and ends the line.
pub static PRINT_WORDS: Operation = Operation {
    name: "print_words",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| io::print_line(runtime, arguments[0], &Style::WORDS),
};

/// The first word after the program's name, or the empty text.
pub static FIRST_ARGUMENT: Operation = Operation {
    name: "first_argument",
    arity: (0, 0),
    returns: TagSet::of(&[Tag::Int, Tag::Big, Tag::Text]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, _| {
        let arguments = runtime.world.arguments();
        word(&mut runtime.heap, arguments.first().map_or("", String::as_str))
    },
};

/// The whole of the file that a word names. Quotes around the word are no part of the name.
pub static READ_FILE: Operation = Operation {
    name: "read_file",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::Text]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        if !(TagSet::INTEGER | Tag::Text).contains(arguments[0].tag()) {
            return Err(expected("a file's name", arguments[0]));
        }
        let word = format::to_string(&runtime.heap, arguments[0], &Style::WORDS)?;
        let path = word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(&word);
        if path.is_empty() {
            return Err(Fault::with_help(
                "cannot read a file whose name is empty",
                "if the name comes from the command line, give it after the program's own",
            ));
        }
        file_text(runtime, path)
    },
};

/// For a string and a list: appends the string's words to the list, and gives the string's lines,
/// each trimmed and followed by one space.
pub static COLLECT_WORDS: Operation = Operation {
    name: "collect_words",
    arity: (2, 2),
    returns: TagSet::of(&[Tag::Text]),
    effect: Effect::ChangesLists,
    intrinsic: None,
    run: |runtime, arguments| {
        let heap = &mut runtime.heap;
        let text = arguments[0].as_text().ok_or_else(|| expected("a string", arguments[0]))?;
        let list = arguments[1].as_list().ok_or_else(|| expected("a list", arguments[1]))?;
        let (text, words) = (text.to_string(), heap.empty_list());
        for spelling in text.split_whitespace() {
            // The words' slots cannot fail, and no collection looks at the spare in between.
            if words.len() % 1024 == 1023 {
                heap.check_working_space(spelling.len())?;
            }
            heap.check_room(spelling.len())?;
            let word = word(heap, spelling)?;
            words.push(heap, word)?;
        }
        let lines =
            heap.text(&text.lines().flat_map(|line| [line.trim(), " "]).collect::<String>())?;
        list.extend(heap, words, 1).map(|()| lines.into())
    },
};

fn word(heap: &mut Heap, spelling: &str) -> Result<Value> {
    let digits = spelling.strip_prefix('-').unwrap_or(spelling);
    let prints_alike = spelling == "0" || !digits.starts_with(['0', '+']);
    match integer::parse(spelling) {
        Ok(Some(number)) if prints_alike => heap.integer(number),
        _ => Ok(heap.text(spelling)?.into()),
    }
}

fn to_whole(heap: &mut Heap, value: Value) -> Result<Value> {
    if TagSet::INTEGER.contains(value.tag()) {
        return Ok(value);
    }
    match (whole::integer_of(value)?, value.as_float()) {
        (Some(number), _) => heap.integer(number.clone()),
        (_, Some(number)) => exact::whole_to_integer(heap, number.trunc()),
        _ => {
            let message = format!("expected an integer, but found {}", whole::describe(value));
            Err(Fault::error(message))
        }
    }
}

/// One operand stands for itself, except that `-` negates it.
fn fold(heap: &mut Heap, op: Arith, operands: &[Value]) -> Result<Value> {
    match *operands {
        [only] if op == Arith::Sub => arith::negate(heap, Model::Whole, only),
        [only] => to_whole(heap, only),
        _ => operands[1..].iter().try_fold(operands[0], |result, &operand| {
            arith::binary(heap, Model::Whole, op, result, operand)
        }),
    }
}
