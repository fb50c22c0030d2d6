//! Dictionaries. Each lookup is one direct call, with the key and the value in registers. Native
//! code loads nothing from a dictionary itself, so a store into one makes it forget nothing.

use cranelift::prelude::IntCC;
use dvr_runtime::{Tag, TagSet};

use super::{Hints, Input};
use crate::jit::emit::Emitter;
use crate::jit::emit::Otherwise::Exit;
use crate::jit::graph::{Cause, Val};
use crate::jit::native::helpers;

pub fn get(e: &mut Emitter, hints: &Hints, [entries, key]: [Input; 2]) -> Val {
    let found = find(e, entries, key);
    let is_there = e.compare_with(IntCC::NotEqual, found.tag, Tag::Unset as i64);
    let bits = e.require_for(found.bits, (is_there, true), Cause::Service, Exit);
    as_expected(e, hints, Val { tags: TagSet::VALUE, bits, ..found })
}

pub fn has(e: &mut Emitter, [entries, key]: [Input; 2]) -> Val {
    let found = find(e, entries, key);
    let is_there = e.compare_with(IntCC::NotEqual, found.tag, Tag::Unset as i64);
    e.val(Tag::Int, is_there)
}

pub fn get_or(e: &mut Emitter, hints: &Hints, [entries, key, default]: [Input; 3]) -> Val {
    let (found, [tag, bits]) = (find(e, entries, key), e.words(default.val));
    let is_there = e.compare_with(IntCC::NotEqual, found.tag, Tag::Unset as i64);
    let (tag, bits) = (e.select(is_there, found.tag, tag), e.select(is_there, found.bits, bits));
    as_expected(e, hints, Val { tags: TagSet::VALUE, tag, bits })
}

pub fn set(e: &mut Emitter, [entries, key, value]: [Input; 3]) -> Val {
    let entries = e.payload(entries.val, Tag::Dict, Exit);
    let words = [&[entries][..], &e.words(key.val), &e.words(value.val)].concat();
    e.call_helper(&helpers::SET_ENTRY, &words, Tag::None);
    value.val
}

fn find(e: &mut Emitter, entries: Input, key: Input) -> Val {
    let (entries, [tag, bits]) = (e.payload(entries.val, Tag::Dict, Exit), e.words(key.val));
    e.call_helper(&helpers::FIND_ENTRY, &[entries, tag, bits], TagSet::ANY)
}

fn as_expected(e: &mut Emitter, hints: &Hints, val: Val) -> Val {
    hints.expected_result(val.tags).map_or(val, |tag| e.unbox(val, tag, Exit))
}
