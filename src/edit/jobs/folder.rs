//! Giving a group a role on a folder, and taking a folder out of a domain.

use std::collections::BTreeSet;

use std::collections::BTreeMap;

use crate::edit::placement::leans_on_dependency;
use crate::edit::{
    Content, FacetSpec, Intent, NodeRef, Op, Outline, PlanError, Result, impossible,
};
use crate::hcm::{Name, Node, NodePath};
use crate::model::{
    Binding, Domain, Facet, FacetKind, Kind, Model, Permission, Rule, Target, Verdict, prop,
};
use crate::text::count;

fn verdict(rule: &Rule, folder: &NodePath) -> Verdict {
    rule.matches(&Target::subtree(folder), None)
}

fn covers(domain: &Domain, folder: &NodePath) -> bool {
    domain
        .rules
        .iter()
        .any(|rule| verdict(rule, folder) == Verdict::Yes)
}

/// Whether a domain grants a folder by its place. The platform's that go by state or type, as for drafts, do not.
fn grants(model: &Model, domain: &Domain, folder: &NodePath) -> bool {
    let is_place = |facet: &Facet| matches!(facet.kind, FacetKind::Path | FacetKind::Uuid);
    let goes_by_place = |rule: &&Rule| {
        rule.facets
            .iter()
            .any(|facet| is_place(facet) && facet.equals)
            && (model.is_the_projects(&rule.item) || rule.facets.iter().all(is_place))
    };
    covers(domain, folder)
        || domain
            .rules
            .iter()
            .filter(goes_by_place)
            .any(|rule| verdict(rule, folder) != Verdict::No)
}

/// Whether the project's modules that ship say all that there is to say of a domain.
fn is_wholly_shipped(model: &Model, domain: &Domain) -> bool {
    let mut definitions = Vec::new();
    domain.item.node.definitions_within(&mut definitions);
    let mut modules = definitions
        .iter()
        .map(|definition| model.config.module(definition.origin.module()));
    !leans_on_dependency(&domain.item.node)
        && modules.all(|module| module.is_writable() && module.ships)
}

fn find_domain<'m>(model: &'m Model, name: &str) -> Result<&'m Domain> {
    model
        .domain(name)
        .ok_or_else(|| PlanError(model.not_found(Kind::Domain, name)))
}

/// The folder as the rules of a domain write it.
fn path_in(domain: &Domain, folder: &NodePath) -> Result<NodePath> {
    let Some(root) = &domain.federated_root else {
        return Ok(folder.clone());
    };
    let outside = || {
        PlanError(format!(
            "domain {} is federated, and reaches only below {root}",
            domain.item.name
        ))
    };
    folder.moved(root, &NodePath::root()).ok_or_else(outside)
}

fn free_name(wanted: &str, is_taken: impl Fn(&str) -> bool) -> Name {
    let mut names =
        std::iter::once(wanted.to_owned()).chain((2..).map(|number| format!("{wanted}-{number}")));
    names
        .find(|name| !is_taken(name))
        .unwrap_or_default()
        .into()
}

/// A name that the node neither has as a child nor has deleted for good.
fn free_child(parent: &Node, wanted: &str) -> Name {
    free_name(wanted, |name| {
        parent.child(name).is_some() || parent.child_removed_at(name).is_some()
    })
}

pub struct Grant<'g> {
    pub model: &'g Model,
    pub folder: &'g NodePath,
    pub group: &'g str,
    pub role: &'g str,
}

impl<'g> Grant<'g> {
    pub fn intents(&self, chosen: Option<&str>, outline: &mut Outline) -> Result<Vec<Intent>> {
        let Self {
            model,
            folder,
            group,
            role,
        } = *self;
        if let Some(held) = self.held_already().filter(|_| chosen.is_none()) {
            outline.notes.push(format!(
                "Group {group} has that already, as {}.",
                held.in_words()
            ));
            return Ok(Vec::new());
        }
        outline.folders.push(folder.clone());
        let Some(domain) = chosen
            .map(|name| find_domain(model, name))
            .transpose()?
            .or_else(|| self.fitting_domain())
        else {
            let is_removed = |name: &str| {
                model
                    .config
                    .node(&Kind::Domain.folder())
                    .is_some_and(|it| it.child_removed_at(name).is_some())
            };
            let name = free_name(&self.domain_name(), |name| {
                model.domain(name).is_some() || is_removed(name)
            });
            outline.fact("Domain", [format!("{name}, new")]);
            let create = Intent::Create {
                handle: NodeRef::item(Kind::Domain, &name),
                values: Vec::new(),
            };
            let holders = vec![(prop::GROUPS, Content::list([group]))];
            return Ok([
                vec![create],
                Intent::create_grant(&name, folder, role, holders),
            ]
            .concat());
        };
        outline.fact("Domain", [&domain.item.name]);
        let mut intents = Vec::new();
        if !covers(domain, folder) {
            let facet = FacetSpec::below(&path_in(domain, folder)?);
            intents.extend(Intent::create_rule(
                &domain.item.name,
                Some(&free_child(&domain.item.node, &facet.suggested_name())),
                &facet,
            ));
            let others = others_in(domain, group);
            outline.notes.extend(
                others.map(|others| {
                    format!("Warning: the new rule also opens the folder to {others}.")
                }),
            );
        }
        intents.push(self.binding(domain));
        let is_idle = |it| {
            model.is_listed_in_vain(
                it,
                Binding {
                    kind: Kind::Group,
                    name: group,
                },
            )
        };
        if domain
            .permissions()
            .any(|it| it.authrole.lists(prop::GROUPS, group) && is_idle(it))
        {
            let name = &domain.item.name;
            outline.notes.push(format!(
                "Warning: domain {name} lists {group} in vain; --escaped-twins makes it bind."
            ));
        }
        Ok(intents)
    }

