//! The text of a graph, for `--emit graph`.
//!
//! A node keeps its number from pass to pass, so it can be followed. Addresses are shown by name,
//! so the text is the same on every run. A check ends with why and where it exits, and its snapshot
//! is spelled out where it is first used.

use std::fmt::{self, Write};

use dvr_runtime::heap::List;
use dvr_runtime::{Tag, Value};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{
    Access, BlockId, Cfg, Check, End, FloatOp, Graph, Motion, Node, NodeId, ObjectOp, Op, PairOp,
    Regions, SnapshotId, Target, Val, Width,
};
use crate::ir::{FunctionId, Place, Program, Site, Static, snake_case};
use crate::source::LineIndex;

const LIST_FIELDS: [(i32, &str); 8] = [
    (List::KIND_OFFSET, "kind"),
    (List::GOAL_OFFSET, "goal"),
    (List::LEN_OFFSET, "length"),
    (List::CAPACITY_OFFSET, "capacity"),
    (List::PAYLOADS_OFFSET, "payloads"),
    (List::TAGS_OFFSET, "tags"),
    (List::TAG_MASK_OFFSET, "tag_mask"),
    (List::STRAYS_OFFSET, "strays"),
];

impl Graph {
    /// `callees` are the functions of the versions that it calls.
    pub fn listing(&self, program: &Program, callees: &[FunctionId]) -> String {
        let mut printer = Printer {
            graph: self,
            program,
            callees,
            names: self.address_names(program),
            shown: FxHashSet::default(),
            lines: None,
            out: String::new(),
        };
        let cfg = Cfg::of(self);
        cfg.order
            .iter()
            .try_for_each(|&block| printer.block(&cfg, block))
            .expect("a string takes any text");
        printer.out
    }

    fn address_names(&self, program: &Program) -> FxHashMap<i64, String> {
        let objects =
            program.statics.iter().enumerate().filter(|(_, value)| value.tag().is_object());
        let objects = objects.rev().map(|(index, &value)| {
            let name = match (program.name_of(Static::new(index)), value.as_text()) {
                (Some(global), _) => format!("@{global}"),
                (_, Some(text)) => format!("{:?}", text.to_string()),
                _ => format!("&{}", value.tag().name()),
            };
            (value.bits() as i64, name)
        });
        let at = self.addresses;
        let fixed = [
            (at.operands, "operands"),
            (at.statics, "globals"),
            (at.interrupt, "interrupt"),
            (at.free_runs[0], "free_run"),
            (at.free_runs[1], "free_run_2"),
            (at.free_runs[2], "free_run_4"),
            (at.characters, "characters"),
        ];
        let labels = fixed.into_iter().chain(self.labels.iter().copied());
        objects.chain(labels.map(|(address, name)| (address as i64, format!("&{name}")))).collect()
    }
}

struct Printer<'a> {
    graph: &'a Graph,
    program: &'a Program,
    callees: &'a [FunctionId],
    names: FxHashMap<i64, String>,
    shown: FxHashSet<SnapshotId>,
    lines: Option<LineIndex>,
    out: String,
}

