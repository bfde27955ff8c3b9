//! `compare`: two users or two groups side by side.

use std::collections::BTreeSet;

use crate::model::{Item, ItemKind, Model, prop};
use crate::output::json::{AnswerJson, CompareJson, SetComparisonJson, strings};
use crate::output::{Answer, Presenter, Sheet, Tone};
use crate::session::Result;

/// What is compared of one user or group.
struct ComparedSets {
    groups: BTreeSet<String>,
    members: BTreeSet<String>,
    userroles: BTreeSet<String>,
    permissions: BTreeSet<String>,
    /// Those of the permissions that every user has.
    common_permissions: BTreeSet<String>,
}

impl ComparedSets {
    fn of(model: &Model, kind: ItemKind, item: &Item) -> Self {
        let subject = model.subject(kind, &item.name);
        let userroles = model.effective_userroles(&subject);
        let mut permissions = BTreeSet::new();
        let mut common_permissions = BTreeSet::new();
        for (permission, _) in model.permissions_of(&subject) {
            permissions.insert(permission.in_words());
            if kind == ItemKind::User && permission.is_common_to_all_users() {
                common_permissions.insert(permission.in_words());
            }
        }
        Self {
            groups: subject
                .groups
                .iter()
                .map(|group| group.name.to_string())
                .collect(),
            members: item.names(prop::MEMBERS).map(str::to_owned).collect(),
            userroles: userroles
                .map(|userrole| userrole.name.to_string())
                .collect(),
            permissions,
            common_permissions,
        }
    }
}

impl Presenter<'_> {
    pub fn compare(self, kind: ItemKind, [left_name, right_name]: [&str; 2]) -> Result<Answer> {
        self.gated.require(&[kind])?;
        let left = ComparedSets::of(self.model, kind, self.gated.item(kind, left_name)?);
        let right = ComparedSets::of(self.model, kind, self.gated.item(kind, right_name)?);
        let sees = |kind| self.gated.sees(kind);
        let are_users = kind == ItemKind::User;
        let json = CompareJson {
            left: left_name.to_owned(),
            right: right_name.to_owned(),
            groups: (are_users && sees(ItemKind::Group))
                .then(|| compare_sets(&left.groups, &right.groups)),
            members: (!are_users && sees(ItemKind::User))
                .then(|| compare_sets(&left.members, &right.members)),
            userroles: sees(ItemKind::Userrole)
                .then(|| compare_sets(&left.userroles, &right.userroles)),
            permissions: sees(ItemKind::Domain)
                .then(|| compare_sets(&left.permissions, &right.permissions)),
        };
        // The text leaves out what every user has. JSON keeps it.
        let own_permissions = sees(ItemKind::Domain).then(|| {
            let common = &left.common_permissions & &right.common_permissions;
            compare_sets(
                &(&left.permissions - &common),
                &(&right.permissions - &common),
            )
        });
        let mut sheet = Sheet::titled(format!("{left_name} and {right_name}"));
        for (heading, comparison) in [
            ("Groups", &json.groups),
            ("Members", &json.members),
            ("Userroles", &json.userroles),
            ("Permissions", &own_permissions),
        ] {
            if let Some(comparison) = comparison {
                sheet.header_row(&[heading, left_name, right_name]);
                self.add_comparison(&mut sheet, comparison);
            }
        }
        Ok(Answer::new(sheet, AnswerJson::Compare(json)))
    }

    fn add_comparison(self, sheet: &mut Sheet, comparison: &SetComparisonJson) {
        for (names, tone, left, right) in [
            (&comparison.left_only, Tone::Plain, "yes", "no"),
            (&comparison.right_only, Tone::Plain, "no", "yes"),
            (&comparison.both, Tone::Faint, "yes", "yes"),
        ] {
            for name in names.iter().take(self.list_limit.saturating_mul(10)) {
                sheet.row_at(
                    0,
                    vec![tone.of(format!("  {name}")), tone.of(left), tone.of(right)],
                );
            }
        }
        sheet.blank_row();
    }
}

fn compare_sets(left: &BTreeSet<String>, right: &BTreeSet<String>) -> SetComparisonJson {
    SetComparisonJson {
        left_only: strings(left.difference(right)),
        right_only: strings(right.difference(left)),
        both: strings(left.intersection(right)),
    }
}
