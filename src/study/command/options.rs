//! Declares a command's options once: for a study's JSON, for Rust, and for the command line.

use serde::de::DeserializeOwned;

use super::text::{Given, Syntax, Text, count};
use crate::case::read_value;
use crate::{Basis, Error, Grid, Krylov, Objective, Result};

/// An option as a front presents it.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct OptionInfo {
    /// With `_` for `-`.
    pub name: &'static str,
    /// What stands for its value in help: empty for a flag, `a|b` for a choice, and ending in `...` if it repeats.
    pub value: &'static str,
    pub help: &'static str,
}

/// Options that can be set by name, from text.
pub(crate) trait Options {
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    fn info(&self) -> &'static [OptionInfo];

    /// Nothing if there is no such option.
    fn set(&mut self, name: &str, texts: &[&str]) -> Option<Result<()>>;
}

/// The type that holds an option.
pub(crate) trait Slot: Default + PartialEq {
    fn read(&mut self, text: &str) -> Result<()>;

    /// Several texts count as one with commas between, as a list in JSON does.
    fn read_all(&mut self, texts: &[&str]) -> Result<()> {
        self.read(&texts.join(","))
    }

    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

/// A value from a short list of words.
pub(crate) trait Word: DeserializeOwned + PartialEq {}
impl Word for Basis {}
impl Word for Grid {}
impl Word for Krylov {}
impl Word for Objective {}

impl<T: Word> Slot for Option<T> {
    fn read(&mut self, text: &str) -> Result<()> {
        read_value(text).map(|word| *self = Some(word))
    }
}

impl Slot for bool {
    fn read(&mut self, text: &str) -> Result<()> {
        read_value(text).map(|flag| *self = flag)
    }
}

impl Slot for Option<usize> {
    fn read(&mut self, text: &str) -> Result<()> {
        count(text).map(|count| *self = Some(count))
    }
}

impl Slot for Option<Text> {
    fn read(&mut self, text: &str) -> Result<()> {
        *self = Some(Text(text.into()));
        Ok(())
    }
}

impl<T: Syntax + PartialEq> Slot for Option<Given<T>> {
    fn read(&mut self, text: &str) -> Result<()> {
        self.insert(Given::new(text)).parsed().map(drop)
    }
}

impl<T: Syntax + PartialEq> Slot for Vec<Given<T>> {
    fn read(&mut self, text: &str) -> Result<()> {
        self.push_mut(Given::new(text)).parsed().map(drop)
    }

    fn read_all(&mut self, texts: &[&str]) -> Result<()> {
        texts.iter().try_for_each(|text| self.read(text))
    }
}

pub(crate) fn required<'a, T>(value: &'a Option<T>, option: &str) -> Result<&'a T> {
    value.as_ref().ok_or_else(|| Error::input(format!("the option `{option}` is needed")))
}

/// A struct of options, each with its placeholder in help and a setter. The type of an option is one of these:
///
/// | type | holds |
/// | --- | --- |
/// | `bool` | a flag |
/// | `Text` | a name or a label |
/// | `(T)` | a count or a [`Word`] |
/// | `(S as T)` | a `T`, whose setter takes an `S` |
/// | `{T}` | a type that others convert into |
/// | `(text T)` | a value with a [`Syntax`] |
/// | `[T]` | any number of those |
macro_rules! options {
    ($(#[$attribute:meta])* pub struct $name:ident {
        $($(#[doc = $doc:literal])+ $key:ident: $type:tt $value:literal,)*
    }) => {
        #[derive(Clone, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        $(#[$attribute])*
        #[serde(default, rename_all = "kebab-case", deny_unknown_fields)]
        pub struct $name {$(
            $(#[doc = $doc])+
            #[serde(skip_serializing_if = "crate::study::command::Slot::is_empty")]
            pub(crate) $key: options!(@slot $type),
        )*}

        impl $name {$(
            options!(@setter $(#[doc = $doc])+ $key $type);
        )*}

        impl $crate::study::command::Options for $name {
            fn info(&self) -> &'static [$crate::study::command::OptionInfo] {
                &[$($crate::study::command::OptionInfo { name: stringify!($key), value: $value, help: concat!($($doc),+) }),*]
            }

            fn set(&mut self, _name: &str, _texts: &[&str]) -> Option<$crate::Result<()>> {
                $(if $crate::spelling::canonical(_name) == stringify!($key).replace('_', "-") {
                    return Some($crate::study::command::Slot::read_all(&mut self.$key, _texts));
                })*
                None
            }
        }
    };
    (@slot Text) => { Option<$crate::study::command::Text> };
    (@slot (text $type:ty)) => { Option<$crate::study::command::Given<$type>> };
    (@slot [$type:ty]) => { Vec<$crate::study::command::Given<$type>> };
    (@slot bool) => { bool };
    (@slot {$type:ty}) => { Option<$type> };
    (@slot ($given:ty as $type:ty)) => { Option<$type> };
    (@slot ($type:ty)) => { Option<$type> };
    (@setter $(#[$doc:meta])+ $key:ident Text) => {
        options!(@setter $(#[$doc])+ $key(value: impl ToString) |slot| *slot = Some($crate::study::command::Text(value.to_string())));
    };
    (@setter $(#[$doc:meta])+ $key:ident (text $type:ty)) => {
        options!(@setter $(#[$doc])+ $key(value: impl ToString) |slot| *slot = Some($crate::study::command::Given::new(&value.to_string())));
    };
    (@setter $(#[$doc:meta])+ $key:ident [$type:ty]) => {
        options!(@setter $(#[$doc])+ $key(value: impl ToString) |slot| slot.push($crate::study::command::Given::new(&value.to_string())));
    };
    (@setter $(#[$doc:meta])+ $key:ident bool) => {
        options!(@setter $(#[$doc])+ $key(value: bool) |slot| *slot = value);
    };
    (@setter $(#[$doc:meta])+ $key:ident {$type:ty}) => {
        options!(@setter $(#[$doc])+ $key(value: impl Into<$type>) |slot| *slot = Some(value.into()));
    };
    (@setter $(#[$doc:meta])+ $key:ident ($given:ty as $type:ty)) => {
        options!(@setter $(#[$doc])+ $key(value: $given) |slot| *slot = Some(value.into()));
    };
    (@setter $(#[$doc:meta])+ $key:ident ($type:ty)) => {
        options!(@setter $(#[$doc])+ $key(value: $type) |slot| *slot = Some(value));
    };
    (@setter $(#[$doc:meta])+ $key:ident($value:ident: $type:ty) |$slot:ident| $store:expr) => {
        $(#[$doc])+
        #[must_use]
        pub fn $key(mut self, $value: $type) -> Self {
            let $slot = &mut self.$key;
            $store;
            self
        }
    };
}
pub(crate) use options;
