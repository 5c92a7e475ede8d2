//! The tree of a document, and the way down a key path.

use serde_json::Number;

use crate::spelling::{canonical, excerpt};

#[derive(Debug)]
pub(super) struct Node {
    /// Where the value starts, from 1.
    pub(super) line: usize,
    pub(super) value: Content,
}

#[derive(Debug)]
pub(super) enum Content {
    Null,
    Bool(bool),
    Number(Number),
    Text(String),
    List(Vec<Node>),
    Object(Vec<Member>),
}

#[derive(Debug)]
pub(super) struct Member {
    pub(super) key: String,
    /// Where the key stands.
    pub(super) line: usize,
    pub(super) node: Node,
}

/// Reads a finite number, also with a Fortran exponent or a typeset minus. Whole numbers stay exact.
pub(super) fn parse_number(text: &str) -> Option<Number> {
    let plain = text.trim().replace(['−', '–'], "-").replace(['d', 'D'], "e");
    let whole = plain.parse::<u64>().map(Number::from).or_else(|_| plain.parse::<i64>().map(Number::from));
    whole.ok().or_else(|| Number::from_f64(plain.parse().ok()?))
}

impl Node {
    /// The number here, quoted or not.
    pub(super) fn number(&self) -> Option<Number> {
        match &self.value {
            Content::Number(number) => Some(number.clone()),
            Content::Text(text) => parse_number(text),
            _ => None,
        }
    }

    /// What a message says was found.
    pub(super) fn describe(&self) -> String {
        match &self.value {
            Content::Null => "null".to_owned(),
            Content::Bool(value) => value.to_string(),
            Content::Number(number) => format!("the number {number}"),
            Content::Text(text) => format!("the text \"{}\"", excerpt(text)),
            Content::List(_) => "a list".to_owned(),
            Content::Object(_) => "an object".to_owned(),
        }
    }

    /// The member with this key, or else with another spelling of it.
    pub(super) fn member(&self, key: &str) -> Option<&Member> {
        let Content::Object(members) = &self.value else { return None };
        members.iter().find(|member| member.key == key).or_else(|| {
            let key = canonical(key);
            members.iter().find(|member| canonical(&member.key) == key)
        })
    }

    /// The line of the longest prefix of `path`, such as `smoother[1].weight`, that exists.
    pub(super) fn line_of(&self, mut path: &str) -> Option<usize> {
        let (mut node, mut line) = (self, None);
        while let Some((child, child_line, rest)) = node.step(path) {
            (node, line, path) = (child, Some(child_line), rest.strip_prefix('.').unwrap_or(rest));
        }
        line
    }

    /// The node that the start of `path` leads to, its line, and the rest of the path.
    fn step<'p>(&self, path: &'p str) -> Option<(&Node, usize, &'p str)> {
        if path.is_empty() {
            return None;
        }
        if let Some(indexed) = path.strip_prefix('[') {
            let (index, rest) = indexed.split_once(']')?;
            let item = match (&self.value, index.parse().ok()?) {
                (Content::List(items), index) => items.get::<usize>(index)?,
                // A single value may stand for a list of one.
                (_, 0) => self,
                _ => return None,
            };
            return Some((item, item.line, rest));
        }
        let Content::Object(members) = &self.value else { return None };
        // A key that the user chose may itself hold `.` or `[`.
        let verbatim = members.iter().filter_map(|member| Some((member, path.strip_prefix(&member.key)?)));
        let whole_keys = verbatim
            .filter(|(member, rest)| !member.key.is_empty() && (rest.is_empty() || rest.starts_with(['.', '['])));
        let (member, rest) = whole_keys.min_by_key(|(_, rest)| rest.len()).or_else(|| {
            let (key, rest) = path.split_at(path.find(['.', '[']).unwrap_or(path.len()));
            Some((self.member(key)?, rest))
        })?;
        Some((&member.node, member.line, rest))
    }
}
