//! Escalation through domains: nobody may gain or lose a write privilege at or below `/hippo:configuration` that the
//! viewer has not. Whoever can write there can change the security nodes, or queue code that runs as the system user.

use std::cell::LazyCell;

use std::collections::BTreeMap;

use super::judge::{Guards, MANY_USERS};
use crate::diff::{Change, ModelDiff, Right};
use crate::hcm::{CONFIGURATION, MIXIN_TYPES, Node, NodePath};
use crate::model::privilege::WRITE;
use crate::model::{
    Binding, Domain, Extent, FacetKind, Facts, Kind, Known, Model, NodeKind, Permission, Subject,
    Target, Verdict, names, prop,
};
use crate::session::error::{Result, denied};

/// One bit for each privilege of `jcr:write`.
type Writes = u8;
const ALL_WRITES: Writes = (1 << WRITE.len()) - 1;

fn writes_of(model: &Model, role: &str) -> Writes {
    let privileges = model.privileges_of(role);
    WRITE
        .iter()
        .enumerate()
        .filter(|(_, name)| privileges.contains(*name))
        .map(|(bit, _)| 1 << bit)
        .sum()
}

/// Nodes of the configuration outside the security folders, or new ones there, with their types.
const OTHER_NODES: [(&str, &str); 7] = [
    ("hippo:update/hippo:queue", "hipposys:updaterfolder"),
    (
        "hippo:update/hippo:queue/(a new updater)",
        "hipposys:updaterinfo",
    ),
    ("hippo:update", "hipposys:update"),
    ("hippo:security", "hipposys:securityfolder"),
    ("hippo:modules/(a new module)", "hipposys:module"),
    ("hippo:frontend/(a new plugin)", "frontend:plugin"),
    ("", "hipposys:configuration"),
];

/// A node of the configuration, or one that could be made there.
struct Probe<'m> {
    path: NodePath,
    node: Option<&'m Node>,
    facts: Facts,
}

impl Probe<'_> {
    fn target(&self) -> Target<'_> {
        Target {
            path: &self.path,
            node: self.node,
            facts: &self.facts,
            extent: Extent::Node,
            known: Known::default(),
        }
    }
}

/// A subject with its permissions that write.
struct Holder<'m> {
    model: &'m Model,
    subject: Subject<'m>,
    permissions: Vec<Permission<'m>>,
}

impl<'m> Holder<'m> {
    fn new(model: &'m Model, subject: Subject<'m>) -> Self {
        Self {
            permissions: model
                .permissions_of(&subject)
                .into_iter()
                .map(|(it, _)| it)
                .collect(),
            model,
            subject,
        }
    }

    /// A group or userrole that is not defined here holds what names it, should the server have it.
    fn named(model: &'m Model, Binding { kind, name }: Binding<'m>) -> Self {
        let mut holder = Self::new(model, model.subject(kind, name));
        holder.permissions.extend(
            model
                .domains
                .naming(kind, name)
                .filter(|_| model.item(kind, name).is_none()),
        );
        holder
    }

    fn viewer(judge: &Guards<'m>) -> Self {
        let (model, viewer) = (judge.identities, judge.viewer);
        let mut subject = model.subject(Kind::User, &viewer.name);
        subject.userroles = subject
            .userroles
            .ones()
            .filter(|it| viewer.holds(&model.userroles[*it].name))
            .collect();
        Self::new(model, subject)
    }

    /// By what the checkout shows: rules that only a missing dependency has are left out.
    fn verdict(&self, domain: &Domain, target: &Target<'_>) -> Verdict {
        let roles = self
            .model
            .roles_in(domain, self.permissions.iter().copied());
        known_verdict(domain, target, Some((&self.subject, &roles)))
    }

    fn certain_writes(&self, target: &Target<'_>) -> Writes {
        let matching = self
            .permissions
            .iter()
            .filter(|it| self.verdict(it.domain, target) == Verdict::Yes);
        matching.fold(0, |writes, permission| {
            writes | writes_of(self.model, permission.role())
        })
    }
}

fn known_verdict(
    domain: &Domain,
    target: &Target<'_>,
    asker: Option<(&Subject<'_>, &[&str])>,
) -> Verdict {
    let known = domain
        .rules
        .iter()
        .filter(|rule| !rule.item.node.is_partial() || rule.anchors().next().is_some());
    known
        .map(|rule| rule.matches(target, asker))
        .max()
        .unwrap_or(Verdict::No)
}

/// A change read forwards, for who gains, or backwards, for who loses.
#[derive(Clone, Copy)]
struct Course<'v> {
    view: &'v ModelDiff,
    before: &'v Model,
    after: &'v Model,
    is_forwards: bool,
}

