//! Embeds dvr in a Rust program: `cargo run --example embed`.

use std::time::Duration;

use dvr::{Engine, Error, ErrorKind, Language, Value};

const SCRIPT: &str = r#"
fn steps(n)
    count = 0
    wl n != 1 tn
        n = if n % 2 == 0 tn n // 2 el 3 * n + 1
        count += 1
    end
    ret count
end

fn longest(limit)
    best = [1, 0]
    fr n = 1 to limit tn
        count = steps(n)
        if count > best.1 tn best = [n, count]
        if n % 25000 == 0 tn progress(n)
    end
    pt("searched up to " + str(limit))
    ret best
end
"#;

fn main() -> Result<(), Error> {
    let mut engine = Engine::builder().max_memory(64 << 20).build();

    // The script calls the host, and the host calls the script.
    engine.register("progress", |arguments| match arguments {
        [Value::Int(n)] => {
            println!("the script has reached {n}");
            Ok(Value::None)
        }
        _ => Err("`progress` takes one integer".into()),
    });
    engine.run_named("collatz.dvr", SCRIPT)?;
    let best = engine.call("longest", &[100_000.into()])?;
    println!("it printed {:?}, and gave {best:?}", engine.take_output());

    // An error is a value with a place, and the engine goes on after it.
    if let Err(error) = engine.call("steps", &["seven".into()]) {
        println!("{}", error.report());
    }

    // Another engine, in another language, with a time limit.
    let virth = Language::from_name("virth").expect("Virth is built in");
    let mut engine = Engine::builder().language(virth).timeout(Duration::from_millis(50)).build();
    let error = engine.run("while 1 < 2 next").expect_err("the loop is endless");
    assert_eq!(error.kind(), ErrorKind::Timeout);
    println!("{error}");
    Ok(())
}