    fn domain_name(&self) -> String {
        let says_the_role = self
            .group
            .trim_end_matches('s')
            .ends_with(&format!("-{}", self.role));
        let name = if says_the_role {
            self.group.to_owned()
        } else {
            format!("{}-{}", self.group, self.role)
        };
        name.replace('/', "-")
    }

    fn held_already(&self) -> Option<Permission<'g>> {
        let held = self
            .model
            .permissions_of(&self.model.subject(Kind::Group, self.group))
            .into_iter();
        let gives_role = |held: &Permission<'_>| {
            self.model
                .resolved_roles(held.role())
                .any(|it| it.name == self.role)
        };
        held.map(|(permission, _)| permission)
            .find(|held| gives_role(held) && covers(held.domain, self.folder))
    }

    /// A domain of just this folder, or else one of just this group and role: in neither does anything else change.
    fn fitting_domain(&self) -> Option<&'g Domain> {
        let is_plain = |domain: &&Domain| {
            domain.federated_root.is_none()
                && domain.ignored_because.is_none()
                && is_wholly_shipped(self.model, domain)
        };
        let is_just_the_folder = |domain: &&Domain| {
            let is_named_for = |binding: Binding<'_>| {
                domain
                    .item
                    .name
                    .strip_prefix(binding.name)
                    .is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
            };
            matches!(&domain.rules[..], [rule] if rule.facets.len() == 1 && rule.anchors().eq([self.folder]))
                && !domain
                    .permissions()
                    .flat_map(Permission::bindings)
                    .any(is_named_for)
        };
        let is_just_the_group = |domain: &&Domain| {
            let mut bound = domain
                .permissions()
                .flat_map(|it| it.bindings().map(move |binding| (binding, it.role())));
            bound.next()
                == Some((
                    Binding {
                        kind: Kind::Group,
                        name: self.group,
                    },
                    self.role,
                ))
                && bound.next().is_none()
        };
        let domains = || self.model.domains.iter();
        let of_the_group = || {
            domains()
                .filter(is_just_the_group)
                .filter(is_plain)
                .max_by_key(|it| (it.item.name.contains(self.group), it.rules.len()))
        };
        domains()
            .filter(is_just_the_folder)
            .find(is_plain)
            .or_else(of_the_group)
    }

    fn binding(&self, domain: &Domain) -> Intent {
        let with_role = domain
            .permissions()
            .filter(|permission| permission.role() == self.role);
        let handle = |name| NodeRef::Authrole {
            domain: domain.item.name.clone(),
            name,
        };
        match with_role
            .min_by_key(|permission| !permission.authrole.lists(prop::GROUPS, self.group))
        {
            Some(found) => Intent::amend(
                handle(found.authrole.name.clone()),
                prop::GROUPS,
                Op::Add(vec![self.group.into()]),
            ),
            None => Intent::Create {
                handle: handle(free_child(&domain.item.node, self.role)),
                values: vec![
                    (prop::GROUPS, Content::list([self.group])),
                    (prop::ROLE, Content::text(self.role)),
                ],
            },
        }
    }
}

/// Users are counted, since they have a screen of their own.
fn in_words(holders: BTreeSet<(Kind, &str)>) -> String {
    let (users, others): (Vec<_>, Vec<_>) = holders
        .into_iter()
        .partition(|(kind, _)| *kind == Kind::User);
    let mut words: Vec<_> = others
        .iter()
        .map(|(kind, name)| format!("{kind} {name}"))
        .collect();
    words.extend((!users.is_empty()).then(|| count(users.len(), "user")));
    words.join(", ")
}

/// Whom a domain names beside one group.
fn others_in(domain: &Domain, group: &str) -> Option<String> {
    let named = domain
        .permissions()
        .flat_map(Permission::bindings)
        .map(|binding| (binding.kind, binding.name));
    Some(in_words(
        named
            .filter(|holder| *holder != (Kind::Group, group))
            .collect(),
    ))
    .filter(|words| !words.is_empty())
}

