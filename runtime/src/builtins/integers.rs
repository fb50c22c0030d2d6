//! The functions of integers, which are exact at any size, with Python's results.

use dashu_base::{BitTest, Gcd, SquareRoot, UnsignedAbs};
use dashu_int::fast_div::ConstDivisor;
use dashu_int::{IBig, UBig};

use super::math::{REAL, real};
use super::wrong_type;
use crate::arith::integer::Integer;
use crate::arith::{self, check_integer_bits};
use crate::{
    Arith, Bitwise, Effect, Fault, Heap, Intrinsic, Model, Operation, Result, Tag, TagSet, Value,
    format,
};

/// The most products of two words in a modular power, which nothing can interrupt.
const MAX_POWER_WORK: u128 = 1 << 36;

/// The greatest common divisor, which is not negative.
pub static GCD: Operation = Operation {
    name: "gcd",
    arity: (2, 2),
    returns: TagSet::INTEGER,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::IntMath(gcd_of_words)),
    run: |runtime, arguments| match arguments[0].as_int().zip(arguments[1].as_int()) {
        Some((a, b)) => Ok(runtime.heap.wide_integer((gcd_of_words(a, b) as u64).into())),
        None => {
            runtime.heap.integer(gcd(&*whole("gcd", arguments[0])?, &*whole("gcd", arguments[1])?))
        }
    },
};

/// The least common multiple, which is not negative.
pub static LCM: Operation = Operation {
    name: "lcm",
    arity: (2, 2),
    returns: TagSet::INTEGER,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let (a, b) = (whole("lcm", arguments[0])?, whole("lcm", arguments[1])?);
        let factor = &*a / gcd(&a, &b).max(IBig::ONE);
        runtime.heap.integer(arith::integer::binary(Arith::Mul, &factor, &b)?.unsigned_abs().into())
    },
};

/// The greatest integer whose square is not above an integer.
pub static ISQRT: Operation = Operation {
    name: "isqrt",
    arity: (1, 1),
    returns: TagSet::INTEGER,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| match arguments[0].as_int().and_then(i64::checked_isqrt) {
        Some(root) => Ok(Value::int(root)),
        None => runtime.heap.integer(natural("isqrt", arguments[0])?.sqrt().into()),
    },
};

/// The product of the integers from 1 up to one.
pub static FACTORIAL: Operation = Operation {
    name: "factorial",
    arity: (1, 1),
    returns: TagSet::INTEGER,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let count = u64::try_from(natural("factorial", arguments[0])?).unwrap_or(u64::MAX);
        check_integer_bits(log2_of_factorial(count) as u64)?;
        runtime.heap.integer(product_down_from(&count.into(), count).into())
    },
};

/// The number of ways to choose so many of so many.
pub static COMB: Operation = Operation {
    name: "comb",
    arity: (2, 2),
    returns: TagSet::INTEGER,
    effect: Effect::Pure,
    intrinsic: None,
    run: |runtime, arguments| {
        let (all, chosen) = (natural("comb", arguments[0])?, natural("comb", arguments[1])?);
        if chosen > all {
            return Ok(Value::int(0));
        }
        let chosen = u64::try_from((&all - &chosen).min(chosen)).unwrap_or(u64::MAX);
        check_integer_bits(least_bits_of_binomial(&all, chosen) as u64)?;
        runtime.heap.integer(binomial(&all, chosen).into())
    },
};

/// A power; with a third argument, its remainder by that.
pub static POW: Operation = Operation {
    name: "pow",
    arity: (2, 3),
    returns: REAL,
    effect: Effect::Pure,
    intrinsic: Some(Intrinsic::Operator(Arith::Pow)),
    run: |runtime, arguments| match *arguments {
        [base, exponent, modulus] => modular_power(&mut runtime.heap, base, exponent, modulus),
        _ => {
            let (base, exponent) = (real("pow", arguments[0])?, real("pow", arguments[1])?);
            arith::binary(&mut runtime.heap, Model::Exact, Arith::Pow, base, exponent)
        }
    },
};

