//! The settings of the generator.

use bigstep_spec::{Features, Language};

/// The percentage of programs with a planted error, where errors are wanted. A planted error is one that the
/// generator writes on purpose.
pub const ERROR_PERCENT: usize = 15;

/// What kind of programs to make.
#[derive(Clone, Debug)]
pub struct Profile {
    pub language: &'static Language,
    pub features: Features,
    /// The mean size in nodes. With `None`, sizes range from tiny to some hundred nodes.
    pub size: Option<usize>,
    /// Of a hundred programs, how many get one planted error.
    pub error_percent: usize,
    /// Whether programs may be ill typed: by a planted error, or by passing a function to itself.
    pub untyped: bool,
    /// Whether the target is held to the typing rules, so that many programs are to break one premise of those.
    pub checks_types: bool,
    /// Literals fit this width in two's complement. `None` sets no bound.
    pub integer_bits: Option<u32>,
    /// Whether the target is sent only divisions that leave no remainder.
    pub exact_division: bool,
    /// Whether the outcome must not depend on the order of operands, arguments and initialisers.
    pub any_order: bool,
    /// Whether some programs have hundreds of variables, deep recursion or huge numbers.
    pub stress: bool,
    /// Whether the rules let a function read its caller's variables, as dynamic scope does.
    pub caller_variables: bool,
    /// Whether the rules let a function that a plain `let` binds call itself.
    pub let_recursion: bool,
}

impl Default for Profile {
    fn default() -> Profile {
        Profile {
            language: Language::core(),
            features: Features::ALL,
            size: None,
            error_percent: 0,
            untyped: false,
            checks_types: false,
            integer_bits: None,
            exact_division: false,
            any_order: false,
            stress: false,
            caller_variables: false,
            let_recursion: false,
        }
    }
}
