//! The privileges that a user or group has at a path.

use std::collections::BTreeMap;

use super::privilege::{self, Privileges, READ, WRITE};
use super::{Binding, Domain, Extent, Facts, Model, NodeKind, Permission, Rule, Subject, Target, Verdict};
use crate::hcm::NodePath;

/// Nodes that every repository has.
const ALWAYS_PRESENT: [&str; 12] = [
    "/content/assets",
    "/content/attic",
    "/content/documents",
    "/content/gallery",
    "/hippo:configuration/hippo:derivatives",
    "/hippo:configuration/hippo:modules/autoexport/hippo:moduleconfig",
    "/hippo:configuration/hippo:queries",
    "/hippo:configuration/hippo:translations",
    "/hippo:configuration/hippo:workflows",
    "/hippo:log",
    "/hippo:namespaces",
    "/jcr:system",
];

/// How a grant comes to apply at the path that was asked about.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Reach {
    Direct,
    /// Read only, because the path leads to this target of the rule.
    Towards(NodePath),
    /// From this document variant above the path.
    Inherited(NodePath),
}

#[derive(Debug, Clone)]
pub struct Grant<'m> {
    pub permission: Permission<'m>,
    /// `None` where the question was about everyone.
    pub through: Option<Binding<'m>>,
    /// `None` for the rules of a partly known domain.
    pub rule: Option<&'m Rule>,
    pub reach: Reach,
    pub privileges: Privileges<'m>,
    /// All must hold. Empty for a certain grant.
    pub conditions: Vec<String>,
}

#[derive(Debug, Default)]
pub struct Access<'m> {
    pub granted: Privileges<'m>,
    pub conditional: Privileges<'m>,
    pub grants: Vec<Grant<'m>>,
    /// What limits the grants.
    pub caveats: Vec<String>,
}

type Asker<'a> = Option<(&'a Subject<'a>, &'a [&'a str])>;

impl Rule {
    pub fn matches(&self, target: &Target<'_>, asker: Asker<'_>) -> Verdict {
        let known = self.facets.iter().map(|facet| facet.holds(target, asker)).min();
        match self.item.node.is_partial() {
            true => known.unwrap_or(Verdict::Maybe).min(Verdict::Maybe),
            false => known.unwrap_or(Verdict::No),
        }
    }

    /// `None` if it cannot match; otherwise what remains to be true.
    fn conditions(&self, target: &Target<'_>, asker: Asker<'_>) -> Option<Vec<String>> {
        (self.matches(target, asker) != Verdict::No).then(|| {
            let open = self.facets.iter().filter(|facet| facet.holds(target, asker) == Verdict::Maybe);
            let unknown = self.item.node.is_partial().then(|| "the conditions that a dependency supplies hold".into());
            open.map(|facet| facet.in_words()).chain(unknown).collect()
        })
    }
}

impl Domain {
    /// Whether rules that a missing dependency supplies could match here.
    fn may_match_unseen(&self, target: &Target<'_>) -> bool {
        let overlaps = |root: &NodePath| {
            target.path.is_within(root) || (target.extent == Extent::Subtree && root.is_within(target.path))
        };
        self.item.node.is_partial() && self.federated_root.as_ref().is_none_or(overlaps)
    }
}

struct Held<'m> {
    permission: Permission<'m>,
    through: Option<Binding<'m>>,
    privileges: Privileges<'m>,
    /// All that the subject holds in the same domain.
    roles: Vec<&'m str>,
}

struct Question<'q, 'm> {
    model: &'m Model,
    path: &'q NodePath,
    facts: &'q Facts,
    subject: Option<&'q Subject<'m>>,
    held: Vec<Held<'m>>,
}

