//! The grammar of formulas. From loosest to tightest: `||`, `&&`, comparisons, `+ -`, `* /`, signs and `√`, `^`, and
//! what follows an operand: `[ ]`, a transpose and `.dx`.

use std::ops::RangeInclusive;

use num_complex::Complex64;

use super::arithmetic::{Binary, Unary};
use super::foreign;
use super::lexer::{Token, TokenKind, error_at, tokenize};
use crate::spelling::{self, excerpt};
use crate::{Error, Result};

/// Characters in one formula.
pub(super) const MAX_LENGTH: usize = 100_000;
/// Brackets, signs and powers inside each other. It bounds all recursion over the tree.
pub(super) const MAX_DEPTH: usize = 100;

const DECIMAL_COMMA: &str = "this looks like a decimal comma; write a point, as in 0.5";
pub(super) const NO_COMPONENTS: &str =
    "a scalar has no components; the coordinates are `x`, `y` and `z`, and to multiply, write `*`";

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

/// A value, or the reason why there is none. The parser adds the column.
pub(crate) type Meant<T> = std::result::Result<T, String>;

/// What the parts of the grammar stand for: numbers in a formula, tensors in a weak form, and stencils in an
/// operator expression.
pub(crate) trait Meaning {
    type Value;
    type Function: Copy;

    /// Whether `(a, b)` is a list, as in Python.
    const HAS_TUPLES: bool = false;

    fn functions() -> impl Iterator<Item = (&'static str, Self::Function)>;
    fn argument_count(function: Self::Function) -> RangeInclusive<usize>;

    /// Whether a word is a name as it stands, whatever else the grammar could make of it.
    fn defines(&self, _word: &str) -> bool {
        false
    }

    /// Whether its powers and transposes apply from left to right, as `L^2'` is the transpose of L².
    fn is_operator(_value: &Self::Value) -> bool {
        false
    }

    fn number(&mut self, value: Complex64) -> Self::Value;
    fn name(&mut self, name: &str) -> Meant<Self::Value>;
    fn unary(&mut self, operation: Unary, operand: Self::Value) -> Meant<Self::Value>;
    fn binary(&mut self, operation: Binary, left: Self::Value, right: Self::Value) -> Meant<Self::Value>;
    /// The number of arguments has been checked.
    fn call(&mut self, function: Self::Function, first: Self::Value, rest: Vec<Self::Value>) -> Meant<Self::Value>;

    /// `[first, …]`
    fn list(&mut self, _first: Self::Value, _rest: Vec<Self::Value>) -> Meant<Self::Value> {
        Err("unexpected `[`; use round brackets".into())
    }

    /// `whole[index]`
    fn component(&mut self, _whole: Self::Value, _index: Self::Value) -> Meant<Self::Value> {
        Err(NO_COMPONENTS.into())
    }
}

/// What `text` means.
pub(crate) fn read<M: Meaning>(text: &str, meaning: &mut M) -> Result<M::Value> {
    let tokens = tokens_of(text, meaning)?;
    parse(text, &tokens, meaning)
}

/// The tokens of a text that is neither empty nor too long.
pub(super) fn tokens_of<'a>(text: &'a str, meaning: &impl Meaning) -> Result<Vec<Token<'a>>> {
    if text.chars().count() > MAX_LENGTH {
        return Err(Error::input(format!("the formula is longer than the limit of {MAX_LENGTH} characters")));
    }
    let tokens = tokenize(text, &|word| meaning.defines(word))?;
    if tokens.len() == 1 { Err(Error::input("the formula is empty")) } else { Ok(tokens) }
}

pub(super) fn parse<M: Meaning>(text: &str, tokens: &[Token<'_>], meaning: &mut M) -> Result<M::Value> {
    let mut parser = Parser { text, tokens, position: 0, depth: 0, meaning };
    let value = parser.chain(0)?;
    if parser.peek().kind == TokenKind::End { Ok(value) } else { Err(parser.unexpected_after_operand()) }
}

struct Parser<'a, M> {
    text: &'a str,
    tokens: &'a [Token<'a>],
    position: usize,
    depth: usize,
    meaning: &'a mut M,
}

/// What stands between a pair of brackets, with commas between.
struct Bracketed<T> {
    first: T,
    rest: Vec<T>,
    has_decimal_comma: bool,
}

