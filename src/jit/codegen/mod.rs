//! Turns an optimised graph into machine code, through Cranelift.

mod exits;
mod integers;
mod libcalls;
mod nodes;
mod pairs;
mod sampling;
mod stubs;

use std::sync::Arc;

use cranelift::codegen::ir::{self, BlockArg, FuncRef};
use cranelift::codegen::isa::{CallConv, OwnedTargetIsa, TargetIsa};
use cranelift::codegen::{CodegenError, Context};
use cranelift::prelude::{
    AbiParam, Configurable, FunctionBuilder, FunctionBuilderContext, InstBuilder, settings, types,
};
use cranelift_jit::{JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, ModuleError, default_libcall_names};
use dvr_platform::processor::USES_SYSTEM_V;
use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use stubs::Stub;

use super::Listing;
use super::compiler::Failure;
use super::graph::{BlockId, Cfg, End, Graph, NodeId, Op, Regions, Rep};
use super::native::{Code, Executable, Exit, MAX_SAVED, Tables};
use super::request::Request;
use super::specialize::too_large;
use crate::ir::Site;

/// More than a call takes of the stack besides its frame: the return address and saved pointer.
const CALL_OVERHEAD: usize = 64;

pub struct Backend {
    isa: OwnedTargetIsa,
    context: Context,
    builder_context: FunctionBuilderContext,
    stubs: FxHashMap<Stub, Arc<Executable>>,
}

