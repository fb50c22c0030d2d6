//! The public face of a front end.

use std::fmt;
use std::ops::Range;
use std::path::Path;

use corosensei::stack::DefaultStack;

use crate::front::{FRONT_ENDS, FrontEnd, Highlight, web};

/// For colouring the source that nests deepest. A main thread of Windows may have only 1 MiB.
const HIGHLIGHT_STACK_SIZE: usize = 16 << 20;

/// One of the languages. The default is DVR.
///
/// ```
/// use dvr::Language;
///
/// assert_eq!(Language::from_path("primes.DVR"), Some(Language::default()));
/// assert_eq!(Language::from_name("dvr").unwrap().to_string(), "DVR");
/// ```
#[derive(Clone, Copy)]
pub struct Language(pub(crate) &'static FrontEnd);

impl Language {
    /// Every language.
    pub fn all() -> impl Iterator<Item = Language> {
        FRONT_ENDS.iter().copied().map(Language)
    }

    /// The language called `dvr`, `virth`, `dpl`, `linecode` or `decimal`, in any case.
    pub fn from_name(name: &str) -> Option<Language> {
        Language::all().find(|language| language.name().eq_ignore_ascii_case(name))
    }

    /// The language that a file's extension stands for, in any case. An HTML page is Virth.
    pub fn from_path(path: impl AsRef<Path>) -> Option<Language> {
        if web::is_page(&path) {
            return Some(Language(web::WEB.front_end));
        }
        let extension = path.as_ref().extension()?.to_str()?.to_ascii_lowercase();
        Language::all().find(|language| language.0.extensions.contains(&extension.as_str()))
    }

    /// The name that [`Language::from_name`] takes. `Display` gives the name for a sentence.
    pub fn name(self) -> &'static str {
        self.0.name
    }

    /// The parts of a text that have a colour. It needs little of the caller's stack.
    pub(crate) fn highlight(self, text: &str) -> Vec<(Range<usize>, Highlight)> {
        let run = |stack| corosensei::on_stack(stack, || (self.0.highlight)(text));
        DefaultStack::new(HIGHLIGHT_STACK_SIZE).map(run).unwrap_or_default()
    }
}

impl Default for Language {
    fn default() -> Language {
        Language(FRONT_ENDS[0])
    }
}

impl PartialEq for Language {
    fn eq(&self, other: &Language) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Language {}

impl fmt::Debug for Language {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.pad(self.0.title)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_deep_text_is_coloured_on_a_small_stack() {
        let text = format!("w2{}n1sl", "*n1".repeat(990));
        let colour = move || Language::from_name("linecode").unwrap().highlight(&text);
        let parts = std::thread::Builder::new().stack_size(128 << 10).spawn(colour);
        assert!(parts.unwrap().join().unwrap().len() > 990);
    }
}
