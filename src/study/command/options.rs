//! Declares a command's options once: for a study's JSON, for Rust, and for the command line.

use serde::de::DeserializeOwned;

use crate::case::read_as_json;
use crate::{Error, Result};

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

/// The type that holds an option. It reads a text as it would read that string in a study.
pub(crate) trait Slot: Default + PartialEq + DeserializeOwned {
    /// Several texts count as one with commas between, as a list in JSON does.
    fn read(&mut self, texts: &[&str]) -> Result<()> {
        read_as_json(&texts.join(",")).map(|value| *self = value)
    }

    fn is_empty(&self) -> bool {
        *self == Self::default()
    }
}

impl Slot for bool {}

impl<T: PartialEq + DeserializeOwned> Slot for Option<T> {}

impl<T: PartialEq + DeserializeOwned> Slot for Vec<T> {
    fn read(&mut self, texts: &[&str]) -> Result<()> {
        read_as_json::<Self>(&texts).map(|items| self.extend(items))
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
/// | `(T)` | a count or a word |
/// | `(S as T)` | a `T`, whose setter takes an `S` |
/// | `{T}` | a type that others convert into |
/// | `(text T)` | a value with a [`Syntax`](super::text::Syntax) |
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
                    return Some($crate::study::command::Slot::read(&mut self.$key, _texts));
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
