//! Loops over a list's payloads. Each is built once for each width of vector, and the widest that the
//! processor has is picked as it runs, since the binary itself must run on the oldest.

use multiversion::multiversion;

/// The payloads that are looked at before a search tests whether it is over.
const STRETCH: usize = 32;

#[multiversion(targets = "simd")]
pub fn fill<T: Copy>(row: &mut [T], item: T) {
    row.iter_mut().for_each(|each| *each = item);
}

/// The sum of fewer than 2^32 integers. Their halves are summed apart, and so cannot overflow.
#[multiversion(targets = "simd")]
pub fn sum(integers: &[u64]) -> i128 {
    let (mut low, mut high, mut negatives) = (0_u64, 0_u64, 0_u64);
    for &bits in integers {
        low += bits & u64::from(u32::MAX);
        high += bits >> 32;
        negatives += bits >> 63;
    }
    i128::from(low) + (i128::from(high) << 32) - (i128::from(negatives) << 64)
}

/// The least and the greatest of some integers.
#[multiversion(targets = "simd")]
pub fn extremes(integers: &[u64]) -> (i64, i64) {
    let widen = |(least, greatest): (i64, i64), &bits: &u64| {
        (least.min(bits as i64), greatest.max(bits as i64))
    };
    integers.iter().fold((i64::MAX, i64::MIN), widen)
}

#[multiversion(targets = "simd")]
pub fn position(payloads: &[u64], wanted: u64) -> Option<usize> {
    let has_it =
        |stretch: &[u64]| stretch.iter().fold(false, |found, &bits| found | (bits == wanted));
    let start = STRETCH * payloads.chunks(STRETCH).position(has_it)?;
    Some(start + payloads[start..].iter().position(|&bits| bits == wanted)?)
}

#[multiversion(targets = "simd")]
pub fn count_others<T: Copy + PartialEq>(row: &[T], item: T) -> u32 {
    row.iter().map(|&each| u32::from(each != item)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_agrees_with_a_plain_loop_at_every_length() {
        let edges = [i64::MIN, -1, 0, 7, 1 << 32, i64::MAX, i64::MAX, -(1 << 40)];
        let integers: Vec<i64> =
            (0..100).map(|index| edges[index * index % 8] ^ (index as i64 / 9)).collect();
        for some in (1..=integers.len()).map(|len| &integers[..len]) {
            let payloads: Vec<u64> = some.iter().map(|&each| each as u64).collect();
            let last = payloads[some.len() - 1];
            assert_eq!(sum(&payloads), some.iter().map(|&each| i128::from(each)).sum::<i128>());
            assert_eq!(
                extremes(&payloads),
                (*some.iter().min().unwrap(), *some.iter().max().unwrap())
            );
            assert_eq!(position(&payloads, last), payloads.iter().position(|&bits| bits == last));
            assert_eq!(position(&payloads, 1234), None);
        }
    }
}
