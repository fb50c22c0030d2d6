//! The public face of a front end.

use std::fmt;
use std::path::Path;

use crate::front::{FRONT_ENDS, FrontEnd, web};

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
