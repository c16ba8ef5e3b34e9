//! What the author of a new language meets: `new`, unfinished rules, and wide signatures.

use crate::support::{Folder, each};

fn started() -> Folder {
    let folder = Folder::new();
    folder.run("new mine").exits(0).says("--language ./mine");
    folder
}

#[test]
fn a_new_language_works_at_once_and_is_not_overwritten() {
    let folder = started();
    folder.run("eval --language ./mine -e 'let x = 1 in if x < 2 then x + 2 else 0'").prints("3");
    folder.run("eval --language ./mine -e '1 + (1 < 2)'").prints("error: ill-typed");
    folder.run("check --language ./mine --types --impl rules:standard --programs 300").exits(0);
    folder.run("new mine").refuses("exists already");
}

#[test]
fn an_unused_rule_stops_a_verdict_and_nothing_else() {
    let folder = started();
    folder.edit(
        "mine/language.rules",
        "type bool",
        "helper spare(e)\n\n--- E-Spare\nspare(e) => e\n\ntype bool",
    );
    let evaluated = folder.run("eval --language ./mine -e 1").exits(0);
    assert!(evaluated.stdout == "1\n" && evaluated.stderr.contains("uses E-Spare"), "{}", evaluated.stderr);
    folder.run("gen --language ./mine").exits(0);
    folder.run("check --language ./mine --impl rules:standard").refuses("uses E-Spare");
}

const WIDE: &str = "
format 3
sort pattern
syntax number(value: integer)
syntax variable(name: variable)
syntax pair(first: expr, second: expr)
syntax choose(left: expr, right: expr, below: expr, same: expr, above: expr, other: expr)
syntax many(name: binder*, init: expr* apart, body: expr scoped)
syntax take(init: expr, pattern: pattern, body: expr)
syntax named(name: declared) : pattern
syntax split(first: pattern exported, second: pattern exported) : pattern
value both(a, b)
helper bind(p, v), fill(xs, es, outer)

--- E-Number
env |- number(n) => n

x in env
--- E-Variable
env |- variable(x) => env(x)

x not in env
--- E-Unbound
env |- variable(x) => error unbound-variable

env |- a => u    env |- b => v
--- E-Pair
env |- pair(a, b) => both(u, v)

env |- a => u    env |- b => v    u is integer    v is integer    u < v    env |- c => r
--- E-Below
env |- choose(a, b, c, d, e, f) => r

env |- a => u    env |- b => v    u is integer    v is integer    u >= v    u = v    env |- d => r
--- E-Same
env |- choose(a, b, c, d, e, f) => r

env |- a => u    env |- b => v    u is integer    v is integer    u >= v    u != v    env |- e => r
--- E-Above
env |- choose(a, b, c, d, e, f) => r

env |- a => u    env |- b => v    u is integer    v is not integer    env |- f => r
--- E-RightIsPair
env |- choose(a, b, c, d, e, f) => r

env |- a => u    env |- b => v    u is not integer    env |- f => r
--- E-LeftIsPair
env |- choose(a, b, c, d, e, f) => r

env |- fill(xs, es, env) => inner    inner |- body => v
--- E-Many
env |- many(xs, es, body) => v

outer |- e => v    extend(env, [x], [v]) |- fill(xs, es, outer) => inner
--- E-Fill
env |- fill(x :: xs, e :: es, outer) => inner

extend(env, [x], [0]) |- fill(xs, [], outer) => inner
--- E-Pad
env |- fill(x :: xs, [], outer) => inner

--- E-Filled
env |- fill([], es, outer) => env

env |- e => v    env |- bind(p, v) => inner    inner |- body => r
--- E-Take
env |- take(e, p, body) => r

--- E-Named
env |- bind(named(x), v) => extend(env, [x], [v])

v = both(a, b)    env |- bind(p, a) => half    half |- bind(q, b) => inner
--- E-Split
env |- bind(split(p, q), v) => inner

v is not both
--- E-NoPair
env |- bind(split(p, q), v) => error not-a-number
";

const WIDE_SYNTAX: &str = r#"
constructs = "a.rules"
[values]
both = "<$a, $b>"
[templates]
number = "$value"
variable = "$name"
pair = "<$first, $second>"
choose = "choose($left, $right, $below, $same, $above, $other)"
many = "let $[$name|, ] = $[$init|, ] in $body end"
take = "take $pattern = $init in $body end"
named = "$name"
split = "<$first, $second>"
"#;

fn wide() -> Folder {
    let folder = Folder::new();
    folder.write("mine/a.rules", WIDE).write("mine/language.toml", WIDE_SYNTAX);
    folder
}

#[test]
fn a_construct_may_have_many_parts_unequal_lists_and_nested_patterns() {
    let folder = wide();
    for (program, value) in [
        ("<choose(2, 1, 3, 4, 5, 6), choose(1, <1, 1>, 3, 4, 5, 6)>", "<5, 6>"),
        ("let a, b, c = 1, 2 in <b, c> end", "<2, 0>"),
        ("let a = 1, 2 in a end", "1"),
        ("take <a, <b, c>> = <1, <2, 3>> in <c, a> end", "<3, 1>"),
    ] {
        folder.run(&format!("eval --language ./mine -e '{program}'")).prints(value);
        folder.run(&format!("convert --language ./mine -e '{program}'")).prints(program);
    }
    folder.edit("mine/language.toml", "$[$name|, ] = $[$init|, ]", "$[$name = $init|, ]");
    folder.run("gen --language ./mine").refuses("`apart` needs a `$[…]` of its own");
}

#[test]
fn the_names_of_a_nested_pattern_are_bound_in_the_body_alone() {
    use bigstep_spec::binding::{alpha_equivalent, free_variables};
    let folder = wide();
    let language = bigstep_spec::Language::open("./mine", &folder.path("")).unwrap();
    let parse = |text: &str| language.parse(text).unwrap();
    let free = free_variables(&parse("<take <a, <b, c>> = c in <a, b> end, a>"));
    assert_eq!(free.iter().map(|name| name.as_str()).collect::<Vec<_>>(), ["c", "a"]);
    let first = parse("take <a, <b, c>> = 1 in <c, a> end");
    assert!(alpha_equivalent(&first, &parse("take <x, <y, z>> = 1 in <z, x> end")));
    assert!(!alpha_equivalent(&first, &parse("take <x, <y, z>> = 1 in <y, x> end")));
}

#[test]
fn faults_in_wide_constructs_are_found_with_no_productions() {
    let folder = wide();
    let faults = [
        (
            "last-part",
            "env |- a => u    env |- b => v    u is not integer    env |- e => r\n--- replaces E-LeftIsPair\nenv |- choose(a, b, c, d, e, f) => r",
        ),
        (
            "pads-with-one",
            "extend(env, [x], [1]) |- fill(xs, [], outer) => inner\n--- replaces E-Pad\nenv |- fill(x :: xs, [], outer) => inner",
        ),
        (
            "swaps",
            "v = both(b, a)    env |- bind(p, a) => half    half |- bind(q, b) => inner\n--- replaces E-Split\nenv |- bind(split(p, q), v) => inner",
        ),
    ];
    for (name, rule) in faults {
        folder.write(
            &format!("mine/mistakes/{name}.rules"),
            format!("format 3\nsays It is wrong.\n\n{rule}\n"),
        );
        let report =
            folder.report(&format!("fuzz --language ./mine --impl rules:{name} --first --programs 20000"), 1);
        assert_eq!(each(&report, "cause"), [name]);
        assert!(
            report["findings"][0]["size"].as_u64().unwrap() <= 10,
            "{}",
            report["findings"][0]["program"]
        );
    }
}
