//! Turns an optimised graph into machine code, through Cranelift.

mod exits;
mod integers;
mod nodes;
mod stubs;

use std::fmt::Write;
use std::mem::ManuallyDrop;

use cranelift::codegen::Context;
use cranelift::codegen::ir::{self, BlockArg, FuncRef};
use cranelift::prelude::{
    AbiParam, Configurable, FunctionBuilder, FunctionBuilderContext, InstBuilder, settings, types,
};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITModule};
use cranelift_module::{FuncId, Module, default_libcall_names};
use rustc_hash::FxHashMap;

use super::build::Refusal;
use super::graph::{BlockId, Cfg, End, Graph, Op, Rep};
use super::native::Exit;
use super::versions::{Shape, Signature, VersionId};
use super::{Listing, Options};
use crate::interp::Interpreter;
use crate::ir::Place;

/// More than a call takes of the stack besides its frame: the return address and saved pointer.
const CALL_OVERHEAD: usize = 64;

/// What to compile.
pub struct Job<'a> {
    pub graph: &'a Graph,
    pub version: VersionId,
    /// For each call in the graph, where to find the address of its callee; `None` for this version.
    pub callees: Vec<Option<usize>>,
    /// The address of the context, whose exits the job adds to.
    pub context: usize,
    pub exits: &'a mut Vec<Exit>,
    pub interpreter: &'a Interpreter,
}

/// Owns the native code, and frees it when it is dropped.
pub struct Backend {
    module: ManuallyDrop<JITModule>,
    context: Context,
    builder_context: FunctionBuilderContext,
    options: Options,
    entry_stubs: FxHashMap<Vec<(Place, Shape)>, usize>,
    rare_call_stub: Option<usize>,
    /// The most native stack that one call of any code here takes.
    pub largest_frame: usize,
}

impl Backend {
    pub fn new(options: Options) -> Result<Backend, Refusal> {
        let mut flags = settings::builder();
        for (name, value) in [
            // Our own passes have done the work, and Cranelift's would undo some: they rebuild
            // constants and counters in each block, and every guard starts a block.
            ("opt_level", "none"),
            ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
            ("unwind_info", "false"),
            ("log2_min_function_alignment", "6"),
        ] {
            flags.set(name, value).map_err(refusal)?;
        }
        let isa = cranelift::native::builder()
            .map_err(refusal)?
            .finish(settings::Flags::new(flags))
            .map_err(refusal)?;
        let mut builder = JITBuilder::with_isa(isa, default_libcall_names());
        builder.memory_provider(Box::new(
            ArenaMemoryProvider::new_with_size(options.address_space).map_err(refusal)?,
        ));
        let module = JITModule::new(builder);
        Ok(Backend {
            context: module.make_context(),
            module: ManuallyDrop::new(module),
            builder_context: FunctionBuilderContext::new(),
            options,
            entry_stubs: FxHashMap::default(),
            rare_call_stub: None,
            largest_frame: CALL_OVERHEAD,
        })
    }

    /// Compiles a graph. Gives the code's address, and the listing that the options ask for.
    pub fn compile(&mut self, job: Job) -> Result<(usize, String), Refusal> {
        let graph = job.graph;
        let has_rare_call =
            graph.nodes.iter().any(|node| matches!(node.op, Op::Helper(it) if it.is_rare));
        let rare_call_stub = if has_rare_call { self.rare_call_stub(job.context)? } else { 0 };
        let params = graph[Graph::ENTRY].params.iter().map(|&param| graph[param].rep);
        let id = self.start(signature(&self.module, params, &[Rep::Word; 2]))?;
        let this = self.module.declare_func_in_func(id, &mut self.context.func);
        let lowering = Lowering {
            builder: FunctionBuilder::new(&mut self.context.func, &mut self.builder_context),
            module: &self.module,
            job,
            this,
            rare_call_stub,
            fails_guards: self.options.fail_guards,
            values: vec![None; graph.nodes.len()],
            payloads: FxHashMap::default(),
            blocks: FxHashMap::default(),
            exits: exits::Pending::default(),
        };
        lowering.run();
        let mut listing = String::new();
        if self.options.listing == Some(Listing::Clif) {
            write!(listing, "{}", self.context.func.display()).expect("a string takes any text");
        }
        self.context.set_disasm(self.options.listing == Some(Listing::Asm));
        let address = self.finish(id)?;
        listing.extend(self.context.compiled_code().and_then(|code| code.vcode.as_deref()));
        Ok((address, listing))
    }

    /// The stub by which Rust enters code with this signature, if it is a function's.
    pub fn entry_stub(&mut self, signature: &Signature) -> Result<usize, Refusal> {
        if let Some(&stub) = self.entry_stubs.get(&signature.inputs) {
            return Ok(stub);
        }
        let stub = self.define_entry_stub(signature)?;
        self.entry_stubs.insert(signature.inputs.clone(), stub);
        Ok(stub)
    }

