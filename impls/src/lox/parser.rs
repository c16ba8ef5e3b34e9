//! Parses the tokens of Lox into a tree, by recursive descent. A syntax error is `Stop::Static`.

use super::scanner::Token;
use super::tree::{Expr, Function, Stmt, Use, Word};
use super::value::{Operator, Stop, Value};

/// The binary operators by their precedence, loosest first. All group to the left.
const LEVELS: [&[(&str, Operator)]; 4] = [
    &[("==", Operator::Equal), ("!=", Operator::NotEqual)],
    &[
        ("<", Operator::Less),
        ("<=", Operator::LessEqual),
        (">", Operator::Greater),
        (">=", Operator::GreaterEqual),
    ],
    &[("+", Operator::Add), ("-", Operator::Subtract)],
    &[("*", Operator::Multiply), ("/", Operator::Divide)],
];
/// Lox allows no more arguments or parameters than this.
const MOST_ARGUMENTS: usize = 255;
/// A program that is nested more deeply is given up with `Stop::Fuel`, before the recursion can fill the stack.
const MOST_NESTING: usize = 750;

struct Parser<'t> {
    /// The tokens that are still to be read. The last is `Token::End`.
    tokens: &'t [Token],
    nesting: usize,
}

pub(super) fn parse(tokens: &[Token]) -> Result<Vec<Stmt>, Stop> {
    let mut parser = Parser { tokens, nesting: 0 };
    let mut program = Vec::new();
    while parser.tokens[0] != Token::End {
        program.push(parser.declaration()?);
    }
    Ok(program)
}

