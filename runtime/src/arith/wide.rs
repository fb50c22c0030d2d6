//! Integers of up to 128 bits, which take no big arithmetic. Native code keeps one in two registers,
//! and calls the functions here for what the processor has no instruction for.

use ethnum::U256;

use crate::Arith;

/// Applies an operator on which all models agree, if its result fits.
#[inline]
pub fn binary(op: Arith, lhs: i128, rhs: i128) -> Option<i128> {
    match op {
        Arith::Add => lhs.checked_add(rhs),
        Arith::Sub => lhs.checked_sub(rhs),
        Arith::Mul => lhs.checked_mul(rhs),
        Arith::FloorDiv if rhs > 0 => Some(lhs.div_euclid(rhs)),
        Arith::FloorMod if rhs > 0 => Some(lhs.rem_euclid(rhs)),
        Arith::Pow => lhs.checked_pow(rhs.try_into().ok()?),
        _ => None,
    }
}

/// The float nearest to the exact quotient, unless the divisor is 0.
pub fn true_divide(lhs: i128, rhs: i128) -> Option<f64> {
    let (dividend, divisor) = (lhs.unsigned_abs(), rhs.unsigned_abs());
    // This makes a quotient of 55 or 56 bits, whose last can stand for all that follow.
    let shift = 55 + divisor.checked_ilog2()? as i32 - dividend.max(1).ilog2() as i32;
    let (quotient, is_exact) =
        if (0..=dividend.leading_zeros() as i32).contains(&shift) && shift < 128 {
            let quotient = (dividend << shift) / divisor;
            (quotient as u64, quotient * divisor == dividend << shift)
        } else {
            let (quotient, rest) = (U256::from(dividend) << shift.max(0))
                .div_rem(U256::from(divisor) << (-shift).max(0));
            (quotient.as_u64(), rest == 0)
        };
    let magnitude =
        (quotient | u64::from(!is_exact)) as f64 * f64::from_bits(((1023 - shift) as u64) << 52);
    Some(if (lhs < 0) != (rhs < 0) { -magnitude } else { magnitude })
}

/// The integer with these halves.
#[inline]
pub fn join(low: u64, high: i64) -> i128 {
    i128::from(high) << 64 | i128::from(low)
}

/// The floored remainder. Native code may call it before it has checked that the divisor is
/// positive, and then ignores the result.
pub extern "C" fn floor_mod(low: u64, high: i64, divisor: u64) -> u64 {
    let (dividend, divisor) = (join(low, high), u128::from(divisor.max(1)));
    (if high >= 0 { dividend as u128 % divisor } else { divisor - 1 - !dividend as u128 % divisor })
        as u64
}

/// The low half of the quotient of a dividend that is not negative; as [`floor_mod`] otherwise.
pub extern "C" fn floor_div(low: u64, high: i64, divisor: u64) -> u64 {
    (join(low, high) as u128 / u128::from(divisor.max(1))) as u64
}

/// The bits of [`true_divide`], or of 0.
pub extern "C" fn quotient_bits(low: u64, high: i64, divisor_low: u64, divisor_high: i64) -> u64 {
    true_divide(join(low, high), join(divisor_low, divisor_high)).unwrap_or(0.0).to_bits()
}

#[cfg(test)]
mod tests {
    use dashu_int::IBig;

    use super::*;
    use crate::number::integer;

    #[test]
    fn results_are_those_of_big_arithmetic() {
        let near = |power: u32| [-3, -1, 0, 1, 1025].map(|offset| (1_i128 << power) + offset);
        let magnitudes = [0, 2, 31, 53, 54, 63, 64, 72, 73, 100, 126].into_iter().flat_map(near);
        let samples: Vec<i128> =
            magnitudes.flat_map(|n| [n, -n, n / 3]).chain([i128::MIN, i128::MAX]).collect();
        for (&a, &b) in samples.iter().flat_map(|a| samples.iter().map(move |b| (a, b))) {
            let (left, right) = (IBig::from(a), IBig::from(b));
            let quotient = integer::true_divide(&left, &right).ok();
            assert_eq!(
                true_divide(a, b).map(f64::to_bits),
                quotient.map(f64::to_bits),
                "{a} / {b}"
            );
            if let Ok(divisor @ 1..) = i64::try_from(b) {
                let remainder = floor_mod(a as u64, (a >> 64) as i64, divisor as u64);
                assert_eq!(
                    IBig::from(remainder),
                    integer::binary(Arith::FloorMod, &left, &right).unwrap()
                );
            }
        }
    }
}
