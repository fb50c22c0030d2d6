//! The built-in function `help`, which prints from the [library's table](super::library).

use dvr_runtime::builtins::{io, wrong_type};
use dvr_runtime::{Effect, Fault, Operation, Result, Tag, TagSet, Value, View, format};

use super::habits;
use super::library::{TOPICS, describe};

/// Where the names of a topic start in a line, and where they wrap.
const COLUMNS: (usize, usize) = (18, 80);

pub static HELP: Operation = Operation {
    name: "help",
    arity: (0, 1),
    returns: TagSet::of(&[Tag::None]),
    effect: Effect::World,
    intrinsic: None,
    run: |runtime, arguments| {
        let text = arguments.first().map_or_else(|| Ok(overview()), |&subject| about(subject))?;
        io::write(runtime, &text).map(|()| Value::NONE)
    },
};

fn overview() -> String {
    let mut text = String::new();
    for (topic, entries) in TOPICS {
        let mut line = format!("{topic:0$}", COLUMNS.0 - 1);
        for entry in *entries {
            if line.len() + entry.name.len() >= COLUMNS.1 {
                text += &(std::mem::replace(&mut line, " ".repeat(COLUMNS.0 - 1)) + "\n");
            }
            line.extend([" ", entry.name]);
        }
        text.extend([&line, "\n"]);
    }
    text + "\nhelp(sort) tells about one of them.\n"
}

fn about(subject: Value) -> Result<String> {
    let name = match subject.view() {
        View::Builtin(builtin) => builtin.name.to_string(),
        View::Text(name) => name.to_string(),
        View::Closure(closure) => {
            return Ok(format!("{} is a function of the program\n", *closure.name));
        }
        _ => return Err(wrong_type("help", "a function, or its name in quotes", subject)),
    };
    let entry = describe(&name).ok_or_else(|| {
        let help = habits::advise(&name).unwrap_or("`help()` lists them");
        Fault::with_help(format!("no built-in function is named {}", format::excerpt(&name)), help)
    })?;
    Ok(format!("{}\n    {}\n", entry.signature, entry.summary))
}
