//! Runs the tree of a Lox program. Scopes and objects live in tables until the program ends, and refer to each
//! other by index, so a cycle among them needs no care.

use super::tree::{Expr, Function, Stmt, Use, Word};
use super::value::{Native, Stop, Value};

/// The most expressions that a run may evaluate. Beyond this limit or the next two, the run ends with `Stop::Fuel`.
const FUEL: u32 = super::MOST_STEPS as u32;
/// The most calls that may be open at once.
const MOST_CALLS: usize = 200;
/// The most bytes that a run may print.
const MOST_OUTPUT: usize = 4 << 20;

/// Lox's function `clock`. It always gives 0, so that a program's output is the same in every run.
static CLOCK: Native = Native { arity: 0, run: |_| Ok(Value::Number(0.0)) };

/// An index into `Walker::scopes`. The globals are scope 0.
type Scope = usize;
type Table<'t> = Vec<(&'t str, Value)>;

#[derive(Clone, Copy)]
struct Closure<'t> {
    function: &'t Function,
    scope: Scope,
    /// Whether the function is a class's method `init`, which always returns `this`.
    is_initialiser: bool,
}

struct Class<'t> {
    name: &'t str,
    /// The inherited methods come first. The search goes from the end, so the class's own methods hide those.
    methods: Vec<Closure<'t>>,
}

/// Why a statement has not run to its end.
enum Jump {
    Return(Value),
    Stop(Stop),
}

impl From<Stop> for Jump {
    fn from(stop: Stop) -> Jump {
        Jump::Stop(stop)
    }
}

#[derive(Default)]
struct Walker<'t> {
    /// Each scope has the scope around it, and its variables.
    scopes: Vec<(Option<Scope>, Table<'t>)>,
    closures: Vec<Closure<'t>>,
    classes: Vec<Class<'t>>,
    /// Each instance has the index of its class, and its fields.
    instances: Vec<(usize, Table<'t>)>,
    output: String,
    steps: u32,
    calls: usize,
}

pub(super) fn run(program: &[Stmt]) -> (String, Option<Stop>) {
    let mut walker =
        Walker { scopes: vec![(None, vec![("clock", Value::Native(&CLOCK))])], ..Walker::default() };
    let stop = if let Err(Jump::Stop(stop)) = walker.all(program, 0) { Some(stop) } else { None };
    (walker.output, stop)
}

fn put<'t>(table: &mut Table<'t>, name: &'t str, value: Value) {
    match table.iter_mut().find(|(key, _)| *key == name) {
        Some((_, old)) => *old = value,
        None => table.push((name, value)),
    }
}

impl<'t> Walker<'t> {
    fn open(&mut self, outer: Scope, table: Table<'t>) -> Scope {
        self.scopes.push((Some(outer), table));
        self.scopes.len() - 1
    }

    /// The variable that `place` means, seen from the scope `from`. If the resolver has given a distance, only
    /// the scope that far out is searched.
    fn variable(&mut self, place: &Use, from: Scope) -> Result<&mut Value, Stop> {
        let outward = std::iter::successors(Some(from), |scope| self.scopes[*scope].0).enumerate();
        let mut meant =
            outward.filter(|(distance, _)| place.distance.is_none_or(|resolved| resolved == *distance));
        let found = meant.find_map(|(_, scope)| {
            Some((scope, self.scopes[scope].1.iter().position(|(declared, _)| **declared == *place.name)?))
        });
        found.map(|(scope, index)| &mut self.scopes[scope].1[index].1).ok_or(Stop::Runtime)
    }

    fn function(&mut self, closure: Closure<'t>) -> Value {
        self.closures.push(closure);
        Value::Function(self.closures.len() - 1)
    }

    /// The method of `class` with this name, as a function in which `this` is `instance`.
    fn method(&mut self, class: usize, name: &str, instance: Value) -> Option<Value> {
        let method = *self.classes[class].methods.iter().rfind(|method| *method.function.name == *name)?;
        let scope = self.open(method.scope, vec![("this", instance)]);
        Some(self.function(Closure { scope, ..method }))
    }

    fn show(&self, value: &Value) -> String {
        match value {
            Value::Nil => "nil".into(),
            Value::Bool(b) => b.to_string(),
            Value::Number(x) => x.to_string(),
            Value::Text(text) => text.to_string(),
            Value::Native(_) => "<native fn>".into(),
            Value::Function(index) => format!("<fn {}>", self.closures[*index].function.name),
            Value::Class(index) => self.classes[*index].name.into(),
            Value::Instance(index) => format!("{} instance", self.classes[self.instances[*index].0].name),
        }
    }

    fn all(&mut self, statements: &'t [Stmt], scope: Scope) -> Result<(), Jump> {
        statements.iter().try_for_each(|statement| self.execute(statement, scope))
    }

    fn execute(&mut self, statement: &'t Stmt, scope: Scope) -> Result<(), Jump> {
        match statement {
            Stmt::Expression(e) => _ = self.evaluate(e, scope)?,
            Stmt::Print(e) => {
                let value = self.evaluate(e, scope)?;
                self.output += &(self.show(&value) + "\n");
            }
            Stmt::Var(name, e) => {
                let value = self.evaluate(e, scope)?;
                put(&mut self.scopes[scope].1, name, value);
            }
            Stmt::Block(body) => {
                let inner = self.open(scope, Vec::new());
                self.all(body, inner)?;
            }
            Stmt::If(condition, yes, no) => {
                let branch = if self.evaluate(condition, scope)?.is_true() { Some(yes) } else { no.as_ref() };
                branch.map(|branch| self.execute(branch, scope)).transpose()?;
            }
            Stmt::While(condition, body, step) => {
                while self.evaluate(condition, scope)?.is_true() {
                    self.execute(body, scope)?;
                    step.as_ref().map(|step| self.evaluate(step, scope)).transpose()?;
                }
            }
            Stmt::Function(function) => {
                let value = self.function(Closure { function, scope, is_initialiser: false });
                put(&mut self.scopes[scope].1, &function.name, value);
            }
            Stmt::Return(e) => {
                return Err(Jump::Return(e.as_ref().map_or(Ok(Value::Nil), |e| self.evaluate(e, scope))?));
            }
            Stmt::Class(name, superclass, methods) => {
                self.declare_class(name, superclass.as_ref(), methods, scope)?
            }
        }
        Ok(())
    }

