//! Dropping an engine frees all that it took. The test is alone, since it measures its process.
#![cfg(target_os = "linux")]

use dvr::{Engine, Value};

/// The process's mapped and resident memory, in KiB.
fn memory() -> [usize; 2] {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    ["VmSize:", "VmRSS:"].map(|field| {
        let line = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
        line.trim_end_matches("kB").trim().parse().unwrap()
    })
}

fn use_engines(count: i64) {
    for number in 0..count {
        // Compiling is slow in a debug build, so only every fifth engine has native code.
        let threshold = if number % 5 == 0 { 0 } else { u32::MAX };
        let mut engine = Engine::builder().jit_threshold(threshold).build();
        assert_eq!(
            engine.eval(&format!("fn next(x) -> x + 1; a = [{number}] * 99; next(a.0)")),
            Ok(Value::Int(number + 1))
        );
    }
}

#[test]
fn ten_thousand_engines_keep_memory_flat() {
    use_engines(200);
    let before = memory();
    use_engines(10_000);
    let after = memory();
    // A leak of one page for each engine with native code would be 8 MiB.
    assert!(after[0] < before[0] + 4096 && after[1] < before[1] + 4096, "{before:?} to {after:?}");
}
