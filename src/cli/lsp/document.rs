//! A text that is open in the editor.

use lsp_types::{TextDocumentItem, Uri};

use super::files;
use crate::Language;
use crate::engine::{Analysis, Script};
use crate::front::web;
use crate::world::decode::unify_line_ends;

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub language: Language,
    /// Whether it is a web page, of which only parts are code.
    pub is_page: bool,
    /// The editor's text, and the script, which lacks a `#!` line.
    pub text: String,
    pub script: Script,
    analysis: Option<Analysis>,
    /// Whether the editor has been told of this text's problems.
    pub is_published: bool,
}

impl Document {
    pub fn open(
        TextDocumentItem { uri, language_id, version, text }: TextDocumentItem,
    ) -> Document {
        let path = files::path_of(&uri);
        let language = Language::from_name(&language_id).or_else(|| Language::from_path(&path));
        Document {
            script: script_of(&uri, &text),
            text: unify_line_ends(&text).into_owned(),
            uri,
            version,
            language: language.unwrap_or_default(),
            is_page: web::is_page(&path),
            analysis: None,
            is_published: false,
        }
    }

    pub fn change(&mut self, text: &str, version: i32) {
        (self.script, self.version) = (script_of(&self.uri, text), version);
        self.text = unify_line_ends(text).into_owned();
        self.forget();
    }

    pub fn forget(&mut self) {
        (self.analysis, self.is_published) = (None, false);
    }

    /// Whether its language has names that an editor can follow. Those are the ones with a formatter.
    pub fn has_names(&self) -> bool {
        self.language.0.format.is_some()
    }

    /// As [`Document::checked`], with names and types even if it has a syntax error.
    pub fn analysed(&mut self) -> (&mut Analysis, &str) {
        let analysis =
            self.analysis.get_or_insert_with(|| Analysis::of(self.language, &self.script));
        analysis.repair(&self.script);
        self.checked()
    }

    /// Its analysis, and the text that the places in that count in.
    pub fn checked(&mut self) -> (&mut Analysis, &str) {
        let analyse = || Analysis::of(self.language, &self.script);
        (self.analysis.get_or_insert_with(analyse), self.script.text())
    }
}

fn script_of(uri: &Uri, text: &str) -> Script {
    let path = files::path_of(uri);
    Script::from_file(&path.to_string_lossy(), dunce::canonicalize(&path).ok(), text)
}
