//! Imports go one way between the top modules of a crate, and the harness keeps to its layers. The files of one folder
//! may import each other.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use syn::visit::Visit;

type Name = Vec<String>;

/// The paths that one file imports or mentions, and the items that it passes on from its own modules.
#[derive(Default)]
struct Mentions {
    paths: Vec<Name>,
    passed_on: Vec<Name>,
}

fn flatten(tree: &syn::UseTree, prefix: &[String], all: &mut Vec<Name>) {
    let with = |last: &syn::Ident| [prefix, &[last.to_string()]].concat();
    match tree {
        syn::UseTree::Path(path) => flatten(&path.tree, &with(&path.ident), all),
        syn::UseTree::Name(name) => all.push(with(&name.ident)),
        syn::UseTree::Rename(rename) => all.push(with(&rename.ident)),
        syn::UseTree::Glob(_) => all.push(prefix.to_vec()),
        syn::UseTree::Group(group) => group.items.iter().for_each(|tree| flatten(tree, prefix, all)),
    }
}

impl Visit<'_> for Mentions {
    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        let is_private = matches!(item.vis, syn::Visibility::Inherited);
        flatten(&item.tree, &[], if is_private { &mut self.paths } else { &mut self.passed_on });
    }

    fn visit_path(&mut self, path: &syn::Path) {
        self.paths.push(path.segments.iter().map(|segment| segment.ident.to_string()).collect());
        syn::visit::visit_path(self, path);
    }

    // Unit tests may use any part of their crate.
    fn visit_item_mod(&mut self, _: &syn::ItemMod) {}
    fn visit_visibility(&mut self, _: &syn::Visibility) {}
}

struct Crate(BTreeMap<Name, Mentions>);

impl Crate {
    fn read(folder: &str) -> Crate {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
        let files = walkdir::WalkDir::new(&root).into_iter().map(|entry| entry.unwrap().into_path());
        let sources = files
            .filter(|path| path.extension().is_some_and(|end| end == "rs") && !path.ends_with("tests.rs"));
        let read = |path: std::path::PathBuf| {
            let mut mentions = Mentions::default();
            mentions.visit_file(&syn::parse_file(&std::fs::read_to_string(&path).unwrap()).unwrap());
            let parts = path.strip_prefix(&root).unwrap().with_extension("");
            let name = parts.iter().map(|part| part.to_str().unwrap().to_owned());
            (name.filter(|part| part != "mod" && part != "lib").collect(), mentions)
        };
        Crate(sources.map(read).collect())
    }

    /// The module that defines what `path` names in the module `from`, if that is in this crate.
    fn resolve(&self, from: &Name, path: &[String]) -> Option<Name> {
        let mut module = from.clone();
        let mut rest = path;
        while let Some((first, after)) = rest.split_first() {
            let child = [&module[..], std::slice::from_ref(first)].concat();
            match first.as_str() {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                _ if self.0.contains_key(&child) => module = child,
                _ if rest.len() == path.len() => return None,
                _ => {
                    let passed_on = self.0[&module].passed_on.iter().find(|item| item.last() == Some(first));
                    return passed_on.map_or(Some(module.clone()), |item| self.resolve(&module, item));
                }
            }
            rest = after;
        }
        Some(module)
    }

    /// Each import from one top module into another.
    fn imports(&self) -> BTreeSet<(String, String)> {
        let mut all = BTreeSet::new();
        for (from, mentions) in &self.0 {
            for to in mentions.paths.iter().filter_map(|path| self.resolve(from, path)) {
                all.insert((top_module(from), top_module(&to)));
            }
        }
        all.retain(|(from, to)| from != to);
        all
    }
}

fn top_module(name: &Name) -> String {
    name.first().cloned().unwrap_or("lib".into())
}

/// The imports that are left once every module that is at an end of a chain is taken away.
fn in_circles(mut imports: BTreeSet<(String, String)>) -> BTreeSet<(String, String)> {
    loop {
        let (from, to): (BTreeSet<String>, BTreeSet<String>) = imports.iter().cloned().unzip();
        let before = imports.len();
        imports.retain(|(a, b)| to.contains(a) && from.contains(b));
        if imports.len() == before {
            return imports;
        }
    }
}

#[test]
fn no_top_module_is_in_a_circle() {
    let folders = ["spec/src", "impls/src", "fuzz/generate/src", "src"];
    let circles = folders.map(|folder| {
        let imports = Crate::read(folder).imports();
        assert!(imports.len() > 3, "{folder} was not read");
        in_circles(imports).into_iter().map(move |(a, b)| format!("{folder}: {a} imports {b}\n"))
    });
    let circles: String = circles.into_iter().flatten().collect();
    assert!(circles.is_empty(), "{circles}");
}

#[test]
fn a_circle_is_seen() {
    let imports = [("a", "b"), ("b", "c"), ("c", "b"), ("c", "d")].map(|(a, b)| (a.to_owned(), b.to_owned()));
    assert_eq!(in_circles(imports.clone().into()), imports[1..3].iter().cloned().collect());
}

#[test]
fn the_harness_imports_downward() {
    let layers = [
        "answer bounds corpus interrupt settings stored wording",
        "dialect",
        "languages",
        "targets",
        "judge",
        "diagnosis",
        "campaign discovery suite",
        "report",
        "cli library",
    ];
    let layer = |module: &str| {
        let found = layers.iter().position(|layer| layer.split(' ').any(|name| name == module));
        found.unwrap_or_else(|| panic!("`{module}` is in no layer"))
    };
    for (from, to) in &Crate::read("src").imports() {
        assert!(layer(from) >= layer(to), "`{from}` imports `{to}`, which is above it");
    }
}
