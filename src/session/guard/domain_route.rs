//! Escalation through domains: nobody may gain a write privilege in the security folders that the viewer has not.

use std::cell::LazyCell;
use std::collections::BTreeMap;

use super::Judge;
use crate::hcm::{MIXIN_TYPES, Node, NodePath};
use crate::review::{Change, Difference, Right};
use crate::security::privilege::WRITE;
use crate::security::{
    Binding, Domain, Extent, FacetKind, Facts, Kind, Model, NodeKind, Permission, Subject, Target, Verdict, names, prop,
};
use crate::session::{Result, denied};

/// One bit for each privilege of `jcr:write`.
type Writes = u8;
const ALL_WRITES: Writes = (1 << WRITE.len()) - 1;

fn writes_of(model: &Model, role: &str) -> Writes {
    let privileges = model.privileges_of(role);
    WRITE.iter().enumerate().filter(|(_, name)| privileges.contains(*name)).map(|(bit, _)| 1 << bit).sum()
}

/// A node of the security folders, or one that could be made there.
struct Probe<'m> {
    path: NodePath,
    node: Option<&'m Node>,
    facts: Facts,
}

impl Probe<'_> {
    fn target(&self) -> Target<'_> {
        Target { path: &self.path, node: self.node, facts: &self.facts, extent: Extent::Node }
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
        Self { permissions: model.permissions_of(&subject).into_iter().map(|(it, _)| it).collect(), model, subject }
    }

    /// A group or userrole that is not defined here holds what names it, should the server have it.
    fn named(model: &'m Model, Binding { kind, name }: Binding<'m>) -> Self {
        let mut holder = Self::new(model, model.subject(kind, name));
        holder.permissions.extend(model.domains.naming(kind, name).filter(|_| model.item(kind, name).is_none()));
        holder
    }

    fn viewer(judge: &Judge<'m>) -> Self {
        let (model, viewer) = (judge.identities, judge.viewer);
        let mut subject = model.subject(Kind::User, &viewer.name);
        subject.userroles = subject.userroles.ones().filter(|it| viewer.holds(&model.userroles[*it].name)).collect();
        Self::new(model, subject)
    }

    /// By what the checkout shows: rules that only a missing dependency has are left out.
    fn verdict(&self, domain: &Domain, target: &Target<'_>) -> Verdict {
        let roles = self.model.roles_in(domain, self.permissions.iter().copied());
        known_verdict(domain, target, Some((&self.subject, &roles)))
    }

    fn certain_writes(&self, target: &Target<'_>) -> Writes {
        let matching = self.permissions.iter().filter(|it| self.verdict(it.domain, target) == Verdict::Yes);
        matching.fold(0, |writes, permission| writes | writes_of(self.model, permission.role()))
    }
}

fn known_verdict(domain: &Domain, target: &Target<'_>, asker: Option<(&Subject<'_>, &[&str])>) -> Verdict {
    let known = domain.rules.iter().filter(|rule| !rule.item.node.is_partial() || rule.anchors().next().is_some());
    known.map(|rule| rule.matches(target, asker)).max().unwrap_or(Verdict::No)
}

/// Who may have come to write through one domain.
#[derive(Default)]
struct Suspicion<'m> {
    gains: Vec<(Binding<'m>, Writes)>,
    /// Whether the domain or one of its roles was edited, rather than merely joined.
    is_edited: bool,
}

