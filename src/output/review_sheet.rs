//! The review sheet: a row for each grant of each person, for their manager to decide on.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::Presenter;
use super::changes::abilities_in_words;
use super::csv::to_csv;
use super::json::ReviewRowJson;
use crate::diff::{AbilityList, AccessSource, abilities_given_by};
use crate::edit::{Grant, GrantIndex};
use crate::hcm::Provenance;
use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind, LastLogin, Model, Permission, prop};
use crate::session::Result;
use crate::spreadsheet::protected;
use crate::text::capitalised;

const COLUMNS: [&str; 9] = [
    "user",
    "name",
    "email",
    "last_login",
    "kind",
    "grant",
    "allows",
    "decision",
    "comment",
];
const MOST_NAMES_IN_A_CELL: usize = 12;

struct SheetRow<'u> {
    user: &'u Item,
    grant: Grant,
    allows: String,
}

impl Presenter<'_> {
    /// The sheet shows what the report shows, and so needs the same screens.
    pub fn require_review_sheet(self) -> Result<()> {
        self.gated.require(&ItemKind::ALL)
    }

    pub fn review_sheet_csv(self, users: &[&Item]) -> Result<String> {
        let mut rows = Vec::new();
        for SheetRow {
            user,
            grant,
            allows,
        } in self.review_rows(users)?
        {
            let last_login = match self.gated.last_login(&user.name) {
                LastLogin::NotKnown => String::new(),
                known => known.cell(),
            };
            rows.push(vec![
                protected(&user.name),
                protected(&user.full_name()),
                protected(user.node.text(prop::EMAIL).unwrap_or_default()),
                last_login,
                grant.kind_in_sheet().to_owned(),
                protected(&grant.name_in_sheet()),
                allows,
                String::new(),
                String::new(),
            ]);
        }
        to_csv(&COLUMNS, &rows)
    }

    pub fn review_sheet_json(self, users: &[&Item]) -> Result<Vec<ReviewRowJson>> {
        let mut rows = Vec::new();
        for SheetRow {
            user,
            grant,
            allows,
        } in self.review_rows(users)?
        {
            rows.push(ReviewRowJson {
                user: user.name.to_string(),
                name: user.full_name(),
                email: user.node.text(prop::EMAIL).map(str::to_owned),
                last_login: self.gated.last_login(&user.name).rfc3339(),
                kind: grant.kind_in_sheet(),
                grant: grant.name_in_sheet(),
                allows,
            });
        }
        Ok(rows)
    }

    fn review_rows<'u>(self, users: &[&'u Item]) -> Result<Vec<SheetRow<'u>>> {
        self.require_review_sheet()?;
        let index = GrantIndex::of(self.model);
        let mut rows = Vec::new();
        for &user in users.iter().filter(|user| !user.is_system()) {
            for grant in index.grants_of(&user.name) {
                rows.push(SheetRow {
                    user,
                    grant,
                    allows: String::new(),
                });
            }
        }
        let grants = rows
            .iter()
            .map(|row| row.grant.clone())
            .sorted()
            .dedup()
            .collect_vec();
        let allowed = what_each_allows(self.model, &grants);
        for row in &mut rows {
            let allows = allowed
                .get(&row.grant)
                .map_or("Nothing, because it is not defined here", String::as_str);
            row.allows = if row.user.is_active() {
                allows.to_owned()
            } else {
                format!("If the account is activated again: {allows}")
            };
        }
        Ok(rows)
    }
}

/// The evaluator is asked once about each grant, however many people have it.
fn what_each_allows<'g>(model: &Model, grants: &'g [Grant]) -> BTreeMap<&'g Grant, String> {
    let (mut defined, mut sources) = (Vec::new(), Vec::new());
    for grant in grants {
        if let Some(source) = source_of(model, grant) {
            defined.push(grant);
            sources.push(source);
        }
    }
    let abilities = abilities_given_by(model, &sources);
    let in_words = sources
        .iter()
        .zip(&abilities)
        .map(|(source, list)| allowed_in_words(model, *source, list));
    defined.into_iter().zip(in_words).collect()
}

fn source_of<'m>(model: &'m Model, grant: &Grant) -> Option<AccessSource<'m>> {
    match grant {
        Grant::Group(name) => Some(AccessSource::Group(&model.groups.named(name)?.name)),
        Grant::Userrole(name) => Some(AccessSource::Userrole(&model.userroles.named(name)?.name)),
        Grant::Authrole { domain, name } => {
            let mut permissions = model.domain(domain)?.permissions();
            permissions
                .find(|permission| permission.authrole.name == *name)
                .map(AccessSource::Authrole)
        }
    }
}

/// The parts are sentences, because some spreadsheets would split the cell at a semicolon.
fn allowed_in_words(model: &Model, source: AccessSource<'_>, abilities: &AbilityList) -> String {
    let abilities = abilities_in_words(abilities, MOST_NAMES_IN_A_CELL);
    let mut sentences = abilities
        .iter()
        .map(|ability| capitalised(&ability.verb))
        .collect_vec();
    // Roles outside the content are no actions, and must not pass for nothing.
    let says_nothing_yet = sentences.is_empty();
    for permission in permissions_given_by(model, source) {
        if says_nothing_yet || is_own_and_outside_content(model, permission) {
            sentences.push(format!(
                "The role {} in the domain {}",
                permission.role(),
                permission.domain.item.name
            ));
        }
    }
    if sentences.is_empty() {
        let item = match source {
            AccessSource::Group(name) => model.groups.named(name),
            AccessSource::Userrole(name) => model.userroles.named(name),
            AccessSource::Authrole(_) => None,
        };
        let purpose = item
            .and_then(Item::description)
            .unwrap_or("A site or a plugin may use it");
        return format!("No folder or menu of the CMS by itself. {purpose}");
    }
    sentences.into_iter().unique().join(". ")
}

/// Without those that every user has.
fn permissions_given_by<'m>(model: &'m Model, source: AccessSource<'m>) -> Vec<Permission<'m>> {
    let subject = match source {
        AccessSource::Authrole(permission) => return vec![permission],
        AccessSource::Group(name) => model.subject(ItemKind::Group, name),
        AccessSource::Userrole(name) => model.subject(ItemKind::Userrole, name),
    };
    let of_everyone = model.permissions_of(&model.subject(ItemKind::User, EVERYONE));
    let mut given = model.permissions_of(&subject);
    given.retain(|(one, _)| {
        !of_everyone
            .iter()
            .any(|(other, _)| std::ptr::eq(one.authrole, other.authrole))
    });
    given
        .into_iter()
        .map(|(permission, _)| permission)
        .collect()
}

/// What the platform's own domains give shows in the menus.
fn is_own_and_outside_content(model: &Model, permission: Permission<'_>) -> bool {
    let origin = permission.domain.item.node.origin();
    let module = origin.map(|origin| model.config.module(origin.module()));
    let mut paths = permission
        .domain
        .effective_rules()
        .flat_map(|rule| rule.required_paths());
    module.is_none_or(|module| module.provenance != Provenance::Platform)
        && !paths.any(|path| path.is_within("/content"))
}
