//! Adds floats in order, bit for bit, without each addition waiting for the one before.
//!
//! While a sum stays between two neighbouring powers of two, it is a multiple of one *unit*, and an
//! addition only rounds its term to such a multiple. That does not depend on the sum, unless the term
//! lies halfway. So a stretch of terms is rounded in vectors, and those multiples add up exactly in any
//! order. A stretch with a tie, or that could leave the range, is added term by term.

use multiversion::multiversion;

/// The terms that share one test.
const STRETCH: usize = 256;
/// The sums for which the range's end and half a unit are normal floats.
const USUAL: std::ops::Range<f64> = 1e-290..1e300;
/// After so many stretches in a row have failed, only every sixteenth is tried.
const MAX_FAILURES: u32 = 4;

/// `start` plus each of the terms in turn. These are the bits of floats.
pub fn add_in_order(start: f64, terms: &[u64]) -> f64 {
    let plainly =
        |sum: f64, terms: &[u64]| terms.iter().fold(sum, |sum, &bits| sum + f64::from_bits(bits));
    let ((stretches, rest), mut sum, mut failures) = (terms.as_chunks(), start, 0);
    for (index, stretch) in stretches.iter().enumerate() {
        // A sum that has grown meanwhile may do better.
        let is_tried = failures < MAX_FAILURES || index.is_multiple_of(16);
        (sum, failures) = match is_tried.then(|| add_at_once(sum, stretch)).flatten() {
            Some(sum) => (sum, 0),
            None => (plainly(sum, stretch), failures + 1),
        };
    }
    plainly(sum, rest)
}

#[multiversion(targets = "simd")]
fn add_at_once(sum: f64, terms: &[u64; STRETCH]) -> Option<f64> {
    let size = Some(sum.abs()).filter(|size| USUAL.contains(size))?;
    let power = f64::from_bits(size.to_bits() & f64::INFINITY.to_bits());
    let (middle, unit) = (1.5 * power, f64::EPSILON * power);
    let largest_term = (size - power).min(2.0 * power - size) / STRETCH as f64 - unit;
    let (mut units, mut all_fit) = (0_u64, true);
    for term in terms.iter().map(|&bits| f64::from_bits(bits)) {
        // Within the range, the bits of a float count its units.
        let moved = middle + term;
        units = units.wrapping_add(moved.to_bits().wrapping_sub(middle.to_bits()));
        all_fit &= (term.abs() <= largest_term) & ((moved - middle - term).abs() != 0.5 * unit);
    }
    all_fit.then_some(sum + units as i64 as f64 * unit)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn two_to(exponent: i32) -> f64 {
        libm::ldexp(1.0, exponent)
    }

    #[track_caller]
    fn check(start: f64, terms: &[f64]) {
        let bits: Vec<u64> = terms.iter().map(|term| term.to_bits()).collect();
        let (found, wanted) = (add_in_order(start, &bits), terms.iter().fold(start, |a, b| a + b));
        assert!(
            found.to_bits() == wanted.to_bits() || (found.is_nan() && wanted.is_nan()),
            "from {start}: {found} for {wanted}"
        );
    }

    #[test]
    fn it_rounds_as_a_plain_loop_does() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..20_000 {
            let scale = two_to(rng.i32(-1060..1020));
            let near = two_to(-rng.i32(1..53));
            let start =
                scale * [1.0 + rng.f64(), 1.0 + near, 2.0 - near, -1.0 - rng.f64()][rng.usize(..4)];
            // Terms with few digits often lie halfway.
            let (size, digits) = (scale * two_to(-rng.i32(5..60)), two_to(rng.i32(1..54)));
            let least = [0.0, -0.5, -1.0][rng.usize(..3)];
            let term = |_| size * ((rng.f64() + least) * digits).round() / digits;
            check(start, &(0..3 * STRETCH - 7).map(term).collect::<Vec<_>>());
        }
    }

    #[test]
    fn an_odd_term_or_start_changes_nothing() {
        let odd = [0.0, -0.0, 1.3, -1.3, 0.6, 1e300, 5e-324, f64::MAX, f64::INFINITY, f64::NAN];
        for (start, term) in odd.into_iter().flat_map(|start| odd.map(|term| (start, term))) {
            let mut terms = [1e-7; 2 * STRETCH];
            (terms[9], terms[17]) = (term, -term);
            check(start, &terms);
            check(start, &[term; STRETCH]);
        }
    }

    #[test]
    fn small_terms_are_added_at_once_unless_one_lies_halfway() {
        assert!(add_at_once(1.3, &[1e-7_f64.to_bits(); STRETCH]).is_some());
        assert!(add_at_once(1.3, &[(1.5 * f64::EPSILON).to_bits(); STRETCH]).is_none());
    }
}
