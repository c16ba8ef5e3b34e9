//! Describes a program by what it has or does that a fault may depend on, such as a rule, a construct or a
//! kind of value.

use std::cell::RefCell;
use std::rc::Rc;

use bigstep_spec::binding::free_variables;
use bigstep_spec::signature::Kind;
use bigstep_spec::{Evaluation, Expr, Form, Item, Limits, Name, ResultKind};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::judge::Contract;

/// The name of a kind of node.
type Construct = &'static str;

/// One fact about a program. The grouping compares failures by these facts. "It" below is the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::diagnosis) enum Property {
    /// Its run involves the rule with this index.
    Rule(usize),
    /// Its run involves some rule for a certain form. The form is given by the index of its first rule.
    Form(usize),
    /// Its run involves a rule that raises an error.
    Raises,
    /// It has a syntax error that was written on purpose.
    SyntaxError,
    /// It is ill typed, and breaks the premise with the second index in the typing rule with the first.
    Breaks(usize, usize),
    /// It has this construct.
    Has(Construct),
    /// The first construct has the second in the part with this index.
    Holds(Construct, usize, Construct),
    /// The construct has a list of at least so many items.
    Items(Construct, usize),
    /// The construct has two equal children side by side, as in `x - x`.
    Repeats(Construct),
    /// A function uses a variable from outside it.
    Captures,
    /// One name is bound twice.
    Rebinds,
    /// A name has several letters.
    Word,
    /// A name is long, or has more in it than small letters.
    OddName,
    /// It has this name of several letters.
    Spelled(Name),
    /// A string has something other than letters and digits.
    OddString,
    /// Some expression gives a value of this class.
    Value(ValueClass),
    /// An expression with this construct gives a value of this class.
    Gives(Construct, ValueClass),
    /// A part of this construct gives a value of this class.
    Takes(Construct, WhichPart, ValueClass),
    /// A part of the construct assigns, prints or fails, so it matters whether that part is run, and when.
    Effect(Construct, WhichPart),
}

/// The part of a construct that a property is about: any of them, or the one with this index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::diagnosis) enum WhichPart {
    Any,
    Index(usize),
}

/// A set of values that an interpreter may treat specially. One value is in several classes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::diagnosis) enum ValueClass {
    Number,
    Negative,
    Zero,
    /// A floating-point number, whether or not it is whole.
    Double,
    Fraction,
    /// A number whose size is at least 2 to this power.
    Large(i32),
    String,
    /// The empty string.
    Empty,
    /// A string of at least so many bytes.
    Long(usize),
    /// A value that the rules make with the constructor of this number.
    Tagged(usize),
}

/// The thresholds of `ValueClass::Large`. Most lie where a type of integer or a double's precision ends.
const POWERS: [i32; 8] = [1, 3, 6, 8, 15, 24, 31, 53];
/// The thresholds of `ValueClass::Long`.
const STRING_LENGTHS: [usize; 4] = [2, 4, 6, 16];
/// The thresholds of `Property::Items`.
const LIST_LENGTHS: [usize; 8] = [1, 2, 3, 5, 8, 16, 100, 255];
/// A longer name gives `Property::OddName`.
const LONGEST_PLAIN_NAME: usize = 4;

/// The properties of one program, each once.
pub(in crate::diagnosis) type Properties = Vec<Property>;

impl Property {
    /// Whether it says only which rules and constructs a program has. As a need, such a property covers more programs
    /// than the others do.
    pub fn is_coarse(self) -> bool {
        use Property::{Breaks, Form, Has, Raises, Rule, SyntaxError};
        matches!(self, Rule(_) | Form(_) | Raises | SyntaxError | Breaks(..) | Has(_))
    }

    /// The constructs that it speaks of.
    pub fn constructs(self) -> Vec<Construct> {
        use Property::{Effect, Gives, Has, Holds, Items, Repeats, Takes};
        match self {
            Holds(outer, _, inner) => vec![outer, inner],
            Has(name) | Items(name, _) | Repeats(name) => vec![name],
            Gives(name, _) | Takes(name, ..) | Effect(name, _) => vec![name],
            _ => Vec::new(),
        }
    }
}