/// Who may have come to write through one domain.
#[derive(Default)]
struct Suspicion<'m> {
    gains: Vec<(Binding<'m>, Writes)>,
    /// Whether the domain or one of its roles was edited, rather than merely joined.
    is_edited: bool,
}

fn suspicions(
    Course {
        view,
        before,
        after,
        is_forwards,
    }: Course<'_>,
) -> BTreeMap<&NodePath, Suspicion<'_>> {
    let configuration = NodePath::new(CONFIGURATION);
    let is_near = |domain: &&Domain| {
        domain.ignored_because.is_none()
            && known_verdict(domain, &Target::subtree(&configuration), None) != Verdict::No
    };
    let mut suspicions: BTreeMap<_, Suspicion<'_>> = BTreeMap::new();
    for domain in after.domains.iter().filter(is_near) {
        let suspicion = suspicions.entry(&domain.path).or_default();
        let rules_changed = view.reach.iter().any(|change| change.path == domain.path)
            || view.changes.iter().any(|it| {
                matches!(it.kind, NodeKind::Rule | NodeKind::Facet)
                    && it.node.path.is_within(&domain.path)
            });
        for permission in domain
            .authroles
            .iter()
            .map(|authrole| Permission { domain, authrole })
        {
            let writes = writes_of(after, permission.role());
            for binding in permission.bindings().filter(|_| writes != 0) {
                let earlier = before
                    .domains
                    .naming(binding.kind, binding.name)
                    .filter(|it| it.domain.path == domain.path);
                let had = earlier.fold(0, |had, permission| {
                    had | writes_of(before, permission.role())
                });
                if rules_changed || writes & !had != 0 {
                    suspicion.gains.push((binding, writes));
                    suspicion.is_edited = true;
                }
            }
        }
    }
    let mut by_role = BTreeMap::new();
    for change in &view.access {
        for right in if is_forwards {
            &change.delta.gained
        } else {
            &change.delta.lost
        } {
            let Right::Permission { path, role, .. } = &**right else {
                continue;
            };
            let Some(suspicion) = suspicions.get_mut(path) else {
                continue;
            };
            let writes = *by_role
                .entry(role)
                .or_insert_with(|| writes_of(after, role));
            let binding = Binding {
                kind: change.principal.kind,
                name: &change.principal.name,
            };
            suspicion
                .gains
                .extend((writes != 0).then_some((binding, writes)));
        }
    }
    suspicions.retain(|_, suspicion| !suspicion.gains.is_empty());
    suspicions
}

/// The nodes that a domain may match and the viewer cannot fully write, with what the viewer can write there.
fn exposed<'m>(
    model: &'m Model,
    domain: &Domain,
    viewer: &Holder<'_>,
    with_future: bool,
) -> Vec<(Probe<'m>, Writes)> {
    let mut exposed = Vec::new();
    let mut consider = |probe: Probe<'m>| {
        if known_verdict(domain, &probe.target(), None) != Verdict::No {
            let writes = viewer.certain_writes(&probe.target());
            exposed.extend((writes != ALL_WRITES).then_some((probe, writes)));
        }
    };
    for kind in Kind::ALL {
        let folder = kind.folder();
        let subtree = Target::subtree(&folder);
        if known_verdict(domain, &subtree, None) == Verdict::No
            || viewer.certain_writes(&subtree) == ALL_WRITES
        {
            continue;
        }
        model.config.node(&folder).into_iter().for_each(|top| {
            top.walk(&folder, &mut |path, node| {
                let inferred = node
                    .is_partial()
                    .then(|| model.kind_at(path)?.0.primary_type())
                    .flatten();
                let facts = Facts {
                    types: inferred.into_iter().collect(),
                    ..Facts::default()
                };
                consider(Probe {
                    path: path.clone(),
                    node: Some(node),
                    facts,
                });
            });
        });
        if with_future {
            future_probes(domain, kind)
                .into_iter()
                .for_each(&mut consider);
        }
    }
    other_probes(domain).for_each(consider);
    exposed
}

/// The properties that rules ask for and no node of the configuration has.
fn foreign_properties(domain: &Domain) -> Vec<String> {
    let facets = domain.rules.iter().flat_map(|rule| &rule.facets);
    let foreign =
        facets.filter(|it| it.kind == FacetKind::Property && !it.facet.starts_with("hipposys:"));
    foreign
        .map(|facet| facet.facet.to_string())
        .chain([MIXIN_TYPES.to_owned()])
        .collect()
}

