//! Properties and their values.
//!
//! Read [`Property`] first: it stands both for one definition of a property and for the result of merging several.
//! Of the rest of `hcm`, this folder imports only `origin` and `path`.

mod definition;
mod list;
mod secret;
mod values;

pub use definition::{Category, Operation, Properties, Property};
pub use list::{ValueList, names_in_list, values_missing_from};
pub use secret::{is_secret, mentions_secret};
pub use values::{PropertyValue, TypedValues, ValueType};
