//! Properties and their values.
//!
//! Read [`Property`] first: it stands both for one definition of a property and for the result of merging several.
//! Of the rest of `hcm`, this folder imports only `origin` and `path`.

mod definition;
mod list;
mod secret;
mod values;

pub use definition::{Category, Operation, Properties, Property};
pub use list::{List, listed_among, only_in};
pub use secret::{is_secret, mentions_secret};
pub use values::{Value, ValueType, Values};
