//! The smallest parts of a document: blanks, comments, strings and bare words.

use std::fmt::Display;

use crate::{Error, Result};

const CURLY_QUOTES: [char; 7] = ['“', '”', '„', '‘', '’', '«', '»'];

pub(super) struct Scanner<'a> {
    origin: &'a str,
    text: &'a str,
    rest: &'a str,
    line: usize,
}

impl<'a> Scanner<'a> {
    /// The lines of `text` end in LF.
    pub(super) fn new(origin: &'a str, text: &'a str) -> Self {
        Self { origin, text, rest: text, line: 1 }
    }

    pub(super) fn line(&self) -> usize {
        self.line
    }

    pub(super) fn rest(&self) -> &'a str {
        self.rest
    }

    pub(super) fn error_on(&self, line: usize, cause: impl Display) -> Error {
        Error::input(cause.to_string()).located(format_args!("{}:{line}", self.origin))
    }

    /// A syntax error here. A curly quote derails the reading some way on, so any on this line is mentioned.
    pub(super) fn error(&self, cause: impl Display) -> Error {
        let has_curly = self.text.lines().nth(self.line - 1).is_some_and(|line| line.contains(CURLY_QUOTES));
        let advice = if has_curly { "; this line has curly quotes, and JSON needs straight ones (\")" } else { "" };
        self.error_on(self.line, format_args!("{cause}{advice}"))
    }

    fn advance(&mut self, bytes: usize) -> &'a str {
        let (passed, rest) = self.rest.split_at(bytes);
        self.line += passed.matches('\n').count();
        self.rest = rest;
        passed
    }

    fn advance_until(&mut self, stop: impl Fn(char) -> bool) -> &'a str {
        self.advance(self.rest.find(stop).unwrap_or(self.rest.len()))
    }

    /// Skips blanks and comments, and shows the character after them.
    pub(super) fn peek(&mut self) -> Result<Option<char>> {
        loop {
            self.advance_until(|c| !c.is_whitespace() && c != '\u{200b}');
            if self.rest.starts_with("//") {
                self.advance_until(|c| c == '\n');
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let length = comment.find("*/").ok_or_else(|| self.error("this `/*` comment is never closed"))?;
                self.advance(length + "/**/".len());
            } else {
                return Ok(self.rest.chars().next());
            }
        }
    }

    pub(super) fn accept(&mut self, symbol: char) -> Result<bool> {
        let found = self.peek()? == Some(symbol);
        if found {
            self.advance(symbol.len_utf8());
        }
        Ok(found)
    }

    /// The unquoted text ahead, up to a blank, a comment or punctuation. It is not consumed.
    pub(super) fn word(&self) -> &'a str {
        let ends_word = |&(index, c): &(usize, char)| {
            c.is_whitespace()
                || ",:[]{}\"".contains(c)
                || ["//", "/*"].iter().any(|s| self.rest[index..].starts_with(s))
        };
        self.rest.char_indices().find(ends_word).map_or(self.rest, |(end, _)| &self.rest[..end])
    }

    pub(super) fn skip_word(&mut self) {
        self.advance(self.word().len());
    }

    /// The rest of a string whose opening quote has been read.
    pub(super) fn string(&mut self) -> Result<String> {
        let mut text = String::new();
        loop {
            text.push_str(self.advance_until(|c| matches!(c, '"' | '\\' | '\n')));
            if self.rest.starts_with('"') {
                self.advance(1);
                return Ok(text);
            } else if self.rest.starts_with('\\') {
                text.push(self.escape()?);
            } else {
                return Err(self.error("a closing quote is missing; text must end on the line where it starts"));
            }
        }
    }

    fn escape(&mut self) -> Result<char> {
        let meaning = match self.rest[1..].chars().next() {
            Some('u') => return self.unicode_escape(),
            Some(c @ ('"' | '\\' | '/')) => c,
            Some('b') => '\u{8}',
            Some('f') => '\u{c}',
            Some('n') => '\n',
            Some('r') => '\r',
            Some('t') => '\t',
            _ => return Err(self.error("a backslash in text must be doubled (`\\\\`)")),
        };
        self.advance(2);
        Ok(meaning)
    }

    fn unicode_escape(&mut self) -> Result<char> {
        let unit_at = |start: usize| {
            let digits = self.rest.get(start..start + 6)?.strip_prefix("\\u")?;
            u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
        };
        let Some(Ok(meaning)) = char::decode_utf16([0, 6].into_iter().map_while(unit_at)).next() else {
            return Err(self.error("`\\u` must give a character in four hex digits; a plain backslash is `\\\\`"));
        };
        self.advance(6 * meaning.len_utf16());
        Ok(meaning)
    }
}
