//! All the code that an engine has loaded, with its globals and constants.

use std::ops::Index;
use std::rc::Rc;

use dvr_runtime::Value;
use rustc_hash::FxHashMap;

use super::{Function, FunctionId, Operand, Place, Static};

/// The functions, globals and constants of an engine. It only ever grows.
#[derive(Default)]
pub struct Program {
    functions: Vec<Rc<Function>>,
    /// The values of the globals and the constants, side by side so that one addressing mode
    /// reaches both.
    pub statics: Vec<Value>,
    globals: FxHashMap<Rc<str>, Static>,
    uses: FxHashMap<Static, GlobalUse>,
    constants: FxHashMap<Value, Static>,
    instruction_count: usize,
    revision: u64,
}

/// What the code loaded so far does with a global.
#[derive(Clone, Debug, Default)]
pub struct GlobalUse {
    pub name: Rc<str>,
    /// How many instructions write it.
    pub writes: u32,
    pub is_written_by_function: bool,
    pub is_written_in_loop: bool,
    pub is_read_by_function: bool,
    /// Whether it got a built-in function from a language, and no program assigns it.
    pub is_predefined: bool,
}

impl Program {
    /// The global of this name, which is made, unset, if there is none.
    pub fn global(&mut self, name: &str) -> Static {
        self.find_global(name).unwrap_or_else(|| {
            let (global, name) = (self.add_static(Value::UNSET), Rc::<str>::from(name));
            self.globals.insert(name.clone(), global);
            self.uses.insert(global, GlobalUse { name, ..GlobalUse::default() });
            global
        })
    }

    pub fn find_global(&self, name: &str) -> Option<Static> {
        self.globals.get(name).copied()
    }

    /// The value of the global of this name, if it has one.
    pub fn global_value(&self, name: &str) -> Option<Value> {
        Some(self[self.find_global(name)?]).filter(|&value| value != Value::UNSET)
    }

    /// Assigns a global from outside the program, while nothing runs.
    pub fn set_global(&mut self, name: &str, value: Value) {
        let global = self.global(name);
        self.statics[global.index()] = value;
        self.use_mut(global).is_predefined = false;
    }

    /// Gives an unset global a language's built-in function.
    pub fn predefine(&mut self, global: Static, builtin: Value) {
        self.statics[global.index()] = builtin;
        let usage = self.use_mut(global);
        usage.is_predefined = usage.writes == 0;
    }

    /// Whether a program or the host has given the global of this name a value.
    pub fn is_assigned(&self, name: &str) -> bool {
        self.find_global(name)
            .is_some_and(|global| self[global] != Value::UNSET && !self.usage(global).is_predefined)
    }

    /// The names of the globals that have a value, in no order.
    pub fn global_names(&self) -> impl Iterator<Item = &str> {
        let assigned = self.globals.iter().filter(|&(_, &global)| self[global] != Value::UNSET);
        assigned.map(|(name, _)| &**name)
    }

    /// The names of the globals that some code assigns, in order.
    pub fn written_globals(&self) -> Vec<&str> {
        let written = self.uses.values().filter(|usage| usage.writes > 0);
        let mut names: Vec<&str> = written.map(|usage| &*usage.name).collect();
        names.sort_unstable();
        names
    }

    pub fn usage(&self, global: Static) -> &GlobalUse {
        &self.uses[&global]
    }

    /// The name of a global. A constant has none.
    pub fn name_of(&self, place: Static) -> Option<&str> {
        self.uses.get(&place).map(|usage| &*usage.name)
    }

    /// The place of a constant.
    pub fn constant(&mut self, value: Value) -> Static {
        self.constants.get(&value).copied().unwrap_or_else(|| {
            let constant = self.add_static(value);
            self.constants.insert(value, constant);
            constant
        })
    }

    pub fn function_count(&self) -> usize {
        self.functions.len()
    }

    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.function_count()).map(FunctionId::new)
    }

    pub fn instruction_count(&self) -> usize {
        self.instruction_count
    }

    /// Adds a function, and notes which globals it reads and writes.
    pub fn add_function(&mut self, function: Function) -> FunctionId {
        let mut loops = function.loops.iter().map(|&each| function.pcs_of_loop(each)).peekable();
        let mut loops_end = 0;
        for (pc, inst) in function.insts.iter().enumerate() {
            while let Some(entered) = loops.next_if(|pcs| pcs.start <= pc) {
                loops_end = loops_end.max(entered.end);
            }
            inst.for_each_read(|operand| match operand {
                Operand::Global(global) if !function.is_script() => {
                    let was_read =
                        std::mem::replace(&mut self.use_mut(global).is_read_by_function, true);
                    self.revision += u64::from(!was_read);
                }
                _ => {}
            });
            inst.for_each_write(|place| {
                if let Place::Global(global) = place {
                    self.note_write(global, !function.is_script(), pc < loops_end);
                }
            });
        }
        self.instruction_count += function.insts.len();
        self.functions.push(Rc::new(function));
        FunctionId::new(self.functions.len() - 1)
    }

    /// A number that changes when the statics move, when a function or a loop first writes a
    /// global, and when a function first reads one. Native code makes assumptions about all three.
    pub fn revision(&self) -> u64 {
        self.revision
    }

    fn note_write(&mut self, global: Static, is_in_function: bool, is_in_loop: bool) {
        let known = self.usage(global);
        let is_first_in_function = is_in_function && !known.is_written_by_function;
        let is_first_in_loop = is_in_loop && !known.is_written_in_loop;
        self.revision += u64::from(is_first_in_function || is_first_in_loop);
        let usage = self.use_mut(global);
        usage.writes += 1;
        usage.is_written_by_function |= is_in_function;
        usage.is_written_in_loop |= is_in_loop;
        usage.is_predefined = false;
    }

    fn use_mut(&mut self, global: Static) -> &mut GlobalUse {
        self.uses.get_mut(&global).expect("every global has a record")
    }

    fn add_static(&mut self, value: Value) -> Static {
        self.revision += u64::from(self.statics.len() == self.statics.capacity());
        self.statics.push(value);
        Static::new(self.statics.len() - 1)
    }
}

impl Index<FunctionId> for Program {
    type Output = Rc<Function>;

    fn index(&self, id: FunctionId) -> &Rc<Function> {
        &self.functions[id.index()]
    }
}

impl Index<Static> for Program {
    type Output = Value;

    fn index(&self, place: Static) -> &Value {
        &self.statics[place.index()]
    }
}
