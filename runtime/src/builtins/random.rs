//! Random numbers. An operation here draws only once nothing can fail, so it can be tried again.

use dashu_base::BitTest;
use dashu_int::{IBig, UBig};

use super::integers::whole;
use super::math::float;
use super::{list, wrong_type};
use crate::random::Random;
use crate::{Effect, Fault, Intrinsic, Operation, Tag, TagSet, Value, View, format};

/// A random float in `[0, 1)`.
pub static RANDOM: Operation = Operation {
    name: "random",
    arity: (0, 0),
    returns: TagSet::of(&[Tag::Float]),
    effect: Effect::Draws,
    intrinsic: Some(Intrinsic::Random),
    run: |runtime, _| Ok(Value::float(runtime.random.unit())),
};

/// Starts the sequence that belongs to a number or a string.
pub static SEED: Operation = Operation {
    name: "seed",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::Draws,
    intrinsic: None,
    run: |runtime, arguments| {
        runtime.random = match arguments[0].view() {
            View::Int(seed) => Random::from_seed(seed as u64),
            View::Float(seed) if seed as i64 as f64 == seed => {
                Random::from_seed(seed as i64 as u64)
            }
            // The sign of a NaN that arithmetic has made depends on the processor.
            View::Float(seed) if seed.is_nan() => Random::from_seed(f64::NAN.to_bits()),
            View::Float(seed) => Random::from_seed(seed.to_bits()),
            View::Big(seed) => Random::from_bytes(seed.in_radix(16).to_string().into_bytes()),
            View::Text(seed) => Random::from_bytes(seed.to_str().bytes()),
            _ => return Err(wrong_type("seed", "an integer", arguments[0])),
        };
        Ok(Value::NONE)
    },
};

/// An integer from one up to another, inclusive.
pub static RANDOM_INTEGER: Operation = Operation {
    name: "random_integer",
    arity: (2, 2),
    returns: TagSet::INTEGER,
    effect: Effect::Draws,
    intrinsic: None,
    run: |runtime, arguments| {
        if let Some((low, high)) = arguments[0].as_int().zip(arguments[1].as_int())
            && let Some(count) = high.abs_diff(low).checked_add(1).filter(|_| low <= high)
        {
            return Ok(Value::int(low.wrapping_add_unsigned(runtime.random.below(count))));
        }
        let (low, high) = (whole("randint", arguments[0])?, whole("randint", arguments[1])?);
        let most = UBig::try_from(&*high - &*low).map_err(|_| {
            let [low, high] = [0, 1].map(|at| format::number(arguments[at]).unwrap_or_default());
            Fault::with_help(
                format!("no integer lies from {low} up to {high}"),
                "the lower end comes first",
            )
        })?;
        runtime.heap.integer(&*low + IBig::from(up_to(&mut runtime.random, &most)))
    },
};

/// A float from the normal distribution with a mean and a standard deviation.
pub static GAUSS: Operation = Operation {
    name: "gauss",
    arity: (2, 2),
    returns: TagSet::of(&[Tag::Float]),
    effect: Effect::Draws,
    intrinsic: None,
    run: |runtime, arguments| {
        let (mean, deviation) = (float("gauss", arguments[0])?, float("gauss", arguments[1])?);
        Ok(Value::float(mean + runtime.random.normal() * deviation))
    },
};

/// Puts a list in a random order, and gives it.
pub static SHUFFLE: Operation = Operation {
    name: "shuffle",
    arity: (1, 1),
    returns: TagSet::of(&[Tag::List]),
    effect: Effect::ChangesLists,
    intrinsic: None,
    run: |runtime, arguments| {
        let elements = list("shuffle", arguments[0])?;
        for last in (1..elements.len()).rev() {
            elements.swap(last, runtime.random.below(last as u64 + 1) as usize);
        }
        Ok(arguments[0])
    },
};

/// Draws as many bits as the greatest number has, until they are not above it.
fn up_to(random: &mut Random, most: &UBig) -> UBig {
    let words = most.bit_len().div_ceil(64);
    loop {
        let bytes: Vec<u8> = (0..words).flat_map(|_| random.word().to_le_bytes()).collect();
        let drawn = UBig::from_le_bytes(&bytes) >> (64 * words - most.bit_len());
        if drawn <= *most {
            return drawn;
        }
    }
}
