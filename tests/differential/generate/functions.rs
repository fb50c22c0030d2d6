//! Functions and calls: plain, recursive, mutual, closures, and functions as values.
//!
//! A function calls only those that were defined before it, and a callback is defined before any
//! variable that can hold one, so that no call leads back to itself by chance.

use super::range::Range;
use super::{CLOCK, Change, Generator, MAX_REPEATS, Place, Type, Variable};
use crate::dialect::Feature;
use crate::program::{Kind, Node, block, name};

const WIDE: Type = Type::Int(Range::WIDE);

/// About the most statements that one call of a callback runs.
const CALLBACK_COST: i128 = 6;

fn define(name: String, parameters: Vec<String>, body: Vec<Node>) -> Node {
    Kind::Define { name, parameters }.of([block(body)])
}

impl Generator {
    pub(super) fn functions(&mut self) -> Vec<Node> {
        let mut definitions = if self.chance(55) { self.callbacks() } else { Vec::new() };
        for _ in 0..self.pick(&[0, 1, 1, 2]) {
            definitions.extend(if self.chance(30) {
                self.recursive_functions()
            } else {
                vec![self.plain_function()]
            });
        }
        definitions
    }

    pub(super) fn callbacks(&mut self) -> Vec<Node> {
        let mut definitions = Vec::new();
        for _ in 0..2 {
            let (parameters, body) = self.callback_body();
            definitions.push(define(
                self.declare_name(Type::Callback, Change::Never),
                parameters,
                body,
            ));
        }
        if self.chance(50) {
            definitions.push(self.closure_maker());
        }
        let (value, change) = (self.callback(), self.pick(&[Change::Late, Change::Often]));
        definitions.push(self.declare(Type::Callback, change).set(value));
        definitions
    }

    /// A function with a main loop over its own variables, which inner functions may share.
    pub(super) fn main_function(&mut self) -> Vec<Node> {
        let (function, holds) = (self.fresh_name("main"), self.some_type());
        let arguments = [self.initial(&holds), self.odd_value(&holds)];
        let definition = self.scoped(|g| {
            let first_local = g.scope.len();
            let parameter = g.declare_name(holds, Change::Late);
            let mut body = g.state();
            if g.chance(40) {
                body.push(g.plain_function());
            }
            body.extend(g.main_loop());
            body.extend(g.dump(first_local));
            define(function.clone(), vec![parameter], body)
        });
        let calls = arguments.map(|argument| Kind::Call.of([name(&function), argument]));
        [&[definition], &calls[..self.rng.usize(1..=2)]].concat()
    }

    /// Makes a function's parameters and body, as if that ran `repeats` times.
    fn function_body(
        &mut self,
        types: &[Type],
        result: &Type,
        repeats: i128,
        make: impl FnOnce(&mut Generator, &[String]) -> Vec<Node>,
    ) -> (Vec<String>, Vec<Node>) {
        self.with_clock(|g| {
            let checksum = g.fresh_name("h");
            let start = name(&checksum).set(0);
            g.place = Place {
                repeats,
                nesting: 1,
                checksum,
                result: Some(result.clone()),
                ..Place::default()
            };
            let mut parameters = vec![CLOCK.to_owned()];
            for (index, holds) in types.iter().enumerate() {
                let is_assigned = index > 0 && *holds != Type::Callback && g.chance(30);
                parameters.push(g.declare_name(
                    holds.clone(),
                    if is_assigned { Change::Often } else { Change::Never },
                ));
            }
            let body = make(g, &parameters);
            (parameters, [vec![start], body].concat())
        })
    }

    fn body_of(&mut self, most_statements: u32) -> Vec<Node> {
        let mut body = if self.chance(70) { self.statements(most_statements) } else { Vec::new() };
        body.extend(self.return_statement());
        body
    }

    fn callback_body(&mut self) -> (Vec<String>, Vec<Node>) {
        self.function_body(&[WIDE], &WIDE, MAX_REPEATS / 2, |g, _| g.body_of(2))
    }

    fn plain_function(&mut self) -> Node {
        let mut types: Vec<_> = (0..self.rng.u32(..4)).map(|_| self.some_type()).collect();
        if self.read(&Type::Callback).is_some() && self.chance(50) {
            types.push(Type::Callback);
        }
        let (result, work_before) = (self.pick(&[WIDE, WIDE, Type::Number]), self.work);
        let (parameters, body) =
            self.function_body(&types, &result, self.iterations, |g, _| g.body_of(3));
        let cost = (self.work - work_before) / self.iterations + 1;
        let holds = Type::Function { parameters: types, result: result.into(), cost };
        define(self.declare_name(holds, Change::Never), parameters, body)
    }