/// Defines an operation on the bits of two integers.
macro_rules! bitwise {
    ($(#[$doc:meta])* $operation:ident, $name:literal, $kind:ident, $sign:tt) => {
        $(#[$doc])*
        pub static $operation: Operation = Operation {
            name: $name,
            arity: (2, 2),
            returns: TagSet::INTEGER,
            effect: Effect::Pure,
            intrinsic: Some(Intrinsic::Bitwise(Bitwise::$kind)),
            run: |runtime, arguments| {
                let [a, b] = [arguments[0], arguments[1]];
                match a.as_wide_integer().zip(b.as_wide_integer()) {
                    Some((a, b)) => Ok(runtime.heap.wide_integer(a $sign b)),
                    None => runtime.heap.integer(&*whole($name, a)? $sign &*whole($name, b)?),
                }
            },
        };
    };
}

bitwise! {
    /// The bits that both have.
    BIT_AND, "bit_and", And, &
}
bitwise! {
    /// The bits that either has.
    BIT_OR, "bit_or", Or, |
}
bitwise! {
    /// The bits that just one has.
    BIT_XOR, "bit_xor", Xor, ^
}

/// An argument of the function `name` that must be an integer.
pub(super) fn whole(name: &str, value: Value) -> Result<Integer> {
    Integer::of(value).ok_or_else(|| match value.tag() {
        Tag::Float => Fault::with_help(
            format!("`{name}` takes integers, but was given a float"),
            "`/` always gives a float; `//` and `int(x)` give integers",
        ),
        _ => wrong_type(name, "integers", value),
    })
}

fn natural(name: &str, value: Value) -> Result<UBig> {
    UBig::try_from((*whole(name, value)?).clone()).map_err(|_| {
        let number = format::number(value).unwrap_or_default();
        Fault::error(format!("`{name}` takes no negative number, but was given {number}"))
    })
}

/// Its result wraps only for 2^63.
extern "C" fn gcd_of_words(a: i64, b: i64) -> i64 {
    let (a, b) = (a.unsigned_abs(), b.unsigned_abs());
    (if a == 0 || b == 0 { a | b } else { a.gcd(b) }) as i64
}

fn gcd(a: &IBig, b: &IBig) -> IBig {
    if a.is_zero() && b.is_zero() { IBig::ZERO } else { a.gcd(b).into() }
}

fn log2_of_factorial(count: u64) -> f64 {
    libm::lgamma(count as f64 + 1.0) / std::f64::consts::LN_2
}

/// The product of so many integers in a row. Halving keeps the factors of each product alike in size.
fn product_down_from(top: &UBig, count: u64) -> UBig {
    if count <= 16 {
        return (0..count).map(|below| top - below).product();
    }
    product_down_from(top, count / 2) * product_down_from(&(top - count / 2), count - count / 2)
}

/// A close bound from below, for at most half of all.
fn least_bits_of_binomial(all: &UBig, chosen: u64) -> f64 {
    match u32::try_from(all).map(u64::from) {
        Ok(all) => {
            log2_of_factorial(all)
                - log2_of_factorial(chosen)
                - log2_of_factorial(all - chosen)
                - 1.0
        }
        Err(_) => {
            let by_factors = chosen as f64 * (all.bit_len() - 2) as f64 - log2_of_factorial(chosen);
            by_factors.max(chosen as f64)
        }
    }
}

/// Choosing in two steps keeps every product near the result's size.
fn binomial(all: &UBig, chosen: u64) -> UBig {
    if chosen <= 64 {
        return product_down_from(all, chosen) / product_down_from(&chosen.into(), chosen);
    }
    let first = chosen / 2;
    binomial(all, first) * binomial(&(all - first), chosen - first)
        / binomial(&chosen.into(), first)
}

fn modular_power(heap: &mut Heap, base: Value, exponent: Value, modulus: Value) -> Result<Value> {
    let (base, exponent, modulus) =
        (whole("pow", base)?, whole("pow", exponent)?, whole("pow", modulus)?);
    let size = (&*modulus).unsigned_abs();
    if size.is_zero() {
        return Err(Fault::error("the modulus of `pow` cannot be 0"));
    }
    if exponent.bit_len() as u128 * (size.bit_len() as u128 / 64).pow(2) > MAX_POWER_WORK {
        return Err(Fault::limit("this modular power passes the limit of 2^36 steps"));
    }
    if size.is_one() {
        return Ok(Value::int(0));
    }
    let ring = ConstDivisor::new(size);
    let mut factor = ring.reduce((*base).clone());
    if *exponent < IBig::ZERO {
        let message = "the base has no inverse, since it shares a factor with the modulus";
        factor = factor.inv().ok_or_else(|| Fault::error(message))?;
    }
    let residue = IBig::from(factor.pow(&(&*exponent).unsigned_abs()).residue());
    heap.integer(if *modulus < IBig::ZERO && !residue.is_zero() {
        residue + &*modulus
    } else {
        residue
    })
}