/// The name of the construct at the root of `node`.
pub(in crate::diagnosis) fn construct(node: &Expr) -> Construct {
    match node.form() {
        Form::Num(_) => "number",
        Form::Var(_) => "variable",
        Form::Binary(op, ..) => op.symbol(),
        Form::If(..) => "if",
        Form::Let(..) => "let",
        Form::Fun(..) => "fun",
        Form::Call(..) => "call",
        Form::Letrec(..) => "letrec",
        Form::Assign(..) => ":=",
        Form::Seq(..) => ";",
        _ => node.construct().map_or("", |declared| declared.signature().name.as_str()),
    }
}

/// Each child with the index of its part. All the items of a list are one part. So the initialisers of a `let` are
/// part 0 and its body is part 1, and the callee of a call is part 0 and its arguments are part 1.
fn parts(node: &Expr) -> Vec<(usize, &Expr)> {
    let children = node.children().enumerate();
    match node.form() {
        Form::Other(declared) => {
            let parts = declared.parts().iter().enumerate();
            parts
                .flat_map(|(part, items)| items.iter().filter_map(move |item| Some((part, item.tree()?))))
                .collect()
        }
        Form::Let(bindings, _) | Form::Letrec(bindings, _) => {
            children.map(|(index, child)| (usize::from(index == bindings.len()), child)).collect()
        }
        Form::Call(..) => children.map(|(index, child)| (index.min(1), child)).collect(),
        _ => children.collect(),
    }
}

/// What `node` gives, if it is a literal.
fn literal(node: &Expr) -> Option<ResultKind> {
    match (node.form(), node.construct().map(|declared| declared.parts())) {
        (Form::Num(number), _) => Some(ResultKind::Integer(number.to_f64().value())),
        (_, Some([only])) => match only.first()? {
            Item::Integer(integer) => Some(ResultKind::Integer(integer.to_f64().value())),
            Item::Decimal(bits, _) => Some(ResultKind::Double(f64::from_bits(*bits))),
            Item::String(text) => Some(ResultKind::String { bytes: text.as_str().len() }),
            Item::Tree(_) | Item::Name(_) => None,
        },
        _ => None,
    }
}

fn number_classes(number: f64, is_double: bool) -> Vec<ValueClass> {
    let kinds = [
        (ValueClass::Number, true),
        (ValueClass::Negative, number < 0.0),
        (ValueClass::Zero, number == 0.0),
        (ValueClass::Double, is_double),
        (ValueClass::Fraction, number.fract() != 0.0),
    ];
    let sizes = POWERS.map(|power| (ValueClass::Large(power), number.abs() >= 2f64.powi(power)));
    kinds.into_iter().chain(sizes).filter_map(|(class, holds)| holds.then_some(class)).collect()
}

fn classes(value: ResultKind) -> Vec<ValueClass> {
    match value {
        ResultKind::Integer(number) => number_classes(number, false),
        ResultKind::Double(number) => number_classes(number, true),
        ResultKind::String { bytes } => {
            let lengths = STRING_LENGTHS.into_iter().filter(|least| bytes >= *least).map(ValueClass::Long);
            [ValueClass::String]
                .into_iter()
                .chain((bytes == 0).then_some(ValueClass::Empty))
                .chain(lengths)
                .collect()
        }
        ResultKind::Tagged(tag) => vec![ValueClass::Tagged(tag)],
        ResultKind::Other => Vec::new(),
    }
}

/// Gathers properties, each once, in the order in which they are first met.
#[derive(Default)]
struct Collector {
    in_order: Properties,
    seen: FxHashSet<Property>,
}

impl Collector {
    fn add(&mut self, property: Property) {
        if self.seen.insert(property) {
            self.in_order.push(property);
        }
    }

    fn add_if(&mut self, holds: bool, property: Property) {
        if holds {
            self.add(property);
        }
    }

    fn add_rules(&mut self, contract: &Contract, program: &Expr) {
        let rules = &contract.rules;
        // Helpers count as steps and levels in this run of the rules, so the contract's limits would be too
        // tight.
        let counts = rules.involves(program, &Limits::DEFAULT).unwrap_or_default();
        for rule in (0..counts.len()).filter(|rule| counts[*rule] > 0) {
            self.add(Property::Rule(rule));
            self.add(Property::Form(rules.first_of_form(rule)));
            self.add_if(rules[rule].raises(), Property::Raises);
        }
        let broken =
            rules.type_check().and_then(|check| rules.typing().broken_premise(program, &check.notation));
        if let Some(broken) = broken {
            self.add(Property::Breaks(broken.rule, broken.premise));
        }
    }

