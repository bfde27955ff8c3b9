//! Checks a value that an edit is about to give to a property.

use super::Resolver;
use crate::edit::{Result, cannot_plan};
use crate::model::names::{self, EVERYONE};
use crate::model::{ItemKind, prop};
use crate::text::sentence;

impl Resolver<'_> {
    pub fn check_value(&mut self, property: &str, value: &str) -> Result<()> {
        if value.is_empty() {
            return cannot_plan(format!(
                "a value of {} cannot be empty",
                prop::short(property)
            ));
        }
        if property == prop::EMAIL && !is_email(value) {
            return cannot_plan(format!("{value} is not an email address"));
        }
        if property == prop::TYPE && !matches!(value, "String" | "Name" | "Reference") {
            return cannot_plan("the type of a facet rule must be String, Name or Reference");
        }
        let Some(kind) = ItemKind::named_by(property) else {
            return Ok(());
        };
        if self.names_something(kind, property, value) {
            return Ok(());
        }
        if self.allow_unknown {
            self.notes.push(format!(
                "There is no {kind} {value} here. This has an effect only if the server has that {kind}."
            ));
            return Ok(());
        }
        // `not_found` suggests other names.
        let missing = if (self.context.may_see)(kind) {
            self.model().not_found_message(kind, value)
        } else {
            format!("there is no {kind} {value}")
        };
        cannot_plan(format!(
            "{} If the {kind} exists only on the server, add --allow-unknown",
            sentence(&missing)
        ))
    }

    fn names_something(&self, kind: ItemKind, property: &str, value: &str) -> bool {
        if self.exists(kind, value) || (property == prop::MEMBERS && value == EVERYONE) {
            return true;
        }
        // An authrole may also list the escaped twin of a name.
        matches!(property, prop::USERS | prop::GROUPS | prop::USERROLE)
            && names::originals_of_twin(value).any(|original| self.exists(kind, &original))
    }

    fn exists(&self, kind: ItemKind, name: &str) -> bool {
        self.context.known.contains(kind, name) || self.model().item(kind, name).is_some()
    }
}

pub fn is_email(text: &str) -> bool {
    let Some((local_part, domain)) = text.rsplit_once('@') else {
        return false;
    };
    local_part.split('.').all(is_email_atom) && domain.split('.').all(is_domain_label)
}

fn is_email_atom(atom: &str) -> bool {
    let is_forbidden =
        |c: char| c.is_whitespace() || c.is_control() || "()<>[]:;@\\,\"".contains(c);
    !atom.is_empty() && !atom.contains(is_forbidden)
}

fn is_domain_label(label: &str) -> bool {
    !label.is_empty() && label.chars().all(|c| c.is_alphanumeric() || c == '-')
}