    /// One function that calls itself, or two that call each other, with a falling first argument.
    fn recursive_functions(&mut self) -> Vec<Node> {
        let (branches, depth) = self.pick(&[(1, 4), (1, 9), (2, 3)]);
        let types = vec![Type::Int(Range::new(0, depth)), self.some_type()];
        let result = self.pick(&[WIDE, WIDE, Type::Number]);
        let names: Vec<_> = (0..self.rng.u32(1..=2)).map(|_| self.fresh_name("f")).collect();
        let mut definitions = Vec::new();
        for (own, callee) in names.iter().zip(names.iter().rev()) {
            let (parameters, body) =
                self.function_body(&types, &result, MAX_REPEATS, |g, parameters| {
                    let level = name(&parameters[1]);
                    let base = Vec::from_iter(g.return_statement());
                    let mut step = Vec::new();
                    for _ in 0..branches {
                        let call = Kind::Call.of([
                            name(callee),
                            name(CLOCK),
                            level.clone().op("-", 1),
                            g.value(&types[1]),
                        ]);
                        let returned = g.declare(result.clone(), Change::Never);
                        step.extend([returned.clone().set(call), g.observe(returned, &result)]);
                    }
                    step.extend(g.body_of(1));
                    vec![Kind::If.of([level.op("<=", 0), block(base), block(step)])]
                });
            definitions.push(define(own.clone(), parameters, body));
        }
        let holds = Type::Function { parameters: types, result: result.into(), cost: 20 };
        self.scope.push(Variable { name: names[0].clone(), holds, change: Change::Never });
        definitions
    }

    /// A function that gives a callback, which shares its variables.
    fn closure_maker(&mut self) -> Node {
        let (parameters, body) = self.function_body(&[WIDE], &WIDE, MAX_REPEATS, |g, _| {
            let holds = g.some_type();
            let (first, later) = (g.value(&holds), g.value(&holds));
            let shared = g.declare(holds, Change::Often);
            let (inner, (parameters, body)) = (g.fresh_name("g"), g.callback_body());
            let mut statements =
                vec![shared.clone().set(first), define(inner.clone(), parameters, body)];
            statements.extend(g.chance(40).then(|| shared.set(later)));
            statements.push(Kind::Return.of([name(&inner)]));
            statements
        });
        let holds =
            Type::Function { parameters: vec![WIDE], result: Type::Callback.into(), cost: 1 };
        define(self.declare_name(holds, Change::Never), parameters, body)
    }

    /// Gives a callback's name a body that calls nothing.
    pub(super) fn redefinition(&mut self) -> Option<Node> {
        self.needs(Feature::Redefinition).filter(|()| self.place.result.is_none())?;
        let old = self.variable(|it| it.holds == Type::Callback && it.change == Change::Never)?;
        let (parameters, body) = self.scoped(|g| {
            g.scope.retain(|it| {
                !matches!(it.holds, Type::Callback | Type::Function { .. } | Type::Int(_))
            });
            g.callback_body()
        });
        Some(define(old.name, parameters, body))
    }

    pub(super) fn return_statement(&mut self) -> Option<Node> {
        let result = self.place.result.clone()?;
        let value = self.value(&result);
        let value = if self.chance(70) { value.op("+", name(&self.place.checksum)) } else { value };
        Some(Kind::Return.of([value]))
    }

    pub(super) fn callback(&mut self) -> Node {
        if !self.dialect.callbacks.is_empty() && self.chance(15) {
            return name(self.pick(self.dialect.callbacks));
        }
        let made = self.chance(50).then(|| self.call(&Type::Callback)).flatten();
        made.or_else(|| self.read(&Type::Callback)).expect("a callback is in scope")
    }

    /// A call that gives a type, if there is a function that is cheap enough for this place.
    pub(super) fn call(&mut self, wanted: &Type) -> Option<Node> {
        let signature = |holds: &Type| match holds {
            Type::Callback if *wanted == WIDE => Some((vec![WIDE], CALLBACK_COST)),
            Type::Function { parameters, result, cost } if **result == *wanted => {
                Some((parameters.clone(), *cost))
            }
            _ => None,
        };
        let budget = 6 * MAX_REPEATS / self.place.repeats;
        let callee =
            self.variable(|it| signature(&it.holds).is_some_and(|(_, cost)| cost <= budget))?;
        let (types, cost) = signature(&callee.holds)?;
        self.work += cost * self.place.repeats;
        let mut parts =
            vec![name(&callee.name), if self.has_clock() { name(CLOCK) } else { 0.into() }];
        self.depth += 1;
        parts.extend(types.iter().map(|holds| self.value(holds)));
        self.depth -= 1;
        Some(Kind::Call.of(parts))
    }
}
