//! The lists of names that can be added to and removed from, and the property behind each.

use crate::edit::{Intent, NodeRef, PropertyEdit};
use crate::hcm::Name;
use crate::model::{ItemKind, NodeKind, prop};
use crate::session::GatedModel;
use crate::tui::rows::ListKind;

/// A list of names as seen from one node, its owner.
pub(super) struct Relation {
    /// What adding to it is called.
    pub label: &'static str,
    /// The list that shows it.
    pub list: ListKind,
    /// What the names are. `None` for privileges.
    pub kind: Option<ItemKind>,
    pub property: &'static str,
    /// Whether the property is on the named items, and lists the owner. The groups of a user are.
    pub is_inverse: bool,
}

const fn own(
    label: &'static str,
    list: ListKind,
    kind: ItemKind,
    property: &'static str,
) -> Relation {
    Relation {
        label,
        list,
        kind: Some(kind),
        property,
        is_inverse: false,
    }
}

const fn inverse(
    label: &'static str,
    list: ListKind,
    kind: ItemKind,
    property: &'static str,
) -> Relation {
    Relation {
        is_inverse: true,
        ..own(label, list, kind, property)
    }
}

#[rustfmt::skip]
mod of {
    use super::{ItemKind, ListKind, Relation, inverse, own, prop};

    pub const USER: &[Relation] = &[
        inverse("Add to groups", ListKind::Groups, ItemKind::Group, prop::MEMBERS),
        own("Grant userroles", ListKind::Userroles, ItemKind::Userrole, prop::USERROLES),
    ];
    pub const GROUP: &[Relation] = &[
        own("Add members", ListKind::Members, ItemKind::User, prop::MEMBERS),
        own("Grant userroles", ListKind::Userroles, ItemKind::Userrole, prop::USERROLES),
    ];
    pub const USERROLE: &[Relation] = &[
        inverse("Grant to groups", ListKind::Holders, ItemKind::Group, prop::USERROLES),
        inverse("Grant to users", ListKind::Holders, ItemKind::User, prop::USERROLES),
        own("Add userroles that this one implies", ListKind::Userroles, ItemKind::Userrole, prop::USERROLES),
        inverse("Add this userrole to other userroles", ListKind::ImpliedBy, ItemKind::Userrole, prop::USERROLES),
    ];
    pub const ROLE: &[Relation] = &[
        Relation { kind: None, ..own("Add privileges", ListKind::Privileges, ItemKind::Role, prop::PRIVILEGES) },
        own("Add roles that this one implies", ListKind::Roles, ItemKind::Role, prop::ROLES),
    ];
    pub const AUTHROLE: &[Relation] = &[
        own("Add groups", ListKind::Bindings, ItemKind::Group, prop::GROUPS),
        own("Add users", ListKind::Bindings, ItemKind::User, prop::USERS),
        own("Set the userrole", ListKind::Bindings, ItemKind::Userrole, prop::USERROLE),
    ];
}

/// Where one name of a relation is stored.
struct StoredValue {
    node: NodeRef,
    value: Name,
}

impl Relation {
    pub fn all_of(owner: &NodeRef) -> &'static [Self] {
        match owner.kind() {
            NodeKind::Item(ItemKind::User) => of::USER,
            NodeKind::Item(ItemKind::Group) => of::GROUP,
            NodeKind::Item(ItemKind::Userrole) => of::USERROLE,
            NodeKind::Item(ItemKind::Role) => of::ROLE,
            NodeKind::Authrole => of::AUTHROLE,
            NodeKind::Item(ItemKind::Domain)
            | NodeKind::Rule
            | NodeKind::Facet
            | NodeKind::Folder(_)
            | NodeKind::Other => &[],
        }
    }

    /// An authrole has only one userrole.
    pub fn takes_many(&self) -> bool {
        self.property != prop::USERROLE
    }

    /// The kind of the named items, if it is they that change.
    pub fn inverse_kind(&self) -> Option<ItemKind> {
        self.kind.filter(|_| self.is_inverse)
    }

    fn stored_value(&self, owner: &NodeRef, name: &str) -> StoredValue {
        match self.inverse_kind() {
            Some(kind) => StoredValue {
                node: NodeRef::item(kind, name),
                value: owner.name().into(),
            },
            None => StoredValue {
                node: owner.clone(),
                value: name.into(),
            },
        }
    }

    /// Whether the property itself lists the name, as opposed to the owner having it indirectly.
    pub fn lists(&self, gated: &GatedModel, owner: &NodeRef, name: &str) -> bool {
        let StoredValue { node, value } = self.stored_value(owner, name);
        let item = gated.find_node(&node);
        item.is_some_and(|item| item.lists(self.property, &value))
    }

    pub fn adding(&self, owner: &NodeRef, name: &str) -> Intent {
        let StoredValue { node, value } = self.stored_value(owner, name);
        let change = if self.takes_many() {
            PropertyEdit::Add(vec![value])
        } else {
            PropertyEdit::set_text(&value)
        };
        Intent::amend(node, self.property, change)
    }

    pub fn removing(&self, owner: &NodeRef, name: &str) -> Intent {
        let StoredValue { node, value } = self.stored_value(owner, name);
        Intent::amend(node, self.property, PropertyEdit::Remove(vec![value]))
    }
}
