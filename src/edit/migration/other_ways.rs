//! Says what to do instead, where no release can make a change to something that only the server has.

use itertools::Itertools;
use shell_words::quote;

use crate::edit::{Intent, NodeRef, PlanContext, PropertyEdit};
use crate::hcm::{Name, ServerOrigin};
use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind, Model, prop};

/// The error for an intent about an item that only the server has, with the way that works.
pub fn why_no_release_can(
    intent: &Intent,
    on_server: &Item,
    yaml: &Model,
    server: &Model,
    context: &PlanContext<'_>,
) -> String {
    let node = intent.node();
    let (kind, name) = (node.kind().name(), node.name());
    let fact = format!("the {kind} {name} exists only on the server");
    let is_made_on_server = on_server
        .node
        .origin()
        .and_then(|origin| ServerOrigin::of(origin.source))
        == Some(ServerOrigin::Server);
    let or_adopt =
        if matches!(node, NodeRef::Item(..)) && is_made_on_server && !on_server.is_external() {
            format!(
                ", or first have it written into the YAML with `xmadmin adopt {kind} {}`",
                quote(name)
            )
        } else {
            String::new()
        };
    match intent {
        Intent::Amend {
            node: NodeRef::Item(ItemKind::User, _),
            property,
            change: PropertyEdit::Add(userroles),
        } if property == prop::USERROLES => {
            let ways = ways_to_give_userroles(name, userroles, yaml, server, context);
            format!("{fact}, and a release cannot give a userrole to such a user. {ways}")
        }
        Intent::SetPassword { .. } => why_password_cannot_be_set(on_server),
        Intent::Rename {
            node: NodeRef::Item(ItemKind::User, _),
            name: new_name,
        } => format!(
            "{fact}, and a release cannot rename such a user. Create a user {new_name} like {name}, and then \
             offboard {name}"
        ),
        Intent::Rename { .. } | Intent::Clone { .. } | Intent::CopyForTeam { .. } => format!(
            "{fact}, and xmadmin renames and copies only what is in the YAML. Create a new {kind} instead{or_adopt}"
        ),
        Intent::Create { .. } | Intent::Amend { .. } | Intent::Delete(_) => format!(
            "{fact}, and a release cannot add anything to such a {kind}. Make this change in the CMS, under \
             Setup > System{or_adopt}"
        ),
    }
}

pub fn why_password_cannot_be_set(on_server: &Item) -> String {
    let name = &on_server.name;
    if on_server.is_external() {
        format!("the user {name} comes from a directory, such as LDAP. Set the password there")
    } else {
        format!(
            "the user {name} exists only on the server. Set the password in the CMS, under Setup > System > Users"
        )
    }
}

/// How a user who is not in the YAML can get these userroles. The text has no full stop at its end.
pub fn ways_to_give_userroles(
    user: &str,
    userroles: &[Name],
    yaml: &Model,
    server: &Model,
    context: &PlanContext<'_>,
) -> String {
    const IN_THE_CMS: &str = "in the CMS, under Setup > System > Users";
    if (context.may_see)(ItemKind::Userrole) {
        let mut names = userroles.iter();
        if let Some(unknown) = names.find(|name| server.userroles.named(name).is_none()) {
            let missing = server.not_found_message(ItemKind::Userrole, unknown);
            return format!("Besides, {missing}");
        }
    }
    let may_give = |userrole: &Name| (context.may_give)(server, ItemKind::Userrole, userrole);
    if !userroles.iter().all(may_give) {
        return format!("An administrator who has it can give it {IN_THE_CMS}");
    }
    match smallest_group_with(userroles, user, yaml, server, context) {
        Some(group) => format!(
            "Add the user to the group {}, which gives it among other things (`xmadmin user join {} {}`), or give it {IN_THE_CMS}",
            group.name,
            quote(user),
            quote(&group.name)
        ),
        None => format!(
            "Give it {IN_THE_CMS}, or create a group that has it and add the user to that group"
        ),
    }
}

/// Of the groups that give all these userroles and that the viewer may add the user to, the one that gives least.
fn smallest_group_with<'m>(
    userroles: &[Name],
    user: &str,
    yaml: &Model,
    server: &'m Model,
    context: &PlanContext<'_>,
) -> Option<&'m Item> {
    if !(context.may_see)(ItemKind::Group) || !(context.may_see)(ItemKind::Userrole) {
        return None;
    }
    let mut candidates = Vec::new();
    for group in &server.groups {
        let subject = server.subject(ItemKind::Group, &group.name);
        let gives_all = userroles
            .iter()
            .all(|userrole| server.has_userrole(&subject, userrole));
        let is_open = yaml.groups.named(&group.name).is_some()
            && !group.is_system()
            && !group.is_external()
            && !group.lists(prop::MEMBERS, user)
            && !group.lists(prop::MEMBERS, EVERYONE);
        if gives_all && is_open {
            candidates.push((subject.userroles.count_ones(..), group));
        }
    }
    let smallest_first = candidates.into_iter().sorted_by_key(|(size, _)| *size);
    smallest_first
        .map(|(_, group)| group)
        .find(|group| (context.may_give)(server, ItemKind::Group, &group.name))
}
