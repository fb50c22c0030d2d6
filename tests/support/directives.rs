//! The expectations that a script carries in its comments.
//!
//! A directive is a word and a colon, anywhere in a line; its text runs to the line's end.
//!
//! | Directive | Meaning |
//! |---|---|
//! | `expect: TEXT` | a line of output |
//! | `expect-partial: TEXT` | a last line of output, with no line end |
//! | `expect-error: LINE:COLUMN: TEXT` | exit code 1, and an error there that contains TEXT |
//! | `expect-exit: N` | the exit code |
//! | `expect-jit: TEXT` | `--jit-report` contains TEXT, in the modes that compile |
//! | `input: TEXT` | a line of input |
//! | `args: WORDS`, `flags: WORDS` | what follows and what precedes the script's name |
//! | `no-stress: WHY` | the script is too heavy to collect garbage at every allocation |

/// All the directives of one script.
#[derive(Clone, Debug, Default)]
pub struct Directives {
    pub output: String,
    pub error: Option<ExpectedError>,
    pub exit: Option<i32>,
    pub jit: Vec<String>,
    pub input: String,
    pub args: Vec<String>,
    pub flags: Vec<String>,
    pub no_stress: bool,
}

/// The error that ends a script.
#[derive(Clone, Debug)]
pub struct ExpectedError {
    pub line: usize,
    pub column: usize,
    pub text: String,
}

impl Directives {
    /// Reads the directives of a script. Fails on one that is malformed or misspelled.
    pub fn parse(script: &str) -> Result<Directives, String> {
        let mut all = Directives::default();
        for (name, text) in script.lines().filter_map(find_directive) {
            let words = text.split_whitespace().map(String::from);
            let malformed = || format!("malformed directive `{name}: {text}`");
            match name {
                "expect" => all.output.extend([text, "\n"]),
                "expect-partial" => all.output.push_str(text),
                "expect-error" => all.error = Some(parse_error(text).ok_or_else(malformed)?),
                "expect-exit" => all.exit = Some(text.trim().parse().map_err(|_| malformed())?),
                "expect-jit" => all.jit.push(text.trim().into()),
                "input" => all.input.extend([text, "\n"]),
                "args" => all.args.extend(words),
                "flags" => all.flags.extend(words),
                "no-stress" => all.no_stress = true,
                _ => return Err(malformed()),
            }
        }
        Ok(all)
    }

    /// The exit code that the script must give.
    pub fn exit_code(&self) -> i32 {
        self.exit.unwrap_or(i32::from(self.error.is_some()))
    }

    /// Whether the script expects anything at all.
    pub fn has_expectation(&self) -> bool {
        !self.output.is_empty() || self.error.is_some() || self.exit.is_some()
    }
}

/// The first directive in a line: its name, and its text without the space after the colon.
fn find_directive(line: &str) -> Option<(&str, &str)> {
    line.match_indices(':').find_map(|(colon, _)| {
        let before = line[..colon].trim_end_matches(|c: char| c.is_ascii_lowercase() || c == '-');
        let (name, text) = (&line[before.len()..colon], &line[colon + 1..]);
        // The other names are common words, so they count only where a comment starts.
        let opens_comment = before.trim().is_empty() || before.trim_end().ends_with(['#', ';']);
        let is_directive = name == "expect"
            || name.starts_with("expect-")
            || opens_comment && ["input", "args", "flags", "no-stress"].contains(&name);
        is_directive.then(|| (name, text.strip_prefix(' ').unwrap_or(text)))
    })
}

fn parse_error(text: &str) -> Option<ExpectedError> {
    let mut parts = text.splitn(3, ':').map(str::trim);
    let (line, column) = (parts.next()?.parse().ok()?, parts.next()?.parse().ok()?);
    Some(ExpectedError { line, column, text: parts.next()?.into() })
}
