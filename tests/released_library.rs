//! A program written against the first release, with default features. It must compile and pass as it stands.

use std::collections::HashMap;

use bigstep::{
    Answer, Binding, Check, Error, ErrorKind, Expr, Finding, Form, Int, Interpreter, Name, Op, Outcome,
    Program, Report,
};

#[derive(Clone)]
enum Value {
    Int(Int),
    Closure(Vec<Name>, Expr, Env),
}

type Env = HashMap<Name, usize>;

#[derive(Default)]
struct Walker {
    cells: Vec<Value>,
    dynamic: bool,
    open_calls: usize,
}

impl Walker {
    fn bind(&mut self, env: &Env, names: impl Iterator<Item = Name>, values: Vec<Value>) -> Env {
        let mut env = env.clone();
        env.extend(names.zip(self.cells.len()..));
        self.cells.extend(values);
        env
    }

    fn eval(&mut self, e: &Expr, env: &Env) -> Result<Value, ErrorKind> {
        let int = |value| if let Value::Int(n) = value { Ok(n) } else { Err(ErrorKind::NotANumber) };
        let cell = |name: &Name| env.get(name).copied().ok_or(ErrorKind::UnboundVariable);
        Ok(match e.form() {
            Form::Num(n) => Value::Int(n.clone()),
            Form::Var(name) => self.cells[cell(name)?].clone(),
            Form::Binary(op, a, b) => {
                let a = self.eval(a, env)?;
                let b = self.eval(b, env)?;
                let a = int(a)?;
                let b = int(b)?;
                Value::Int(match op {
                    Op::Add => a + b,
                    Op::Sub => a - b,
                    Op::Mul => a * b,
                    Op::Div if b == Int::ZERO => return Err(ErrorKind::DivisionByZero),
                    Op::Div => a / b,
                    Op::Eq => (a == b).into(),
                    Op::Lt => (a < b).into(),
                    Op::Gt => (a > b).into(),
                    other => panic!("`{}` is not of the release", other.symbol()),
                })
            }
            Form::If(condition, yes, no) => {
                let chosen = if int(self.eval(condition, env)?)? == Int::ZERO { no } else { yes };
                self.eval(chosen, env)?
            }
            Form::Let(bindings, body) => {
                let values = bindings.iter().map(|b| self.eval(&b.init, env)).collect::<Result<_, _>>()?;
                let inner = self.bind(env, bindings.iter().map(|b| b.name), values);
                self.eval(body, &inner)?
            }
            Form::Letrec(bindings, body) => {
                let blanks = vec![Value::Int(Int::ZERO); bindings.len()];
                let inner = self.bind(env, bindings.iter().map(|b| b.name), blanks);
                for Binding { name, init } in bindings {
                    self.cells[inner[name]] = self.eval(init, &inner)?;
                }
                self.eval(body, &inner)?
            }
            Form::Fun(params, body) => Value::Closure(params.clone(), body.clone(), env.clone()),
            Form::Call(callee, args) => {
                let callee = self.eval(callee, env)?;
                let args: Vec<Value> =
                    args.iter().map(|arg| self.eval(arg, env)).collect::<Result<_, _>>()?;
                let Value::Closure(params, body, made) = callee else { return Err(ErrorKind::NotAFunction) };
                // Dynamic scope makes some programs endless, and any error will do for those.
                if params.len() != args.len() || self.open_calls > 400 {
                    return Err(ErrorKind::ArityMismatch);
                }
                let inner = self.bind(if self.dynamic { env } else { &made }, params.into_iter(), args);
                self.open_calls += 1;
                let result = self.eval(&body, &inner);
                self.open_calls -= 1;
                result?
            }
            Form::Assign(name, value) => {
                let value = self.eval(value, env)?;
                self.cells[cell(name)?] = value.clone();
                value
            }
            Form::Seq(first, second) => self.eval(first, env).and_then(|_| self.eval(second, env))?,
            _ => panic!("{e} has a form that is not of the release"),
        })
    }

    fn outcome(&mut self, program: &Expr) -> Outcome {
        self.cells.clear();
        match self.eval(program, &Env::new()) {
            Ok(Value::Int(n)) => Outcome::Int(n),
            Ok(Value::Closure(..)) => Outcome::Function,
            Err(kind) => Outcome::Error(kind),
        }
    }
}

impl Interpreter for Walker {
    type Input = Expr;

    fn run(&mut self, program: &Expr) -> Answer {
        self.outcome(program).into()
    }
}

struct Source(Walker);

impl Interpreter for Source {
    type Input = str;

    fn run(&mut self, source: &str) -> Answer {
        match self.0.outcome(&source.parse().unwrap()) {
            Outcome::Int(n) => i64::try_from(&n).map_or_else(|_| Answer::Int(n), Answer::from),
            Outcome::Error(_) => Answer::Error(None),
            _ => Answer::Function,
        }
    }
}

#[test]
fn a_right_interpreter_passes_with_every_setting() -> Result<(), Error> {
    Check::new().strict_errors().programs(3000).assert(Walker::default());
    Check::default().assert_bytes(Walker::default(), &[7; 500]);
    let check = Check::new().level("vars").with("fun").without("div").rules("floor-division").syntax("simpl");
    let check = check.integers(64).no_errors().corpus("tests/formats/1/case.simpl").programs(500).seed(3);
    let report: Report = check.run(Source(Walker::default()))?;
    assert!(report.passed() && report.programs() > 500 && report.findings().is_empty(), "{report:?}");
    assert_eq!(report.explained_by(), Some(&[][..]));
    Ok(())
}

#[test]
fn a_wrong_one_gets_a_finding_in_simpl() -> Result<(), Error> {
    let wrong = || Walker { dynamic: true, ..Walker::default() };
    let report = Check::new().level("fae").programs(0).run(wrong())?;
    assert_eq!(report.explained_by(), Some(&["dynamic".to_owned()][..]));
    let finding: Finding = report.findings().remove(0);
    let program: Expr = finding.program().parse()?;
    assert_eq!(finding.rules(), ["E-Apply"]);
    assert_eq!(finding.expected().parse::<Outcome>()?, Walker::default().outcome(&program));
    assert_eq!(finding.actual(), wrong().outcome(&program).to_string());
    assert!(program.size() <= 7 && report.clone().to_string().contains("E-Apply"));
    assert!(Check::new().level("none").run(wrong()).unwrap_err().to_string().contains("unknown level"));
    Ok(())
}

#[test]
fn programs_are_of_the_core_and_trees_can_be_built() {
    let bytes: Vec<u8> = (0..4000u32).map(|n| (n.wrapping_mul(2_654_435_761) >> 13) as u8).collect();
    let made =
        bytes.chunks(200).filter_map(|bytes| arbitrary::Unstructured::new(bytes).arbitrary::<Program>().ok());
    let outcomes: Vec<Outcome> = made.map(|program| Walker::default().outcome(program.expr())).collect();
    assert!(outcomes.len() > 10 && !outcomes.contains(&Outcome::Error(ErrorKind::UnboundVariable)));
    let name = Name::new("x");
    let built = Expr::from(Form::Fun(vec![name], Form::Var(name).into()));
    assert_eq!((built.to_string(), name.as_str()), ("fun x => x".to_owned(), "x"));
}

#[test]
fn the_types_cross_threads() {
    fn shared<T: Send + Sync + 'static>() {}
    shared::<(Check, Report, Finding, Expr, Program, Answer, Error, Name, Outcome)>();
    assert_eq!(std::thread::spawn(|| Answer::from(1i128)).join().unwrap(), Answer::from(1i32));
}
