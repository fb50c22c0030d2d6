//! Writes a random program from a seed.
//!
//! A program sets some variables, defines functions, and runs a few main loops, each of which
//! counts its iterations in the clock `t`. Most surprises depend on the clock, so they come when the
//! loop is already native code. Results go into checksums or are printed, and each scope prints its
//! variables at its end.
//!
//! Half of the programs are a row of [probes] instead.
//!
//! Values have types and integers have [ranges](range), so that a program fails only where it is
//! meant to, and nothing grows without bound. Each program weighs the recipes differently: one
//! that leans on a few features combines them in more ways.

mod conditions;
mod functions;
mod integers;
mod lists;
mod loops;
mod motion_probes;
mod numbers;
mod object_probes;
mod operands;
mod probes;
mod range;
mod statements;
mod values;

use fastrand::Rng;

use crate::dialect::{Dialect, Feature};
use crate::program::{Kind, Node, block, name};
use range::Range;

const CLOCK: &str = "t";

/// The most times that one statement runs, roughly.
const MAX_REPEATS: i128 = 2500;

pub fn program(dialect: &'static Dialect, seed: u64) -> Node {
    let mut rng = Rng::with_seed(seed);
    let mut generator = Generator {
        dialect,
        leanings: std::array::from_fn(|_| [1, 6, 6, 6, 6, 30][rng.usize(..6)]),
        iterations: [80, 240, 280, 320][rng.usize(..4)],
        list_length: [2, 4, 7, 8, 16, 40][rng.usize(..6)],
        wildness: [0, 2, 5, 20][rng.usize(..4)],
        max_depth: rng.u32(1..=3),
        size: [1, 2, 2, 4][rng.usize(..4)],
        hazards: [0, 0, 1, 4][rng.usize(..4)],
        rng,
        scope: Vec::new(),
        place: Place { repeats: 1, ..Place::default() },
        depth: 0,
        names: 0,
        work: 0,
    };
    let is_of_probes = generator.chance(50);
    block(if is_of_probes { generator.probes() } else { generator.whole_program() })
}

#[derive(Clone, PartialEq)]
enum Type {
    Int(Range),
    /// A float, or in some languages an integer in its place.
    Number,
    /// Never empty.
    Text,
    /// Never shorter than [`Generator::list_length`].
    List(Content),
    /// Two lists.
    Grid(Content),
    /// Takes the clock and an integer, and gives an integer.
    Callback,
    /// Takes the clock and these. One call runs about `cost` statements.
    Function {
        parameters: Vec<Type>,
        result: Box<Type>,
        cost: i128,
    },
    Any,
}

#[derive(Clone, Copy, PartialEq)]
enum Content {
    Ints,
    /// Integers from 0 to 255 at first, in a list that may be long enough to be packed.
    Bytes,
    Numbers,
    Anything,
}

/// When a variable is assigned.
#[derive(Clone, Copy, PartialEq)]
enum Change {
    Never,
    /// So seldom that the JIT takes it for a constant.
    Late,
    Often,
}

#[derive(Clone)]
struct Variable {
    name: String,
    holds: Type,
    change: Change,
}

/// What is true of the place where the next statement goes.
#[derive(Clone, Default)]
struct Place {
    /// How often it runs.
    repeats: i128,
    nesting: u32,
    in_inner_loop: bool,
    checksum: String,
    /// The variable that adds up the floats that are not printed.
    float_sum: Option<String>,
    /// What a `return` here gives.
    result: Option<Type>,
}

/// A weight, and a way to make something that gives `None` where it does not apply.
type Recipe<T> = (u32, fn(&mut Generator) -> Option<T>);

struct Generator {
    dialect: &'static Dialect,
    rng: Rng,
    /// Factors for the weights of recipes.
    leanings: [u32; 61],
    /// The clock's last value.
    iterations: i128,
    list_length: i128,
    /// The percentage of literals that lie at an edge.
    wildness: u32,
    max_depth: u32,
    /// The most statements that are made for one block.
    size: u32,
    /// How many more errors may be planted.
    hazards: u32,
    scope: Vec<Variable>,
    place: Place,
    /// Of the expression being made.
    depth: u32,
    names: u32,
    /// The statements that run in what has been made so far.
    work: i128,
}

impl Generator {
    fn probes(&mut self) -> Vec<Node> {
        (self.iterations, self.list_length, self.wildness) = (280, 2, 20);
        (0..3).flat_map(|_| self.probe()).collect()
    }

    fn whole_program(&mut self) -> Vec<Node> {
        let mut program = self.state();
        if self.has(Feature::Structures) {
            program.extend(self.functions());
        }
        for _ in 0..self.pick(&[1, 1, 1, 1, 1, 2]) {
            let in_function = self.has(Feature::Structures) && self.chance(40);
            program.extend(if in_function { self.main_function() } else { self.main_loop() });
            program.extend(
                self.with_clock(|g| [vec![name(CLOCK).set(g.iterations)], g.surprise()].concat()),
            );
        }
        program.extend(self.dump(0));
        program
    }

    /// Declares the variables that a scope's loops work on.
    fn state(&mut self) -> Vec<Node> {
        let mut types = vec![Type::Int(Range::WIDE)];
        types.extend((0..self.rng.u32(2..6)).map(|_| self.some_type()));
        if self.has(Feature::Structures) {
            types.push(Type::List(self.new_content()));
        }
        let declare = |holds: Type| {
            let value = self.initial(&holds);
            let change = self.pick(&[Change::Late, Change::Often, Change::Often]);
            self.declare(holds, change).set(value)
        };
        types.into_iter().map(declare).collect()
    }

