//! Reads one node as the type that serde asks for.

use serde::de::{Deserializer, Error as _, Visitor};

use super::members::{Items, Members, Variant, known_name};
use super::message::Failure;
use super::node::{Node, Value};
use super::shape;

#[derive(Clone, Copy)]
pub(super) struct Reader<'a> {
    pub(super) origin: &'a str,
    pub(super) node: &'a Node,
}

impl<'a> Reader<'a> {
    pub(super) fn of(self, node: &'a Node) -> Self {
        Self { node, ..self }
    }

    fn mismatch(self, expected: &str) -> Failure {
        Failure::mismatch(expected, self.node.describe())
    }

    fn not_a_number(self, expected: &str) -> Failure {
        match &self.node.value {
            Value::Text(text) if text.contains(',') && text.replace(',', ".").trim().parse::<f64>().is_ok() => {
                Failure::mismatch(expected, format!("{}; write a decimal comma as a point", self.node.describe()))
            }
            _ => self.mismatch(expected),
        }
    }

    fn whole_number<T: TryFrom<i128> + std::fmt::Display>(self, least: T, most: T) -> Result<T, Failure> {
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
            Value::Text(text) => Some(text.clone()),
            Value::Number(number) => Some(number.to_string()),
            _ => None,
        }
    }
}

macro_rules! whole_numbers {
    ($($method:ident $visit:ident $type:ty),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
            visitor.$visit(self.whole_number(<$type>::MIN, <$type>::MAX)?)
        }
    )*};
}

macro_rules! same_as {
    ($target:ident: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
            self.$target(visitor)
        }
    )*};
}

impl<'de> Deserializer<'de> for Reader<'_> {
    type Error = Failure;

    whole_numbers!(
        deserialize_i8 visit_i8 i8, deserialize_i16 visit_i16 i16,
        deserialize_i32 visit_i32 i32, deserialize_i64 visit_i64 i64,
        deserialize_u8 visit_u8 u8, deserialize_u16 visit_u16 u16,
        deserialize_u32 visit_u32 u32, deserialize_u64 visit_u64 u64
    );
    same_as!(deserialize_f64: deserialize_f32);
    same_as!(deserialize_string: deserialize_str deserialize_char deserialize_identifier);
    serde::forward_to_deserialize_any!(bytes byte_buf unit unit_struct ignored_any);

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        match &self.node.value {
            Value::Null => visitor.visit_unit(),
            Value::Bool(value) => visitor.visit_bool(*value),
            Value::Number(number) => match (number.as_u64(), number.as_i64()) {
                (Some(whole), _) => visitor.visit_u64(whole),
                (_, Some(whole)) => visitor.visit_i64(whole),
                _ => self.deserialize_f64(visitor),
            },
            Value::Text(text) => visitor.visit_str(text),
            Value::List(_) => self.deserialize_seq(visitor),
            Value::Object(_) => self.deserialize_map(visitor),
        }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        let value = match &self.node.value {
            Value::Bool(value) => Some(*value),
            Value::Text(text) => text.trim().to_lowercase().parse().ok(),
            _ => None,
        };
        visitor.visit_bool(value.ok_or_else(|| self.mismatch("true or false"))?)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        let value = self.node.number().and_then(|number| number.as_f64());
        visitor.visit_f64(value.ok_or_else(|| self.not_a_number("a number"))?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        visitor.visit_string(self.text().ok_or_else(|| self.mismatch("text in quotes"))?)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        if matches!(self.node.value, Value::Null) { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, name: &'static str, visitor: V) -> Result<V::Value, Failure> {
        if name == shape::MARKER {
            let name = match self.node.value {
                Value::List(_) => shape::LIST,
                Value::Object(_) => shape::OBJECT,
                _ => &self.node.describe(),
            };
            return visitor.visit_enum(Variant { name, content: Some(self) });
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        let Value::List(items) = &self.node.value else { return Err(self.mismatch("a list `[…]`")) };
        visitor.visit_seq(Items::new(self, items))
    }

    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value, Failure> {
        let found = match &self.node.value {
            Value::List(items) if items.len() == length => return self.deserialize_seq(visitor),
            Value::List(items) => format!("a list of {}", items.len()),
            _ => self.node.describe(),
        };
        Err(Failure::mismatch(format_args!("a list of {length}"), found))
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Failure> {
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Failure> {
        let Value::Object(members) = &self.node.value else { return Err(self.mismatch("an object `{…}`")) };
        visitor.visit_map(Members::with_any_keys(self, members))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        let Value::Object(members) = &self.node.value else { return Err(self.mismatch("an object `{…}`")) };
        visitor.visit_map(Members::of_struct(self, members, fields)?)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Failure> {
        if let Value::Object(members) = &self.node.value
            && let [member] = members.as_slice()
        {
            let name = known_name(&member.key, variants).ok_or_else(|| Failure::unknown_field(&member.key, variants));
            let value =
                name.and_then(|name| visitor.visit_enum(Variant { name, content: Some(self.of(&member.node)) }));
            return value.map_err(|failure| failure.at(self.origin, member.line).under(&member.key));
        }
        let typed = self.text().ok_or_else(|| self.mismatch(&format!("one of {}", variants.join(", "))))?;
        let name = known_name(&typed, variants).ok_or_else(|| Failure::unknown_variant(&typed, variants))?;
        visitor.visit_enum(Variant { name, content: None })
    }
}
