//! The grammar of formulas. From loosest to tightest: `||`, `&&`, comparisons, `+ -`, `* /`, signs and `√`, `^`.

use std::collections::HashMap;
use std::f64::consts::PI;

use num_complex::Complex64;

use super::arithmetic::{Binary, Unary};
use super::expression::Expression;
use super::lexer::{Kind, Token, error_at, tokenize};
use super::name::{Name, is_pi};
use crate::spelling::{self, excerpt};
use crate::{Error, Result};

/// Characters in one formula.
pub(super) const MAX_LENGTH: usize = 100_000;
/// Brackets, signs and powers inside each other. It bounds all recursion over the tree.
pub(super) const MAX_DEPTH: usize = 100;

const DECIMAL_COMMA: &str = "this looks like a decimal comma; write a point, as in 0.5";

#[derive(Clone, Copy)]
enum Function {
    OfOne(Unary),
    OfTwo(Binary),
    OfTwoOrMore(Binary),
    If,
}

const FUNCTIONS: [(&str, Function); 31] = {
    use {Binary::*, Function::*, Unary::*};
    [
        ("if", If),
        ("sin", OfOne(Sin)),
        ("cos", OfOne(Cos)),
        ("tan", OfOne(Tan)),
        ("asin", OfOne(Asin)),
        ("acos", OfOne(Acos)),
        ("atan", OfOne(Atan)),
        ("atan2", OfTwo(Atan2)),
        ("sinh", OfOne(Sinh)),
        ("cosh", OfOne(Cosh)),
        ("tanh", OfOne(Tanh)),
        ("exp", OfOne(Exp)),
        ("expm1", OfOne(Expm1)),
        ("log", OfOne(Ln)),
        ("ln", OfOne(Ln)),
        ("log10", OfOne(Log10)),
        ("log2", OfOne(Log2)),
        ("sqrt", OfOne(Sqrt)),
        ("abs", OfOne(Abs)),
        ("sign", OfOne(Sign)),
        ("floor", OfOne(Floor)),
        ("ceil", OfOne(Ceil)),
        ("round", OfOne(Round)),
        ("mod", OfTwo(Mod)),
        ("min", OfTwoOrMore(Min)),
        ("max", OfTwoOrMore(Max)),
        ("hypot", OfTwoOrMore(Hypot)),
        ("re", OfOne(Re)),
        ("im", OfOne(Im)),
        ("conj", OfOne(Conj)),
        ("bernoulli", OfTwo(Bernoulli)),
    ]
};

/// The infix operators by level, loosest first.
const LEVELS: [&[Binary]; 5] = {
    use Binary::*;
    [
        &[Or],
        &[And],
        &[Less, LessOrEqual, Greater, GreaterOrEqual, Equal, NotEqual],
        &[Add, Subtract],
        &[Multiply, Divide],
    ]
};

pub(super) fn parse(text: &str) -> Result<(Expression, Vec<Name>)> {
    if text.chars().count() > MAX_LENGTH {
        return Err(Error::input(format!("the formula is longer than the limit of {MAX_LENGTH} characters")));
    }
    let tokens = tokenize(text)?;
    if tokens.len() == 1 {
        return Err(Error::input("the formula is empty"));
    }
    let mut parser = Parser { text, tokens, position: 0, depth: 0, names: Vec::new(), variables: HashMap::new() };
    let expression = parser.chain(0)?;
    if parser.peek().kind != Kind::End {
        return Err(parser.unexpected_after_operand());
    }
    Ok((expression, parser.names))
}

fn function_named(name: &str) -> Option<Function> {
    FUNCTIONS.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|&(_, function)| function)
}

struct Parser<'a> {
    text: &'a str,
    tokens: Vec<Token<'a>>,
    position: usize,
    depth: usize,
    names: Vec<Name>,
    /// The index of each name in `names`.
    variables: HashMap<&'a str, usize>,
}