impl Printer<'_> {
    fn block(&mut self, cfg: &Cfg, id: BlockId) -> fmt::Result {
        let block = &self.graph[id];
        let is_header = cfg.loops.iter().any(|each| each.header == id);
        let remark = if is_header {
            " (loop)"
        } else if block.is_cold {
            " (cold)"
        } else {
            ""
        };
        writeln!(self.out, "  {id}({}):{remark}", self.values(&block.params))?;
        for &id in &block.nodes {
            let node = &self.graph[id];
            let result = if matches!(node.op, Op::Store(_) | Op::Init(_)) {
                String::new()
            } else {
                format!("{id} = ")
            };
            self.line(result + self.operation(node).trim_end(), node.check)?;
        }
        match &block.end {
            End::Open => self.line("open".to_owned(), None),
            End::Jump(target, args) => {
                self.line(format!("jump {target}({})", self.values(args)), None)
            }
            End::Branch(flag, [yes, no]) => {
                self.line(format!("branch {}, {yes}, {no}", self.value(*flag)), None)
            }
            &End::Return([tag, bits]) => {
                self.line(format!("return {} {}", self.tag(tag), self.value(bits)), None)
            }
            &End::Exit(check) => self.line("exit".to_owned(), Some(check)),
        }
    }

    fn line(&mut self, text: String, check: Option<Check>) -> fmt::Result {
        let Some(Check { snapshot, site, cause, motion }) = check else {
            return writeln!(self.out, "    {text}");
        };
        self.snapshot(snapshot)?;
        let motion = match motion {
            Motion::None => String::new(),
            Motion::Hoisted(_) => ", hoisted".to_owned(),
            moved => format!(", {}", snake_case(&moved)),
        };
        let line = self.line_of(site);
        writeln!(
            self.out,
            "    {text:<44} ; {snapshot}: {}, line {line}{motion}",
            snake_case(&cause)
        )
    }

    fn snapshot(&mut self, id: SnapshotId) -> fmt::Result {
        if !self.shown.insert(id) {
            return Ok(());
        }
        let snapshot = &self.graph[id];
        snapshot.caller.map_or(Ok(()), |caller| self.snapshot(caller))?;
        let (function, pc) = (&self.program[snapshot.site.function], snapshot.site.pc);
        let registers = snapshot.places.iter().map(|&(place, Val { tag, bits, .. })| {
            let name = match place {
                Place::Reg(reg) => {
                    function.variable_name(reg).map_or(reg.to_string(), |name| format!("%{name}"))
                }
                Place::Global(global) => format!("@{}", self.program.usage(global).name),
            };
            if matches!(self.graph[bits].op, Op::Virtual(_)) {
                return format!("{name}: {bits}");
            }
            format!("{name}: {} {}", self.tag(tag), self.value(bits))
        });
        let registers = registers.collect::<Vec<_>>().join(", ");
        let caller =
            snapshot.caller.map_or(String::new(), |caller| format!(" called from {caller}"));
        let block = function.block_at(pc);
        let place = format!("{} {block}+{}", function.title(), pc - function.start_of(block));
        writeln!(self.out, "    {id} = {place} {{{registers}}}{caller}")
    }

    fn operation(&self, node: &Node) -> String {
        let (name, args) = (snake_case(&node.op).to_string(), &node.args[..]);
        let stem = name.split('(').next().unwrap_or_default();
        let name = match node.op {
            Op::Load(access) | Op::Store(access) | Op::Init(access) => {
                let width = snake_case(&access.width);
                let rest = match (node.op, &args[2..]) {
                    (_, []) => String::new(),
                    (Op::Load(_), guards) => self.guards(guards),
                    (_, &[tag]) if holds_tag(access) => format!(", {}", self.tag(tag)),
                    (_, content) => format!(", {}", self.values(content)),
                };
                return format!(
                    "{stem}.{width} [{}]{rest}",
                    self.address(access, args[0], args[1])
                );
            }
            Op::Float(bits) => return format!("float {:?}", f64::from_bits(bits)),
            Op::Guard(expected) => {
                let passed_on =
                    if self.graph.constant(args[1]) == Some(0) { &args[..1] } else { args };
                return format!(
                    "guard{} {}",
                    if expected { "" } else { "_not" },
                    self.values(passed_on)
                );
            }
            Op::GuardRange(low, high) => {
                return format!("{stem} {}, {}, {}", self.value(args[0]), bound(low), bound(high));
            }
            Op::Divide(division) => {
                let remainder = if division.is_near { "near_rem" } else { "rem" };
                let name = if division.gives_remainder { remainder } else { "div" };
                return format!(
                    "{name}.{} {}{}",
                    division.bits,
                    self.values(&args[..2]),
                    self.guards(&args[2..])
                );
            }
            Op::Int(op) => snake_case(&op).to_string(),
            Op::Pair(PairOp::Lane(lane, _)) => format!("lane.{lane}"),
            Op::Pair(PairOp::Int(op)) => format!("pair.{}", snake_case(&op)),
            Op::Pair(PairOp::CompareInts(cc)) => format!("pair.cmp.{cc}"),
            Op::Pair(PairOp::CompareFloats(cc)) => format!("pair.fcmp.{cc}"),
            Op::Pair(op) => format!("pair.{}", snake_case(&op)),
            Op::Overflows(op) => format!("{}_overflows", snake_case(&op)),
            Op::Real(FloatOp::Round(rounding)) => format!("fround.{}", snake_case(&rounding)),
            Op::Real(op) => format!("f{}", snake_case(&op)),
            Op::CompareInts(cc) if self.graph[args[0]].op.access().is_some_and(holds_tag) => {
                return format!("cmp.{cc} {}, {}", args[0], self.tag(args[1]));
            }
            Op::CompareInts(cc) => format!("cmp.{cc}"),
            Op::CompareFloats(cc) => format!("fcmp.{cc}"),
            Op::Math(address) | Op::WordMath(address) => {
                format!("math {},", self.word(address as i64))
            }
            Op::MulHigh { is_signed } => {
                format!("mul_high.{}", if is_signed { "signed" } else { "unsigned" })
            }
            Op::Object(op) | Op::Virtual(op) => {
                let (words, values) = args.split_at(op.first_value().unwrap_or(args.len()));
                let values = values
                    .chunks(2)
                    .map(|each| format!("{} {}", self.tag(each[0]), self.value(each[1])));
                let operands: Vec<_> =
                    words.iter().map(|&word| self.value(word)).chain(values).collect();
                let prefix = if node.op == Op::Virtual(op) { "virtual " } else { "" };
                return format!("{prefix}{} {}", self.object(op), operands.join(", "));
            }
            Op::Helper(helper) => format!("helper.{}", helper.routine.name.to_lowercase()),
            Op::Call(Target::Own) => "call.self".to_owned(),
            Op::Call(Target::Address) => "call.address".to_owned(),
            Op::Call(Target::Version(index)) => {
                format!("call {},", self.program[self.callees[index]].title())
            }
            Op::GuardResult(tag) => with_tag(stem, tag),
            _ => name,
        };
        format!("{name} {}", self.values(args))
    }

    fn object(&self, op: ObjectOp) -> String {
        match op {
            ObjectOp::LoadElement(reading) if reading.is_proven => {
                with_tag("load_element", reading.tag) + ".proven"
            }
            ObjectOp::StoreElement(writing) if writing.is_proven => {
                "store_element.proven".to_owned()
            }
            ObjectOp::LoadElement(reading) => with_tag("load_element", reading.tag),
            ObjectOp::StoreElement(_) => "store_element".to_owned(),
            ObjectOp::StoreFloated { .. } => "store_floated".to_owned(),
            ObjectOp::AsFloat { bits } => format!("as_float.{bits}"),
            ObjectOp::Push(_) => "push".to_owned(),
            ObjectOp::Remove(removing) => with_tag("remove", removing.tag),
            ObjectOp::NewDecimal { scale } => format!("new_decimal.{scale}"),
            ObjectOp::Units { scale } => format!("units.{scale}"),
            ObjectOp::LoadCell(tag) => with_tag("load_cell", tag),
            ObjectOp::NewClosure { function, .. } => {
                format!("new_closure.{}", self.program[function].title())
            }
            ObjectOp::Capture(index) => format!("capture.{index}"),
            _ => snake_case(&op).to_string(),
        }
    }

    fn address(&self, access: Access, base: NodeId, index: NodeId) -> String {
        let Access { regions, offset, shift, .. } = access;
        if regions.overlaps(Regions::GLOBALS) {
            let (global, within) =
                (offset as usize / size_of::<Value>(), offset % size_of::<Value>() as i32);
            let part = if within == Value::TAG_OFFSET { ".tag" } else { "" };
            return format!("@{}{part}", self.program.usage(Static::new(global)).name);
        }
        let field =
            LIST_FIELDS.iter().find(|field| field.0 == offset && regions.overlaps(Regions::LISTS));
        let base = self.value(base);
        match (self.graph.constant(index), field) {
            (Some(0), Some((_, name))) if offset != 0 => format!("{base}.{name}"),
            (Some(index), _) => {
                format!("{base} + {}", (index << shift).wrapping_add(offset.into()))
            }
            _ if shift == 0 => format!("{base} + {index}"),
            _ if offset == 0 => format!("{base} + {index} * {}", 1 << shift),
            _ => format!("{base} + {index} * {} + {offset}", 1 << shift),
        }
    }

    /// The guards that a node waits for. One that a pass has dropped is a constant.
    fn guards(&self, guards: &[NodeId]) -> String {
        let left: Vec<_> =
            guards.iter().copied().filter(|&guard| self.graph.constant(guard).is_none()).collect();
        if left.is_empty() { String::new() } else { format!(" after {}", self.values(&left)) }
    }

    fn values(&self, nodes: &[NodeId]) -> String {
        nodes.iter().map(|&node| self.value(node)).collect::<Vec<_>>().join(", ")
    }

    fn value(&self, node: NodeId) -> String {
        self.graph.constant(node).map_or(node.to_string(), |number| self.word(number))
    }

    fn word(&self, number: i64) -> String {
        self.names.get(&number).cloned().unwrap_or_else(|| number.to_string())
    }

    fn tag(&self, node: NodeId) -> String {
        let known = self.graph.constant(node).and_then(|number| Tag::ALL.get(number as usize));
        known.map_or_else(|| self.value(node), |tag| tag.name().to_owned())
    }

    fn line_of(&mut self, site: Site) -> usize {
        let function = &self.program[site.function];
        LineIndex::reuse(&mut self.lines, &function.source).line(function.spans[site.pc].start)
    }
}

fn holds_tag(access: Access) -> bool {
    access.width == Width::Byte && ![Regions::NONE, Regions::PACKED].contains(&access.regions)
}

fn with_tag(name: &str, tag: Option<Tag>) -> String {
    tag.map_or(name.to_owned(), |tag| format!("{name}.{}", tag.name()))
}

/// A bound, counted from the nearer end of the words if it is close to one.
fn bound(number: i64) -> String {
    const NEAR: i64 = 1 << 32;
    match number {
        i64::MIN => "min".to_owned(),
        i64::MAX => "max".to_owned(),
        _ if number > i64::MAX - NEAR => format!("max - {}", i64::MAX - number),
        _ if number < i64::MIN + NEAR => format!("min + {}", number - i64::MIN),
        _ => number.to_string(),
    }
}