/// Outside the security folders: the nodes through which code can be run, and those that the rules name.
fn other_probes<'p>(domain: &Domain) -> impl Iterator<Item = Probe<'p>> {
    let facets = domain.rules.iter().flat_map(|rule| &rule.facets);
    let is_of_configuration = |ty: &str| {
        ["hipposys:", "frontend:", "nt:", "mix:"]
            .iter()
            .any(|it| ty.starts_with(it))
    };
    let other_types = facets
        .clone()
        .filter(|it| it.kind == FacetKind::NodeType && !is_of_configuration(&it.value));
    let not_types: Vec<_> = other_types.map(|facet| facet.value.to_string()).collect();
    let typed = OTHER_NODES.into_iter().map(move |(path, ty)| {
        let (types, absent, not_types) = (
            vec![ty.to_owned()],
            foreign_properties(domain),
            not_types.clone(),
        );
        (
            NodePath::new(CONFIGURATION).join(path),
            Facts {
                types,
                absent,
                not_types,
                ..Facts::default()
            },
        )
    });
    let is_elsewhere = |path: &NodePath| {
        path.is_within(CONFIGURATION) && !Kind::ALL.iter().any(|it| path.is_within(&it.folder()))
    };
    let named = facets
        .filter(|facet| facet.equals)
        .filter_map(|facet| facet.target.clone())
        .filter(is_elsewhere);
    typed
        .chain(named.map(|path| (path, Facts::default())))
        .map(|(path, facts)| Probe {
            path,
            node: None,
            facts,
        })
}

/// Items that the rules would match once someone makes or changes one to fit.
fn future_probes(domain: &Domain, kind: Kind) -> Vec<Probe<'static>> {
    let (folder, facets) = (
        kind.folder(),
        domain.rules.iter().flat_map(|rule| &rule.facets),
    );
    let absent = foreign_properties(domain);
    let named = facets
        .filter(|facet| facet.equals)
        .filter_map(|facet| match facet.kind {
            FacetKind::NodeName if !facet.depends_on_subject() => Some(folder.child(&facet.value)),
            _ => facet
                .target
                .clone()
                .filter(|target| target.is_within(&folder) && *target != folder),
        });
    let parts: &[_] = if kind == Kind::Domain {
        &[NodeKind::Authrole, NodeKind::Rule, NodeKind::Facet]
    } else {
        &[]
    };
    let types = [NodeKind::Item(kind)]
        .into_iter()
        .chain(parts.iter().copied())
        .filter_map(NodeKind::primary_type);
    let probes = named
        .chain([folder.child("(a new item)")])
        .flat_map(|path| types.clone().map(move |ty| (path.clone(), ty)));
    probes
        .map(|(path, ty)| Probe {
            path,
            node: None,
            facts: Facts {
                types: vec![ty],
                absent: absent.clone(),
                ..Facts::default()
            },
        })
        .collect()
}

/// Whoever can get into an account gains what it holds.
pub fn judge_takeover(judge: &Guards<'_>, model: &Model, users: &[&str]) -> Result<()> {
    if users.len() > MANY_USERS {
        model.prepare_for_many_questions();
    }
    let (viewer, mut by_domain) = (LazyCell::new(|| Holder::viewer(judge)), BTreeMap::new());
    for name in users
        .iter()
        .copied()
        .filter(|name| *name != judge.viewer.name)
    {
        let user = Holder::named(
            model,
            Binding {
                kind: Kind::User,
                name,
            },
        );
        for permission in &user.permissions {
            let domain = permission.domain;
            let exposed = by_domain.entry(&domain.path).or_insert_with(|| {
                let writes = domain
                    .authroles
                    .iter()
                    .any(|authrole| writes_of(model, Permission { domain, authrole }.role()) != 0);
                if writes {
                    exposed(model, domain, &viewer, false)
                } else {
                    Vec::new()
                }
            });
            for (probe, viewers) in exposed
                .iter()
                .filter(|(it, _)| user.verdict(domain, &it.target()) == Verdict::Yes)
            {
                let beyond = writes_of(model, permission.role()) & !viewers;
                if beyond != 0 {
                    let who = judge.gated.name_of(Kind::User, name);
                    return refuse(
                        judge,
                        &format!("escalation guard: this opens the account of {who}, which has"),
                        beyond,
                        probe,
                        domain,
                    );
                }
            }
        }
    }
    Ok(())
}

