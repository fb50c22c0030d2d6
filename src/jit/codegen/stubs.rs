//! The small pieces of code that adapt one calling convention to another.

use cranelift::codegen::ir;
use cranelift::codegen::isa::CallConv;
use cranelift::prelude::{FunctionBuilder, InstBuilder, MemFlagsData, types};
use cranelift_module::Module;
use dvr_runtime::Value;

use super::{Backend, machine_type, signature};
use crate::ir::Place;
use crate::jit::build::Refusal;
use crate::jit::graph::Rep;
use crate::jit::native::Context;
use crate::jit::versions::{Shape, Signature};

/// The arguments of the stub for rare calls. The last is the helper, which gets the others.
pub const RARE_CALL_WORDS: usize = 6;

impl Backend {
    /// Defines a stub that calls code with the arguments that it finds in the interpreter's frame.
    pub(super) fn define_entry_stub(&mut self, callee: &Signature) -> Result<usize, Refusal> {
        let reps = callee.inputs.iter().flat_map(|(_, shape)| shape.reps()).copied();
        let inner = signature(&self.module, [Rep::Word].into_iter().chain(reps), &[Rep::Word; 2]);
        self.define_stub(
            signature(&self.module, [Rep::Word; 3], &[Rep::Word; 2]),
            |builder, params| {
                let (mut args, registers, code) = (vec![params[0]], params[1], params[2]);
                for &(place, shape) in &callee.inputs {
                    let Place::Reg(reg) = place else {
                        unreachable!("a function's inputs are registers")
                    };
                    let (flags, offset) =
                        (MemFlagsData::trusted(), (reg.index() * size_of::<Value>()) as i32);
                    if shape == Shape::Any {
                        args.push(builder.ins().uload8(
                            types::I64,
                            flags,
                            registers,
                            offset + Value::TAG_OFFSET,
                        ));
                    }
                    args.push(builder.ins().load(
                        machine_type(shape.reps()[0]),
                        flags,
                        registers,
                        offset + Value::BITS_OFFSET,
                    ));
                }
                call(builder, inner, code, &args)
            },
        )
    }

    /// Defines a stub that calls a helper and saves every register. It leaves the result in the
    /// context's first saved words, since that convention has no results.
    pub(super) fn define_rare_call_stub(&mut self, context: usize) -> Result<usize, Refusal> {
        let inner = signature(&self.module, [Rep::Word; RARE_CALL_WORDS - 1], &[Rep::Word; 2]);
        let mut outer = signature(&self.module, [Rep::Word; RARE_CALL_WORDS], &[]);
        outer.call_conv = CallConv::PreserveAll;
        self.define_stub(outer, |builder, params| {
            let results =
                call(builder, inner, params[RARE_CALL_WORDS - 1], &params[..RARE_CALL_WORDS - 1]);
            let saved = builder.ins().iconst(types::I64, (context + Context::SAVED_OFFSET) as i64);
            for (result, offset) in results.into_iter().zip((0..).step_by(size_of::<u64>())) {
                builder.ins().store(MemFlagsData::trusted(), result, saved, offset);
            }
            Vec::new()
        })
    }

    /// Defines a function of one block, whose `body` maps its parameters to its results.
    fn define_stub(
        &mut self,
        signature: ir::Signature,
        body: impl FnOnce(&mut FunctionBuilder, &[ir::Value]) -> Vec<ir::Value>,
    ) -> Result<usize, Refusal> {
        let id = self.start(signature)?;
        let mut builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder_context);
        let block = builder.create_block();
        builder.append_block_params_for_function_params(block);
        builder.switch_to_block(block);
        let params = builder.block_params(block).to_vec();
        let results = body(&mut builder, &params);
        builder.ins().return_(&results);
        builder.seal_all_blocks();
        builder.finalize(self.module.target_config());
        self.finish(id)
    }
}

fn call(
    builder: &mut FunctionBuilder,
    signature: ir::Signature,
    code: ir::Value,
    args: &[ir::Value],
) -> Vec<ir::Value> {
    let signature = builder.import_signature(signature);
    let call = builder.ins().call_indirect(signature, code, args);
    builder.inst_results(call).to_vec()
}
