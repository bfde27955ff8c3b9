//! Cloning, renaming and deleting a team.

use super::rewording::{Reworder, written};
use crate::edit::{Content, Intent, NodeRef, Op, Outline, PlanError, Result, impossible};
use crate::hcm::{Name, NodePath};
use crate::model::{
    Binding, Domain, Facet, Item, Kind, Model, NodeKind, Permission, Rule, Team, names, prop,
};

fn rule_handle(domain: &Domain, rule: &Rule) -> NodeRef {
    NodeRef::Rule {
        domain: domain.item.name.clone(),
        name: rule.item.name.clone(),
    }
}

fn facet_handle(domain: &Domain, rule: &Rule, facet: &Facet) -> NodeRef {
    NodeRef::Facet {
        domain: domain.item.name.clone(),
        rule: rule.item.name.clone(),
        name: facet.item.name.clone(),
    }
}

/// The team that is to have a new word, after checking that the word is fit and free.
fn team_for_new_word<'m>(model: &'m Model, old: &str, new: &str) -> Result<Team<'m>> {
    let team = model.team(old).map_err(PlanError)?;
    if let Some(unfit) = model.unfit_for_a_team(new) {
        return impossible(unfit);
    }
    let domains = team
        .domains
        .iter()
        .map(|domain| (Kind::Domain, &domain.item));
    let clash = (team
        .items()
        .chain(domains)
        .filter(|(_, item)| team.word.is_in(&item.name)))
    .find_map(|(kind, item)| {
        Some((
            kind,
            model.item(kind, &team.word.replaced_in(&item.name, new))?,
        ))
    });
    match clash.or_else(|| model.team(new).ok()?.items().next()) {
        Some((kind, item)) => {
            let place = item
                .node
                .origin()
                .map(|origin| format!(" ({})", model.config.cite(origin)))
                .unwrap_or_default();
            impossible(format!(
                "the word {new} is taken: {kind} {} exists already{place}",
                item.name
            ))
        }
        None => Ok(team),
    }
}

/// What the team has, under the names that `shown` gives.
fn sum_up(team: &Team<'_>, outline: &mut Outline, shown: impl Fn(&str) -> Name) {
    outline.fact("Groups", team.groups.iter().map(|group| shown(&group.name)));
    outline.fact(
        "Userroles",
        team.userroles.iter().map(|userrole| shown(&userrole.name)),
    );
    outline.fact(
        "Domains",
        team.domains.iter().map(|domain| shown(&domain.own_name())),
    );
    outline.fact(
        "Rules",
        team.rules
            .iter()
            .map(|(domain, rule)| format!("{} in {}", shown(&rule.item.name), domain.item.name)),
    );
    outline.fact(
        "Named in",
        team.named_in.iter().map(|permission| permission.in_words()),
    );
}

fn exclusions_in_words(team: &Team<'_>, shown: impl Fn(&str) -> Name) -> Vec<String> {
    let words = team
        .exclusions
        .iter()
        .map(|(domain, _, facet)| format!("{} from {}", shown(&facet.value), domain.item.name));
    let mut words: Vec<_> = words.collect();
    words.dedup();
    words
}

fn new_folders(team: &Team<'_>, new: &str) -> Vec<NodePath> {
    team.folders()
        .into_iter()
        .map(|folder| NodePath::new(&team.word.replaced_in(folder, new)))
        .collect()
}