    fn add_node(&mut self, node: &Expr) {
        let name = construct(node);
        let signature = node.construct().map(|declared| declared.signature());
        self.add(Property::Has(name));
        self.add_if(signature.is_some_and(|signature| signature.is_wrong), Property::SyntaxError);
        let parts = parts(node);
        for (part, child) in &parts {
            self.add(Property::Holds(name, *part, construct(child)));
        }
        self.add_if(parts.windows(2).any(|pair| pair[0].1 == pair[1].1), Property::Repeats(name));
        for least in LIST_LENGTHS {
            self.add_if(node.count() >= least, Property::Items(name, least));
        }
        let is_function =
            matches!(node.form(), Form::Fun(..)) || signature.is_some_and(|signature| signature.is_function);
        if is_function && !self.seen.contains(&Property::Captures) {
            self.add_if(!free_variables(node).is_empty(), Property::Captures);
        }
        let string = node.construct().and_then(|declared| declared.text(Kind::String));
        self.add_if(string.is_some_and(|text| !text.chars().all(char::is_alphanumeric)), Property::OddString);
    }

    fn add_names(&mut self, program: &Expr) {
        let mut bound = FxHashSet::default();
        for node in program.nodes() {
            for name in node.binders().into_iter().chain(node.declared_here()) {
                self.add_if(!bound.insert(name), Property::Rebinds);
            }
            for name in node.own_names() {
                let text = name.as_str();
                let is_odd =
                    text.len() > LONGEST_PLAIN_NAME || !text.bytes().all(|byte| byte.is_ascii_lowercase());
                self.add_if(text.len() > 1, Property::Word);
                self.add_if(is_odd, Property::OddName);
                self.add_if(text.len() > 1, Property::Spelled(name));
            }
        }
    }

    /// Adds the properties about the values and effects that the parts of `program` have when it runs.
    fn add_evaluations(&mut self, contract: &Contract, program: &Expr) {
        // Trees share nodes, so a node is known by its address, and may have several parents.
        let mut places: FxHashMap<*const Form, Vec<(Construct, usize)>> = FxHashMap::default();
        for node in program.nodes() {
            for (part, child) in parts(node) {
                places.entry(child.form()).or_default().push((construct(node), part));
            }
        }
        let mut evaluations = contract.rules.evaluations(program, &Limits::DEFAULT).unwrap_or_default();
        // A compiler sees a literal whether or not it runs, so every literal counts as evaluated.
        let as_if_run =
            |node: &Expr| Some(Evaluation { gave: literal(node)?, node: node.clone(), has_effect: false });
        evaluations.extend(program.nodes().filter_map(as_if_run));
        // A loop runs the same nodes many times, mostly to the same classes.
        let mut described = FxHashSet::default();
        for Evaluation { node, gave, has_effect } in &evaluations {
            let classes = classes(*gave);
            if !described.insert((std::ptr::from_ref(node.form()), classes.clone(), *has_effect)) {
                continue;
            }
            for class in &classes {
                self.add(Property::Value(*class));
                self.add(Property::Gives(construct(node), *class));
            }
            for &(parent, index) in places.get(&std::ptr::from_ref(node.form())).into_iter().flatten() {
                for part in [WhichPart::Any, WhichPart::Index(index)] {
                    classes.iter().for_each(|class| self.add(Property::Takes(parent, part, *class)));
                    self.add_if(*has_effect, Property::Effect(parent, part));
                }
            }
        }
    }
}

/// All the properties of `program`, under the rules of `contract`.
pub(in crate::diagnosis) fn properties(contract: &Contract, program: &Expr) -> Properties {
    let mut collector = Collector::default();
    collector.add_rules(contract, program);
    program.nodes().for_each(|node| collector.add_node(node));
    collector.add_names(program);
    collector.add_evaluations(contract, program);
    collector.in_order
}

/// Remembers the properties of the programs that are kept as evidence. Working them out costs two runs of the
/// rules.
#[derive(Default)]
pub(in crate::diagnosis) struct PropertyCache(RefCell<FxHashMap<Expr, Rc<Properties>>>);

impl PropertyCache {
    pub fn of(&self, contract: &Contract, program: &Expr) -> Rc<Properties> {
        let mut known = self.0.borrow_mut();
        known.entry(program.clone()).or_insert_with(|| properties(contract, program).into()).clone()
    }
}