fn only_domain_of<'m>(model: &'m Model, group: &'m str, folder: &NodePath) -> Result<&'m Domain> {
    if model.groups.named(group).is_none() {
        return impossible(model.not_found(Kind::Group, group));
    }
    let held = model
        .permissions_of(&model.subject(Kind::Group, group))
        .into_iter();
    let mut domains: Vec<_> = held
        .map(|(it, _)| it.domain)
        .filter(|domain| grants(model, domain, folder))
        .collect();
    domains.dedup_by_key(|domain| &domain.path);
    match domains[..] {
        [only] => Ok(only),
        [] => impossible(format!("no domain gives group {group} a role on {folder}")),
        _ => {
            let names: Vec<_> = domains
                .iter()
                .map(|domain| domain.item.name.as_str())
                .collect();
            impossible(format!(
                "several domains give group {group} a role on {folder}: {}; choose one with --domain",
                names.join(", ")
            ))
        }
    }
}

/// A rule that lies inside the folder goes, and one that reaches into it gets an excluding facet.
pub fn revoke(
    model: &Model,
    folder: &NodePath,
    domain: Option<&str>,
    group: Option<&str>,
    outline: &mut Outline,
) -> Result<Vec<Intent>> {
    let domain = match (domain, group) {
        (Some(domain), _) => find_domain(model, domain)?,
        (None, Some(group)) => only_domain_of(model, group, folder)?,
        (None, None) => return impossible("name a domain or a group"),
    };
    let (name, mut intents) = (&domain.item.name, Vec::new());
    for rule in domain
        .rules
        .iter()
        .filter(|rule| verdict(rule, folder) != Verdict::No)
    {
        let mut required = rule
            .facets
            .iter()
            .filter(|it| it.equals && matches!(it.kind, FacetKind::Path | FacetKind::Uuid));
        if required.any(|facet| {
            facet
                .target
                .as_ref()
                .is_some_and(|target| target.is_within(folder))
        }) {
            intents.push(Intent::Delete(NodeRef::Rule {
                domain: name.clone(),
                name: rule.item.name.clone(),
            }));
            continue;
        }
        let facet = FacetSpec {
            equals: false,
            ..FacetSpec::below(&path_in(domain, folder)?)
        };
        let own_name = free_child(&rule.item.node, &facet.suggested_name());
        let handle = NodeRef::Facet {
            domain: name.clone(),
            rule: rule.item.name.clone(),
            name: own_name,
        };
        intents.push(Intent::Create {
            handle,
            values: facet.values(),
        });
        outline.folders = vec![folder.clone()];
    }
    if domain.item.node.is_partial() {
        outline.notes.push(format!(
            "Warning: a dependency may give domain {name} more rules; --with shows them."
        ));
    }
    if intents.is_empty() {
        outline
            .notes
            .push(format!("No rule of domain {name} reaches {folder}."));
        return Ok(intents);
    }
    let rules_deleted = intents
        .iter()
        .filter(|intent| matches!(intent, Intent::Delete(_)))
        .count();
    if rules_deleted == domain.rules.len() && is_wholly_shipped(model, domain) {
        intents = vec![Intent::Delete(NodeRef::item(Kind::Domain, name))];
        outline
            .notes
            .push(format!("Domain {name} goes too: it reaches nothing else."));
    }
    outline.fact("Domain", [name]);
    let others = group.and_then(|group| others_in(domain, group));
    outline.notes.extend(others.map(|others| {
        format!("Warning: the domain also names {others}, who lose the folder too.")
    }));
    outline.notes.extend(still_granted(model, domain, folder));
    Ok(intents)
}

type HoldersByRole<'m> = BTreeMap<&'m str, BTreeSet<(Kind, &'m str)>>;

/// What other domains give on the folder to those who have a role in this one.
fn still_granted(model: &Model, domain: &Domain, folder: &NodePath) -> Vec<String> {
    let granting: BTreeSet<_> = model
        .domains
        .iter()
        .filter(|it| it.path != domain.path && grants(model, it, folder))
        .map(|it| &it.path)
        .collect();
    let groups = model.groups.names().map(|name| (Kind::Group, name));
    let named = domain
        .permissions()
        .flat_map(Permission::bindings)
        .map(|it| (it.kind, it.name));
    let mut still: BTreeMap<&NodePath, HoldersByRole<'_>> = BTreeMap::new();
    for (kind, name) in groups.chain(named).collect::<BTreeSet<_>>() {
        let held = model.permissions_of(&model.subject(kind, name));
        if held
            .iter()
            .any(|(permission, _)| permission.domain.path == domain.path)
        {
            for (other, _) in held
                .into_iter()
                .filter(|(other, _)| granting.contains(&other.domain.path))
            {
                still
                    .entry(&other.domain.path)
                    .or_default()
                    .entry(other.role())
                    .or_default()
                    .insert((kind, name));
            }
        }
    }
    if still.is_empty() {
        return vec!["No other domain gives them a role there.".to_owned()];
    }
    let sentence = |(path, roles): (&NodePath, HoldersByRole<'_>)| {
        let other = model.domains.at(path)?;
        let extent = if covers(other, folder) {
            "there"
        } else {
            "on some of it"
        };
        let roles: Vec<_> = roles
            .into_iter()
            .map(|(role, holders)| format!("{role} to {}", in_words(holders)))
            .collect();
        Some(format!(
            "Still granted {extent} by domain {}: {}.",
            other.item.name,
            roles.join("; ")
        ))
    };
    still.into_iter().filter_map(sentence).collect()
}