    fn declare_class(
        &mut self,
        name: &'t Word,
        superclass: Option<&Use>,
        declared: &'t [Function],
        outer: Scope,
    ) -> Result<(), Stop> {
        let (mut methods, scope) =
            match superclass.map(|place| self.variable(place, outer).cloned()).transpose()? {
                None => (Vec::new(), outer),
                Some(Value::Class(index)) => (
                    self.classes[index].methods.clone(),
                    self.open(outer, vec![("super", Value::Class(index))]),
                ),
                Some(_) => return Err(Stop::Runtime),
            };
        methods.extend(declared.iter().map(|function| Closure {
            function,
            scope,
            is_initialiser: &*function.name == "init",
        }));
        self.classes.push(Class { name, methods });
        put(&mut self.scopes[outer].1, name, Value::Class(self.classes.len() - 1));
        Ok(())
    }

    fn evaluate(&mut self, e: &'t Expr, scope: Scope) -> Result<Value, Stop> {
        self.steps += 1;
        if self.steps > FUEL || self.output.len() > MOST_OUTPUT {
            return Err(Stop::Fuel);
        }
        Ok(match e {
            Expr::Literal(value) => value.clone(),
            Expr::Group(inner) => self.evaluate(inner, scope)?,
            Expr::Variable(place) | Expr::This(place) => self.variable(place, scope)?.clone(),
            Expr::Assign(place, e) => {
                let value = self.evaluate(e, scope)?;
                self.variable(place, scope)?.clone_from(&value);
                value
            }
            Expr::Negate(operand) => match self.evaluate(operand, scope)? {
                Value::Number(x) => Value::Number(-x),
                _ => return Err(Stop::Runtime),
            },
            Expr::Not(operand) => Value::Bool(!self.evaluate(operand, scope)?.is_true()),
            Expr::Binary(operator, left, right) => {
                operator.apply(&self.evaluate(left, scope)?, &self.evaluate(right, scope)?)?
            }
            Expr::Logical(stops_at, left, right) => match self.evaluate(left, scope)? {
                value if value.is_true() == *stops_at => value,
                _ => self.evaluate(right, scope)?,
            },
            Expr::Call(callee, arguments) => {
                let callee = self.evaluate(callee, scope)?;
                let arguments =
                    arguments.iter().map(|e| self.evaluate(e, scope)).collect::<Result<_, _>>()?;
                self.call(callee, arguments)?
            }
            Expr::Get(object, name) => {
                let Value::Instance(index) = self.evaluate(object, scope)? else { return Err(Stop::Runtime) };
                let (class, fields) = &self.instances[index];
                let class = *class;
                let field =
                    fields.iter().find(|(field, _)| **field == **name).map(|(_, value)| value.clone());
                field.or_else(|| self.method(class, name, Value::Instance(index))).ok_or(Stop::Runtime)?
            }
            Expr::Set(object, name, e) => {
                let Value::Instance(index) = self.evaluate(object, scope)? else { return Err(Stop::Runtime) };
                let value = self.evaluate(e, scope)?;
                put(&mut self.instances[index].1, name, value.clone());
                value
            }
            Expr::Super(class, instance, name) => {
                let Value::Class(class) = *self.variable(class, scope)? else { return Err(Stop::Runtime) };
                let instance = self.variable(instance, scope)?.clone();
                self.method(class, name, instance).ok_or(Stop::Runtime)?
            }
        })
    }

    fn call(&mut self, callee: Value, arguments: Vec<Value>) -> Result<Value, Stop> {
        match callee {
            Value::Native(native) if native.arity == arguments.len() => (native.run)(&arguments),
            Value::Function(index) if self.closures[index].function.parameters.len() == arguments.len() => {
                self.enter(self.closures[index], arguments)
            }
            Value::Class(class) => {
                self.instances.push((class, Vec::new()));
                let instance = Value::Instance(self.instances.len() - 1);
                match self.method(class, "init", instance.clone()) {
                    Some(initialiser) => self.call(initialiser, arguments),
                    None if arguments.is_empty() => Ok(instance),
                    None => Err(Stop::Runtime),
                }
            }
            _ => Err(Stop::Runtime),
        }
    }

    fn enter(
        &mut self,
        Closure { function, scope, is_initialiser }: Closure<'t>,
        arguments: Vec<Value>,
    ) -> Result<Value, Stop> {
        if self.calls == MOST_CALLS {
            return Err(Stop::Fuel);
        }
        let inner = self.open(scope, function.parameters.iter().map(|name| &**name).zip(arguments).collect());
        self.calls += 1;
        let result = self.all(&function.body, inner);
        self.calls -= 1;
        match result {
            Err(Jump::Stop(stop)) => Err(stop),
            _ if is_initialiser => self.variable(&Use::of("this"), scope).cloned(),
            Err(Jump::Return(value)) => Ok(value),
            Ok(()) => Ok(Value::Nil),
        }
    }
}
