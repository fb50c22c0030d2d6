//! Prints what a reader needs to repeat a run: the hardware, the engines and the method.

use std::{env, fs, thread};

use super::engine::{Engine, NATIVE_FLAGS, Toolbox};
use super::options::Options;

pub fn describe(toolbox: &Toolbox, options: &Options) {
    let processor = field("/proc/cpuinfo", "model name");
    let cores = thread::available_parallelism().map_or(1, usize::from);
    let memory = field("/proc/meminfo", "MemTotal")
        .and_then(|total| total.strip_suffix(" kB")?.parse::<f64>().ok())
        .map(|kibibytes| format!(", {:.1} GB", kibibytes * 1024.0 / 1e9));

    println!("## Machine\n");
    println!(
        "- Hardware: {}, {cores} cores{}, {} {}",
        processor.as_deref().unwrap_or("unknown processor"),
        memory.unwrap_or_default(),
        env::consts::ARCH,
        env::consts::OS,
    );
    for engine in [Engine::Jit].into_iter().chain(Engine::PEERS) {
        let version = toolbox.version(engine).unwrap_or("missing");
        println!("- {}: {version}", engine.label());
    }
    let clock = if options.cpu_time { "CPU" } else { "wall" };
    println!(
        "- Method: {clock} time of whole processes, best of {} (see `--help`); `gcc -O3` stands for `{}`",
        options.rounds,
        NATIVE_FLAGS.join(" "),
    );
    println!(
        "- Threads: dvr runs a program on up to {cores}, and compiles on one more; Node has its \
         helpers; `--threads 1` and the others have one\n"
    );
}

/// The value on the first `name: value` line of a file.
fn field(path: &str, name: &str) -> Option<String> {
    fs::read_to_string(path).ok()?.lines().find_map(|line| {
        let (key, value) = line.split_once(':')?;
        (key.trim() == name).then(|| value.trim().to_owned())
    })
}
