//! A crate's top-level modules point one way: each uses only those of lower layers. And only
//! the crate below them all knows the platform.
//!
//! The test reads every path that starts with `crate::`, or leaves its module by `super::`, in
//! `use` lines and in code. A name that `lib.rs` re-exports counts for the module that it is from.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

/// A crate's modules, from the lowest layer. Those of one layer do not use each other.
type Layers = &'static [&'static [&'static str]];

const RUNTIME: Layers = &[
    &["bulk", "float_sum", "model", "picture", "random", "tag"],
    &["world"],
    &["fault"],
    &["number"],
    &["heap"],
    &["format"],
    &["digits"],
    &["dict"],
    &["index", "table"],
    &["arith"],
    &["builtins"],
];

const DVR: Layers = &[
    &["allocator", "source", "world"],
    &["ir"],
    &["sampling"],
    &["front", "interp"],
    &["check", "jit"],
    &["vm"],
    &["engine"],
    &["cli"],
];

/// The folder of each crate's `lib.rs`, and its layers.
const CRATES: &[(&str, Layers)] = &[("runtime/src", RUNTIME), ("src", DVR)];

#[test]
fn each_module_uses_only_lower_layers() {
    for &(folder, layers) in CRATES {
        let problems = problems(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), layers);
        assert!(problems.is_empty(), "in {folder}:\n{}", problems.join("\n"));
    }
}

#[test]
fn only_the_platforms_crate_asks_what_it_runs_on() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = ["benches", "examples", "runtime", "src"].map(|it| rust_files(&root.join(it)));
    for file in files.iter().flatten() {
        let source = fs::read_to_string(file).unwrap();
        for sign in ["target_", "(unix", "(windows", "std::os::", "libc::"] {
            let is_condition = |line: &str| sign.ends_with("::") || line.contains("cfg");
            let found = source.lines().find(|line| line.contains(sign) && is_condition(line));
            assert_eq!(found, None, "in {}", file.display());
        }
    }
}

#[test]
fn each_way_to_reach_upward_is_found() {
    let upward = ["low/inner.rs: `low` uses `high`"];
    for (source, expected) in [
        ("use crate::high::Thing;", &upward[..]),
        ("use crate::{\n    low::{a, b},\n    high::{self, c},\n};", &upward),
        ("use crate::{Reexported};", &upward),
        ("fn f() { crate::high::g() }", &upward),
        ("use super::super::high;", &upward),
        ("use crate::peer;", &["low/inner.rs: `low` uses `peer`"]),
        ("use super::high; // crate::high", &[]),
        ("use crate::{low::{high}}; pub(crate) fn high() {}", &[]),
    ] {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("low")).unwrap();
        fs::write(folder.path().join("lib.rs"), "pub use high::{Thing as Reexported};").unwrap();
        fs::write(folder.path().join("low/inner.rs"), source).unwrap();
        assert_eq!(problems(folder.path(), &[&["low", "peer"], &["high"]]), expected, "{source}");
        assert_eq!(problems(folder.path(), &[]), ["low/inner.rs: `low` is in no layer"]);
    }
}

/// One line for each use of a module that is not lower, and for each module that has no layer.
fn problems(root: &Path, layers: Layers) -> Vec<String> {
    let layer_of = |module: &str| layers.iter().position(|layer| layer.contains(&module));
    let library = fs::read_to_string(root.join("lib.rs")).unwrap();
    let origins = reexports(&tokens(&library));
    let mut problems = Vec::new();
    for file in rust_files(root) {
        let path = file.strip_prefix(root).unwrap().with_extension("");
        let parts: Vec<_> = path.iter().map(|part| part.to_str().unwrap()).collect();
        let (module, shown) = (parts[0], parts.join("/") + ".rs");
        if matches!(parts[..], ["lib" | "main"]) {
            continue;
        }
        let Some(own_layer) = layer_of(module) else {
            problems.push(format!("{shown}: `{module}` is in no layer"));
            continue;
        };
        let depth = parts.iter().filter(|&&part| part != "mod").count();
        let source = fs::read_to_string(&file).unwrap();
        for name in names_from_root(&tokens(&source), depth) {
            let used = origins.get(name).copied().unwrap_or(name);
            if used != module && layer_of(used).is_some_and(|layer| layer >= own_layer) {
                problems.push(format!("{shown}: `{module}` uses `{used}`"));
            }
        }
    }
    problems.sort();
    problems.dedup();
    problems
}

fn rust_files(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files = paths.flat_map(|path| if path.is_dir() { rust_files(&path) } else { vec![path] });
    files.filter(|file| file.extension().is_some_and(|extension| extension == "rs")).collect()
}

/// The words and the signs of a source, less its lines' comments.
fn tokens(source: &str) -> Vec<&str> {
    let is_in_word = |character: char| character.is_alphanumeric() || character == '_';
    let mut tokens = Vec::new();
    for line in source.lines() {
        let mut rest = line.trim_start();
        while let Some(first) = rest.chars().next().filter(|_| !rest.starts_with("//")) {
            let len = match rest.find(|character| !is_in_word(character)) {
                Some(0) if rest.starts_with("::") => 2,
                Some(0) => first.len_utf8(),
                end => end.unwrap_or(rest.len()),
            };
            tokens.push(&rest[..len]);
            rest = rest[len..].trim_start();
        }
    }
    tokens
}

/// For each name that the `use` lines of `lib.rs` bring in, the module that it is from.
fn reexports<'a>(tokens: &[&'a str]) -> HashMap<&'a str, &'a str> {
    let mut origins = HashMap::new();
    for statement in tokens.split_inclusive(|&token| token == ";") {
        let path = statement.split(|&token| token == "use").nth(1).unwrap_or_default();
        for pair in path.windows(2).filter(|pair| matches!(pair[1], "," | "}" | ";")) {
            origins.insert(pair[0], path[0]);
        }
    }
    origins
}

/// The names that a module, `depth` levels below the crate's root, takes from that root.
fn names_from_root<'a>(tokens: &[&'a str], depth: usize) -> Vec<&'a str> {
    let up_to_root = ["super", "::"].repeat(depth);
    let paths = (0..tokens.len()).filter_map(|start| {
        let rest = &tokens[start..];
        rest.strip_prefix(&["crate", "::"]).or_else(|| rest.strip_prefix(&up_to_root[..]))
    });
    paths.flat_map(first_names).collect()
}

/// The name that a path starts with, or that of each path in a group such as `{a::{b, c}, d}`.
fn first_names<'a>(path: &[&'a str]) -> Vec<&'a str> {
    let (mut names, mut open_braces) = (Vec::new(), 0);
    for pair in path.windows(2) {
        open_braces += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
        match open_braces {
            0 if names.is_empty() => return vec![pair[0]],
            0 => break,
            1 if matches!(pair[0], "{" | ",") => names.push(pair[1]),
            _ => {}
        }
    }
    names
}