impl Parser<'_> {
    fn sees(&self, wanted: &str) -> bool {
        matches!(self.tokens[0], Token::Fixed(text) if text == wanted)
    }

    /// Whether `wanted` is the next token. If so, that token is consumed.
    fn takes(&mut self, wanted: &str) -> bool {
        let is_there = self.sees(wanted);
        self.tokens = &self.tokens[usize::from(is_there)..];
        is_there
    }

    fn expect(&mut self, wanted: &str) -> Result<(), Stop> {
        if self.takes(wanted) { Ok(()) } else { Err(Stop::Static) }
    }

    fn name(&mut self) -> Result<Word, Stop> {
        let [Token::Name(name), rest @ ..] = self.tokens else { return Err(Stop::Static) };
        self.tokens = rest;
        Ok(name.clone())
    }

    fn nested<T>(&mut self, part: fn(&mut Self) -> Result<T, Stop>) -> Result<T, Stop> {
        self.nesting += 1;
        let result = if self.nesting > MOST_NESTING { Err(Stop::Fuel) } else { part(self) };
        self.nesting -= 1;
        result
    }

    /// Items with commas between them, up to a closing bracket.
    fn list<T>(&mut self, item: fn(&mut Self) -> Result<T, Stop>) -> Result<Vec<T>, Stop> {
        let mut all = Vec::new();
        while if all.is_empty() { !self.sees(")") } else { self.takes(",") } {
            all.push(item(self)?);
        }
        self.expect(")")?;
        if all.len() > MOST_ARGUMENTS { Err(Stop::Static) } else { Ok(all) }
    }

    /// Items between braces.
    fn braced<T>(&mut self, item: fn(&mut Self) -> Result<T, Stop>) -> Result<Vec<T>, Stop> {
        let mut all = Vec::new();
        self.expect("{")?;
        while !self.takes("}") {
            all.push(self.nested(item)?);
        }
        Ok(all)
    }

    /// An expression, or none, and then `end`.
    fn up_to(&mut self, end: &str) -> Result<Option<Expr>, Stop> {
        let e = if self.sees(end) { None } else { Some(self.expression()?) };
        self.expect(end).map(|()| e)
    }

    fn declaration(&mut self) -> Result<Stmt, Stop> {
        if self.takes("class") {
            let name = self.name()?;
            let superclass = if self.takes("<") { Some(Use::of(self.name()?)) } else { None };
            Ok(Stmt::Class(name, superclass, self.braced(Parser::function)?))
        } else if self.takes("fun") {
            self.function().map(Stmt::Function)
        } else if self.takes("var") {
            let name = self.name()?;
            let value = if self.takes("=") { self.expression()? } else { Expr::Literal(Value::Nil) };
            self.expect(";").map(|()| Stmt::Var(name, value))
        } else {
            self.statement()
        }
    }

    fn function(&mut self) -> Result<Function, Stop> {
        let name = self.name()?;
        self.expect("(")?;
        Ok(Function { name, parameters: self.list(Parser::name)?, body: self.braced(Parser::declaration)? })
    }

    fn branch(&mut self) -> Result<Box<Stmt>, Stop> {
        self.nested(Parser::statement).map(Box::new)
    }

    fn condition(&mut self) -> Result<Expr, Stop> {
        self.expect("(")?;
        self.up_to(")")?.ok_or(Stop::Static)
    }

    fn statement(&mut self) -> Result<Stmt, Stop> {
        Ok(if self.takes("print") {
            Stmt::Print(self.up_to(";")?.ok_or(Stop::Static)?)
        } else if self.takes("return") {
            Stmt::Return(self.up_to(";")?)
        } else if self.takes("if") {
            Stmt::If(
                self.condition()?,
                self.branch()?,
                if self.takes("else") { Some(self.branch()?) } else { None },
            )
        } else if self.takes("while") {
            Stmt::While(self.condition()?, self.branch()?, None)
        } else if self.takes("for") {
            self.expect("(")?;
            let first = if self.sees("var") {
                Some(self.declaration()?)
            } else {
                self.up_to(";")?.map(Stmt::Expression)
            };
            let condition = self.up_to(";")?.unwrap_or(Expr::Literal(Value::Bool(true)));
            // A `for` always gets a step, if only `nil`, so that a planted fault can tell it from a `while`.
            let step = self.up_to(")")?.or(Some(Expr::Literal(Value::Nil)));
            Stmt::Block(first.into_iter().chain([Stmt::While(condition, self.branch()?, step)]).collect())
        } else if self.sees("{") {
            Stmt::Block(self.braced(Parser::declaration)?)
        } else {
            Stmt::Expression(self.up_to(";")?.ok_or(Stop::Static)?)
        })
    }

    fn expression(&mut self) -> Result<Expr, Stop> {
        let target = self.nested(|parser| parser.logical(true))?;
        if !self.takes("=") {
            return Ok(target);
        }
        match (target, Box::new(self.nested(Parser::expression)?)) {
            (Expr::Variable(name), value) => Ok(Expr::Assign(name, value)),
            (Expr::Get(object, name), value) => Ok(Expr::Set(object, name, value)),
            _ => Err(Stop::Static),
        }
    }

    /// A chain of `or` if `is_or`, and else a chain of `and`, which binds more tightly.
    fn logical(&mut self, is_or: bool) -> Result<Expr, Stop> {
        let operand = |parser: &mut Self| if is_or { parser.logical(false) } else { parser.binary(0) };
        let mut left = operand(self)?;
        while self.takes(if is_or { "or" } else { "and" }) {
            left = Expr::Logical(is_or, left.into(), operand(self)?.into());
        }
        Ok(left)
    }

    /// An expression whose operators are those of `LEVELS` from the index `level` on.
    fn binary(&mut self, level: usize) -> Result<Expr, Stop> {
        let Some(operators) = LEVELS.get(level) else { return self.unary() };
        let mut left = self.binary(level + 1)?;
        while let Some((_, operator)) = operators.iter().find(|(symbol, _)| self.takes(symbol)) {
            left = Expr::Binary(*operator, left.into(), self.binary(level + 1)?.into());
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Expr, Stop> {
        if self.takes("!") {
            return Ok(Expr::Not(self.nested(Parser::unary)?.into()));
        } else if self.takes("-") {
            return Ok(Expr::Negate(self.nested(Parser::unary)?.into()));
        }
        let mut e = self.primary()?;
        loop {
            e = if self.takes("(") {
                Expr::Call(e.into(), self.list(Parser::expression)?)
            } else if self.takes(".") {
                Expr::Get(e.into(), self.name()?)
            } else {
                return Ok(e);
            };
        }
    }

    fn primary(&mut self) -> Result<Expr, Stop> {
        let [first, rest @ ..] = self.tokens else { return Err(Stop::Static) };
        self.tokens = rest;
        Ok(match first {
            Token::Number(x) => Expr::Literal(Value::Number(*x)),
            Token::Text(text) => Expr::Literal(Value::Text(text.clone())),
            Token::Name(name) => Expr::Variable(Use::of(name.clone())),
            Token::Fixed("nil") => Expr::Literal(Value::Nil),
            Token::Fixed(word @ ("true" | "false")) => Expr::Literal(Value::Bool(*word == "true")),
            Token::Fixed("this") => Expr::This(Use::of("this")),
            Token::Fixed("super") => {
                Expr::Super(Use::of("super"), Use::of("this"), self.expect(".").and_then(|()| self.name())?)
            }
            Token::Fixed("(") => Expr::Group(self.up_to(")")?.ok_or(Stop::Static)?.into()),
            _ => return Err(Stop::Static),
        })
    }
}
