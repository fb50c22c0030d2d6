//! Folds the calls that led to an error into a few lines.
//!
//! A call that repeats, or a cycle of calls that does, is shown once with a count. If that is
//! still long, as when recursion branches irregularly, the middle is left out.

/// The most calls in a cycle that is folded.
const LONGEST_CYCLE: usize = 12;
/// How many lines a long trace keeps at its inner end, and at its outer.
const KEPT: (usize, usize) = (LONGEST_CYCLE + 2, 6);

enum Line<'a, T> {
    Call(&'a T),
    Repeat { cycle: usize, times: usize },
}

impl<T> Line<'_, T> {
    fn calls(&self) -> usize {
        match self {
            Line::Call(_) => 1,
            Line::Repeat { cycle, times } => cycle * times,
        }
    }
}

/// The lines for `calls`. Only the calls that are shown are described.
pub fn fold<T: PartialEq>(calls: &[T], describe: impl Fn(&T) -> String) -> Vec<String> {
    let lines = fold_repeats(calls);
    let show = |line: &Line<T>| match *line {
        Line::Call(call) => describe(call),
        Line::Repeat { cycle: 1, times } => format!("... that call {times} more times"),
        Line::Repeat { cycle, times } => format!("... those {cycle} calls {times} more times"),
    };
    if lines.len() <= KEPT.0 + KEPT.1 + 1 {
        return lines.iter().map(show).collect();
    }
    let (inner, rest) = lines.split_at(KEPT.0);
    // A count makes no sense without the calls above it.
    let hidden = (rest.len() - KEPT.1..rest.len())
        .rfind(|&index| matches!(rest[index], Line::Repeat { cycle, .. } if index < rest.len() - KEPT.1 + cycle))
        .map_or(rest.len() - KEPT.1, |index| index + 1);
    let (middle, outer) = rest.split_at(hidden);
    let gap = format!("... {} more calls", middle.iter().map(Line::calls).sum::<usize>());
    inner.iter().map(show).chain([gap]).chain(outer.iter().map(show)).collect()
}

fn fold_repeats<T: PartialEq>(mut calls: &[T]) -> Vec<Line<'_, T>> {
    let mut lines = Vec::new();
    while !calls.is_empty() {
        let repeats = |cycle: usize| {
            calls.chunks_exact(cycle).skip(1).take_while(|chunk| *chunk == &calls[..cycle]).count()
        };
        // Of the cycles that cover the most calls, the shortest.
        let (cycle, times) = (1..=LONGEST_CYCLE)
            .rev()
            .map(|cycle| (cycle, repeats(cycle)))
            .filter(|&(_, times)| times >= 2)
            .max_by_key(|&(cycle, times)| cycle * (times + 1))
            .unwrap_or((1, 0));
        lines.extend(calls[..cycle].iter().map(Line::Call));
        lines.extend((times > 0).then_some(Line::Repeat { cycle, times }));
        calls = &calls[cycle * (times + 1)..];
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    fn folded(calls: &str) -> Vec<String> {
        fold(&calls.chars().collect::<Vec<_>>(), char::to_string)
    }

    #[test]
    fn a_call_that_repeats_once_is_not_folded() {
        assert_eq!(folded("aab"), ["a", "a", "b"]);
    }

    #[test]
    fn the_shortest_cycle_is_shown() {
        assert_eq!(
            folded(&format!("x{}y", "a".repeat(12))),
            ["x", "a", "... that call 11 more times", "y"]
        );
        assert_eq!(
            folded(&"aaab".repeat(9)),
            ["a", "a", "a", "b", "... those 4 calls 8 more times"]
        );
    }

    #[test]
    fn an_irregular_trace_loses_its_middle() {
        let lines = fold(&(0..1000).collect::<Vec<_>>(), i32::to_string);
        assert_eq!(lines[13..16], ["13", "... 980 more calls", "994"]);
        assert_eq!(lines.len(), 21);
    }
}
