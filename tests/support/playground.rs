//! Starts `dvr --playground` as a user would.

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

/// A playground on a free port, which ends when this is dropped.
pub struct Playground {
    process: Child,
    /// The first line that it printed.
    pub url: String,
}

impl Playground {
    pub fn start() -> Playground {
        Playground::with_variables(&[])
    }

    pub fn with_variables(variables: &[(&str, &str)]) -> Playground {
        let mut command = Command::new(crate::binary::binary());
        command.envs(variables.iter().copied());
        command.args(["--playground", "--port", "0"]).stdout(Stdio::piped()).stderr(Stdio::null());
        let mut process = command.spawn().unwrap();
        let stdout = BufReader::new(process.stdout.take().unwrap());
        Playground { url: stdout.lines().next().unwrap().unwrap(), process }
    }
}

impl Drop for Playground {
    fn drop(&mut self) {
        self.process.kill().unwrap();
        self.process.wait().unwrap();
    }
}