fn suspicions(view: &Difference) -> BTreeMap<&NodePath, Suspicion<'_>> {
    let (before, after) = (&*view.before, &*view.after);
    let folders = Kind::ALL.map(Kind::folder);
    let is_near = |domain: &&Domain| {
        domain.ignored_because.is_none()
            && folders.iter().any(|it| known_verdict(domain, &Target::subtree(it), None) != Verdict::No)
    };
    let mut suspicions: BTreeMap<_, Suspicion<'_>> = BTreeMap::new();
    for domain in after.domains.iter().filter(is_near) {
        let suspicion = suspicions.entry(&domain.path).or_default();
        let rules_changed = view.reach.iter().any(|change| change.path == domain.path)
            || view
                .changes
                .iter()
                .any(|it| matches!(it.kind, NodeKind::Rule | NodeKind::Facet) && it.node.path.is_within(&domain.path));
        for permission in domain.authroles.iter().map(|authrole| Permission { domain, authrole }) {
            let writes = writes_of(after, permission.role());
            for binding in permission.bindings().filter(|_| writes != 0) {
                let earlier =
                    before.domains.naming(binding.kind, binding.name).filter(|it| it.domain.path == domain.path);
                let had = earlier.fold(0, |had, permission| had | writes_of(before, permission.role()));
                if rules_changed || writes & !had != 0 {
                    suspicion.gains.push((binding, writes));
                    suspicion.is_edited = true;
                }
            }
        }
    }
    let mut by_role = BTreeMap::new();
    for change in &view.access {
        for right in &change.delta.gained {
            let Right::Permission { path, role, .. } = &**right else { continue };
            let Some(suspicion) = suspicions.get_mut(path) else { continue };
            let writes = *by_role.entry(role).or_insert_with(|| writes_of(after, role));
            let binding = Binding { kind: change.principal.kind, name: &change.principal.name };
            suspicion.gains.extend((writes != 0).then_some((binding, writes)));
        }
    }
    suspicions.retain(|_, suspicion| !suspicion.gains.is_empty());
    suspicions
}

/// The nodes that a domain may match and the viewer cannot fully write, with what the viewer can write there.
fn exposed<'m>(model: &'m Model, domain: &Domain, viewer: &Holder<'_>, with_future: bool) -> Vec<(Probe<'m>, Writes)> {
    let mut exposed = Vec::new();
    for kind in Kind::ALL {
        let folder = kind.folder();
        let subtree = Target::subtree(&folder);
        if known_verdict(domain, &subtree, None) == Verdict::No || viewer.certain_writes(&subtree) == ALL_WRITES {
            continue;
        }
        let mut consider = |probe: Probe<'m>| {
            if known_verdict(domain, &probe.target(), None) != Verdict::No {
                let writes = viewer.certain_writes(&probe.target());
                exposed.extend((writes != ALL_WRITES).then_some((probe, writes)));
            }
        };
        model.config.node(&folder).into_iter().for_each(|top| {
            top.walk(&folder, &mut |path, node| {
                let inferred = node.is_partial().then(|| model.kind_at(path)?.0.primary_type()).flatten();
                let facts = Facts { types: inferred.into_iter().collect(), ..Facts::default() };
                consider(Probe { path: path.clone(), node: Some(node), facts });
            });
        });
        if with_future {
            future_probes(domain, kind).into_iter().for_each(consider);
        }
    }
    exposed
}

/// Items that the rules would match once someone makes or changes one to fit.
fn future_probes(domain: &Domain, kind: Kind) -> Vec<Probe<'static>> {
    let (folder, facets) = (kind.folder(), domain.rules.iter().flat_map(|rule| &rule.facets));
    let foreign = facets.clone().filter(|it| it.kind == FacetKind::Property && !it.facet.starts_with("hipposys:"));
    let absent: Vec<_> = foreign.map(|facet| facet.facet.to_string()).chain([MIXIN_TYPES.to_owned()]).collect();
    let named = facets.filter(|facet| facet.equals).filter_map(|facet| match facet.kind {
        FacetKind::NodeName if !facet.depends_on_subject() => Some(folder.child(&facet.value)),
        _ => facet.target.clone().filter(|target| target.is_within(&folder) && *target != folder),
    });
    let parts: &[_] = if kind == Kind::Domain { &[NodeKind::Authrole, NodeKind::Rule, NodeKind::Facet] } else { &[] };
    let types = [NodeKind::Item(kind)].into_iter().chain(parts.iter().copied()).filter_map(NodeKind::primary_type);
    let probes =
        named.chain([folder.child("(a new item)")]).flat_map(|path| types.clone().map(move |ty| (path.clone(), ty)));
    probes
        .map(|(path, ty)| Probe {
            path,
            node: None,
            facts: Facts { types: vec![ty], absent: absent.clone(), ..Facts::default() },
        })
        .collect()
}

