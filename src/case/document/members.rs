//! Hands serde the parts of a list, an object or a choice, and adds their place to any error.

use std::{iter, slice, vec};

use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess, VariantAccess, Visitor};

use super::deserializer::Reader;
use super::message::Failure;
use super::node::{Member, Node, Value};
use crate::spelling::{canonical, excerpt};

/// The name among `known` that `typed` is a spelling of.
pub(super) fn known_name(typed: &str, known: &[&'static str]) -> Option<&'static str> {
    known.iter().copied().find(|&name| name == typed).or_else(|| {
        let typed = canonical(typed);
        known.iter().copied().find(|name| canonical(name) == typed)
    })
}

pub(super) struct Items<'a> {
    parent: Reader<'a>,
    remaining: iter::Enumerate<slice::Iter<'a, Node>>,
}

impl<'a> Items<'a> {
    pub(super) fn new(parent: Reader<'a>, items: &'a [Node]) -> Self {
        Self { parent, remaining: items.iter().enumerate() }
    }
}

impl<'de> SeqAccess<'de> for Items<'_> {
    type Error = Failure;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Failure> {
        let Some((index, node)) = self.remaining.next() else { return Ok(None) };
        let place = |failure: Failure| failure.at(self.parent.origin, node.line).under(&format!("[{index}]"));
        seed.deserialize(self.parent.of(node)).map(Some).map_err(place)
    }
}

pub(super) struct Members<'a> {
    parent: Reader<'a>,
    /// Each with the key that serde is to see.
    remaining: vec::IntoIter<(&'a str, &'a Member)>,
    current: Option<&'a Member>,
}

impl<'a> Members<'a> {
    pub(super) fn with_any_keys(parent: Reader<'a>, members: &'a [Member]) -> Self {
        let keyed: Vec<_> = members.iter().map(|member| (member.key.as_str(), member)).collect();
        Self { parent, remaining: keyed.into_iter(), current: None }
    }

    /// Fails unless each key spells a different one of `fields`.
    pub(super) fn of_struct(
        parent: Reader<'a>,
        members: &'a [Member],
        fields: &'static [&'static str],
    ) -> Result<Self, Failure> {
        let mut keyed: Vec<(&str, &Member)> = Vec::new();
        for member in members {
            let place = |failure: Failure| failure.at(parent.origin, member.line).under(&member.key);
            let unknown = || place(Failure::unknown_field(&member.key, fields));
            let field = known_name(&member.key, fields).ok_or_else(unknown)?;
            if let Some((_, first)) = keyed.iter().find(|(earlier, _)| *earlier == field) {
                let cause = format!("duplicate key; `{}` on line {} is the same", excerpt(&first.key), first.line);
                return Err(place(Failure::custom(cause)));
            }
            keyed.push((field, member));
        }
        Ok(Self { parent, remaining: keyed.into_iter(), current: None })
    }
}

impl<'de> MapAccess<'de> for Members<'_> {
    type Error = Failure;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Failure> {
        let Some((key, member)) = self.remaining.next() else { return Ok(None) };
        self.current = Some(member);
        let key = Node { line: member.line, value: Value::Text(key.to_owned()) };
        let place = |failure: Failure| failure.at(self.parent.origin, member.line).under(&member.key);
        seed.deserialize(self.parent.of(&key)).map(Some).map_err(place)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Failure> {
        let member = self.current.take().ok_or_else(|| Failure::custom("a value was read before its key"))?;
        let place = |failure: Failure| failure.at(self.parent.origin, member.node.line).under(&member.key);
        seed.deserialize(self.parent.of(&member.node)).map_err(place)
    }
}

/// One variant of an enum: `"name"`, or `{"name": content}`.
pub(super) struct Variant<'a> {
    pub(super) name: &'a str,
    pub(super) content: Option<Reader<'a>>,
}

impl<'a> Variant<'a> {
    fn content(self) -> Result<Reader<'a>, Failure> {
        self.content.ok_or_else(|| Failure::custom(format_args!("this needs a value, as in {{\"{}\": …}}", self.name)))
    }
}

impl<'de> EnumAccess<'de> for Variant<'_> {
    type Error = Failure;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), Failure> {
        Ok((seed.deserialize(StrDeserializer::<Failure>::new(self.name))?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_> {
    type Error = Failure;

    fn unit_variant(self) -> Result<(), Failure> {
        match self.content {
            None => Ok(()),
            Some(_) => Err(Failure::custom(format_args!("this takes no value; write just \"{}\"", self.name))),
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, Failure> {
        seed.deserialize(self.content()?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Failure> {
        self.content()?.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: &'static [&'static str], visitor: V) -> Result<V::Value, Failure> {
        self.content()?.deserialize_struct("", fields, visitor)
    }
}
