//! The larger forms of the verbs, and the intents that each comes to.
//!
//! A form finds its fields by their labels, so the labels are constants. Those that several forms
//! share are in `labels`. This folder imports `dialogs` and `state`, and no verb.

mod access;
mod domains;
mod edit;
mod labels;
mod new_item;
mod passwords;
mod people;

pub use access::access_form;
pub use domains::{new_authrole_form, new_facet_form, new_rule_form};
pub use edit::{clone_form, edit_form, rename_form};
pub use new_item::new_item_form;
pub use passwords::{own_password_form, password_form, sign_in_form};
pub use people::{joiner_form, mover_form};
