//! The definitions in `support.js`, and the choice of those that a translation needs.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

static DEFINITIONS: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    include_str!("support.js").split("\n\n").filter_map(Definition::read).collect()
});

struct Definition {
    name: &'static str,
    /// The sentence that its comment opens with.
    summary: Option<&'static str>,
    /// Its lines, less those for the type checker.
    code: Vec<&'static str>,
}

impl Definition {
    fn read(paragraph: &'static str) -> Option<Definition> {
        let is_comment = |line: &&str| line.trim_start().starts_with(['/', '*']);
        let summary = paragraph
            .lines()
            .take_while(is_comment)
            .map(|line| line.trim_matches(['/', '*', ' ']))
            .find(|line| !line.is_empty())
            .filter(|line| !line.starts_with('@'));
        let code = paragraph.lines().filter(|line| !is_comment(line));
        let code: Vec<_> = code.map(|line| line.trim_start_matches("export ")).collect();
        let name = code.first()?.split([' ', '(']).nth(1)?;
        Some(Definition { name, summary, code })
    }

    /// Whether this calls a definition, or reaches into it.
    fn uses(&self, name: &str) -> bool {
        let joins = |before: char| before.is_alphanumeric() || before == '.';
        self.code.iter().any(|line| {
            line.match_indices(name).any(|(at, _)| {
                !line[..at].ends_with(joins) && line[at + name.len()..].starts_with(['(', '.'])
            })
        })
    }
}

/// Whether the support code has a definition of this name.
pub fn defines(name: &str) -> bool {
    DEFINITIONS.iter().any(|definition| definition.name == name)
}

/// The definitions with these names and all that they use, each after a blank line.
pub fn lines(names: &FxHashSet<&'static str>) -> Vec<String> {
    let mut needed = names.clone();
    let mut pending: Vec<_> = DEFINITIONS.iter().filter(|it| names.contains(it.name)).collect();
    while let Some(user) = pending.pop() {
        pending
            .extend(DEFINITIONS.iter().filter(|it| user.uses(it.name) && needed.insert(it.name)));
    }
    let mut lines = Vec::new();
    for definition in DEFINITIONS.iter().filter(|it| needed.contains(it.name)) {
        lines.push(String::new());
        lines.extend(definition.summary.map(|summary| format!("// {summary}")));
        lines.extend(definition.code.iter().map(|&line| line.to_owned()));
    }
    lines
}
