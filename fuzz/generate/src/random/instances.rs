//! Matches the types in a typing rule against the generator's types, for the constructs that a language adds to
//! the core. A `Pattern` is a type as a rule writes it: a numbered variable, a constructor applied to parts
//! such as `pair(a, b)`, or a list of types.

use bigstep_spec::types::Pattern;

use super::scope::{INT, Type, Types};

/// What the type variables of one rule stand for so far, by their numbers. A variable for a list of types has
/// several, any other has one, and one that is still open has `None`.
#[derive(Clone)]
pub(super) struct TypeBindings(Vec<Option<Vec<Type>>>);

/// The list of parameters and the result, if `pattern` is a function type. Typing rules call that type `arrow`.
fn arrow(pattern: &Pattern) -> Option<(&Pattern, &Pattern)> {
    match pattern {
        Pattern::Apply(name, parts) if name.as_str() == "arrow" => Some((&parts[0], &parts[1])),
        _ => None,
    }
}

fn is_int(pattern: &Pattern) -> bool {
    matches!(pattern, Pattern::Apply(name, _) if name.as_str() == "int")
}

impl TypeBindings {
    pub fn new(variables: usize) -> TypeBindings {
        TypeBindings(vec![None; variables])
    }

    /// Binds variables so that `pattern` is `ty`, if that can be done. Some may stay bound even if it cannot.
    pub fn fit(&mut self, pattern: &Pattern, ty: Type, types: &Types) -> bool {
        match (pattern, arrow(pattern)) {
            (_, Some((params, result))) => {
                types.is_function(ty)
                    && self.fit_all(params, types.params(ty), types)
                    && self.fit(result, types.result(ty), types)
            }
            (Pattern::Variable(index), _) => *self.0[*index].get_or_insert_with(|| vec![ty]) == [ty],
            _ if is_int(pattern) => ty == INT,
            (Pattern::Apply(name, parts), _) => {
                types.name(ty) == Some(*name)
                    && parts.iter().zip(types.params(ty)).all(|(part, param)| self.fit(part, *param, types))
            }
            (Pattern::List(_), _) => false,
        }
    }

    fn fit_all(&mut self, pattern: &Pattern, list: &[Type], types: &Types) -> bool {
        match pattern {
            Pattern::Variable(index) => *self.0[*index].get_or_insert_with(|| list.to_vec()) == list,
            Pattern::List(items) => {
                items.len() == list.len()
                    && items.iter().zip(list).all(|(item, element)| self.fit(item, *element, types))
            }
            Pattern::Apply(..) => false,
        }
    }

    /// The type that `pattern` stands for. Each variable that is still open gets the next of `spare`, or `int`.
    pub fn close(&mut self, pattern: &Pattern, spare: &mut Vec<Type>, types: &mut Types) -> Type {
        match (pattern, arrow(pattern)) {
            (_, Some((params, result))) => {
                // A function whose parameters are still open gets one parameter.
                let params = self.close_all(params, 1, spare, types);
                let result = self.close(result, spare, types);
                types.function(&params, result)
            }
            (Pattern::Apply(name, parts), _) if !is_int(pattern) => {
                let parts: Vec<Type> = parts.iter().map(|part| self.close(part, spare, types)).collect();
                types.declared(*name, &parts)
            }
            (Pattern::Variable(_), _) => {
                self.close_all(pattern, 1, spare, types).first().copied().unwrap_or(INT)
            }
            _ => INT,
        }
    }

    /// As `close`, for a list. One that is still open gets `count` items.
    pub fn close_all(
        &mut self,
        pattern: &Pattern,
        count: usize,
        spare: &mut Vec<Type>,
        types: &mut Types,
    ) -> Vec<Type> {
        match pattern {
            Pattern::Variable(index) => self.0[*index]
                .get_or_insert_with(|| (0..count).map(|_| spare.pop().unwrap_or(INT)).collect())
                .clone(),
            Pattern::List(items) => items.iter().map(|item| self.close(item, spare, types)).collect(),
            Pattern::Apply(..) => Vec::new(),
        }
    }
}