impl<'a> Parser<'a> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.position]
    }

    fn accept(&mut self, kind: Kind) -> bool {
        let found = self.peek().kind == kind;
        self.position += usize::from(found);
        found
    }

    fn error(&self, token: Token<'_>, cause: impl std::fmt::Display) -> Error {
        error_at(self.text, token.offset, cause)
    }

    fn chain(&mut self, level: usize) -> Result<Expression> {
        let Some(operators) = LEVELS.get(level) else { return self.signed() };
        let first = self.chain(level + 1)?;
        let mut rest = Vec::new();
        while let Kind::Operator(operation) = self.peek().kind
            && operators.contains(&operation)
        {
            if operators.contains(&Binary::Less) && !rest.is_empty() {
                return Err(self.error(self.peek(), "comparisons do not chain; write `a < b && b < c`"));
            }
            self.position += 1;
            rest.push((operation, self.chain(level + 1)?));
        }
        Ok(if rest.is_empty() { first } else { Expression::Chain(Box::new(first), rest) })
    }

    /// Every recursion of the grammar passes through here.
    fn signed(&mut self) -> Result<Expression> {
        if self.depth > MAX_DEPTH {
            return Err(self.error(self.peek(), format!("nested deeper than the limit of {MAX_DEPTH} levels")));
        }
        self.depth += 1;
        let expression = if self.accept(Kind::Operator(Binary::Add)) {
            self.signed()?
        } else if self.accept(Kind::Operator(Binary::Subtract)) {
            match self.signed()? {
                Expression::Constant(value) => Expression::Constant(Complex64::ZERO - value),
                operand => Expression::Unary(Unary::Negate, Box::new(operand)),
            }
        } else if self.accept(Kind::Root) {
            Expression::Unary(Unary::Sqrt, Box::new(self.signed()?))
        } else {
            self.power()?
        };
        self.depth -= 1;
        Ok(expression)
    }

    fn power(&mut self) -> Result<Expression> {
        let base = self.operand()?;
        let exponent = if let Kind::Superscript(exponent) = self.peek().kind {
            self.position += 1;
            Expression::Constant(exponent.into())
        } else if self.accept(Kind::Operator(Binary::Power)) {
            self.signed()?
        } else {
            return Ok(base);
        };
        Ok(Expression::binary(Binary::Power, base, exponent))
    }

    fn operand(&mut self) -> Result<Expression> {
        let token = self.peek();
        self.position += 1;
        match token.kind {
            Kind::Number(value) => Ok(Expression::Constant(value)),
            Kind::Name if is_pi(token.text) => Ok(Expression::Constant(PI.into())),
            Kind::Name if self.peek().kind == Kind::Open => self.call(token),
            Kind::Name => {
                let index = *self.variables.entry(token.text).or_insert(self.names.len());
                if index == self.names.len() {
                    self.names.push(Name::new(token.text));
                }
                Ok(Expression::Variable(index))
            }
            Kind::Open => {
                let inner = self.chain(0)?;
                self.close(token)?;
                Ok(inner)
            }
            Kind::End => Err(self.error(token, "the formula ends where a number or a name should follow")),
            _ => Err(self.error(token, format!("expected a number, a name or `(`, found `{}`", excerpt(token.text)))),
        }
    }

    fn close(&mut self, open: Token<'_>) -> Result<()> {
        if self.accept(Kind::Close) {
            Ok(())
        } else if self.peek().kind == Kind::End {
            Err(self.error(open, "this `(` is never closed"))
        } else {
            Err(self.unexpected_after_operand())
        }
    }

    fn call(&mut self, name: Token<'_>) -> Result<Expression> {
        let function = function_named(name.text).ok_or_else(|| self.unknown_function(name))?;
        let open = self.peek();
        self.position += 1;
        let first = self.chain(0)?;
        let mut rest = Vec::new();
        let mut has_decimal_comma = false;
        while self.peek().kind == Kind::Comma {
            has_decimal_comma |= self.at_decimal_comma();
            self.position += 1;
            rest.push(self.chain(0)?);
        }
        self.close(open)?;

        let given = rest.len() + 1;
        let (wanted, wording) = match function {
            Function::OfOne(operation) if given == 1 => return Ok(Expression::Unary(operation, Box::new(first))),
            Function::OfTwo(operation) if given == 2 => {
                return Ok(Expression::binary(operation, first, rest.remove(0)));
            }
            Function::OfTwoOrMore(operation) if given >= 2 => {
                let rest = rest.into_iter().map(|argument| (operation, argument)).collect();
                return Ok(Expression::Chain(Box::new(first), rest));
            }
            Function::If if given == 3 => return Ok(Expression::If(Box::new([first, rest.remove(0), rest.remove(0)]))),
            Function::OfOne(_) => (1, "1 argument"),
            Function::OfTwo(_) => (2, "2 arguments"),
            Function::OfTwoOrMore(_) => (2, "2 or more arguments"),
            Function::If => (3, "3 arguments"),
        };
        let advice = if has_decimal_comma && given > wanted { "; write a decimal comma as a point" } else { "" };
        Err(self.error(name, format!("`{}` takes {wording}, not {given}{advice}", name.text)))
    }

    fn unknown_function(&self, name: Token<'_>) -> Error {
        let known = FUNCTIONS.map(|(known, _)| known);
        let typed = excerpt(name.text);
        let advice = match spelling::nearest(name.text, known) {
            Some(near) => format!("did you mean `{near}`? To multiply, write `{typed}*(`"),
            None => format!("to multiply, write `{typed}*(`. Valid: {}", known.join(", ")),
        };
        self.error(name, format!("unknown function `{typed}`; {advice}"))
    }

    fn at_decimal_comma(&self) -> bool {
        let (before, after) = self.text.split_at(self.peek().offset);
        let is_digit = |c: char| c.is_ascii_digit();
        matches!(self.tokens[self.position - 1].kind, Kind::Number(_))
            && before.ends_with(is_digit)
            && after.strip_prefix(',').is_some_and(|after| after.starts_with(is_digit))
    }

    fn unexpected_after_operand(&self) -> Error {
        let (previous, token) = (self.tokens[self.position - 1], self.peek());
        let (left, right) = (excerpt(previous.text), excerpt(token.text));
        let cause = match token.kind {
            Kind::Comma if self.at_decimal_comma() => DECIMAL_COMMA.to_owned(),
            Kind::Comma => "unexpected `,`; one value is expected here".to_owned(),
            Kind::Close => "this `)` closes nothing".to_owned(),
            Kind::Number(_) | Kind::Name if function_named(previous.text).is_some() => {
                format!("a function needs brackets, as in `{left}({right})`; to multiply, write `*`")
            }
            Kind::Number(_) | Kind::Name | Kind::Open | Kind::Root => {
                format!("an operator is missing; to multiply, write `*`, as in `{left}*{right}`")
            }
            _ => format!("unexpected `{right}`; brackets may be missing"),
        };
        self.error(token, cause)
    }
}