impl<'a, M: Meaning> Parser<'a, M> {
    fn peek(&self) -> Token<'a> {
        self.tokens[self.position]
    }

    fn accept(&mut self, kind: TokenKind) -> bool {
        let found = self.peek().kind == kind;
        self.position += usize::from(found);
        found
    }

    fn error(&self, token: Token<'_>, cause: impl std::fmt::Display) -> Error {
        error_at(self.text, token.offset, cause)
    }

    fn at(&mut self, token: Token<'_>, mean: impl FnOnce(&mut M) -> Meant<M::Value>) -> Result<M::Value> {
        mean(self.meaning).map_err(|cause| self.error(token, cause))
    }

    fn chain(&mut self, level: usize) -> Result<M::Value> {
        let Some(operators) = LEVELS.get(level) else { return self.signed(Self::power) };
        let mut value = self.chain(level + 1)?;
        let mut has_compared = false;
        while let token @ Token { kind: TokenKind::Operator(operation), .. } = self.peek()
            && operators.contains(&operation)
        {
            if has_compared {
                return Err(self.error(token, "comparisons do not chain; write `a < b && b < c`"));
            }
            has_compared = operators.contains(&Binary::Less);
            self.position += 1;
            let right = self.chain(level + 1)?;
            value = self.at(token, |meaning| meaning.binary(operation, value, right))?;
        }
        Ok(value)
    }

    /// Signs, and then `unsigned`. Every recursion of the grammar passes through here.
    fn signed(&mut self, unsigned: fn(&mut Self) -> Result<M::Value>) -> Result<M::Value> {
        let token = self.peek();
        if self.depth > MAX_DEPTH {
            return Err(self.error(token, format!("nested deeper than the limit of {MAX_DEPTH} levels")));
        }
        self.depth += 1;
        let value = if self.accept(TokenKind::Operator(Binary::Add)) {
            self.signed(unsigned)?
        } else if self.accept(TokenKind::Operator(Binary::Subtract)) || self.accept(TokenKind::Root) {
            let (operation, operand) =
                (if token.kind == TokenKind::Root { Unary::Sqrt } else { Unary::Negate }, self.signed(unsigned)?);
            self.at(token, |meaning| meaning.unary(operation, operand))?
        } else {
            unsigned(self)?
        };
        self.depth -= 1;
        Ok(value)
    }

    fn power(&mut self) -> Result<M::Value> {
        let mut base = self.operand()?;
        loop {
            while matches!(self.peek().kind, TokenKind::OpenList | TokenKind::Transpose | TokenKind::Partial) {
                base = self.postfix(base)?;
            }
            let (token, is_operator) = (self.peek(), M::is_operator(&base));
            let exponent = if let TokenKind::Superscript(exponent) = token.kind {
                self.position += 1;
                self.meaning.number(exponent.into())
            } else if !self.accept(TokenKind::Operator(Binary::Power)) {
                return Ok(base);
            } else if is_operator {
                self.signed(Self::operand)?
            } else {
                self.signed(Self::power)?
            };
            base = self.at(token, |meaning| meaning.binary(Binary::Power, base, exponent))?;
            if !is_operator {
                return Ok(base);
            }
        }
    }

    /// `base[…]`, the transpose of `base`, or `base.dx(…)`.
    fn postfix(&mut self, base: M::Value) -> Result<M::Value> {
        let token = self.peek();
        self.position += 1;
        if token.kind == TokenKind::OpenList {
            let Bracketed { first, rest, .. } = self.items(token)?;
            let mut indices = [first].into_iter().chain(rest);
            return self.at(token, |meaning| indices.try_fold(base, |whole, index| meaning.component(whole, index)));
        }
        let function = Self::function_named(if token.kind == TokenKind::Transpose { "transpose" } else { "Dx" });
        let function = function.ok_or_else(|| self.error(token, format!("`{}` has no meaning here", token.text)))?;
        let mut arguments = Vec::new();
        if token.kind == TokenKind::Partial {
            let open = self.peek();
            if !self.accept(TokenKind::Open) {
                return Err(self.error(token, "`.dx` needs an axis, as in `u.dx(0)`"));
            }
            arguments.push(self.chain(0)?);
            self.close(open)?;
        }
        self.at(token, |meaning| meaning.call(function, base, arguments))
    }

    fn operand(&mut self) -> Result<M::Value> {
        let token = self.peek();
        self.position += 1;
        match token.kind {
            TokenKind::Number(value) => Ok(self.meaning.number(value)),
            TokenKind::Name if self.peek().kind == TokenKind::Open => self.call(token),
            TokenKind::Name => self.at(token, |meaning| meaning.name(token.text)),
            TokenKind::Open if M::HAS_TUPLES => match self.items(token)? {
                Bracketed { first, rest, .. } if rest.is_empty() => Ok(first),
                Bracketed { has_decimal_comma: true, rest, .. }
                    if rest.len() == 1 && self.peek().kind == TokenKind::Operator(Binary::Multiply) =>
                {
                    Err(self.error(token, DECIMAL_COMMA))
                }
                Bracketed { first, rest, .. } => self.at(token, |meaning| meaning.list(first, rest)),
            },
            TokenKind::Open => {
                let inner = self.chain(0)?;
                self.close(token)?;
                Ok(inner)
            }
            TokenKind::OpenList => {
                let Bracketed { first, rest, .. } = self.items(token)?;
                self.at(token, |meaning| meaning.list(first, rest))
            }
            TokenKind::Transpose if token.text != ".T" => {
                Err(self.error(token, format!("unexpected `{}`; leave out the quotes", token.text)))
            }
            TokenKind::End => Err(self.error(token, "the formula ends where a number or a name should follow")),
            _ => Err(self.error(token, format!("expected a number, a name or `(`, found `{}`", excerpt(token.text)))),
        }
    }

    fn items(&mut self, open: Token<'_>) -> Result<Bracketed<M::Value>> {
        let mut items = Bracketed { first: self.chain(0)?, rest: Vec::new(), has_decimal_comma: false };
        while self.peek().kind == TokenKind::Comma {
            items.has_decimal_comma |= self.at_decimal_comma();
            self.position += 1;
            items.rest.push(self.chain(0)?);
        }
        self.close(open)?;
        Ok(items)
    }

    fn close(&mut self, open: Token<'_>) -> Result<()> {
        if self.accept(if open.kind == TokenKind::Open { TokenKind::Close } else { TokenKind::CloseList }) {
            Ok(())
        } else if matches!(self.peek().kind, TokenKind::End | TokenKind::Close | TokenKind::CloseList) {
            Err(self.error(open, format!("this `{}` is never closed", open.text)))
        } else {
            Err(self.unexpected_after_operand())
        }
    }

    fn function_named(name: &str) -> Option<M::Function> {
        let name = foreign::own_name(name);
        M::functions().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, function)| function)
    }

    fn call(&mut self, name: Token<'_>) -> Result<M::Value> {
        let function = Self::function_named(name.text).ok_or_else(|| self.unknown_function(name))?;
        let open = self.peek();
        self.position += 1;
        let Bracketed { first, rest, has_decimal_comma } = self.items(open)?;
        let (given, (least, most)) = (rest.len() + 1, M::argument_count(function).into_inner());
        if (least..=most).contains(&given) {
            return self.at(name, |meaning| meaning.call(function, first, rest));
        }
        let wording = match most {
            1 => "argument",
            usize::MAX => "or more arguments",
            _ => "arguments",
        };
        let advice = if has_decimal_comma && given > most { "; write a decimal comma as a point" } else { "" };
        Err(self.error(name, format!("`{}` takes {least} {wording}, not {given}{advice}", name.text)))
    }

    fn unknown_function(&self, name: Token<'_>) -> Error {
        let known: Vec<&str> = M::functions().map(|(known, _)| known).collect();
        let typed = excerpt(name.text);
        let near = spelling::nearest(name.text, &known).filter(|near| !foreign::is_another_function(name.text, near));
        let advice = match (foreign::advice(name.text), near) {
            (Some(advice), _) => advice,
            (_, Some(near)) => format!("did you mean `{near}`? To multiply, write `{typed}*(`"),
            _ => format!("to multiply, write `{typed}*(`. Valid: {}", known.join(", ")),
        };
        self.error(name, format!("unknown function `{typed}`; {advice}"))
    }

    fn at_decimal_comma(&self) -> bool {
        let (before, after) = self.text.split_at(self.peek().offset);
        let is_digit = |c: char| c.is_ascii_digit();
        matches!(self.tokens[self.position - 1].kind, TokenKind::Number(_))
            && before.ends_with(is_digit)
            && after.strip_prefix(',').is_some_and(|after| after.starts_with(is_digit))
    }

    fn unexpected_after_operand(&self) -> Error {
        let (previous, token) = (self.tokens[self.position - 1], self.peek());
        let (left, right) = (excerpt(previous.text), excerpt(token.text));
        let cause = match token.kind {
            TokenKind::Comma if self.at_decimal_comma() => DECIMAL_COMMA.to_owned(),
            TokenKind::Comma => "unexpected `,`; one value is expected here".to_owned(),
            TokenKind::Close | TokenKind::CloseList => format!("this `{right}` closes nothing"),
            TokenKind::Number(_) | TokenKind::Name if Self::function_named(previous.text).is_some() => {
                format!("a function needs brackets, as in `{left}({right})`; to multiply, write `*`")
            }
            TokenKind::Number(_) | TokenKind::Name | TokenKind::Open | TokenKind::Root => {
                format!("an operator is missing; to multiply, write `*`, as in `{left}*{right}`")
            }
            _ => format!("unexpected `{right}`; brackets may be missing"),
        };
        self.error(token, cause)
    }
}
