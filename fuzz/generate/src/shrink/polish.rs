//! Edits that keep the size of a program and make it easier to read: plainer names, smaller numbers and
//! plainer operators.

use bigstep_spec::binding::{names, rename_bound, respell};
use bigstep_spec::{Expr, Form, Int, Name, Op};

use super::tree::{literals, replace, rewrite, without};

/// A larger program is not worth polishing.
pub(super) const LARGEST: usize = 100;
const PLAIN_NAMES: [&str; 8] = ["x", "y", "z", "a", "b", "c", "d", "e"];

/// The penalty for `name` as the name at `index`, where a program's names are numbered in the order in which
/// they first occur. The plain name for that number costs nothing.
pub(super) fn oddness(index: usize, name: Name) -> usize {
    if PLAIN_NAMES.get(index) == Some(&name.as_str()) { 0 } else { name.as_str().len() }
}

/// Plainer integers to try in place of `n`: small ones, powers of two at which machine types overflow, and
/// steps down from `n`.
fn lesser(n: &Int) -> Vec<Int> {
    let magnitude = n * n.signum();
    // The bits of the magnitude without a sign. `power` is the highest of those bits alone.
    let width = bigstep_spec::signed_width(&magnitude) as usize - 1;
    let power = Int::ONE << width.saturating_sub(1);
    let edges = [7, 8, 15, 16, 31, 32, 53, 63, 64]
        .into_iter()
        .filter(|edge| *edge < width)
        .map(|edge| Int::ONE << edge);
    let mut all: Vec<Int> =
        (0..4).map(Int::from).chain(edges.flat_map(|edge| [edge.clone(), edge + 1u8])).collect();
    all.extend([power.clone(), &power + 1u8, &magnitude / 2u8]);
    // The steps down take off a quarter of the magnitude, then ever smaller shares, and at last 1.
    all.extend(
        (2..width)
            .step_by(width / 8 + 1)
            .map(|shift| &magnitude - (&magnitude >> shift))
            .chain([&magnitude - 1u8]),
    );
    all.retain(|m| Int::ZERO <= *m && *m < magnitude);
    if *n < Int::ZERO { all.iter().flat_map(|m| [m.clone(), -m]).chain([magnitude]).collect() } else { all }
}

/// `e` with plainer names.
pub(super) fn renamed(e: &Expr) -> Vec<Expr> {
    let old = names(e);
    let plain = PLAIN_NAMES.map(Name::new);
    let in_order = |e: &Expr| {
        let old = names(e);
        respell(e, &|name| old.iter().zip(plain).find(|(old, _)| **old == name).map_or(name, |(_, new)| new))
    };
    let mut all = Vec::new();
    if old.len() <= plain.len() {
        // The second candidate first gives each binding a name of its own, as far as the plain names last.
        let mut unused = plain.into_iter().rev().filter(|name| !old.contains(name));
        all.extend([in_order(e), in_order(&rename_bound(e, &mut |name| unused.next().unwrap_or(name)))]);
    }
    // Each name alone becomes an unused plain name, or its own first half if that is a valid name.
    for name in &old {
        let half: String = name.as_str().chars().take(name.as_str().len().div_ceil(2)).collect();
        let stand_ins = plain.into_iter().filter(|new| !old.contains(new)).take(1).chain([Name::new(&half)]);
        let stand_ins = stand_ins.filter(|new| bigstep_spec::Syntax::Simpl.spells(new.as_str()));
        all.extend(stand_ins.map(|new| respell(e, &|x| if x == *name { new } else { x })));
    }
    all
}

/// The programs that one such edit makes of `e`, which is of the core.
pub(super) fn plainer(e: &Expr) -> Vec<Expr> {
    if e.size() > LARGEST {
        return Vec::new();
    }
    let mut all = renamed(e);
    let is = |node: &Expr, n: &Int| matches!(node.form(), Form::Num(m) if m == n);
    for n in literals(e) {
        all.extend(
            lesser(&n).into_iter().map(|m| rewrite(e, &|node| is(node, &n).then(|| Expr::num(m.clone())))),
        );
    }
    for (position, node) in e.nodes().enumerate() {
        let options: Vec<Expr> = match node.form() {
            Form::Num(n) => lesser(n).into_iter().map(Expr::num).collect(),
            Form::Var(_) => vec![Expr::num(0), Expr::num(1), Expr::num(2)],
            Form::Binary(op, a, b) => {
                // An operator that comes earlier in `Op::ALL` counts as plainer.
                let earlier =
                    Op::ALL[..*op as usize].iter().map(|op| Expr::binary(*op, a.clone(), b.clone()));
                earlier.chain([Form::Seq(a.clone(), b.clone()).into()]).collect()
            }
            Form::Fun(params, body) => {
                (0..params.len()).map(|i| Form::Fun(without(params, i..i + 1), body.clone()).into()).collect()
            }
            Form::Letrec(bindings, body) => vec![Form::Let(bindings.clone(), body.clone()).into()],
            _ => Vec::new(),
        };
        all.extend(options.iter().map(|option| replace(e, position, option)));
    }
    all
}
