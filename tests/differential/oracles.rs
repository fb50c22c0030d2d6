//! Arithmetic, the printing of numbers and the library, against another language's.
//!
//! The tiers share one runtime, so a fault there would be the same in every mode. Each script in
//! `peers/` makes random expressions and works out their values with none of this project's code.

use std::process::Command;

use dvr::ErrorKind;

use crate::dialect::{self, Dialect};
use crate::seeds;

pub struct Oracle {
    dialect: &'static Dialect,
    /// The command that runs the script.
    pub peer: &'static str,
    script: &'static str,
    /// The statement that prints an expression.
    print: fn(&str) -> String,
}

pub static ALL: [Oracle; 4] = [
    Oracle {
        dialect: &dialect::DVR,
        peer: "python3",
        script: "library_cases.py",
        print: |code| format!("pt(str([{code}]))"),
    },
    Oracle {
        dialect: &dialect::DVR,
        peer: "python3",
        script: "dvr_cases.py",
        print: |code| format!("pt({code})"),
    },
    Oracle {
        dialect: &dialect::DECIMAL,
        peer: "python3",
        script: "decimal_cases.py",
        print: |code| format!("write({code});"),
    },
    Oracle {
        dialect: &dialect::VIRTH,
        peer: "node",
        script: "virth_cases.mjs",
        print: |code| format!("print {code}"),
    },
];

impl Oracle {
    pub fn name(&self) -> &str {
        self.script.split('_').next().unwrap_or_default()
    }

    pub fn is_installed(&self) -> bool {
        Command::new(self.peer).arg("--version").output().is_ok_and(|it| it.status.success())
    }

    pub fn check(&self) {
        let seeds = seeds(4000);
        let count = seeds.end - seeds.start;
        let output = Command::new(self.peer)
            .arg(format!("{}/tests/differential/peers/{}", env!("CARGO_MANIFEST_DIR"), self.script))
            .args([seeds.start, count].map(|number| number.to_string()))
            .envs([("PYTHONUTF8", "1"), ("PYTHONDONTWRITEBYTECODE", "1")])
            .output()
            .unwrap_or_else(|error| panic!("cannot run `{}`: {error}", self.peer));
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let table = String::from_utf8(output.stdout).unwrap();
        assert!(table.lines().count() as u64 >= count / 2, "{} made too few cases", self.script);

        let mut engine = self.dialect.engine().build();
        let mut check = |line: &str| {
            let (code, right) = line.split_once('\t').unwrap();
            let found = match engine.run(&(self.print)(code)) {
                Ok(()) => engine.take_output(),
                Err(error) if error.kind() == ErrorKind::Runtime => "error".to_owned(),
                Err(error) => error.to_string(),
            };
            (found.trim_end() != right)
                .then(|| format!("{code} is {}, not {right}", found.trim_end()))
        };
        let wrong: Vec<_> = table.lines().filter_map(&mut check).take(20).collect();
        assert!(wrong.is_empty(), "{} disagrees:\n{}", self.peer, wrong.join("\n"));
    }
}
