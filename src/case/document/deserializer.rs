//! Reads a node as the type that serde asks for, and adds the place of each item and member to any error in it.

use std::{iter, slice, vec};

use serde::de::value::StrDeserializer;
use serde::de::{DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess, VariantAccess, Visitor};

use super::message::ReadError;
use super::node::{Content, Member, Node};
use super::shape;
use crate::spelling::{canonical, excerpt};

#[derive(Clone, Copy)]
pub(super) struct NodeReader<'a> {
    pub(super) origin: &'a str,
    pub(super) node: &'a Node,
}

impl<'a> NodeReader<'a> {
    fn of(self, node: &'a Node) -> Self {
        Self { node, ..self }
    }

    fn mismatch(self, expected: &str) -> ReadError {
        ReadError::mismatch(expected, self.node.describe())
    }

    fn not_a_number(self, expected: &str) -> ReadError {
        match &self.node.value {
            Content::Text(text) if text.contains(',') && text.replace(',', ".").trim().parse::<f64>().is_ok() => {
                ReadError::mismatch(expected, format!("{}; write a decimal comma as a point", self.node.describe()))
            }
            _ => self.mismatch(expected),
        }
    }

    fn whole_number<T: TryFrom<i128> + std::fmt::Display>(self, least: T, most: T) -> Result<T, ReadError> {
        let whole = self.node.number().and_then(|number| {
            number.as_i128().or_else(|| number.as_f64().filter(|value| value.fract() == 0.0).map(|value| value as i128))
        });
        let whole = whole.ok_or_else(|| self.not_a_number("a whole number"))?;
        T::try_from(whole).map_err(|_| {
            let bound = if whole < 0 { format!("at least {least}") } else { format!("at most {most}") };
            self.mismatch(&format!("a whole number of {bound}"))
        })
    }

    /// A number counts as text, so that `1234` needs no quotes where it is a name.
    fn text(self) -> Option<String> {
        match &self.node.value {
            Content::Text(text) => Some(text.clone()),
            Content::Number(number) => Some(number.to_string()),
            _ => None,
        }
    }
}

macro_rules! whole_numbers {
    ($($method:ident $visit:ident $type:ty),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            visitor.$visit(self.whole_number(<$type>::MIN, <$type>::MAX)?)
        }
    )*};
}

