//! Has the engine check, by the typing rules, what inference proposes.

use std::sync::LazyLock;

use super::infer::{Inference, Node, TypeError};
use crate::derivation::{Derivation, Recorder, Snapshot};
use crate::engine::constructors::{ARROW_TYPE, INT_TYPE};
use crate::engine::{Heap, Machine, Trace, Value, with_heap};
use crate::rules::RuleFile;
use crate::{Expr, Halt, Limits, Rules};

/// The typing rules.
pub fn rules() -> &'static Rules {
    static RULES: LazyLock<Rules> = LazyLock::new(|| {
        let rules = RuleFile::load("typing").and_then(|file| Rules::compose(&file, &[]));
        rules.expect("the built-in typing rules are checked by the tests")
    });
    &RULES
}

/// The type of `program` as it is written: `int`, `(int, int) -> int`, and so on.
pub fn type_of(program: &Expr, limits: &Limits) -> Result<Result<String, TypeError>, Halt> {
    let program = unshared(program);
    with_heap(|heap| {
        let checked = check(&mut Machine::new(heap, limits, ()), heap, &program)?;
        Ok(checked.map(|t| Snapshot::of(t, &rules().compiled.constructors, &mut 1000).show(&Expr::to_string)))
    })
}

pub fn derive(program: &Expr, limits: &Limits) -> Result<Result<Derivation, TypeError>, Halt> {
    let program = unshared(program);
    with_heap(|heap| {
        let mut machine = Machine::new(heap, limits, Recorder::new(rules(), limits));
        Ok(check(&mut machine, heap, &program)?.map(|_| machine.trace.finish(true)))
    })
}

pub fn is_well_typed(program: &Expr) -> bool {
    matches!(type_of(program, &Limits::DEFAULT), Ok(Ok(_)))
}

/// Proposals are found by a body's address, so no node may stand in two places.
fn unshared(e: &Expr) -> Expr {
    e.map(|_, child| unshared(child))
}

fn check<'a, T: Trace<'a>>(
    machine: &mut Machine<'a, T>,
    heap: &'a Heap<'a>,
    program: &'a Expr,
) -> Result<Result<Value<'a>, TypeError>, Halt> {
    let (mut inference, arrows) = match Inference::run(program) {
        Ok(inferred) => inferred,
        Err(error) => return Ok(Err(error)),
    };
    let mut values = vec![Value::Atom(INT_TYPE); inference.types.len()];
    for arrow in arrows {
        if let Node::Arrow(parts, _) = inference.types[arrow].clone() {
            let mut parts: Vec<Value> = parts.into_iter().map(|t| values[inference.find(t)]).collect();
            let result = parts.pop().unwrap_or(Value::EMPTY);
            values[arrow] = Value::Data(
                ARROW_TYPE,
                heap.bump.alloc([heap.list(parts.into_iter()), result, Value::EMPTY, Value::EMPTY]),
            );
        }
    }
    for (body, types) in std::mem::take(&mut inference.binders) {
        machine.inferred.insert(body, heap.list(types.into_iter().map(|t| values[inference.find(t)])));
    }
    match rules().derive_value(machine, program) {
        Ok(result) => Ok(result.map_err(|kind| TypeError { node: 0, message: kind.to_string() })),
        Err(stuck @ Halt::Stuck(_)) => Ok(Err(TypeError { node: 0, message: stuck.to_string() })),
        Err(halt) => Err(halt),
    }
}
