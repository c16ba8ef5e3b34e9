use super::Language;
use crate::{Feature, Features};

#[test]
fn the_core_has_the_features_and_levels_of_the_first_release() {
    let core = Language::core();
    assert_eq!(core.features, Features::ALL);
    let levels: Vec<String> =
        core.levels.iter().map(|(name, features)| format!("{name} {features}")).collect();
    let expected = [
        "ae add,sub",
        "wae add,sub,let",
        "fae add,sub,let,fun",
        "nat add,mul,let",
        "trivl add,sub,mul,div,eq,lt,if",
        "vars add,sub,mul,div,eq,lt,if,let",
        "funs add,sub,mul,div,eq,lt,if,let,fun,multi-arg",
        "rec add,sub,mul,div,eq,lt,if,let,multi-let,fun,multi-arg,letrec,multi-rec",
        "full add,sub,mul,div,eq,lt,gt,if,let,multi-let,fun,multi-arg,letrec,multi-rec,assign,seq,negative",
    ];
    assert_eq!(levels, expected);
}

#[test]
fn the_signatures_of_the_core_agree_with_its_tree() {
    let core = Language::core();
    for program in Feature::ALL.into_iter().flat_map(|feature| core.probes(feature)) {
        for node in program.nodes() {
            let signature = core.grammar.of(node).unwrap();
            let scoped: Vec<bool> =
                signature.places(node.count()).map(|(part, _)| signature.parts[part].is_scoped).collect();
            let binds = signature.parts.iter().any(|part| part.is_scoped);
            let by_tree: Vec<bool> =
                (0..node.children().count()).map(|child| binds && child >= node.scope_start()).collect();
            assert_eq!(scoped, by_tree, "{node}");
        }
    }
}
