//! What Rust values stand for the shapes of a key, so that a setter takes what the file takes.

use std::ops::Deref;

use num_complex::Complex64;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::shape::{OneOrMany, Shape};
use crate::formula::Formula;

/// A list that can be given as an array or a vector of anything that converts.
#[derive(Clone, Debug, PartialEq, Deserialize, Serialize, JsonSchema)]
#[serde(transparent)]
pub struct List<T>(pub(crate) Vec<T>);

impl<T> Deref for List<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

macro_rules! scalars {
    ($($scalar:ty),*) => {$(
        impl<'a, T: From<$scalar>> From<$scalar> for OneOrMany<T> {
            fn from(value: $scalar) -> Self {
                Self::One(value.into())
            }
        }

        impl<'a, S: From<$scalar>, L, O> From<$scalar> for Shape<S, L, O> {
            fn from(value: $scalar) -> Self {
                Self::Scalar(value.into())
            }
        }
    )*};
}
scalars!(&'a str, String, f64, i32, usize, Complex64, Formula);

macro_rules! lists {
    ($(<$($parameter:ident),*> $target:ty => $wrap:path;)*) => {$(
        impl<$($parameter,)* V: Into<T>> From<Vec<V>> for $target {
            fn from(items: Vec<V>) -> Self {
                $wrap(items.into_iter().map(Into::into).collect())
            }
        }

        impl<$($parameter,)* V: Into<T>, const N: usize> From<[V; N]> for $target {
            fn from(items: [V; N]) -> Self {
                Vec::from(items).into()
            }
        }
    )*};
}
lists! {
    <T> List<T> => List;
    <T> OneOrMany<T> => OneOrMany::Many;
    <S, T, O> Shape<S, Vec<T>, O> => Shape::List;
}

/// Gives a newtype around a [`Shape`] the conversions from lists and from these scalars.
macro_rules! shaped_like {
    ($name:ident, lists of $item:ty, $($scalar:ty),*) => {
        $(impl From<$scalar> for $name {
            fn from(value: $scalar) -> Self {
                Self(value.into())
            }
        })*

        impl<V: Into<$item>> From<Vec<V>> for $name {
            fn from(items: Vec<V>) -> Self {
                Self(items.into())
            }
        }

        impl<V: Into<$item>, const N: usize> From<[V; N]> for $name {
            fn from(items: [V; N]) -> Self {
                Self(items.into())
            }
        }
    };
}
pub(crate) use shaped_like;