pub fn clone(model: &Model, old: &str, new: &str, outline: &mut Outline) -> Result<Vec<Intent>> {
    let team = team_for_new_word(model, old, new)?;
    let (mut reworder, mut copies, mut lists) =
        (Reworder::new(&team, new, true), Vec::new(), Vec::new());
    let rewording = reworder.rewording.clone();
    let mut copy = |handle: NodeRef, name: &Name| {
        copies.push(Intent::Copy {
            handle: handle.clone(),
            name: name.clone(),
            rewording: rewording.clone(),
        });
        handle.renamed(name)
    };
    for (kind, item) in team.items() {
        let twin = copy(NodeRef::item(kind, &item.name), &reworder.name(&item.name));
        reworder.node(&twin, item);
        let members: Vec<_> = written(item, prop::MEMBERS).into_iter().cloned().collect();
        lists.extend(
            (!members.is_empty()).then(|| Intent::amend(twin, prop::MEMBERS, Op::Remove(members))),
        );
    }
    for domain in &team.domains {
        let name = reworder.other_name(&domain.own_name());
        copy(NodeRef::item(Kind::Domain, &domain.item.name), &name);
        let path = domain.item.folder.child(&names::encode(&name, false));
        reworder.domain(
            &if domain.federated_root.is_some() {
                Name::new(&*path)
            } else {
                name
            },
            domain,
        );
    }
    for (domain, rule) in &team.rules {
        let name = reworder.other_name(&rule.item.name);
        copy(rule_handle(domain, rule), &name);
        reworder.rule(&domain.item.name, &name, rule);
    }
    for (domain, rule, facet) in &team.exclusions {
        let value = reworder.name(&facet.value);
        if !rule.facets.iter().any(|other| {
            (&other.facet, &other.value, other.equals) == (&facet.facet, &value, false)
        }) {
            let twin = copy(
                facet_handle(domain, rule, facet),
                &reworder.other_name(&facet.item.name),
            );
            reworder.facet(&twin, facet);
        }
    }
    for permission in &team.named_in {
        let (handle, authrole) = (NodeRef::authrole(*permission), permission.authrole);
        for group in team
            .groups
            .iter()
            .filter(|group| authrole.lists(prop::GROUPS, &group.name))
        {
            let op = Op::AddBeside {
                original: group.name.clone(),
                twin: reworder.name(&group.name),
            };
            lists.push(Intent::amend(handle.clone(), prop::GROUPS, op));
        }
        copies.extend(authrole_for_userrole(&team, &reworder, *permission));
    }
    sum_up(&team, outline, |name| reworder.other_name(name));
    outline.fact(
        "Excludes",
        exclusions_in_words(&team, |value| reworder.name(value)),
    );
    outline.folders = new_folders(&team, new);
    outline.notes.extend(
        what_a_clone_shares(&team)
            .into_iter()
            .chain(other_holders(model, &team)),
    );
    lists.sort_by_key(|intent| {
        matches!(
            intent,
            Intent::Amend {
                op: Op::AddBeside { .. },
                ..
            }
        )
    });
    Ok(copies
        .into_iter()
        .chain(lists)
        .chain(reworder.into_intents())
        .collect())
}

/// An authrole has room for one userrole, so the clone's gets one of its own.
fn authrole_for_userrole(
    team: &Team<'_>,
    reworder: &Reworder<'_>,
    permission: Permission<'_>,
) -> Option<Intent> {
    let userrole = permission
        .bindings()
        .find(|binding| binding.kind == Kind::Userrole && team.owns(*binding))?;
    let text = Content::text;
    Some(Intent::Create {
        handle: NodeRef::authrole(permission)
            .renamed(&reworder.other_name(&permission.authrole.name)),
        values: vec![
            (prop::ROLE, text(permission.role())),
            (prop::USERROLE, text(&reworder.name(userrole.name))),
        ],
    })
}

/// Where the word could not tell the two teams apart.
fn what_a_clone_shares(team: &Team<'_>) -> Vec<String> {
    let mut notes = Vec::new();
    for domain in &team.domains {
        let has_word = |facet: &Facet| {
            facet.equals && facet.can_name_a_team() && team.word.is_in(&facet.value)
        };
        for rule in domain
            .rules
            .iter()
            .filter(|rule| !rule.facets.is_empty() && !rule.facets.iter().any(has_word))
        {
            notes.push(format!(
                "Shared with {}, as its rule lacks the word: {}.",
                team.word.text,
                rule.in_words()
            ));
        }
    }
    for domain in &team.domains {
        let bindings = domain
            .authroles
            .iter()
            .flat_map(|authrole| Permission { domain, authrole }.bindings());
        for Binding { kind, name } in
            bindings.filter(|it| team.word.is_in(it.name) && !team.owns(*it))
        {
            notes.push(format!(
                "Warning: {kind} {name} has the word but is not the team's, and gets the new folders too."
            ));
        }
    }
    let shared = team
        .rules
        .iter()
        .filter(|(domain, _)| team.named_in.iter().any(|it| it.domain.path == domain.path));
    notes.extend(shared.map(|(domain, _)| {
        format!(
            "Both teams get each other's folders in domain {}, which they share.",
            domain.item.name
        )
    }));
    notes.sort();
    notes.dedup();
    notes
}