/// The viewer must hold each write privilege in the configuration that these permissions give.
pub fn require_held(
    judge: &Guards<'_>,
    model: &Model,
    given: Vec<Permission<'_>>,
    lead: &dyn Fn() -> String,
) -> Result<()> {
    let viewer = LazyCell::new(|| Holder::viewer(judge));
    for permission in given
        .into_iter()
        .filter(|it| it.domain.ignored_because.is_none())
    {
        let (domain, writes) = (permission.domain, writes_of(model, permission.role()));
        for (probe, viewers) in if writes == 0 {
            Vec::new()
        } else {
            exposed(model, domain, &viewer, false)
        } {
            if writes & !viewers != 0
                && known_verdict(domain, &probe.target(), None) == Verdict::Yes
            {
                return refuse(judge, &lead(), writes & !viewers, &probe, domain);
            }
        }
    }
    Ok(())
}

/// The CMS changes users and groups in its administrator's own session.
pub fn writes_accounts(model: &Model, subject: Subject<'_>) -> bool {
    let holder = Holder::new(model, subject);
    [Kind::User, Kind::Group]
        .iter()
        .all(|kind| holder.certain_writes(&Target::subtree(&kind.folder())) == ALL_WRITES)
}

fn refuse(
    judge: &Guards<'_>,
    lead: &str,
    writes: Writes,
    probe: &Probe<'_>,
    domain: &Domain,
) -> Result<()> {
    denied(format!(
        "{lead} {} on {} through domain {}, a privilege that {} has not (xm.repository.admin has it)",
        WRITE[writes.trailing_zeros() as usize],
        probe.path,
        judge.gated.name_of(Kind::Domain, &domain.item.name),
        judge.viewer.name
    ))
}

/// The user whom a change gives new credentials, or makes active again.
fn opened_account<'v>(view: &'v ModelDiff, change: &Change) -> Option<&'v str> {
    if change.kind != NodeKind::Item(Kind::User) || change.node.before.is_none() {
        return None;
    }
    let user = view
        .after
        .users
        .named(&names::decode(&change.node.path.name().into()))?;
    let opens = |name| {
        matches!(name, prop::PASSWORD | prop::PASSKEY) || (name == prop::ACTIVE && user.is_active())
    };
    change
        .node
        .properties()
        .iter()
        .any(|(name, ..)| opens(*name))
        .then_some(&user.name)
}

pub fn judge(judge: &Guards<'_>, view: &ModelDiff) -> Result<()> {
    let opened: Vec<_> = view
        .changes
        .iter()
        .filter_map(|change| opened_account(view, change))
        .collect();
    judge_takeover(judge, &view.after, &opened)?;
    judge_course(
        judge,
        Course {
            view,
            before: &view.before,
            after: &view.after,
            is_forwards: true,
        },
    )?;
    judge_course(
        judge,
        Course {
            view,
            before: &view.after,
            after: &view.before,
            is_forwards: false,
        },
    )
}

fn judge_course(judge: &Guards<'_>, course: Course<'_>) -> Result<()> {
    let suspicions = suspicions(course);
    if suspicions.is_empty() {
        return Ok(());
    }
    let (viewer, before, after) = (Holder::viewer(judge), course.before, course.after);
    let verb = if course.is_forwards { "gain" } else { "lose" };
    for (path, suspicion) in suspicions {
        let Some(domain) = after.domains.at(path) else {
            continue;
        };
        let exposed = exposed(after, domain, &viewer, suspicion.is_edited);
        // A mere "maybe" counts where the viewer wrote the rule, or where it turns on who is asking.
        let varies = domain
            .rules
            .iter()
            .flat_map(|rule| &rule.facets)
            .any(|facet| facet.depends_on_subject());
        let enough = if suspicion.is_edited || varies {
            Verdict::Maybe
        } else {
            Verdict::Yes
        };
        if suspicion.gains.len() > MANY_USERS && !exposed.is_empty() {
            [before, after]
                .iter()
                .for_each(|model| model.prepare_for_many_questions());
        }
        for (binding @ Binding { kind, name }, writes) in
            suspicion.gains.into_iter().filter(|_| !exposed.is_empty())
        {
            let is_new = before.item(kind, name).is_none() && after.item(kind, name).is_some();
            let earlier = if is_new {
                Holder::new(before, Subject::default())
            } else {
                Holder::named(before, binding)
            };
            let later = Holder::new(after, after.subject(kind, name));
            for (probe, viewers) in &exposed {
                let target = probe.target();
                let gained = if later.verdict(domain, &target) >= enough {
                    writes & !viewers
                } else {
                    0
                };
                let gained = if gained == 0 {
                    0
                } else {
                    gained & !earlier.certain_writes(&target)
                };
                if gained != 0 {
                    let lead = format!(
                        "escalation guard: {kind} {} would {verb}",
                        judge.gated.name_of(kind, name)
                    );
                    return refuse(judge, &lead, gained, probe, domain);
                }
            }
        }
    }
    Ok(())
}
