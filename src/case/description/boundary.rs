//! The `boundary` key: text such as `dirichlet,periodic`, a list by direction, or an object of these by field.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::case::document::{Named, Never, Shape};
use crate::solver::{Boundaries, Boundary};

type ByDirection = Shape<String, Vec<Boundary>, Never>;
type Typed = Shape<String, Vec<Boundary>, Named<ByDirection>>;

impl<'de> Deserialize<'de> for Boundaries {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let of_field = |boundaries: Self, (name, typed): (String, ByDirection)| match typed {
            Shape::Scalar(text) => Ok(boundaries.with_field(&name, Boundary::list(&text).map_err(D::Error::custom)?)),
            Shape::List(directions) => Ok(boundaries.with_field(&name, directions)),
            Shape::Object(never) => match never {},
        };
        let boundaries = match Typed::deserialize(deserializer)? {
            Shape::Scalar(text) => text.parse().map_err(D::Error::custom)?,
            Shape::List(directions) => Self::by_direction(directions),
            Shape::Object(fields) => fields.0.into_iter().try_fold(Self::default(), of_field)?,
        };
        if boundaries == Self::default() { Err(D::Error::custom("names no condition")) } else { Ok(boundaries) }
    }
}

impl Serialize for Boundaries {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl JsonSchema for Boundaries {
    fn schema_name() -> Cow<'static, str> {
        "Boundaries".into()
    }

    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        Typed::json_schema(generator)
    }
}
