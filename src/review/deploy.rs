//! What an existing repository makes of a change: what it ignores, and what it loses.

use rustc_hash::FxHashSet;

use super::{Change, Difference};
use crate::hcm::{Name, NodePath, Property, is_secret};
use crate::security::{Kind, NodeKind, prop};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Hazard {
    /// The server keeps its value. Declaring the property `config` would apply it.
    ValueIgnored,
    /// The server keeps a property that the YAML no longer has.
    RemovalIgnored,
    /// What was set on the server is lost.
    Wipes,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DeployWarning {
    pub hazard: Hazard,
    pub path: NodePath,
    /// `None` where it is about the whole node.
    pub property: Option<Name>,
    pub message: String,
}

pub(super) fn warnings(difference: &Difference) -> Vec<DeployWarning> {
    let parents_of = |wanted: fn(&&Change) -> bool| -> FxHashSet<_> {
        difference.changes.iter().filter(wanted).map(|change| (change.kind, home(change))).collect()
    };
    let gains_a_sibling = parents_of(|change| change.node.before.is_none());
    let mut warnings = Vec::new();
    for change in difference.changes.iter().filter(|change| change.kind != NodeKind::Other) {
        let mut warn = |property: Option<&str>, (hazard, message)| {
            warnings.push(DeployWarning {
                hazard,
                path: change.node.path.clone(),
                property: property.map(Name::new),
                message,
            });
        };
        let is_deleted = || difference.after.config.root.is_told_to_delete(&change.node.path);
        match (&change.node.before, &change.node.after) {
            (Some(node), stays) if stays.is_some() || (node.is_partial() && !is_deleted()) => {
                for (name, before, after) in change.node.properties() {
                    let subject = || format!("the {} of {}", prop::short(name), difference.describe(change));
                    // These two only ever change with the password, which has its own warning.
                    if !matches!(name, prop::PASSWORD_MODIFIED | prop::PREVIOUS_PASSWORDS) {
                        let hazard = match node.is_partial() && after.is_none_or(|after| after.category.is_none()) {
                            true => amendment_hazard(change.kind, name, before, after, subject),
                            false => property_hazard(name, before, after, subject),
                        };
                        hazard.into_iter().for_each(|it| warn(Some(name), it));
                    }
                }
            }
            (Some(_), None) => {
                let renamed = gains_a_sibling.contains(&(change.kind, home(change)));
                removal_hazard(difference, change, renamed).into_iter().for_each(|it| warn(None, it));
            }
            _ => {}
        }
    }
    warnings.sort_by_key(|warning| warning.hazard != Hazard::Wipes);
    warnings
}

/// What a list has lost, in words.
fn removed(name: &str, before: Option<&Property>, after: Option<&Property>) -> Option<String> {
    let kept: FxHashSet<_> = after.into_iter().flat_map(Property::items).map(|value| &value.text).collect();
    let old = before.into_iter().flat_map(Property::items);
    let mut removed: Vec<_> = old.filter(|it| !kept.contains(&it.text)).map(|it| it.text.as_str()).collect();
    removed.dedup();
    match removed.len() {
        0 => None,
        count if count > 5 || is_secret(name) => Some(format!("{count} values")),
        _ => Some(removed.join(", ")),
    }
}

/// Of a node that a missing dependency creates, the category is known only by custom.
fn amendment_hazard(
    kind: NodeKind,
    name: &str,
    before: Option<&Property>,
    after: Option<&Property>,
    subject: impl Fn() -> String,
) -> Option<(Hazard, String)> {
    let is_system = kind.has_system_list(name) || before.is_some_and(Property::is_system);
    let what = removed(name, before, after).filter(|_| is_system)?;
    let message = format!(
        "An existing repository probably keeps {what} in {}: the dependency that defines it usually makes that a \
         system list, from which a removal is never applied. Remove it on the server too.",
        subject()
    );
    Some((Hazard::RemovalIgnored, message))
}

/// Users and groups may change folder with their name.
fn home(change: &Change) -> Option<NodePath> {
    change.node.path.parent().filter(|_| change.kind.owner() == Some(Kind::Domain))
}

fn removal_hazard(difference: &Difference, change: &Change, renamed: bool) -> Option<(Hazard, String)> {
    let parent_stays = || change.node.path.parent().is_some_and(|it| difference.after.config.node(&it).is_some());
    let loss = match change.kind {
        NodeKind::Item(Kind::User) => ", with the password and userroles that were set there",
        NodeKind::Item(Kind::Group) => ", with the members and userroles that were set there",
        NodeKind::Item(Kind::Domain) => ", with the users and groups that were bound there",
        NodeKind::Authrole if parent_stays() => ", with the users and groups that were bound there",
        NodeKind::Item(_) if renamed => "",
        _ => return None,
    };
    let advice = match renamed {
        true => {
            "A rename deploys as a delete and a create, and the old name stays in the server's system lists: \
                 note what it has there first, and set that again afterwards."
        }
        false => "With repo.bootstrap=full it may survive, so check that it is gone.",
    };
    Some((Hazard::Wipes, format!("A deployment deletes {} on the server{loss}. {advice}", difference.describe(change))))
}

fn property_hazard(
    name: &str,
    before: Option<&Property>,
    after: Option<&Property>,
    subject: impl Fn() -> String,
) -> Option<(Hazard, String)> {
    let had_value = before.is_some_and(|before| !before.items().is_empty());
    let Some(after) = after.filter(|after| after.values.is_some()) else {
        let stays = had_value && after.or(before).is_some_and(Property::is_system);
        let message = || format!("An existing repository keeps {}, a system property. Remove it there too.", subject());
        return stays.then(|| (Hazard::RemovalIgnored, message()));
    };
    if !after.is_system() {
        let message = || {
            format!(
                "From now on the YAML overwrites {} on the server, and what was set there is lost. \
                 This happens with repo.bootstrap=full, or once the value differs from the one last deployed.",
                subject()
            )
        };
        return before.is_some_and(Property::is_system).then(|| (Hazard::Wipes, message()));
    }
    if after.adds_new_values {
        let what = removed(name, before, Some(after))?;
        let message = format!(
            "An existing repository keeps {what} in {}: a removal from a system list is never applied. \
             Remove it on the server too.",
            subject()
        );
        return Some((Hazard::ValueIgnored, message));
    }
    let differs = before.and_then(|before| before.values.as_ref()) != after.values.as_ref();
    let message = || {
        format!(
            "An existing repository ignores this change to {}: a system value is applied only where the server \
             has none. Change it on the server too.",
            subject()
        )
    };
    (differs && (before.is_some() || name == prop::PASSWORD)).then(|| (Hazard::ValueIgnored, message()))
}