macro_rules! same_as {
    ($target:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
            self.$target(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for NodeReader<'_> {
    type Error = ReadError;

    whole_numbers!(
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16,
        deserialize_i32 visit_i32 i32, deserialize_i64 visit_i64 i64,
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16,
        deserialize_u32 visit_u32 u32, deserialize_u64 visit_u64 u64
    );
    same_as!(deserialize_f64: deserialize_f32);
    same_as!(deserialize_string: deserialize_str deserialize_char deserialize_identifier);
    serde::forward_to_deserialize_any!(bytes byte_buf unit unit_struct ignored_any);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        match &self.node.value {
            Content::Null => visitor.visit_unit(),
            Content::Bool(value) => visitor.visit_bool(*value),
            Content::Number(number) => match (number.as_u64(), number.as_i64()) {
                (Some(whole), _) => visitor.visit_u64(whole),
                (_, Some(whole)) => visitor.visit_i64(whole),
                _ => self.deserialize_f64(visitor),
            },
            Content::Text(text) => visitor.visit_str(text),
            Content::List(_) => self.deserialize_seq(visitor),
            Content::Object(_) => self.deserialize_map(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let value = match &self.node.value {
            Content::Bool(value) => Some(*value),
            Content::Text(text) => text.trim().to_lowercase().parse().ok(),
            _ => None,
        };
        visitor.visit_bool(value.ok_or_else(|| self.mismatch("true or false"))?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let value = self.node.number().and_then(|number| number.as_f64());
        visitor.visit_f64(value.ok_or_else(|| self.not_a_number("a number"))?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        visitor.visit_string(self.text().ok_or_else(|| self.mismatch("text in quotes"))?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        if matches!(self.node.value, Content::Null) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        if name == shape::MARKER {
            let name = match self.node.value {
                Content::List(_) => shape::LIST,
                Content::Object(_) => shape::OBJECT,
                _ => &self.node.describe(),
            };
            return visitor.visit_enum(Variant { name, content: Some(self) });
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let Content::List(items) = &self.node.value else { return Err(self.mismatch("a list `[…]`")) };
        visitor.visit_seq(Items::new(self, items))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, ReadError> {
        let found = match &self.node.value {
            Content::List(items) if items.len() == length => return self.deserialize_seq(visitor),
            Content::List(items) => format!("a list of {}", items.len()),
            _ => self.node.describe(),
        };
        Err(ReadError::mismatch(format_args!("a list of {length}"), found))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, ReadError> {
        let Content::Object(members) = &self.node.value else { return Err(self.mismatch("an object `{…}`")) };
        visitor.visit_map(Members::with_any_keys(self, members))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        let Content::Object(members) = &self.node.value else { return Err(self.mismatch("an object `{…}`")) };
        visitor.visit_map(Members::of_struct(self, members, fields)?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        if let Content::Object(members) = &self.node.value
            && let [member] = members.as_slice()
        {
            let name = known_name(&member.key, variants).ok_or_else(|| ReadError::unknown_field(&member.key, variants));
            let value =
                name.and_then(|name| visitor.visit_enum(Variant { name, content: Some(self.of(&member.node)) }));
            return value.map_err(|failure| failure.at(self.origin, member.line).under(&member.key));
        }
        let typed = self.text().ok_or_else(|| self.mismatch(&format!("one of {}", variants.join(", "))))?;
        let name = known_name(&typed, variants).ok_or_else(|| ReadError::unknown_variant(&typed, variants))?;
        visitor.visit_enum(Variant { name, content: None })
    }
}

/// The name among `known` that `typed` is a spelling of.
fn known_name(typed: &str, known: &[&'static str]) -> Option<&'static str> {
    known.iter().copied().find(|&name| name == typed).or_else(|| {
        let typed = canonical(typed);
        known.iter().copied().find(|name| canonical(name) == typed)
    })
}

struct Items<'a> {
    parent: NodeReader<'a>,
    remaining: iter::Enumerate<slice::Iter<'a, Node>>,
}

impl<'a> Items<'a> {
    fn new(parent: NodeReader<'a>, items: &'a [Node]) -> Self {
        Self { parent, remaining: items.iter().enumerate() }
    }
}

impl<'de> SeqAccess<'de> for Items<'_> {
    type Error = ReadError;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError> {
        let Some((index, node)) = self.remaining.next() else { return Ok(None) };
        let place = |failure: ReadError| failure.at(self.parent.origin, node.line).under(&format!("[{index}]"));
        seed.deserialize(self.parent.of(node)).map(Some).map_err(place)
    }
}

struct Members<'a> {
    parent: NodeReader<'a>,
    /// Each with the key that serde is to see.
    remaining: vec::IntoIter<(&'a str, &'a Member)>,
    current: Option<&'a Member>,
}

impl<'a> Members<'a> {
    fn with_any_keys(parent: NodeReader<'a>, members: &'a [Member]) -> Self {
        let keyed: Vec<_> = members.iter().map(|member| (member.key.as_str(), member)).collect();
        Self { parent, remaining: keyed.into_iter(), current: None }
    }

    /// Fails unless each key spells a different one of `fields`.
    fn of_struct(
        parent: NodeReader<'a>,
        members: &'a [Member],
        fields: &'static [&'static str],
    ) -> Result<Self, ReadError> {
        let mut keyed: Vec<(&str, &Member)> = Vec::new();
        for member in members {
            let place = |failure: ReadError| failure.at(parent.origin, member.line).under(&member.key);
            let unknown = || place(ReadError::unknown_field(&member.key, fields));
            let field = known_name(&member.key, fields).ok_or_else(unknown)?;
            if let Some((_, first)) = keyed.iter().find(|(earlier, _)| *earlier == field) {
                let cause = format!("duplicate key; `{}` on line {} is the same", excerpt(&first.key), first.line);
                return Err(place(ReadError::custom(cause)));
            }
            keyed.push((field, member));
        }
        Ok(Self { parent, remaining: keyed.into_iter(), current: None })
    }
}

impl<'de> MapAccess<'de> for Members<'_> {
    type Error = ReadError;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, ReadError> {
        let Some((key, member)) = self.remaining.next() else { return Ok(None) };
        self.current = Some(member);
        let key = Node { line: member.line, value: Content::Text(key.to_owned()) };
        let place = |failure: ReadError| failure.at(self.parent.origin, member.line).under(&member.key);
        seed.deserialize(self.parent.of(&key)).map(Some).map_err(place)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, ReadError> {
        let member = self.current.take().ok_or_else(|| ReadError::custom("a value was read before its key"))?;
        let place = |failure: ReadError| failure.at(self.parent.origin, member.node.line).under(&member.key);
        seed.deserialize(self.parent.of(&member.node)).map_err(place)
    }
}

/// One variant of an enum: `"name"`, or `{"name": content}`.
struct Variant<'a> {
    name: &'a str,
    content: Option<NodeReader<'a>>,
}

impl<'a> Variant<'a> {
    fn content(self) -> Result<NodeReader<'a>, ReadError> {
        self.content
            .ok_or_else(|| ReadError::custom(format_args!("this needs a value, as in {{\"{}\": …}}", self.name)))
    }
}

impl<'de> EnumAccess<'de> for Variant<'_> {
    type Error = ReadError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self), ReadError> {
        Ok((seed.deserialize(StrDeserializer::<ReadError>::new(self.name))?, self))
    }
}

impl<'de> VariantAccess<'de> for Variant<'_> {
    type Error = ReadError;

    fn unit_variant(self) -> Result<(), ReadError> {
        match self.content {
            None => Ok(()),
            Some(_) => Err(ReadError::custom(format_args!("this takes no value; write just \"{}\"", self.name))),
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value, ReadError> {
        seed.deserialize(self.content()?)
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, ReadError> {
        self.content()?.deserialize_tuple(length, visitor)
    }

    fn struct_variant<V: Visitor<'de>>(
        self,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, ReadError> {
        self.content()?.deserialize_struct("", fields, visitor)
    }
}
