//! The verbs and arguments that users, groups, userroles, roles and domains share.

use anyhow::Result;
use clap::builder::BoolishValueParser;
use clap::{Args, Subcommand};

use crate::cli::invocation::Invocation;
use crate::cli::options::Format;
use crate::cli::print::Reply;
use crate::edit::{Intent, NewValue, NewValues, NodeRef, PropertyEdit};
use crate::hcm::Name;
use crate::model::{ItemKind, prop};

#[derive(Debug, Args)]
pub struct NoListArguments {}

#[derive(Debug, Subcommand)]
pub enum CommonVerb<ListArguments: Args = NoListArguments> {
    /// List the {kind}s
    List(ListArguments),
    /// Show everything about a {kind}
    Show {
        /// The {kind}
        name: String,
        /// Also list the permissions that every user has
        #[arg(long)]
        all: bool,
    },
    /// Rename a {kind}, and update every reference to it
    Rename {
        /// The {kind}
        old: String,
        /// The new name
        new: String,
    },
    /// Copy a {kind} under a new name; a copy of a user or group gets the same access
    Clone {
        /// The {kind} to copy
        original: String,
        /// The name of the copy
        name: String,
    },
    /// Delete {kind}s, and remove every reference to them
    Delete {
        /// The {kind}s
        #[arg(required = true, value_name = "NAME")]
        names: Vec<String>,
    },
}

pub fn run(
    kind: ItemKind,
    verb: &CommonVerb<impl Args>,
    invocation: &mut Invocation<'_>,
) -> Result<Reply> {
    match verb {
        CommonVerb::List(_) if invocation.format == Format::Json => {
            Reply::json(&invocation.presenter().list_json(kind)?)
        }
        CommonVerb::List(_) => Ok(Reply::sheet(invocation.presenter().list(kind)?)),
        CommonVerb::Show { name, all } => {
            let mut presenter = invocation.presenter();
            if *all {
                presenter = presenter.with_common_permissions();
            }
            invocation.reply(presenter.show(kind, name)?)
        }
        CommonVerb::Rename { old, new } => {
            invocation.edit([Intent::rename(NodeRef::item(kind, old), new)])
        }
        CommonVerb::Clone { original, name } => invocation.edit([Intent::Clone {
            node: NodeRef::item(kind, original),
            name: name.into(),
        }]),
        CommonVerb::Delete { names } => {
            let items = names.iter().map(|name| NodeRef::item(kind, name));
            invocation.edit(items.map(Intent::Delete))
        }
    }
}

#[derive(Debug, Args)]
pub struct GrantArguments {
    /// The {kind}
    pub name: String,
    /// One or more userroles
    #[arg(required = true, value_name = "USERROLE")]
    pub userroles: Vec<String>,
}

impl GrantArguments {
    pub fn grant(&self, kind: ItemKind) -> Option<Intent> {
        add_to_list(
            &NodeRef::item(kind, &self.name),
            prop::USERROLES,
            &self.userroles,
        )
    }

    pub fn revoke(&self, kind: ItemKind) -> Option<Intent> {
        remove_from_list(
            &NodeRef::item(kind, &self.name),
            prop::USERROLES,
            &self.userroles,
        )
    }
}

#[derive(Debug, Args)]
pub struct SystemFlag {
    /// Set or clear the system flag, which hides or protects the {kind} in the CMS; needs xm.system.admin
    #[arg(long, value_name = "BOOL", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    pub system: Option<bool>,
}

impl SystemFlag {
    pub fn set(&self, kind: ItemKind, name: &str) -> Option<Intent> {
        Some(Intent::set_system(NodeRef::item(kind, name), self.system?))
    }
}

#[derive(Debug, Args)]
pub struct NameAndDescription {
    /// The name of the {kind}
    pub name: String,
    /// What the {kind} is for; an empty text clears the description
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub description: Option<String>,
}

impl NameAndDescription {
    /// Creates the item with its description and these other properties.
    pub fn create(&self, kind: ItemKind, mut values: NewValues) -> Intent {
        if let Some(description) = &self.description {
            values.push((prop::DESCRIPTION, NewValue::text(description)));
        }
        Intent::create(NodeRef::item(kind, &self.name), values)
    }

    pub fn set_description(&self, kind: ItemKind) -> Option<Intent> {
        let change = PropertyEdit::set_text(self.description.as_ref()?);
        Some(Intent::amend(
            NodeRef::item(kind, &self.name),
            prop::DESCRIPTION,
            change,
        ))
    }
}

/// Gives no intent if there are no names.
pub fn add_to_list(node: &NodeRef, property: &str, names: &[String]) -> Option<Intent> {
    Some(Intent::amend(
        node.clone(),
        property,
        PropertyEdit::Add(non_empty(names)?),
    ))
}

/// Gives no intent if there are no names.
pub fn remove_from_list(node: &NodeRef, property: &str, names: &[String]) -> Option<Intent> {
    Some(Intent::amend(
        node.clone(),
        property,
        PropertyEdit::Remove(non_empty(names)?),
    ))
}

fn non_empty(names: &[String]) -> Option<Vec<Name>> {
    if names.is_empty() {
        return None;
    }
    Some(names.iter().map(Name::new).collect())
}

/// Sets each of these properties, or clears it if its text is empty.
pub fn set_properties(node: &NodeRef, values: NewValues) -> Vec<Intent> {
    let mut intents = Vec::new();
    for (property, value) in values {
        let is_empty = value.items.iter().all(|item| item.is_empty());
        let change = if is_empty {
            PropertyEdit::Unset
        } else {
            PropertyEdit::Set(value)
        };
        intents.push(Intent::amend(node.clone(), property, change));
    }
    intents
}