impl Backend {
    pub fn new(is_sampled: bool) -> Result<Backend, Failure> {
        let mut flags = settings::builder();
        for (name, value) in [
            // Our own passes have done the work, and Cranelift's would undo some: they rebuild
            // constants and counters in each block, and every guard starts a block.
            ("opt_level", "none"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
            ("unwind_info", "false"),
            ("machine_code_cfg_info", if is_sampled { "true" } else { "false" }),
            // A frame of more than a page must touch each in turn, or Windows would not grow the stack.
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
            ("log2_min_function_alignment", "6"),
        ] {
            flags.set(name, value).expect("Cranelift has this setting");
        }
        let isa = cranelift::native::builder()
            .ok()
            .and_then(|isa| isa.finish(settings::Flags::new(flags)).ok());
        Ok(Backend {
            isa: isa.ok_or_else(|| {
                Failure::Unavailable("Cranelift does not know this processor".to_owned())
            })?,
            context: Context::new(),
            builder_context: FunctionBuilderContext::new(),
            stubs: FxHashMap::default(),
        })
    }

    /// Compiles a graph that calls so many other versions. Gives the code, and the listing that the
    /// request asks for.
    pub fn compile(
        &mut self,
        request: &Request,
        graph: &Graph,
        callee_count: usize,
    ) -> Result<(Code, String), Failure> {
        let has_rare_call = !graph.is_isolated
            && graph.nodes.iter().any(|node| matches!(node.op, Op::Helper(call) if call.is_rare));
        let rare_call =
            has_rare_call.then_some(Stub::RareCall { context: graph.addresses.context });
        let rare_call_stub = rare_call.map(|stub| self.stub(stub)).transpose()?;
        let entry = (!request.signature.is_loop() && !graph.is_isolated)
            .then(|| Stub::Entry(request.signature.inputs.clone()));
        let entry_stub = entry.map(|stub| self.stub(stub)).transpose()?;

        let params = graph[Graph::ENTRY].params.iter().map(|&param| graph[param].rep);
        let (mut body, id) = self.start(signature(&*self.isa, params, &[Rep::Word; 2]))?;
        let (this, tables) = (
            body.module().declare_func_in_func(id, &mut self.context.func),
            Tables::new(callee_count, graph.tables.clone()),
        );
        let mut sites = Vec::new();
        let translation = Translation {
            builder: FunctionBuilder::new(&mut self.context.func, &mut self.builder_context),
            isa: &*self.isa,
            request,
            graph,
            tables: &tables,
            this,
            rare_call_stub: rare_call_stub.as_ref().map(|stub| stub.address),
            values: vec![None; graph.nodes.len()],
            base: None,
            payloads: FxHashMap::default(),
            blocks: FxHashMap::default(),
            exits: Vec::new(),
            pending: exits::Pending::default(),
            sites: &mut sites,
        };
        let exits = translation.run().ok_or_else(|| Failure::Refused(too_large()))?;
        tables.exits.get_or_init(|| exits);
        let wants_clif = request.listing == Some(Listing::Clif);
        let mut listing =
            if wants_clif { self.context.func.display().to_string() } else { String::new() };
        self.context.set_disasm(request.listing == Some(Listing::Asm));
        self.finish(&mut body, id)?;
        listing.extend(self.context.compiled_code().and_then(|code| code.vcode.as_deref()));
        let map = self.context.compiled_code().map(|code| sampling::map(code, &sites));
        Ok((
            Code { body, entry_stub, rare_call_stub, tables, map: map.unwrap_or_default() },
            listing,
        ))
    }

    /// Starts a function in a module of its own, so that it can be freed by itself.
    fn start(&mut self, signature: ir::Signature) -> Result<(Executable, FuncId), Failure> {
        let mut builder = JITBuilder::with_isa(Arc::clone(&self.isa), default_libcall_names());
        builder.symbols(libcalls::symbols());
        let mut executable = Executable::new(JITModule::new(builder));
        let id = executable.module().declare_anonymous_function(&signature)?;
        self.context.clear();
        self.context.func.signature = signature;
        Ok((executable, id))
    }

    fn finish(&mut self, executable: &mut Executable, id: FuncId) -> Result<(), Failure> {
        let module = executable.module();
        module.define_function(id, &mut self.context)?;
        module.finalize_definitions()?;
        executable.address = module.get_finalized_function(id).expose_provenance();
        let layout = self.context.compiled_code().and_then(|code| code.buffer.frame_layout());
        let frame = layout.map_or(0, |layout| layout.frame_to_fp_offset as usize);
        let arguments = self.context.func.signature.params.len() * size_of::<u64>();
        executable.frame_size = frame + arguments + CALL_OVERHEAD;
        Ok(())
    }
}

impl From<ModuleError> for Failure {
    fn from(error: ModuleError) -> Failure {
        debug_assert!(
            !matches!(error, ModuleError::Compilation(CodegenError::Verifier(_))),
            "{error:?}"
        );
        match error {
            ModuleError::Allocation { .. } | ModuleError::Backend(_) => {
                Failure::Unavailable("the system gives no executable memory".to_owned())
            }
            _ => Failure::Refused(format!("Cranelift refused it: {error}")),
        }
    }
}

/// The blocks that would only be jumped over, if they stood in their loop.
fn rare_in_inner_loops(graph: &Graph, cfg: &Cfg) -> FixedBitSet {
    let mut is_rare = FixedBitSet::with_capacity(graph.blocks.len());
    for shape in cfg.loops.iter().filter(|shape| cfg.is_innermost(shape)) {
        is_rare.extend(shape.blocks.iter().map(|block| block.index()));
        shape.frequent_blocks(graph, cfg).iter().for_each(|block| is_rare.remove(block.index()));
    }
    is_rare
}

/// Whether a register should point at the globals. It also reaches whatever else lies near them.
fn wants_base(graph: &Graph, cfg: &Cfg) -> bool {
    let is_global = |node: NodeId| {
        graph[node].op.access().is_some_and(|it| it.regions.overlaps(Regions::GLOBALS))
    };
    cfg.loops.iter().any(|shape| shape.nodes(graph).any(is_global))
}

fn machine_type(rep: Rep) -> ir::Type {
    match rep {
        Rep::Word => types::I64,
        Rep::Float => types::F64,
        Rep::Pair => types::F64X2,
    }
}

/// A signature in the convention that [`dvr_platform::in_registers`] gives a function of Rust.
fn signature(
    isa: &dyn TargetIsa,
    params: impl IntoIterator<Item = Rep>,
    returns: &[Rep],
) -> ir::Signature {
    let convention = if USES_SYSTEM_V { CallConv::SystemV } else { isa.default_call_conv() };
    let mut signature = ir::Signature::new(convention);
    signature.params.extend(params.into_iter().map(|rep| AbiParam::new(machine_type(rep))));
    signature.returns.extend(returns.iter().map(|&rep| AbiParam::new(machine_type(rep))));
    signature
}

/// The translation of one graph into Cranelift's IR.
struct Translation<'a> {
    builder: FunctionBuilder<'a>,
    isa: &'a dyn TargetIsa,
    request: &'a Request,
    graph: &'a Graph,
    tables: &'a Tables,
    this: FuncRef,
    rare_call_stub: Option<usize>,
    values: Vec<Option<ir::Value>>,
    /// The base register, and the address that it holds.
    base: Option<(ir::Value, i64)>,
    /// The second result of each call.
    payloads: FxHashMap<NodeId, ir::Value>,
    blocks: FxHashMap<BlockId, ir::Block>,
    exits: Vec<Exit>,
    pending: exits::Pending,
    /// Under the profiler, what each source location stands for. The last is the current one.
    sites: &'a mut Vec<Site>,
}

