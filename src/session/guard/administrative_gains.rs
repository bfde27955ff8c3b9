//! Who gains, by a change, what the guards protect: an administrative userrole, or a write on the
//! configuration.

use std::collections::{BTreeMap, BTreeSet};

use super::affected::{affected_principals, edits_a_role};
use super::given_writes::writes_of;
use super::sample_nodes::SampleNodes;
use crate::diff::{ModelDiff, Right};
use crate::model::userrole::ADMINISTRATIVE;
use crate::model::{ItemKind, Model, Principal};

/// Each with what they gain, in words. Of those who gain a write through the same roles, one stands
/// for all.
pub fn administrative_gains(diff: &ModelDiff) -> BTreeMap<Principal, BTreeSet<String>> {
    let mut gains: BTreeMap<Principal, BTreeSet<String>> = BTreeMap::new();
    let mut add = |principal: &Principal, what: String| {
        gains.entry(principal.clone()).or_default().insert(what);
    };
    let mut activated = BTreeSet::new();
    for change in &diff.access {
        for right in &change.delta.gained {
            match &**right {
                Right::Userrole(name) if ADMINISTRATIVE.contains(&name.as_str()) => {
                    add(&change.principal, name.to_string());
                }
                Right::ActiveAccount => _ = activated.insert(change.principal.clone()),
                _ => {}
            }
        }
    }
    // An account that is activated gains all that it has.
    for user in &activated {
        let subject = diff.after.subject(ItemKind::User, &user.name);
        for userrole in ADMINISTRATIVE {
            if diff.after.has_userrole(&subject, userrole) {
                add(user, userrole.to_owned());
            }
        }
    }

    let mut principals = BTreeSet::from_iter(affected_principals(diff));
    principals.extend(activated.iter().cloned());
    if !principals.is_empty() {
        let samples = SampleNodes::of(&[&diff.before, &diff.after]);
        for principal in &principals {
            let has_item = |model: &Model| model.item(principal.kind, &principal.name).is_some();
            let is_new =
                activated.contains(principal) || (has_item(&diff.after) && !has_item(&diff.before));
            if let Some(write) = gained_write(diff, &samples, principal, is_new) {
                add(principal, write);
            }
        }
    }
    gains
}

fn gained_write(
    diff: &ModelDiff,
    samples: &SampleNodes,
    Principal { kind, name }: &Principal,
    is_new: bool,
) -> Option<String> {
    let edits_a_role = edits_a_role(diff);
    let own_samples = samples.named_after(&diff.after.subject_as_member(*kind, name));
    for sample in samples.samples.iter().chain(&own_samples) {
        let writes = writes_of(&diff.after, sample, *kind, name);
        let earlier = if is_new || writes.is_empty() {
            Vec::new()
        } else {
            writes_of(&diff.before, sample, *kind, name)
        };
        for write in writes {
            let is_edited = edits_a_role || diff.changed_domains.contains(&write.domain.path);
            if (is_edited || write.is_usable()) && !earlier.iter().any(|had| had.covers(&write)) {
                let domain = &write.domain.item.name;
                return Some(format!(
                    "a write on the configuration, through domain {domain}"
                ));
            }
        }
    }
    None
}
