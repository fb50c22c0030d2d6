//! What the server can do, each in the protocol's terms.

use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionOptions, Diagnostic, DiagnosticSeverity,
    DocumentSymbol, Documentation, Hover, HoverContents, Location, MarkupContent, MarkupKind,
    OneOf, Position, PublishDiagnosticsParams, Range, SemanticToken, SemanticTokenType,
    SemanticTokens, SemanticTokensFullOptions, SemanticTokensLegend, SemanticTokensOptions,
    ServerCapabilities, SymbolKind, TextDocumentSyncKind, TextDocumentSyncOptions, TextEdit,
};

use super::document::Document;
use super::files;
use super::lines::{Lines, width};
use crate::front::Highlight;
use crate::front::symbols::{Symbols, word_at};
use crate::source::Span;
use crate::{Engine, Error};

/// In the order of [`Highlight`].
const COLOURS: [SemanticTokenType; 4] = [
    SemanticTokenType::KEYWORD,
    SemanticTokenType::NUMBER,
    SemanticTokenType::STRING,
    SemanticTokenType::COMMENT,
];
/// An editor's reader of JSON may refuse an outline that is nested deeper.
const MAX_OUTLINE_DEPTH: usize = 16;

pub fn capabilities() -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(true.into()),
        ..Default::default()
    };
    let colours = SemanticTokensOptions {
        legend: SemanticTokensLegend { token_types: COLOURS.into(), token_modifiers: Vec::new() },
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        semantic_tokens_provider: Some(colours.into()),
        completion_provider: Some(CompletionOptions::default()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..Default::default()
    }
}

pub fn problems(document: &mut Document) -> PublishDiagnosticsParams {
    let (analysis, text) = document.checked();
    let lines = Lines::of(text);
    let diagnostic = |problem: &Error| Diagnostic {
        range: lines.range(problem.span().unwrap_or_default()),
        severity: Some(if problem.is_warning() {
            DiagnosticSeverity::WARNING
        } else {
            DiagnosticSeverity::ERROR
        }),
        source: Some("dvr".into()),
        message: problem.without_source(),
        ..Default::default()
    };
    let diagnostics = analysis.problems.iter().map(diagnostic).collect();
    PublishDiagnosticsParams::new(document.uri.clone(), diagnostics, Some(document.version))
}

pub fn colours(document: &Document) -> Option<SemanticTokens> {
    let text = Some(document.script.text()).filter(|_| !document.is_page)?;
    // Each token's place counts from the start of the one before, and none may span lines.
    let (mut data, mut previous) = (Vec::new(), 0);
    for (range, highlight) in document.language.highlight(text) {
        let mut start = range.start;
        for piece in text[range].split('\n') {
            if !piece.is_empty() {
                let between = &text[std::mem::replace(&mut previous, start)..start];
                data.push(SemanticToken {
                    delta_line: between.matches('\n').count() as u32,
                    delta_start: width(between.rsplit('\n').next().unwrap_or_default()),
                    length: width(piece),
                    token_type: highlight as u32,
                    token_modifiers_bitset: 0,
                });
            }
            start += piece.len() + 1;
        }
    }
    Some(SemanticTokens { result_id: None, data })
}

/// The word at a position, which may be empty, unless that is in a string or a comment.
fn word(document: &Document, position: Position) -> Option<Span> {
    let text = Some(document.script.text()).filter(|_| document.has_names())?;
    let offset = Lines::of(text).offset(position);
    let parts = if document.is_page { Vec::new() } else { document.language.highlight(text) };
    let is_prose = parts.iter().any(|(range, highlight)| match highlight {
        // A string that is still open takes the rest of the text.
        Highlight::Text
            if range.end == text.len()
                && text.get(range.start..offset).is_some_and(|part| part.contains('\n')) =>
        {
            false
        }
        Highlight::Text => range.start < offset && offset < range.end,
        Highlight::Comment => range.start < offset && offset <= range.end,
        _ => false,
    });
    (!is_prose).then(|| word_at(text, offset).into())
}