    /// Prints the variables from this place in the scope on.
    fn dump(&self, from: usize) -> Vec<Node> {
        let shown = self.scope[from..].iter().flat_map(|variable| {
            let value = name(&variable.name);
            match variable.holds {
                Type::Callback | Type::Function { .. } | Type::Grid(Content::Bytes) => Vec::new(),
                Type::List(Content::Bytes) => {
                    let start = (0..self.list_length).map(|index| value.clone().at(index));
                    start.chain([value.clone().pass_to("len")]).collect()
                }
                _ => vec![value],
            }
        });
        shown.map(|value| Kind::Print.of([value])).collect()
    }

    fn has(&self, feature: Feature) -> bool {
        self.dialect.features.contains(&feature)
    }

    fn needs(&self, feature: Feature) -> Option<()> {
        self.has(feature).then_some(())
    }

    /// One of some operators or built-ins, if the language has it.
    fn word(&mut self, words: &[&'static str]) -> Option<&'static str> {
        let word = self.pick(words);
        let mut known = self.dialect.words.split(' ').chain(["+", "-", "*", "%", "^"]);
        known.any(|it| it == word).then_some(word)
    }

    fn chance(&mut self, percent: u32) -> bool {
        self.rng.u32(..100) < percent
    }

    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    /// Whether to plant an error here.
    fn hazard(&mut self) -> bool {
        let is_planted = self.hazards > 0 && self.has_clock() && self.chance(30);
        self.hazards -= u32::from(is_planted);
        is_planted
    }

    fn one_of<T>(&mut self, recipes: &[Recipe<T>]) -> T {
        let leanings = self.leanings.iter().cycle().skip(recipes.len() * 7);
        let leaning = recipes.iter().zip(leanings).map(|(&(weight, make), by)| (weight * by, make));
        self.one_of_evenly(&leaning.collect::<Vec<_>>())
    }

    /// As [`Generator::one_of`], whatever this program leans to.
    fn one_of_evenly<T>(&mut self, recipes: &[Recipe<T>]) -> T {
        let weights: Vec<u32> = recipes.iter().map(|recipe| recipe.0).collect();
        loop {
            let mut ticket = self.rng.u32(..weights.iter().sum::<u32>());
            let mut holds_ticket =
                |&weight: &u32| ticket.checked_sub(weight).map(|it| ticket = it).is_none();
            let index = weights.iter().position(&mut holds_ticket).unwrap();
            if let Some(made) = recipes[index].1(self) {
                return made;
            }
        }
    }

    /// An expression: a leaf, or while there is room, a branch.
    fn expression<T>(&mut self, leaves: &[Recipe<T>], branches: &[Recipe<T>]) -> T {
        self.depth += 1;
        let is_leaf = self.depth > self.max_depth || self.chance(15 * self.depth);
        let made = self.one_of(if is_leaf { leaves } else { branches });
        self.depth -= 1;
        made
    }

    /// Makes something whose variables, and whose changes to the place, end with it.
    fn scoped<T>(&mut self, make: impl FnOnce(&mut Generator) -> T) -> T {
        let outer = (self.scope.clone(), self.place.clone());
        let made = make(self);
        (self.scope, self.place) = outer;
        made
    }

    fn with_clock<T>(&mut self, make: impl FnOnce(&mut Generator) -> T) -> T {
        self.scoped(|g| {
            let holds = Type::Int(Range::new(0, g.iterations));
            g.scope.retain(|variable| variable.name != CLOCK);
            g.scope.push(Variable { name: CLOCK.into(), holds, change: Change::Never });
            make(g)
        })
    }

    fn has_clock(&self) -> bool {
        self.scope.iter().any(|variable| variable.name == CLOCK)
    }

    /// A value of the clock by which the main loop is hot.
    fn late_iteration(&mut self) -> i128 {
        self.rng.i128(self.iterations * 3 / 4..=self.iterations)
    }

    fn fresh_name(&mut self, prefix: &str) -> String {
        self.names += 1;
        format!("{prefix}{}", self.names)
    }

    fn declare_name(&mut self, holds: Type, change: Change) -> String {
        let name = self.fresh_name(match holds {
            Type::Int(_) => "n",
            Type::Number => "x",
            Type::Text => "s",
            Type::List(_) => "a",
            Type::Grid(_) => "m",
            Type::Callback => "g",
            Type::Function { .. } => "f",
            Type::Any => "v",
        });
        self.scope.push(Variable { name: name.clone(), holds, change });
        name
    }

    fn declare(&mut self, holds: Type, change: Change) -> Node {
        name(&self.declare_name(holds, change))
    }

    /// A variable in scope, more often a recent one.
    fn variable(&mut self, suits: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let suitable: Vec<_> = self.scope.iter().filter(|it| suits(it)).collect();
        let last = suitable.len().checked_sub(1)?;
        Some(suitable[self.rng.usize(..=last).max(self.rng.usize(..=last))].clone())
    }

    fn read(&mut self, holds: &Type) -> Option<Node> {
        self.variable(|it| it.holds == *holds).map(|it| name(&it.name))
    }
}