/// Whoever can get into an account gains what it holds.
pub fn judge_takeover(judge: &Judge<'_>, model: &Model, users: &[&str]) -> Result<()> {
    if users.len() > super::MANY_USERS {
        model.prepare_for_many_questions();
    }
    let (viewer, mut by_domain) = (LazyCell::new(|| Holder::viewer(judge)), BTreeMap::new());
    for name in users.iter().copied().filter(|name| *name != judge.viewer.name) {
        let user = Holder::named(model, Binding { kind: Kind::User, name });
        for permission in &user.permissions {
            let domain = permission.domain;
            let exposed = by_domain.entry(&domain.path).or_insert_with(|| {
                let writes = domain
                    .authroles
                    .iter()
                    .any(|authrole| writes_of(model, Permission { domain, authrole }.role()) != 0);
                if writes { exposed(model, domain, &viewer, false) } else { Vec::new() }
            });
            for (probe, viewers) in exposed.iter().filter(|(it, _)| user.verdict(domain, &it.target()) == Verdict::Yes)
            {
                let beyond = writes_of(model, permission.role()) & !viewers;
                if beyond != 0 {
                    let who = judge.gated.name_of(Kind::User, name);
                    return refuse(
                        judge,
                        &format!("this opens the account of {who}, which has"),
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

fn refuse(judge: &Judge<'_>, lead: &str, writes: Writes, probe: &Probe<'_>, domain: &Domain) -> Result<()> {
    denied(format!(
        "escalation guard: {lead} {} on {} through domain {}, a privilege that {} has not (xm.repository.admin has it)",
        WRITE[writes.trailing_zeros() as usize],
        probe.path,
        judge.gated.name_of(Kind::Domain, &domain.item.name),
        judge.viewer.name
    ))
}

/// The user whom a change gives new credentials, or makes active again.
fn opened_account<'v>(view: &'v Difference, change: &Change) -> Option<&'v str> {
    if change.kind != NodeKind::Item(Kind::User) || change.node.before.is_none() {
        return None;
    }
    let user = view.after.users.named(&names::decode(&change.node.path.name().into()))?;
    let opens = |name| matches!(name, prop::PASSWORD | prop::PASSKEY) || (name == prop::ACTIVE && user.is_active());
    change.node.properties().iter().any(|(name, ..)| opens(*name)).then_some(&user.name)
}

pub fn judge(judge: &Judge<'_>, view: &Difference) -> Result<()> {
    let opened: Vec<_> = view.changes.iter().filter_map(|change| opened_account(view, change)).collect();
    judge_takeover(judge, &view.after, &opened)?;
    let suspicions = suspicions(view);
    if suspicions.is_empty() {
        return Ok(());
    }
    let (viewer, before, after) = (Holder::viewer(judge), &*view.before, &*view.after);
    for (path, suspicion) in suspicions {
        let Some(domain) = after.domains.at(path) else { continue };
        let exposed = exposed(after, domain, &viewer, suspicion.is_edited);
        // A mere "maybe" counts where the viewer wrote the rule, or where it turns on who is asking.
        let varies = domain.rules.iter().flat_map(|rule| &rule.facets).any(|facet| facet.depends_on_subject());
        let enough = if suspicion.is_edited || varies { Verdict::Maybe } else { Verdict::Yes };
        if suspicion.gains.len() > super::MANY_USERS && !exposed.is_empty() {
            [before, after].iter().for_each(|model| model.prepare_for_many_questions());
        }
        for (binding @ Binding { kind, name }, writes) in suspicion.gains.into_iter().filter(|_| !exposed.is_empty()) {
            let is_new = before.item(kind, name).is_none() && after.item(kind, name).is_some();
            let earlier = if is_new { Holder::new(before, Subject::default()) } else { Holder::named(before, binding) };
            let later = Holder::new(after, after.subject(kind, name));
            for (probe, viewers) in &exposed {
                let target = probe.target();
                let gained = if later.verdict(domain, &target) >= enough { writes & !viewers } else { 0 };
                let gained = if gained == 0 { 0 } else { gained & !earlier.certain_writes(&target) };
                if gained != 0 {
                    let lead = format!("{kind} {} would gain", judge.gated.name_of(kind, name));
                    return refuse(judge, &lead, gained, probe, domain);
                }
            }
        }
    }
    Ok(())
}