pub fn completions(document: &mut Document, position: Position) -> Option<Vec<CompletionItem>> {
    let (word, front_end) = (word(document, position)?, document.language.0);
    let item = |name: &str, kind| CompletionItem {
        label: name.into(),
        kind: Some(kind),
        ..Default::default()
    };
    let (analysis, text) = document.analysed();
    // After `x * `, the function that is being typed still goes on.
    let own =
        analysis.names_at(text[..word.end as usize].trim_end_matches([' ', '\t']).len() as u32);
    let mut predefined: Vec<&str> = front_end.builtins.iter().map(|&(name, _)| name).collect();
    predefined.extend(front_end.keywords);
    predefined.sort_unstable();
    predefined.dedup();
    predefined.retain(|name| own.binary_search_by_key(name, |&(own, _)| own).is_err());
    let own = own.iter().map(|&(name, is_function)| {
        item(
            name,
            if is_function { CompletionItemKind::FUNCTION } else { CompletionItemKind::VARIABLE },
        )
    });
    let predefined = predefined.into_iter().map(|name| match (front_end.describe)(name) {
        Some(about) => CompletionItem {
            detail: Some(about.signature.into()),
            documentation: Some(Documentation::String(about.summary.into())),
            ..item(name, CompletionItemKind::FUNCTION)
        },
        None => item(name, CompletionItemKind::KEYWORD),
    });
    Some(own.chain(predefined).collect())
}

pub fn hover(document: &mut Document, position: Position) -> Option<Hover> {
    let (word, describe) = (word(document, position)?, document.language.0.describe);
    let (analysis, text) = document.analysed();
    let name = &text[word.range()];
    let help = || describe(name).map(|about| format!("{}\n\n{}", about.signature, about.summary));
    let value = analysis.describe(name, word.start).or_else(help)?;
    let contents = HoverContents::Markup(MarkupContent { kind: MarkupKind::PlainText, value });
    Some(Hover { contents, range: Some(Lines::of(text).range(word)) })
}

pub fn definition(document: &mut Document, position: Position) -> Option<Location> {
    let (word, uri) = (word(document, position)?, document.uri.clone());
    let (analysis, text) = document.analysed();
    Some(match analysis.definition(&text[word.range()], word.start)? {
        (None, span) => Location::new(uri, Lines::of(text).range(span)),
        (Some(other), span) => {
            Location::new(files::uri_of(other.path.as_ref()?)?, Lines::of(&other.text).range(span))
        }
    })
}

pub fn outline(document: &mut Document) -> Option<Vec<DocumentSymbol>> {
    let (analysis, text) = Some(document).filter(|document| document.has_names())?.analysed();
    Some(entries(analysis.symbols.as_ref()?, &Lines::of(text), 0, MAX_OUTLINE_DEPTH))
}

/// A scope's functions, and at the top level its variables too.
fn entries(symbols: &Symbols, lines: &Lines, scope: usize, depth: usize) -> Vec<DocumentSymbol> {
    let mut all: Vec<_> = symbols.scopes[scope].definitions.iter().collect();
    all.retain(|(_, found)| depth > 0 && (scope == 0 || found.function.is_some()));
    all.sort_by_key(|(_, found)| found.span.start);
    #[expect(deprecated, reason = "the type has no other way to be made")]
    let entries = all.into_iter().map(|(name, found)| DocumentSymbol {
        name: name.to_string(),
        kind: if found.function.is_some() { SymbolKind::FUNCTION } else { SymbolKind::VARIABLE },
        range: lines.range(
            found.function.map_or(found.span, |own| symbols.scopes[own].extent.to(found.span)),
        ),
        selection_range: lines.range(found.span),
        children: found.function.map(|own| entries(symbols, lines, own, depth - 1)),
        detail: None,
        tags: None,
        deprecated: None,
    });
    entries.collect()
}

/// An edit for each line that changes, so that the line ends stay as they are.
pub fn formatting(document: &Document) -> Option<Vec<TextEdit>> {
    let mut engine = Engine::builder().language(document.language).build();
    let tidy = engine.format("", Some(&document.text).filter(|_| !document.is_page)?)?.ok()?;
    let pairs = document.text.split('\n').zip(tidy.split('\n')).zip(0..);
    let edits = pairs.filter(|((old, new), _)| old != new).map(|((old, new), line)| {
        TextEdit::new(
            Range::new(Position::new(line, 0), Position::new(line, width(old))),
            new.into(),
        )
    });
    Some(edits.collect())
}