impl Translation<'_> {
    /// Builds the function, and gives its exits unless one has too much to save.
    fn run(mut self) -> Option<Vec<Exit>> {
        let graph = self.graph;
        let cfg = Cfg::of(graph);
        for &id in &cfg.order {
            let block = self.builder.create_block();
            for &param in &graph[id].params {
                self.values[param.index()] =
                    Some(self.builder.append_block_param(block, machine_type(graph[param].rep)));
            }
            self.blocks.insert(id, block);
        }
        let is_rare = rare_in_inner_loops(graph, &cfg);
        for &id in &cfg.order {
            let is_exit = matches!(graph[id].end, End::Exit(_));
            self.enter(self.blocks[&id], graph[id].is_cold || is_rare[id.index()] || is_exit);
            if id == Graph::ENTRY && wants_base(graph, &cfg) {
                let globals = graph.addresses.statics as i64;
                self.base = Some((self.word(globals), globals));
            }
            for &node in &graph[id].nodes {
                self.credit(node);
                self.node(node);
            }
            self.end(&cfg, id);
        }
        let fits = self.pending.most_words <= MAX_SAVED;
        self.emit_exits();
        self.builder.seal_all_blocks();
        self.builder.finalize(self.isa.frontend_config());
        fits.then_some(self.exits)
    }

    fn enter(&mut self, block: ir::Block, is_cold: bool) {
        if is_cold && self.builder.current_block().is_some() {
            self.builder.set_cold_block(block);
        }
        self.builder.switch_to_block(block);
    }

    fn end(&mut self, cfg: &Cfg, block: BlockId) {
        match &self.graph[block].end {
            End::Open => unreachable!("specialising ends every block"),
            End::Jump(target, args) => {
                let args: Vec<BlockArg> = args.iter().map(|&arg| self.value(arg).into()).collect();
                self.builder.ins().jump(self.blocks[target], &args);
            }
            &End::Branch(condition, targets) => {
                self.credit(condition);
                // Cranelift lays out a branch's second target first, which should stay in the loop,
                // and be the likelier.
                let innermost = cfg.loops.iter().find(|each| each.contains(block));
                let stays = |target| innermost.is_some_and(|inner| inner.contains(target));
                let [first, second] = targets.map(|target| {
                    (!self.graph[target].is_aside, stays(target), !self.graph[target].is_unlikely)
                });
                let is_swapped = first > second;
                let [first, second] = targets.map(|target| self.blocks[&target]);
                let (flag, is_swapped) = self.flag(condition, is_swapped);
                let [first, second] = if is_swapped { [second, first] } else { [first, second] };
                self.builder.ins().brif(flag, first, &[], second, &[]);
            }
            End::Return(parts) => {
                let parts = parts.map(|part| self.value(part));
                self.builder.ins().return_(&parts);
            }
            &End::Exit(check) => {
                let exit = self.exit_block(check, None);
                self.builder.ins().jump(exit, &[]);
            }
        }
    }
}
