//! Values that may be written in several JSON shapes.
//!
//! Serde's `untagged` tries each alternative on a copy and reports only that none fit. Here the shape of the
//! node picks the alternative, so an error inside it keeps its cause and its place.

use std::any::TypeId;
use std::borrow::Cow;
use std::fmt;
use std::marker::PhantomData;
use std::ops::Deref;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{self, EnumAccess, Unexpected, VariantAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use serde_json::Value;

/// Asked for a newtype of this name, a document gives an enum with the node as its content. The variant is [`LIST`],
/// [`OBJECT`], or else a description of the scalar.
pub(super) const MARKER: &str = "$shape";
pub(super) const LIST: &str = "a list";
pub(super) const OBJECT: &str = "an object";

/// An `S`, an `L` or an `O`, by the shape of the JSON.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Shape<S, L, O> {
    /// Text, a number, true, false or null.
    Scalar(S),
    List(L),
    Object(O),
}

/// Takes the place of a shape that is not allowed.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
pub enum Never {}

/// A `T` or a list of `T`. A list always counts as many, even if `T` could read it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
pub enum OneOrMany<T> {
    One(T),
    Many(Vec<T>),
}

fn is_allowed<T: 'static>() -> bool {
    TypeId::of::<T>() != TypeId::of::<Never>()
}

impl<'de, S, L, O> Deserialize<'de> for Shape<S, L, O>
where
    S: Deserialize<'de> + 'static,
    L: Deserialize<'de> + 'static,
    O: Deserialize<'de> + 'static,
{
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(MARKER, ShapeVisitor(PhantomData))
    }
}

struct ShapeVisitor<S, L, O>(PhantomData<(S, L, O)>);

impl<'de, S, L, O> Visitor<'de> for ShapeVisitor<S, L, O>
where
    S: Deserialize<'de> + 'static,
    L: Deserialize<'de> + 'static,
    O: Deserialize<'de> + 'static,
{
    type Value = Shape<S, L, O>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let shapes = [
            is_allowed::<S>().then_some("a single value"),
            is_allowed::<L>().then_some("a list `[…]`"),
            is_allowed::<O>().then_some("an object `{…}`"),
        ];
        f.write_str(&shapes.into_iter().flatten().collect::<Vec<_>>().join(" or "))
    }

    /// Any other deserializer comes here, and tells the shape through a copy.
    fn visit_newtype_struct<D: Deserializer<'de>>(self, deserializer: D) -> Result<Self::Value, D::Error> {
        match Value::deserialize(deserializer)? {
            list @ Value::Array(_) => L::deserialize(list).map(Shape::List),
            object @ Value::Object(_) => O::deserialize(object).map(Shape::Object),
            scalar => S::deserialize(scalar).map(Shape::Scalar),
        }
        .map_err(de::Error::custom)
    }

    fn visit_enum<A: EnumAccess<'de>>(self, access: A) -> Result<Self::Value, A::Error> {
        let (found, content): (String, _) = access.variant()?;
        let refusal = || Err(de::Error::invalid_type(Unexpected::Other(&found), &self));
        match found.as_str() {
            LIST if is_allowed::<L>() => content.newtype_variant().map(Shape::List),
            OBJECT if is_allowed::<O>() => content.newtype_variant().map(Shape::Object),
            LIST | OBJECT => refusal(),
            _ if is_allowed::<S>() => content.newtype_variant().map(Shape::Scalar),
            _ => refusal(),
        }
    }
}

impl<S: JsonSchema + 'static, L: JsonSchema + 'static, O: JsonSchema + 'static> JsonSchema for Shape<S, L, O> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        format!("{}_or_{}_or_{}", S::schema_name(), L::schema_name(), O::schema_name()).into()
    }

    fn schema_id() -> Cow<'static, str> {
        format!("Shape<{}, {}, {}>", S::schema_id(), L::schema_id(), O::schema_id()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        let shapes = [
            is_allowed::<S>().then(|| generator.subschema_for::<S>()),
            is_allowed::<L>().then(|| generator.subschema_for::<L>()),
            is_allowed::<O>().then(|| generator.subschema_for::<O>()),
        ];
        json_schema!({ "anyOf": shapes.into_iter().flatten().collect::<Vec<_>>() })
    }
}

impl<'de> Deserialize<'de> for Never {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Err(de::Error::custom("no value is allowed here"))
    }
}

impl JsonSchema for Never {
    fn schema_name() -> Cow<'static, str> {
        "Never".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        false.into()
    }
}

impl<T> Default for OneOrMany<T> {
    fn default() -> Self {
        Self::Many(Vec::new())
    }
}

impl<T> Deref for OneOrMany<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        match self {
            Self::One(item) => std::slice::from_ref(item),
            Self::Many(items) => items,
        }
    }
}

impl<'de, T: Deserialize<'de> + 'static> Deserialize<'de> for OneOrMany<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Ok(match Shape::deserialize(deserializer)? {
            Shape::Scalar(item) | Shape::Object(item) => Self::One(item),
            Shape::List(items) => Self::Many(items),
        })
    }
}

impl<T: JsonSchema> JsonSchema for OneOrMany<T> {
    fn inline_schema() -> bool {
        true
    }

    fn schema_name() -> Cow<'static, str> {
        format!("One_or_many_{}", T::schema_name()).into()
    }

    fn schema_id() -> Cow<'static, str> {
        format!("OneOrMany<{}>", T::schema_id()).into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({ "anyOf": [generator.subschema_for::<T>(), generator.subschema_for::<Vec<T>>()] })
    }
}
