//! The translator from Virth to JavaScript that stands alone, under Node.js or in a browser.
//!
//! The result keeps the program's names, comments and shape, and comes first in the script. After
//! it come the few functions of `support.js` that it calls, where Virth is stricter than JavaScript
//! or talks to the world. In a variable, `undefined` is "not assigned" and `null` is a hole.

mod expressions;
mod facts;
mod statements;
mod support;
mod variables;

use std::collections::VecDeque;
use std::ops::Range;

use facts::Facts;
use rustc_hash::FxHashSet;
use variables::{Scope, Slot, Variables};

use super::ast::Program;
use super::{desugar, lexer};
use crate::front::Context;

/// Deeper blocks are not indented further, so that the output is linear in the source.
const MAX_INDENT: usize = 40;

/// Where a translation will stand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Alone,
    /// In a page, which marks the place of each block.
    Page,
}

/// The JavaScript for a program that was parsed from `source`.
pub fn translate(source: &str, program: &Program, context: &Context, setting: Setting) -> String {
    let mut translator = Translator {
        source,
        facts: Facts::of(program, Variables::of(&desugar::program(program, context))),
        out: "// Translated from Virth by dvr.\n(function script() {\n".to_owned(),
        depth: 1,
        scope: Scope::Program,
        loops: 0,
        comments: VecDeque::new(),
        needed: FxHashSet::default(),
        declared_functions: FxHashSet::default(),
    };
    translator.line("\"use strict\";");
    translator.line("");
    translator.main(setting);
    let start = if translator.facts.has_functions() && setting == Setting::Alone {
        translator.support("runOnDeepStack", &["main", "script"])
    } else {
        translator.support("runProgram", &["main"])
    };
    support::lines(&translator.needed).iter().for_each(|line| translator.line(line));
    translator.line("");
    translator.line(&(start + ";"));
    translator.out + "})();\n"
}

struct Translator<'a> {
    source: &'a str,
    facts: Facts<'a>,
    out: String,
    /// How many levels the next line is indented.
    depth: usize,
    scope: Scope,
    /// How many loops of the current scope the next statement is in.
    loops: usize,
    /// The comments of the current block that are not written yet.
    comments: VecDeque<Range<usize>>,
    /// The names in the support code that the translation mentions.
    needed: FxHashSet<&'static str>,
    /// The variables that a function declaration introduces, and no `let`.
    declared_functions: FxHashSet<Slot>,
}

impl Translator<'_> {
    fn main(&mut self, setting: Setting) {
        let blocks = &self.facts.program.blocks;
        self.line("function main() {");
        self.depth += 1;
        self.declare(blocks.iter().flat_map(|block| &block.statements));
        for (index, block) in blocks.iter().enumerate() {
            if setting == Setting::Page {
                let begin = self.support("beginBlock", &[&index.to_string()]);
                self.line(&(begin + ";"));
            }
            self.comments = lexer::comments(self.source, block.span.range()).collect();
            self.statements(&block.statements);
            self.comments_before(block.span.end);
        }
        self.depth -= 1;
        self.line("}");
    }

    fn line(&mut self, text: &str) {
        if !text.is_empty() {
            self.out.extend(std::iter::repeat_n("  ", self.depth.min(MAX_INDENT)));
        }
        self.out.extend([text, "\n"]);
    }

    /// Writes the comments that come before a place, and a blank line if the source has one.
    fn comments_before(&mut self, place: u32) {
        while let Some(comment) = self.comments.pop_front_if(|it| it.start < place as usize) {
            self.keep_blank_line(comment.start);
            comment_lines(&self.source[comment]).for_each(|line| self.line(&line));
        }
        self.keep_blank_line(place as usize);
    }

    fn keep_blank_line(&mut self, place: usize) {
        let space = self.source[..place].chars().rev().take_while(|it| it.is_whitespace());
        if space.filter(|&it| it == '\n').count() > 1 && !self.out.ends_with("\n\n") {
            self.line("");
        }
    }

    /// Ends the last line with the comment that follows a statement on its line.
    fn comment_after(&mut self, end: u32) {
        let follows = |comment: &mut Range<usize>| {
            let gap = self.source.get(end as usize..comment.start);
            gap.is_some_and(|gap| gap.bytes().all(|byte| byte == b' ' || byte == b'\t'))
                && !self.source[comment.clone()].contains('\n')
        };
        if let Some(comment) = self.comments.pop_front_if(follows) {
            self.out.pop();
            comment_lines(&self.source[comment]).for_each(|line| self.out.extend([" ", &line]));
            self.out.push('\n');
        }
    }
}

fn comment_lines(comment: &str) -> impl Iterator<Item = String> {
    let text = match comment.strip_prefix("#=") {
        Some(rest) => rest.strip_suffix("=#").unwrap_or(rest),
        None => &comment[1..],
    };
    let lines = text.trim().lines().map(|line| expressions::defuse(line.trim()));
    lines.map(|line| format!("// {line}").trim_end().to_owned())
}
