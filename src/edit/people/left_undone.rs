//! The grants that xmadmin cannot give or take away, and who can finish the job.

use std::collections::BTreeMap;

use itertools::Itertools;
use shell_words::quote;

use super::known_people::People;
use crate::edit::JobPreview;
use crate::edit::grants::Grant;
use crate::edit::migration::ways_to_give_userroles;
use crate::hcm::Name;
use crate::model::ItemKind;
use crate::text::sentence;

/// A warning is never folded, so it names only a few grants. The preview's rows have them all.
pub const MOST_IN_A_WARNING: usize = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Direction {
    TakeAway,
    Give,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Obstacle {
    NeedsApplicationAdministrator,
    /// A directory such as LDAP decides who is a member.
    ExternalGroup,
    SystemGroup,
    /// The group or authrole comes from `hcm-content`.
    Imported,
    /// No release can add to this group or authrole.
    OnlyOnServer,
    /// No release can add to this user's userroles.
    UserOnlyOnServer,
    /// The userrole does not exist, so it gives nothing.
    Undefined,
}

struct UserGrant {
    user: Name,
    grant: Grant,
}

#[derive(Default)]
pub struct LeftUndone {
    by_cause: BTreeMap<(Direction, Obstacle), Vec<UserGrant>>,
}

impl LeftUndone {
    pub fn add(&mut self, direction: Direction, obstacle: Obstacle, user: &Name, grant: Grant) {
        let user = user.clone();
        let grants = self.by_cause.entry((direction, obstacle)).or_default();
        grants.push(UserGrant { user, grant });
    }

    /// Adds one warning for each cause. If a warning cannot name all its grants, a row does.
    pub fn report(&self, people: &People<'_>, preview: &mut JobPreview) {
        let (mut not_taken, mut not_given) = (Vec::new(), Vec::new());
        for (&(direction, obstacle), grants) in &self.by_cause {
            let mut in_words = Vec::new();
            for UserGrant { user, grant } in grants {
                in_words.push(format!("{} for {user}", grant.in_words(people.context)));
            }
            let (lead, row) = match direction {
                Direction::TakeAway => ("Not taken away", &mut not_taken),
                Direction::Give => ("Not given", &mut not_given),
            };
            let advice = advice(people, direction, obstacle, grants);
            let listed = first_few(&in_words);
            preview.warnings.push(format!("{lead}: {listed}. {advice}"));
            if in_words.len() > MOST_IN_A_WARNING {
                row.extend(in_words);
            }
        }
        preview.add_row("Not taken away", not_taken);
        preview.add_row("Not given", not_given);
    }
}

/// The first few, and how many more there are.
pub fn first_few(texts: &[String]) -> String {
    let shown = texts.iter().take(MOST_IN_A_WARNING).join(", ");
    match texts.len().saturating_sub(MOST_IN_A_WARNING) {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

fn advice(
    people: &People<'_>,
    direction: Direction,
    obstacle: Obstacle,
    grants: &[UserGrant],
) -> String {
    match obstacle {
        Obstacle::NeedsApplicationAdministrator => {
            let lead = "An application administrator must finish this";
            if !(people.context.may_see)(ItemKind::Domain) {
                return format!("{lead}.");
            }
            let commands = grants.iter().filter_map(|left| command_to_finish(direction, left));
            format!("{lead}: {}.", first_few(&Vec::from_iter(commands)))
        }
        Obstacle::ExternalGroup => {
            "The members of an external group come from a directory, such as LDAP. Change them there.".to_owned()
        }
        Obstacle::SystemGroup => {
            "The members of a system group are protected. Ask a system administrator.".to_owned()
        }
        Obstacle::Imported => {
            "That comes from hcm-content, which a server imports only once. Change it in the CMS, and ask a developer \
             to change the file."
                .to_owned()
        }
        Obstacle::OnlyOnServer => {
            "That exists only on the server, and a release cannot add a user to it. Add the user in the CMS, under \
             Setup > System."
                .to_owned()
        }
        Obstacle::UserOnlyOnServer => format!(
            "A release cannot give a userrole to a user who exists only on the server. {}",
            sentence(&ways_for_first_user(people, grants))
        ),
        Obstacle::Undefined => "No such userrole is defined here.".to_owned(),
    }
}

fn command_to_finish(direction: Direction, left: &UserGrant) -> Option<String> {
    let Grant::Authrole { domain, name } = &left.grant else {
        return None;
    };
    let (domain, name, user) = (quote(domain), quote(name), quote(&left.user));
    Some(match direction {
        Direction::Give => format!("`xmadmin domain bind {domain} {name} --user {user}`"),
        Direction::TakeAway => {
            format!("`xmadmin domain unbind {domain} {name} --user {user} --migrate`")
        }
    })
}

fn ways_for_first_user(people: &People<'_>, grants: &[UserGrant]) -> String {
    let first_user = grants.first().map_or("", |left| &left.user);
    let mut userroles = Vec::new();
    for left in grants.iter().filter(|left| left.user == first_user) {
        if let Grant::Userrole(userrole) = &left.grant {
            userroles.push(userrole.clone());
        }
    }
    let (yaml, server) = (people.yaml.production(), people.after_release);
    ways_to_give_userroles(first_user, &userroles, yaml, server, people.context)
}
