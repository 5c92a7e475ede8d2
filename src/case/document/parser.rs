//! The grammar of a document, with advice for the usual slips.

use std::collections::HashMap;

use super::node::{Content, Member, Node, parse_number};
use super::scanner::Scanner;
use crate::spelling::excerpt;
use crate::{Error, Result};

/// Lists and objects inside each other. It bounds all recursion over the tree.
pub(super) const MAX_DEPTH: usize = 64;

const DECIMAL_COMMA: &str = "this looks like a decimal comma; write a point, as in 0.5";

pub(super) fn parse(origin: &str, text: &str) -> Result<Node> {
    let mut parser = JsonParser { scanner: Scanner::new(origin, text) };
    if parser.scanner.peek()?.is_none() {
        return Err(parser.scanner.error_on(1, "the file is empty, or holds only comments"));
    }
    let root = parser.node(0)?;
    match parser.scanner.peek()? {
        None => Ok(root),
        Some(_) => Err(parser.unexpected("nothing more after the end of the JSON")),
    }
}

struct JsonParser<'a> {
    scanner: Scanner<'a>,
}

impl JsonParser<'_> {
    fn node(&mut self, depth: usize) -> Result<Node> {
        let next = self.scanner.peek()?;
        let line = self.scanner.line();
        if depth == MAX_DEPTH && matches!(next, Some('{' | '[')) {
            return Err(self.scanner.error(format_args!("nested deeper than the limit of {MAX_DEPTH} levels")));
        }
        let value = if self.scanner.accept('{')? {
            self.object(line, depth + 1)?
        } else if self.scanner.accept('[')? {
            self.list(line, depth + 1)?
        } else if self.scanner.accept('"')? {
            Content::Text(self.scanner.string()?)
        } else {
            self.bare_value()?
        };
        Ok(Node { line, value })
    }

    fn list(&mut self, opened: usize, depth: usize) -> Result<Content> {
        let mut items = Vec::new();
        while !self.closes(']', opened)? {
            items.push(self.node(depth)?);
            self.separator(']')?;
        }
        Ok(Content::List(items))
    }

    fn object(&mut self, opened: usize, depth: usize) -> Result<Content> {
        let mut members = Vec::new();
        let mut lines_of_keys = HashMap::new();
        while !self.closes('}', opened)? {
            let line = self.scanner.line();
            if !self.scanner.accept('"')? {
                return Err(self.unexpected("a key in double quotes"));
            }
            let key = self.scanner.string()?;
            if let Some(first) = lines_of_keys.insert(key.clone(), line) {
                let cause = format!("duplicate key `{}`; it is also on line {first}", excerpt(&key));
                return Err(self.scanner.error_on(line, cause));
            }
            if !self.scanner.accept(':')? {
                return Err(self.unexpected(&format!("`:` after the key `{}`", excerpt(&key))));
            }
            let node = self.node(depth)?;
            let after_comma = self.scanner.rest().strip_prefix(',').unwrap_or_default();
            if matches!(node.value, Content::Number(_)) && after_comma.starts_with(|c: char| c.is_ascii_digit()) {
                return Err(self.scanner.error(format_args!("{DECIMAL_COMMA}. A list needs `[` and `]`")));
            }
            members.push(Member { key, line, node });
            self.separator('}')?;
        }
        Ok(Content::Object(members))
    }

    fn closes(&mut self, bracket: char, opened: usize) -> Result<bool> {
        if self.scanner.peek()?.is_none() {
            return Err(self
                .scanner
                .error_on(opened, format_args!("the bracket on this line has no closing `{bracket}`")));
        }
        self.scanner.accept(bracket)
    }

    /// Reads the comma after an item, unless the closing bracket or the end of the file comes first.
    fn separator(&mut self, bracket: char) -> Result<()> {
        let item_line = self.scanner.line();
        match self.scanner.peek()? {
            None => Ok(()),
            Some(next) if next == bracket => Ok(()),
            Some(',') => self.scanner.accept(',').map(drop),
            Some(next) if self.scanner.line() > item_line && !matches!(next, ']' | '}') => Err(self
                .scanner
                .error_on(item_line, format_args!("a comma or `{bracket}` is missing at the end of this line"))),
            Some('*' | '/' | '^' | '+') => {
                Err(self.scanner.error("a formula must be in double quotes, as in \"1 / 64\""))
            }
            Some(_) => Err(self.unexpected(&format!("a comma or `{bracket}`"))),
        }
    }

    fn bare_value(&mut self) -> Result<Content> {
        let word = self.scanner.word();
        let value = match word {
            "" => return Err(self.unexpected("a value")),
            "null" => Content::Null,
            "true" => Content::Bool(true),
            "false" => Content::Bool(false),
            _ => Content::Number(parse_number(word).ok_or_else(|| self.not_a_value(word))?),
        };
        // In a list this is the only trace of `[0,05]`.
        if let [b'0', b'0'..=b'9', ..] = word.as_bytes() {
            let cause = format!("`{}` has a leading zero; if it follows a decimal comma, write a point", excerpt(word));
            return Err(self.scanner.error(cause));
        }
        self.scanner.skip_word();
        Ok(value)
    }

    fn not_a_value(&self, word: &str) -> Error {
        let advice = if ["true", "false", "null"].iter().any(|literal| literal.eq_ignore_ascii_case(word)) {
            "write it in lower case"
        } else if word.starts_with('#') {
            "comments start with `//`"
        } else if word.starts_with(|c: char| c.is_ascii_digit()) && word.parse::<f64>().is_ok() {
            "numbers end at about 1e308"
        } else {
            "text and formulas must be in double quotes"
        };
        self.scanner.error(format_args!("`{}` is not a JSON value; {advice}", excerpt(word)))
    }

    fn unexpected(&self, expected: &str) -> Error {
        let found = match (self.scanner.rest().chars().next(), self.scanner.word()) {
            (None, _) => "the end of the file".to_owned(),
            (Some('#'), _) => "`#`; comments start with `//`".to_owned(),
            (Some(c), _) if c.is_control() => format!("the control character U+{:04X}", c as u32),
            (Some(c), "") => format!("`{c}`"),
            (Some(_), word) => format!("`{}`", excerpt(word)),
        };
        self.scanner.error(format_args!("expected {expected}, found {found}"))
    }
}