/// Those outside the team who hold one of its userroles. Whether they need the clone's is not for a word to say.
fn other_holders(model: &Model, team: &Team<'_>) -> Option<String> {
    let holds = |item: &Item, property| {
        team.userroles
            .iter()
            .any(|it| item.lists(property, &it.name))
    };
    let holders = model
        .reference_slots(Kind::Userrole)
        .take_while(|_| !team.userroles.is_empty());
    let outsiders = holders.filter_map(|(kind, item, property)| match kind {
        NodeKind::Item(kind @ (Kind::Group | Kind::Userrole)) if holds(item, property) => {
            Some(Binding {
                kind,
                name: &item.name,
            })
        }
        _ => None,
    });
    let outsiders: Vec<_> = outsiders
        .filter(|it| !team.owns(*it))
        .map(|it| format!("{} {}", it.kind, it.name))
        .collect();
    (!outsiders.is_empty()).then(|| {
        format!(
            "Not given the new userroles, though they hold the old: {}.",
            outsiders.join(", ")
        )
    })
}

pub fn rename(model: &Model, old: &str, new: &str, outline: &mut Outline) -> Result<Vec<Intent>> {
    let team = team_for_new_word(model, old, new)?;
    let mut reworder = Reworder::new(&team, new, false);
    for (domain, rule) in &team.rules {
        reworder.rule(&domain.item.name, &rule.item.name, rule);
        reworder.rename(rule_handle(domain, rule), &rule.item.name);
    }
    for (domain, rule, facet) in &team.exclusions {
        reworder.facet(&facet_handle(domain, rule, facet), facet);
        reworder.rename(facet_handle(domain, rule, facet), &facet.item.name);
    }
    for permission in team
        .named_in
        .iter()
        .filter(|permission| model.is_the_projects(permission.authrole))
    {
        reworder.rename(NodeRef::authrole(*permission), &permission.authrole.name);
    }
    for domain in &team.domains {
        reworder.domain(&domain.item.name, domain);
        reworder.rename(
            NodeRef::item(Kind::Domain, &domain.item.name),
            &domain.own_name(),
        );
    }
    for (kind, item) in team.items() {
        reworder.node(&NodeRef::item(kind, &item.name), item);
        reworder.rename(NodeRef::item(kind, &item.name), &item.name);
    }
    sum_up(&team, outline, |name| reworder.name(name));
    outline.fact(
        "Excludes",
        exclusions_in_words(&team, |value| reworder.name(value)),
    );
    outline.folders = new_folders(&team, new);
    let folders: Vec<_> = team.folders().into_iter().map(|folder| &**folder).collect();
    if !folders.is_empty() {
        let exposed = if team.exclusions.is_empty() {
            ""
        } else {
            ", and no longer keep others out of them"
        };
        outline.notes.push(format!(
            "Warning: rename {} with this release. The rules no longer point there{exposed}.",
            folders.join(", ")
        ));
    }
    Ok(reworder.into_intents().collect())
}

pub fn delete(
    model: &Model,
    word: &str,
    with_exclusions: bool,
    outline: &mut Outline,
) -> Result<Vec<Intent>> {
    let team = model.team(word).map_err(PlanError)?;
    let is_its_own = |permission: &&Permission<'_>| {
        team.word.is_in(&permission.authrole.name)
            && model.is_the_projects(permission.authrole)
            && permission.bindings().all(|binding| team.owns(binding))
    };
    let mut handles: Vec<_> = team
        .items()
        .map(|(kind, item)| NodeRef::item(kind, &item.name))
        .collect();
    handles.extend(
        team.domains
            .iter()
            .map(|domain| NodeRef::item(Kind::Domain, &domain.item.name)),
    );
    handles.extend(
        team.rules
            .iter()
            .map(|(domain, rule)| rule_handle(domain, rule)),
    );
    handles.extend(
        team.named_in
            .iter()
            .filter(is_its_own)
            .map(|permission| NodeRef::authrole(*permission)),
    );
    sum_up(&team, outline, |name| name.into());
    let exclusions = exclusions_in_words(&team, |name| name.into()).join(", ");
    if with_exclusions && !exclusions.is_empty() {
        handles.extend(
            team.exclusions
                .iter()
                .map(|(domain, rule, facet)| facet_handle(domain, rule, facet)),
        );
        outline.notes.push(format!(
            "Warning: this widens access, as it no longer excludes {exclusions}."
        ));
    } else if !exclusions.is_empty() {
        outline.notes.push(format!(
            "Stays behind, so that nobody gains access: the exclusion of {exclusions}."
        ));
    }
    Ok(handles.into_iter().map(Intent::Delete).collect())
}
