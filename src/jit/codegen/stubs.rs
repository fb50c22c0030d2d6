//! The small pieces of code that adapt one calling convention to another.

use std::sync::Arc;

use cranelift::codegen::ir;
use cranelift::codegen::isa::CallConv;
use cranelift::prelude::{FunctionBuilder, InstBuilder, MemFlagsData, types};
use dvr_runtime::Value;

use super::{Backend, machine_type, signature};
use crate::ir::Place;
use crate::jit::compiler::Failure;
use crate::jit::graph::{Rep, Routine};
use crate::jit::native::{Context, Executable};
use crate::jit::signature::Shape;

/// The arguments of the stub for rare calls: the helper's address, and then its words.
pub const RARE_CALL_WORDS: usize = 1 + Routine::MAX_ARITY;

#[derive(PartialEq, Eq, Hash)]
pub enum Stub {
    /// Calls a function with these inputs, which it finds in the interpreter's frame.
    Entry(Vec<(Place, Shape)>),
    /// Calls a helper and saves every register. It leaves the result in the context's first saved
    /// words, since that convention has no results.
    RareCall { context: usize },
}

impl Backend {
    /// A stub's code, which all that need it share.
    pub(super) fn stub(&mut self, stub: Stub) -> Result<Arc<Executable>, Failure> {
        if let Some(code) = self.stubs.get(&stub) {
            return Ok(Arc::clone(code));
        }
        let code = Arc::new(match &stub {
            Stub::Entry(inputs) => self.define_entry_stub(inputs)?,
            &Stub::RareCall { context } => self.define_rare_call_stub(context)?,
        });
        self.stubs.insert(stub, Arc::clone(&code));
        Ok(code)
    }

    fn define_entry_stub(&mut self, inputs: &[(Place, Shape)]) -> Result<Executable, Failure> {
        let reps = inputs.iter().flat_map(|(_, shape)| shape.reps()).copied();
        let inner = signature(&*self.isa, [Rep::Word].into_iter().chain(reps), &[Rep::Word; 2]);
        self.define_stub(
            signature(&*self.isa, [Rep::Word; 3], &[Rep::Word; 2]),
            |builder, params| {
                let (mut args, registers, code) = (vec![params[0]], params[1], params[2]);
                for &(place, shape) in inputs {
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

    fn define_rare_call_stub(&mut self, context: usize) -> Result<Executable, Failure> {
        let inner = signature(&*self.isa, [Rep::Word; RARE_CALL_WORDS], &[Rep::Word; 2]);
        let mut outer = signature(&*self.isa, [Rep::Word; RARE_CALL_WORDS], &[]);
        outer.call_conv = CallConv::PreserveAll;
        self.define_stub(outer, |builder, params| {
            let args = [&[builder.ins().iconst(types::I64, context as i64)], &params[1..]].concat();
            let results = call(builder, inner, params[0], &args);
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
    ) -> Result<Executable, Failure> {
        let (mut code, id) = self.start(signature)?;
        let mut builder = FunctionBuilder::new(&mut self.context.func, &mut self.builder_context);
        let block = builder.create_block();
        builder.append_block_params_for_function_params(block);
        builder.switch_to_block(block);
        let params = builder.block_params(block).to_vec();
        let results = body(&mut builder, &params);
        builder.ins().return_(&results);
        builder.seal_all_blocks();
        builder.finalize(self.isa.frontend_config());
        self.finish(&mut code, id)?;
        Ok(code)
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
