//! Resolves the cloning of a node: what the copy goes without, and where it is listed.

use std::collections::BTreeMap;

use super::Resolver;
use crate::edit::change_set::{NewProperty, PASSWORD_PROPERTIES, with_auto_export_category};
use crate::edit::{Intent, NewValue, NodeRef, PropertyEdit, Result, WordReplacement};
use crate::hcm::{Name, PRIMARY_TYPE, is_secret};
use crate::model::{Item, ItemKind, Model, NodeKind, TeamWord, prop};

const INTERNAL_PROVIDER: &str = "internal";

/// These describe the person. With them, the CMS would show a clone as if it were the original.
const PERSONAL_DETAILS: [&str; 3] = [prop::FIRST_NAME, prop::LAST_NAME, prop::EMAIL];

impl Resolver<'_> {
    pub(super) fn clone_with_references(&mut self, node: &NodeRef, name: &Name) -> Result<()> {
        self.copy(node, name, None)?;
        if let NodeKind::Item(kind @ (ItemKind::User | ItemKind::Group)) = node.kind() {
            self.list_beside_original(kind, self.item(node)?, name);
        }
        if node.kind() == NodeKind::Item(ItemKind::Group)
            && (self.context.may_see)(ItemKind::Domain)
        {
            self.notes
                .extend(team_clone_hint(self.model(), node.name(), name));
        }
        Ok(())
    }

    pub(super) fn copy(
        &mut self,
        node: &NodeRef,
        name: &Name,
        rewording: Option<&WordReplacement>,
    ) -> Result<()> {
        let item = self.item(node)?;
        let kind = node.kind();
        let provider = if item.is_external() {
            INTERNAL_PROVIDER
        } else {
            item.provider()
        };
        let mut copy = self.prepare_move(node, item, name, provider)?;
        copy.keeps_original = true;
        copy.rewording = rewording.cloned();
        copy.replaced_properties = replaced_properties(kind, item);
        if kind == NodeKind::Item(ItemKind::User) {
            if PERSONAL_DETAILS
                .iter()
                .any(|property| item.node.text(property).is_some())
            {
                self.notes
                    .push("The first name, last name and email are not copied.".to_owned());
            }
            let userroles = NewProperty::plain(prop::USERROLES, NewValue::empty_list());
            copy.declarations
                .extend(PASSWORD_PROPERTIES.map(NewProperty::left_to_the_server));
            copy.declarations
                .push(with_auto_export_category(kind, userroles));
            copy.declarations.push(self.active_flag_declaration());
        }
        self.changes.add_move_or_copy(copy)
    }

    /// This is left to a later pass, when it is known whether the clone ships.
    fn list_beside_original(&mut self, kind: ItemKind, original: &Item, name: &Name) {
        for reference in self.references_to(kind, &original.name) {
            if let Some(reason) = self.why_reference_is_protected(&reference) {
                let holder = self.describe_holder(&reference);
                self.notes.push(format!(
                    "Not copied: the copy is not added to {holder} ({reason})."
                ));
                continue;
            }
            let holder = NodeRef::Node(reference.holder.path());
            let change = PropertyEdit::AddBeside {
                original: original.name.clone(),
                added: name.clone(),
            };
            self.deferred
                .push(Intent::amend(holder, reference.property, change));
        }
    }
}

/// The properties that the copy goes without, or has its own value for.
fn replaced_properties(kind: NodeKind, original: &Item) -> BTreeMap<Name, Option<NewValue>> {
    let mut replaced = BTreeMap::new();
    for definition in &original.node.definitions {
        for property in definition.properties.iter() {
            if belongs_to_the_original_alone(kind, original, &property.name) {
                replaced.insert(property.name.clone(), None);
            }
        }
    }
    // No security provider knows the copy, so it is an internal item.
    if original.is_external() {
        let primary_type = kind.primary_type().map(|name| NewValue::text(&name));
        replaced.insert(PRIMARY_TYPE.into(), primary_type);
        replaced.insert(
            prop::PROVIDER.into(),
            Some(NewValue::text(INTERNAL_PROVIDER)),
        );
    }
    replaced
}

fn belongs_to_the_original_alone(kind: NodeKind, original: &Item, property: &str) -> bool {
    let is_standard = kind
        .declared_properties()
        .iter()
        .any(|shape| shape.name == property);
    is_secret(property)
        || PERSONAL_DETAILS.contains(&property)
        || matches!(
            property,
            prop::SYSTEM | prop::PASSWORD_MODIFIED | prop::LAST_LOGIN
        )
        || (original.is_external() && !is_standard)
}

/// A clone that drops its team's word is probably meant for a new team, and would get the old one's folders.
fn team_clone_hint(model: &Model, original: &str, clone: &str) -> Option<String> {
    let word = model.team_named_in(original)?;
    if TeamWord::new(word, []).is_in(clone) {
        return None;
    }
    let (before, after) = original.split_once(word.as_str())?;
    let between = clone
        .strip_prefix(before)
        .and_then(|rest| rest.strip_suffix(after));
    let new_word = between.filter(|word| !word.is_empty()).unwrap_or("NEW");
    Some(format!(
        "{clone} gets the folders of team {word}. For a team with folders of its own, use `team clone {word} {new_word}`."
    ))
}
