//! What the command shows of its compiler: the typed IR, the JIT's report, the listings, and errors
//! from native code. `INSTA_UPDATE=always cargo test --test cli` rewrites the snapshots.

use crate::command::{Folder, Outcome};

fn run(options: &[&str], program: &str) -> Outcome {
    Folder::default().with("a.dvr", program).run(&[options, &["a.dvr"]].concat())
}

/// The report for a program that prints `output`, with `_` for each time.
fn report(program: &str, output: &str) -> String {
    let outcome = run(&["--threads", "1", "--jit-report"], program);
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), output));
    let without_time = |piece: &str| match piece.strip_suffix(" ms") {
        Some(start) => format!("{} _ ms", start.rsplit_once(' ').unwrap().0),
        None => piece.to_owned(),
    };
    outcome.stderr.split_inclusive(" ms").map(without_time).collect()
}

#[test]
fn the_ir_shows_inferred_types() {
    let program = "\
fn mean_below(n)
    total = 0
    fr i = 0 to int(n) tn total += i
    ret total / n
end
scores = [1.5, 2.5]
best = scores.0 * 2
count = len(scores) + 1
label = \"mean \" + str(mean_below(count))
";
    let outcome = run(&["--emit", "ir"], program);
    assert_eq!((outcome.code, &*outcome.stderr), (Some(0), ""));
    insta::assert_snapshot!(outcome.stdout);
}

#[test]
fn the_report_names_a_variable_that_overflows() {
    let program = "\
total = 0
fr i = 1 to 1000 tn
    total += 10000000000000000
end
pt(total)
";
    insta::assert_snapshot!(report(program, "10000000000000000000\n"));
}

#[test]
fn the_report_tells_of_a_change_of_type() {
    let program = "\
fn doubled(x) -> x * 2
step = 1
fr i = 1 to 1000 tn total = doubled(step)
step = 0.25
fr i = 1 to 1000 tn total = doubled(step)
prices = [2^40] * 500 + [0.5] * 500
fr i = 0 to 999 tn total += prices.i
pt(total)
";
    insta::assert_snapshot!(report(program, "549755813888250.5\n"));
}

#[test]
fn the_report_tells_of_cold_code() {
    let program = "fn square(x) -> x * x\nfr i = 1 to 3 tn pt(square(i))\n";
    insta::assert_snapshot!(report(program, "1\n4\n9\n"));
}

#[test]
fn of_loops_that_nest_very_deep_only_the_inner_ones_are_compiled() {
    let (opening, closing) = ("fr i = 1 to 1 tn\n".repeat(300), "end\n".repeat(300));
    let program = format!("total = 0\n{opening}total += 1\n{closing}pt(total)\n");
    let outcome = run(&["--jit-threshold", "0", "--jit-report"], &program);
    assert_eq!((outcome.code, &*outcome.stdout), (Some(0), "1\n"));
    for expected in ["interpreted: its loops nest more than 64 deep", "1 compile,"] {
        assert!(outcome.stderr.contains(expected), "{outcome:#?}");
    }
}

#[test]
fn the_report_tells_of_a_function_that_is_too_large() {
    let program = format!(
        "total = 0\nfn long(x)\nif x > 0 tn ret 1\n{}end\n{}pt(total)\n",
        "x += 1\n".repeat(10_000),
        "total += long(1)\n".repeat(300),
    );
    insta::assert_snapshot!(report(&program, "300\n"));
}

#[test]
fn the_listings_hold_each_compiled_function_under_its_types() {
    let program = "fn root(x) -> sqrt(x)\nfn unused(x) -> x\nroot(2.5)\n";
    for form in ["clif", "asm"] {
        let listing = run(&["--jit-threshold", "0", "--emit", form], program).stdout;
        let (title, code) = listing.split_once('\n').unwrap();
        assert_eq!(title, "; function root(x: float), line 1");
        assert!(code.contains("sqrt") && !code.contains("unused"), "{listing}");
        assert_eq!(code.contains("(i64, f64) -> i64, i64"), form == "clif", "{listing}");
    }
}

#[test]
fn an_error_has_the_same_trace_from_inlined_and_nested_native_calls() {
    let program = "\
fn share(total, parts) -> total // parts
fn tip(parts) -> 1 + share(100, parts)
fn descend(depth, parts) -> if depth == 0 tn tip(parts) el 1 + descend(depth - 1, parts)
fr parts = 1000 to 0 sp -1 tn descend(2, parts)
";
    let interpreted = run(&["--interp"], program);
    for threshold in ["0", "3", "200"] {
        assert_eq!(run(&["--jit-threshold", threshold], program), interpreted);
    }
    assert!(run(&["--jit-report"], program).stderr.contains("with share, tip inlined"));
    insta::assert_snapshot!(interpreted.fails(1, "division by zero").stderr);
}

#[test]
fn the_timeout_stops_loops_whose_polls_could_be_dropped() {
    for endless in [
        "fr i = 1 to 2^62 tn x = i",
        "fr i = 2^62 to -2^62 sp -1 tn x = i",
        "fn f(by); i = 0; wl i < 5 tn i += by; end; fr k = 1 to 999 tn f(1); f(0)",
        "fn short(); fr i = 1 to 9 tn x = i; end; wl 1 tn; short(); end",
        "fn spin(n) -> if n tn spin(n - 1) el 0; wl 1 tn; spin(1000); end",
    ] {
        for threshold in ["0", "200"] {
            run(&["--jit-threshold", threshold, "--timeout", "0.3"], &format!("{endless}; 0"))
                .fails(1, "time limit");
        }
    }
}
