//! Declares an object of a case file once: for serde, for the schema and as a builder.

/// A struct of optional keys, each with a setter of its name. Fields that are not optional come first, in brackets.
macro_rules! keys {
    (
        $(#[$attribute:meta])*
        pub struct $name:ident $([$($plain:tt)*])? {
            $($(#[doc = $doc:literal])+ $key:ident: $type:ty,)*
        }
    ) => {
        #[derive(Clone, Debug, Default, PartialEq, serde::Deserialize, serde::Serialize, schemars::JsonSchema)]
        $(#[$attribute])*
        #[serde(rename_all = "kebab-case", deny_unknown_fields)]
        pub struct $name {
            $($($plain)*)?
            $(
                $(#[doc = $doc])+
                #[serde(skip_serializing_if = "Option::is_none")]
                pub(crate) $key: Option<$type>,
            )*
        }

        impl $name {
            $(
                $(#[doc = $doc])+
                #[must_use]
                pub fn $key(mut self, value: impl Into<$type>) -> Self {
                    self.$key = Some(value.into());
                    self
                }
            )*
        }

        impl $crate::case::description::Keys for $name {
            fn names() -> Vec<String> {
                [$(stringify!($key)),*].map(|key| key.replace('_', "-")).into()
            }

            fn given_keys(&self) -> Vec<String> {
                let keys = [$((stringify!($key), self.$key.is_some())),*];
                keys.into_iter().filter(|key| key.1).map(|key| key.0.replace('_', "-")).collect()
            }

            fn or(mut self, base: &Self) -> Self {
                $(self.$key = self.$key.or_else(|| base.$key.clone());)*
                self
            }
        }
    };
}
pub(crate) use keys;

pub(crate) trait Keys {
    /// The optional keys, as they are typed.
    fn names() -> Vec<String>;

    /// Those that have a value.
    fn given_keys(&self) -> Vec<String>;

    /// With the optional keys that it leaves out taken from `base`.
    fn or(self, base: &Self) -> Self;
}
