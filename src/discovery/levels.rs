//! For `init`: how far a target has got, in a language whose levels are the chapters of a book or the editions of a
//! standard. The levels are listed from the earliest on. The last is `full`, whose features are the usual ones.

use bigstep_spec::{Expr, Features, Language};

/// The last level that has a working feature which no earlier level has.
pub(super) struct Reached<'l> {
    pub name: &'l str,
    pub features: Features,
    /// The features that the levels before it do not have. The target may still lack these.
    pub newest: Features,
}

/// The last level that allows `program`. `None` if the usual features allow it. An early level may have programs
/// that later ones drop, such as a bare expression in Lox.
pub(super) fn for_program(language: &Language, program: &Expr) -> Option<String> {
    let suits = |features: Features| features.allows(program.features());
    let last = language.levels.iter().rfind(|(_, features)| suits(*features));
    if suits(language.usual_features()) { None } else { last.map(|(name, _)| name.clone()) }
}

/// The level that a target with these `working` features has reached, among those that are `offered`. A
/// feature that only `full` has may be added at any time, so `full` counts only once the level before it is
/// reached.
pub(super) fn reached(language: &Language, offered: Features, working: Features) -> Option<Reached<'_>> {
    let is_offered =
        |features: Features| features.beyond(offered).beyond(language.usual_features()).is_empty();
    let mut earlier = Features::NONE;
    let mut best: Option<Reached> = None;
    let mut is_previous_reached = true;
    for (name, features) in language.levels.iter().filter(|(_, features)| is_offered(*features)) {
        let newest = features.beyond(earlier);
        let is_full = language.levels.last().is_some_and(|(last, _)| last == name);
        let is_reached = !newest.intersection(working).is_empty() && (is_previous_reached || !is_full);
        if is_reached {
            // A feature of `full` does not show that the level before is finished, so that level's features stay new.
            let before = match &best {
                Some(level) if is_full => level.newest,
                _ => Features::NONE,
            };
            best = Some(Reached { name, features: *features, newest: newest.union(before) });
        }
        is_previous_reached = is_reached;
        earlier = earlier.union(*features);
    }
    best
}
