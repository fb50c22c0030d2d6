//! The engines that run programs, `dvr` and its peers: which are installed, which file of a
//! folder each one takes, and the command that runs it.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;

use super::process;

pub const NATIVE_FLAGS: [&str; 3] = ["-O3", "-march=native", "-ffp-contract=off"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Engine {
    Jit,
    JitOneThread,
    /// These two run while the harness keeps a core busy.
    JitCrowded,
    JitOneThreadCrowded,
    Interp,
    LuaJit,
    Node,
    C,
    /// With all that gcc can do for this processor, short of changing a float.
    NativeC,
    Lua,
    Python,
}

impl Engine {
    const OURS: [Self; 5] =
        [Self::Jit, Self::JitOneThread, Self::JitCrowded, Self::JitOneThreadCrowded, Self::Interp];
    pub const PEERS: [Self; 6] =
        [Self::LuaJit, Self::Node, Self::C, Self::NativeC, Self::Lua, Self::Python];

    pub fn label(self) -> &'static str {
        match self {
            Self::Jit => "dvr",
            Self::JitOneThread => "dvr --threads 1",
            Self::JitCrowded => "dvr, a core busy",
            Self::JitOneThreadCrowded => "dvr --threads 1, a core busy",
            Self::Interp => "dvr --interp",
            Self::LuaJit => "LuaJIT",
            Self::Node => "Node",
            Self::C => "gcc -O2",
            Self::NativeC => "gcc -O3",
            Self::Lua => "Lua 5.4",
            Self::Python => "Python",
        }
    }

    /// Whether the engine is one of the two that take most of a full run's time.
    pub fn is_slow(self) -> bool {
        matches!(self, Self::Interp | Self::Lua)
    }

    pub fn is_crowded(self) -> bool {
        matches!(self, Self::JitCrowded | Self::JitOneThreadCrowded)
    }

    /// The engine's port in `folder`, if there is one.
    pub fn port(self, folder: &Path) -> Option<PathBuf> {
        let names: &[&str] = match self {
            Self::LuaJit => &["main.lua"],
            Self::Node => &["main.js"],
            Self::C | Self::NativeC => &["main.c"],
            // Lua 5.4 has a port of its own where it needs `//`, which LuaJIT lacks.
            Self::Lua => &["main.5.4.lua", "main.lua"],
            Self::Python => &["main.py"],
            _ => &["main.dvr", "main.virth", "main.ds"],
        };
        let mut paths = names.iter().map(|name| folder.join(name));
        paths.find(|path| path.exists())
    }

    fn executable(self) -> PathBuf {
        match self {
            Self::Jit
            | Self::JitOneThread
            | Self::JitCrowded
            | Self::JitOneThreadCrowded
            | Self::Interp => {
                let named = env::var_os("DVR").unwrap_or_else(|| env!("CARGO_BIN_EXE_dvr").into());
                // Programs run in another folder.
                std::fs::canonicalize(&named).unwrap_or_else(|_| named.into())
            }
            Self::LuaJit => "luajit".into(),
            Self::Node => "node".into(),
            Self::C | Self::NativeC => "gcc".into(),
            Self::Lua => "lua5.4".into(),
            // `python3` is often a version manager's shell script, whose time is not Python's.
            Self::Python => first_line("python3", &["-c", "import sys; print(sys.executable)"])
                .map_or_else(|| "python3".into(), PathBuf::from),
        }
    }

    fn version_flag(self) -> &'static str {
        match self {
            Self::LuaJit | Self::Lua => "-v",
            _ => "--version",
        }
    }
}

struct Installed {
    engine: Engine,
    executable: PathBuf,
    version: String,
}

/// The engines that this machine has.
pub struct Toolbox(Vec<Installed>);

impl Toolbox {
    /// Looks for every engine. Only a missing `dvr` is an error.
    pub fn detect() -> Result<Self, String> {
        let engines = Engine::OURS.into_iter().chain(Engine::PEERS);
        let installed = engines.filter_map(|engine| {
            let executable = engine.executable();
            let banner = first_line(&executable, &[engine.version_flag()])?;
            let version = banner.split("Copyright").next()?.trim_end_matches([' ', '-']);
            Some(Installed { engine, executable, version: version.to_owned() })
        });
        let toolbox = Self(installed.collect());
        match toolbox.version(Engine::Jit) {
            Some(_) => Ok(toolbox),
            None => Err(format!("cannot run {}", Engine::Jit.executable().display())),
        }
    }

    /// The engine's version, or `None` if it is not installed.
    pub fn version(&self, engine: Engine) -> Option<&str> {
        self.find(engine).map(|found| found.version.as_str())
    }

    /// The command that runs `source`, after `flags`. A C program is built first, untimed.
    pub fn command(
        &self,
        engine: Engine,
        flags: &[&str],
        source: &Path,
    ) -> Result<Command, String> {
        let installed = self.find(engine).ok_or("not installed")?;
        let mut command = Command::new(&installed.executable);
        match engine {
            Engine::C => return build(command, &["-O2"], source).map(Command::new),
            Engine::NativeC => return build(command, &NATIVE_FLAGS, source).map(Command::new),
            Engine::Jit | Engine::JitCrowded => command.arg("--jit"),
            Engine::JitOneThread | Engine::JitOneThreadCrowded => {
                command.args(["--jit", "--threads", "1"])
            }
            Engine::Interp => command.arg("--interp"),
            _ => &mut command,
        };
        command.args(flags).arg(source).current_dir(env!("CARGO_TARGET_TMPDIR"));
        Ok(command)
    }

    fn find(&self, engine: Engine) -> Option<&Installed> {
        self.0.iter().find(|installed| installed.engine == engine)
    }
}

/// Compiles `source` to a binary that is named after its folder and its first flag.
fn build(mut compiler: Command, flags: &[&str], source: &Path) -> Result<PathBuf, String> {
    let name = source.parent().and_then(Path::file_name).unwrap_or_default();
    let binary =
        Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{}{}", name.display(), flags[0]));
    compiler.args(flags).arg(source).arg("-o").arg(&binary).arg("-lm");
    match process::run(&mut compiler) {
        Ok(finished) if finished.status.success() => Ok(binary),
        Ok(finished) => Err(format!("does not compile: {}", finished.stderr.trim_end())),
        Err(error) => Err(format!("cannot start the compiler: {error}")),
    }
}

fn first_line(executable: impl AsRef<Path>, arguments: &[&str]) -> Option<String> {
    let finished = process::run(Command::new(executable.as_ref()).args(arguments)).ok()?;
    let line = finished.stdout.lines().next()?;
    finished.status.success().then(|| line.to_owned())
}