impl<'m> Question<'_, 'm> {
    fn target<'t>(&'t self, path: &'t NodePath) -> Target<'t> {
        let whole = self.model.kind_at(path).filter(|(kind, node)| *kind != NodeKind::Other && !node.is_partial());
        let extent = if path == self.path { Extent::Node } else { Extent::Above };
        let facts = if self.path.is_within(path) { self.facts } else { Facts::NONE };
        Target { path, node: whole.map(|(_, node)| &**node), facts, extent }
    }

    fn exists(&self, path: &NodePath) -> bool {
        self.path.is_within(path)
            || self.model.config.node(path).is_some()
            || self.facts.existing.iter().any(|known| known.is_within(path))
            || ALWAYS_PRESENT.iter().any(|known| NodePath::new(known).is_within(path))
    }

    fn grants_at(&self, path: &NodePath) -> Vec<Grant<'m>> {
        let (target, mut grants) = (self.target(path), Vec::new());
        for held in &self.held {
            let (domain, asker) = (held.permission.domain, self.subject.map(|subject| (subject, &*held.roles)));
            let mut grant = |rule, reach, privileges: &Privileges<'m>, conditions| {
                let (permission, through, privileges) = (held.permission, held.through, privileges.clone());
                grants.push(Grant { permission, through, rule, reach, privileges, conditions });
            };
            if domain.may_match_unseen(&target) {
                let condition = "the rules that a dependency supplies match".to_owned();
                grant(None, Reach::Direct, &held.privileges, vec![condition]);
            }
            for rule in &domain.rules {
                if let Some(conditions) = rule.conditions(&target, asker) {
                    grant(Some(rule), Reach::Direct, &held.privileges, conditions);
                }
                let below = rule.anchors().filter(|anchor| *anchor != path && anchor.is_within(path));
                for anchor in below.filter(|_| held.privileges.contains(READ)) {
                    let Some(open) = rule.conditions(&self.target(anchor), asker) else { continue };
                    let exists = (!self.exists(anchor)).then(|| format!("{anchor} exists"));
                    let conditions = exists.into_iter().chain(open.iter().map(|it| format!("for {anchor}, {it}")));
                    grant(Some(rule), Reach::Towards(anchor.clone()), &[READ].into(), conditions.collect());
                }
            }
        }
        grants
    }

    fn grants(&self) -> Vec<Grant<'m>> {
        let mut grants = self.grants_at(self.path);
        // A variant has the name of its handle, which is the only sign of one in a path.
        let is_variant =
            |path: &NodePath| path.parent().is_some_and(|it| path.name().split('[').next() == Some(it.name()));
        for variant in self.path.ancestors().filter(is_variant) {
            for mut grant in self.grants_at(&variant).into_iter().filter(|grant| grant.reach == Reach::Direct) {
                let repeats = |own: &Grant<'_>| {
                    own.conditions.is_empty() && std::ptr::eq(own.permission.authrole, grant.permission.authrole)
                };
                grant.privileges.remove(READ);
                if !grant.privileges.is_empty() && !grants.iter().any(repeats) {
                    grant.conditions.insert(0, format!("{variant} is a document"));
                    grants.push(Grant { reach: Reach::Inherited(variant.clone()), ..grant });
                }
            }
        }
        grants.sort_by_key(|grant| (!grant.conditions.is_empty(), grant.reach != Reach::Direct));
        grants
    }
}

fn verdicts<'m>(grants: &[Grant<'m>]) -> BTreeMap<&'m str, Verdict> {
    let mut verdicts = BTreeMap::new();
    for grant in grants {
        let verdict = if grant.conditions.is_empty() { Verdict::Yes } else { Verdict::Maybe };
        for privilege in &grant.privileges {
            verdicts.entry(*privilege).and_modify(|best: &mut Verdict| *best = verdict.max(*best)).or_insert(verdict);
        }
    }
    verdicts
}

impl Model {
    /// The roles, implied ones included, that these permissions give in one domain.
    pub fn roles_in<'m>(&'m self, domain: &Domain, held: impl Iterator<Item = Permission<'m>>) -> Vec<&'m str> {
        if !domain.rules.iter().flat_map(|rule| &rule.facets).any(|facet| facet.value == "__role__") {
            return Vec::new();
        }
        let here = held.filter(|permission| std::ptr::eq(permission.domain, domain));
        here.flat_map(|permission| self.resolved_roles(permission.role())).map(|role| &*role.name).collect()
    }

    /// The authroles whose domain reaches the path, whoever holds them.
    pub fn grants_at(&self, path: &NodePath, facts: &Facts) -> Vec<Grant<'_>> {
        let valid = self.domains.permissions().filter(|permission| permission.domain.ignored_because.is_none());
        let held = valid.map(|permission| Held {
            permission,
            through: None,
            privileges: self.privileges_of(permission.role()),
            roles: Vec::new(),
        });
        Question { model: self, path, facts, subject: None, held: held.collect() }.grants()
    }

    pub fn access<'m>(&'m self, subject: &Subject<'m>, path: &NodePath, facts: &Facts) -> Access<'m> {
        let permissions = self.permissions_of(subject);
        let held = permissions.iter().map(|&(permission, through)| Held {
            permission,
            through: Some(through),
            privileges: self.privileges_of(permission.role()),
            roles: self.roles_in(permission.domain, permissions.iter().map(|(other, _)| *other)),
        });
        let question = Question { model: self, path, facts, subject: Some(subject), held: held.collect() };
        let mut access = Access { grants: question.grants(), ..Access::default() };
        let own = verdicts(&access.grants);
        let mut readable = own.get(READ).copied().unwrap_or(Verdict::No);
        if readable == Verdict::No && WRITE.iter().any(|write| own.contains_key(write)) {
            access.caveats.push("Writing needs jcr:read, which nothing gives here.".to_owned());
        }
        let above = path.ancestors().filter(|ancestor| ancestor.depth() > 0 && readable != Verdict::No);
        let read_at = |ancestor: &NodePath| verdicts(&question.grants_at(ancestor)).remove(READ).unwrap_or(Verdict::No);
        if let Some((verdict, ancestor)) = above.map(|ancestor| (read_at(&ancestor), ancestor)).min() {
            if verdict < readable {
                let state = if verdict == Verdict::No { "is not" } else { "is so only on conditions" };
                access
                    .caveats
                    .push(format!("Reading and writing need every ancestor readable, and {ancestor} {state}."));
            }
            readable = readable.min(verdict);
        }
        let mut possible = Privileges::new();
        for (name, verdict) in own {
            match if name == READ || WRITE.contains(&name) { verdict.min(readable) } else { verdict } {
                Verdict::Yes => access.granted.insert(name) && possible.insert(name),
                Verdict::Maybe => possible.insert(name),
                Verdict::No => false,
            };
        }
        access.granted = privilege::with_aggregates(&access.granted);
        access.conditional = &privilege::with_aggregates(&possible) - &access.granted;
        access
    }
}