    fn rare_call_stub(&mut self, context: usize) -> Result<usize, Refusal> {
        let stub = self.rare_call_stub.map_or_else(|| self.define_rare_call_stub(context), Ok)?;
        Ok(*self.rare_call_stub.insert(stub))
    }

    fn start(&mut self, signature: ir::Signature) -> Result<FuncId, Refusal> {
        self.module.clear_context(&mut self.context);
        let id = self.module.declare_anonymous_function(&signature).map_err(refusal)?;
        self.context.func.signature = signature;
        Ok(id)
    }

    fn finish(&mut self, id: FuncId) -> Result<usize, Refusal> {
        let defined = self.module.define_function(id, &mut self.context);
        debug_assert!(
            !matches!(
                defined,
                Err(cranelift_module::ModuleError::Compilation(
                    cranelift::codegen::CodegenError::Verifier(_)
                ))
            ),
            "{defined:?}"
        );
        defined.map_err(refusal)?;
        self.module.finalize_definitions().map_err(refusal)?;
        let layout = self.context.compiled_code().and_then(|code| code.buffer.frame_layout());
        let frame = layout.map_or(0, |layout| layout.frame_to_fp_offset as usize);
        let arguments = self.context.func.signature.params.len() * size_of::<u64>();
        self.largest_frame = self.largest_frame.max(frame + arguments + CALL_OVERHEAD);
        Ok(self.module.get_finalized_function(id).expose_provenance())
    }
}

impl Drop for Backend {
    fn drop(&mut self) {
        // SAFETY: the module is taken once, here. Rust code that owns the backend runs only while no
        // native frame exists, and the addresses of the code are dropped with the backend.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}

fn refusal(error: impl std::fmt::Display) -> Refusal {
    format!("Cranelift refused it: {error}")
}

fn machine_type(rep: Rep) -> ir::Type {
    match rep {
        Rep::Word => types::I64,
        Rep::Float => types::F64,
        Rep::Pair => types::F64X2,
    }
}

/// A signature in the platform's own convention, which Rust's `extern "C"` shares.
fn signature(
    module: &JITModule,
    params: impl IntoIterator<Item = Rep>,
    returns: &[Rep],
) -> ir::Signature {
    let mut signature = module.make_signature();
    signature.params.extend(params.into_iter().map(|rep| AbiParam::new(machine_type(rep))));
    signature.returns.extend(returns.iter().map(|&rep| AbiParam::new(machine_type(rep))));
    signature
}

/// The translation of one graph into Cranelift's IR.
struct Lowering<'a> {
    builder: FunctionBuilder<'a>,
    module: &'a JITModule,
    job: Job<'a>,
    this: FuncRef,
    rare_call_stub: usize,
    fails_guards: bool,
    values: Vec<Option<ir::Value>>,
    /// The second result of each call.
    payloads: FxHashMap<super::graph::NodeId, ir::Value>,
    blocks: FxHashMap<BlockId, ir::Block>,
    exits: exits::Pending,
}

impl Lowering<'_> {
    fn run(mut self) {
        let graph = self.job.graph;
        let cfg = Cfg::of(graph);
        for &id in &cfg.order {
            let block = self.builder.create_block();
            for &param in &graph[id].params {
                self.values[param.index()] =
                    Some(self.builder.append_block_param(block, machine_type(graph[param].rep)));
            }
            self.blocks.insert(id, block);
        }
        for &id in &cfg.order {
            self.enter(
                self.blocks[&id],
                graph[id].is_cold || matches!(graph[id].end, End::Exit(_)),
            );
            graph[id].nodes.iter().for_each(|&node| self.node(node));
            self.end(&cfg, id);
        }
        self.emit_exits();
        self.builder.seal_all_blocks();
        self.builder.finalize(self.module.target_config());
    }

    fn enter(&mut self, block: ir::Block, is_cold: bool) {
        if is_cold && self.builder.current_block().is_some() {
            self.builder.set_cold_block(block);
        }
        self.builder.switch_to_block(block);
    }

    fn end(&mut self, cfg: &Cfg, block: BlockId) {
        match &self.job.graph[block].end {
            End::Open => unreachable!("the builder ends every block"),
            End::Jump(target, args) => {
                let args: Vec<BlockArg> = args.iter().map(|&arg| self.value(arg).into()).collect();
                self.builder.ins().jump(self.blocks[target], &args);
            }
            &End::Branch(condition, targets) => {
                // Cranelift lays out a branch's second target first, which should stay in the loop,
                // and be the likelier.
                let innermost = cfg.loops.iter().find(|it| it.contains(block));
                let stays = |target| innermost.is_some_and(|it| it.contains(target));
                let [first, second] =
                    targets.map(|it| (stays(it), !self.job.graph[it].is_unlikely));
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
