//! The benchmark harness. Each folder of programs has a module of the same name, which has the
//! `runner` measure them, prints its tables, and hands back its targets for the verdict.
//! Tables go to standard output and progress to standard error.

mod comparison;
mod engine;
mod idioms;
mod input;
mod languages;
mod library;
mod limits;
mod machine;
pub mod options;
mod process;
mod programs;
mod runner;
mod short;
mod table;
mod target;
mod workloads;

use std::process::ExitCode;

use engine::Toolbox;
use options::Options;
use runner::Runner;

/// Runs what `options` select. A missed target is a result; only a program that fails or gives
/// the wrong output makes the exit code 1.
pub fn run(options: Options) -> Result<ExitCode, String> {
    options.check_filters(&[
        workloads::NUMERIC,
        workloads::OTHER,
        programs::SECTION,
        languages::SECTION,
        short::SECTION,
        limits::START_UP,
        limits::MEMORY,
        limits::SCALING,
        library::SECTION,
        idioms::SECTION,
    ])?;
    dvr_platform::usage::limit_cpu_time(process::CPU_TIME_PER_PROCESS)
        .map_err(|error| format!("cannot limit CPU time: {error}"))?;
    let toolbox = Toolbox::detect()?;
    machine::describe(&toolbox, &options);

    let mut runner = Runner::new(options, toolbox);
    let mut targets = workloads::run(&mut runner);
    targets.extend(programs::run(&mut runner));
    targets.extend(languages::run(&mut runner));
    targets.extend(short::run(&mut runner));
    targets.extend(limits::run(&mut runner));
    targets.push(
        library::run(&mut runner).map_err(|error| format!("cannot write the table: {error}"))?,
    );
    // Last, because a long output makes the harness grow, and with it every later child's peak.
    targets.extend(idioms::run(&mut runner));
    target::print_verdicts(&targets);

    if runner.failures().is_empty() {
        return Ok(ExitCode::SUCCESS);
    }
    println!("## Failures\n");
    for failure in runner.failures() {
        println!("- {failure}");
    }
    Ok(ExitCode::FAILURE)
}
