//! The parts of a preview that the joiner, the mover and the leaver have in common.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::known_people::People;
use crate::edit::JobPreview;
use crate::edit::grants::Grant;
use crate::model::{Item, ItemKind};

pub const LABELS_OF_ADDITIONS: [&str; 3] = ["Groups added", "Userroles added", "Authroles added"];
pub const LABELS_OF_REMOVALS: [&str; 3] =
    ["Groups removed", "Userroles removed", "Authroles removed"];

/// The grants of a colleague. The preview gets what the reader should know about them.
pub fn grants_to_copy(
    people: &People<'_>,
    colleague: &Item,
    preview: &mut JobPreview,
) -> BTreeSet<Grant> {
    let name = &colleague.name;
    let grants = people.grants_of(name);
    if grants.is_empty() {
        preview.warnings.push(format!(
            "{name} has no groups, userroles or authroles, so there is no access to copy."
        ));
    } else if !colleague.is_active() {
        preview.warnings.push(format!(
            "{name} is deactivated, so their access may be out of date."
        ));
    }
    if people.after_release.users.named(name).is_none() {
        preview.warnings.push(format!(
            "{name} is not on the server, so their access may be meant for development only."
        ));
    }
    let for_development = people.development_grants_of(name);
    if !for_development.is_empty() {
        let mut in_words = for_development
            .iter()
            .map(|grant| grant.in_words(people.context));
        preview.notes.push(format!(
            "Not copied, because {name} has this only in development: {}.",
            in_words.join(", ")
        ));
    }
    if !people.has_server_data_on(ItemKind::Group) {
        preview.notes.push(format!(
            "xmadmin has no data from the server here, so it cannot copy what {name} was given in the CMS."
        ));
    }
    grants
}

/// Adds a row for the groups, one for the userroles and one for the authroles, under these labels.
pub fn add_grant_rows(
    people: &People<'_>,
    preview: &mut JobPreview,
    labels: [&'static str; 3],
    grants: &[Grant],
) {
    let may_see = people.context.may_see;
    let (mut groups, mut userroles, mut authroles) =
        (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for grant in grants {
        match grant {
            Grant::Group(name) => groups.insert(name.to_string()),
            Grant::Userrole(name) if may_see(ItemKind::Userrole) => {
                userroles.insert(name.to_string())
            }
            Grant::Userrole(_) => userroles.insert("(hidden)".to_owned()),
            Grant::Authrole { domain, name } if may_see(ItemKind::Domain) => {
                authroles.insert(format!("{name} of domain {domain}"))
            }
            Grant::Authrole { .. } => authroles.insert("(hidden)".to_owned()),
        };
    }
    for (label, names) in labels.into_iter().zip([groups, userroles, authroles]) {
        preview.add_row(label, names);
    }
}
