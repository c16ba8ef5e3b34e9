//! Compares values in a language that lets each target print them in its own way. `[1; 2]`, `[1, 2]` and
//! `Cons(1, Cons(2, Nil))` then count as the same, since they have the same numbers and truth values in the same order.

use super::text::pattern;

/// The numbers and truth values in `text`, each in one spelling.
fn leaves(text: &str) -> impl Iterator<Item = String> {
    let all = pattern!(r"[-~]?\b\d+\b|(?i:true|false)|#[tf]\b").find_iter(text);
    all.map(|leaf| match leaf.as_str() {
        "#t" => "true".into(),
        "#f" => "false".into(),
        other => other.to_lowercase().replace('~', "-"),
    })
}

/// Whether `text` may be a target's way to print `value`.
pub(super) fn may_spell(text: &str, value: &str) -> bool {
    leaves(text).eq(leaves(value))
}

#[cfg(test)]
mod tests {
    use super::may_spell;

    #[test]
    fn punctuation_and_constructors_do_not_count() {
        assert!(may_spell("Cons(~1, Cons(2, Nil))", "[-1; 2]"));
        assert!(may_spell("VPair (VBool True) #f", "(true, false)"));
    }

    #[test]
    fn the_order_and_the_number_of_leaves_count() {
        assert!(!may_spell("[2, 1]", "[1; 2]"));
        assert!(!may_spell("[1]", "[1; 1]"));
        assert!(!may_spell("False", "true"));
    }
}
