//! The names that generated programs use. Each program takes its variables from one small pool, so that names
//! often repeat and hide each other.

use std::sync::LazyLock;

use bigstep_spec::Name;

/// The first pools are the usual ones. Each of the others holds names that careless code might confuse
/// with each other, with a keyword, with a number, or with a name that it makes up or inherits.
const POOLS: [&str; 17] = [
    "x y z",
    "a b c",
    "f x n",
    "x x1 x2 x0",
    "x x_1 x_2 x_0",
    "y y_ y__ y1",
    "a aa aaa ab",
    "ab ba Aa BB",
    "a A b B",
    "v1 v10 v01 v11",
    "counter_a counter_b counter_ab",
    "a_name_that_runs_past_thirty_two_letters_a a_name_that_runs_past_thirty_two_letters_b",
    "first_total other_total third_total",
    "letter iffy funny ending inner android",
    "constructor toString length valueOf",
    "tmp t0 t1 tmp0 tmp1 v0",
    "self env args result inf nan",
];

/// How many of the first pools are the usual ones.
pub(crate) const USUAL_POOLS: usize = 3;

pub(crate) fn pools() -> &'static [Vec<Name>] {
    static NAMES: LazyLock<Vec<Vec<Name>>> =
        LazyLock::new(|| POOLS.iter().map(|pool| pool.split(' ').map(Name::new).collect()).collect());
    &NAMES
}

/// Distinct names, for when a pool is not enough. The widest programs of `--stress` bind over 300 at once.
pub(crate) fn spare() -> &'static [Name] {
    static NAMES: LazyLock<Vec<Name>> = LazyLock::new(|| {
        let letters = "pqrsuwghkmdjexyzabcfn".chars().map(String::from);
        letters.chain((1..=600).map(|i| format!("w{i}"))).map(|name| Name::new(&name)).collect()
    });
    &NAMES
}

/// Names for classes.
pub(crate) fn capitals() -> &'static [Name] {
    static NAMES: LazyLock<[Name; 5]> = LazyLock::new(|| ["A", "B", "C", "D", "E"].map(Name::new));
    &*NAMES
}

/// Names for fields and methods. The first ones are also names of variables, and the last ones are names that
/// the objects of a host language may have already.
pub(crate) fn labels() -> &'static [Name] {
    static NAMES: LazyLock<[Name; 10]> = LazyLock::new(|| {
        ["m", "x", "a", "n", "f", "name", "get", "toString", "fields", "length"].map(Name::new)
    });
    &*NAMES
}
