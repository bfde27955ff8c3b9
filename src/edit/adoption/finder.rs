//! Finds what only the server has, and which of that may go into the YAML.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use crate::edit::{NodeRef, PlanContext, Result, cannot_plan, find_item, look_up};
use crate::hcm::{Name, NodePath};
use crate::model::{Domain, Item, ItemKind, Model, NodeKind, Snapshot, prop};
use crate::server::Server;

const KINDS_ADOPTED_UNASKED: [ItemKind; 4] = [
    ItemKind::Role,
    ItemKind::Userrole,
    ItemKind::Group,
    ItemKind::Domain,
];

/// A user, group, userrole, role, domain or authrole, as the server has it.
#[derive(Clone)]
pub struct ServerOnlyItem {
    pub kind: NodeKind,
    pub item: Item,
    /// False for what comes along because another item needs it.
    pub is_asked_for: bool,
}

impl ServerOnlyItem {
    /// The kind whose administrator may adopt it.
    pub fn administered_as(&self) -> ItemKind {
        self.kind.owner().unwrap_or(ItemKind::Domain)
    }

    /// The items that its YAML will name.
    pub(super) fn named_items(&self) -> Vec<(ItemKind, Name)> {
        let mut named = Vec::new();
        self.item.node.walk(&self.item.path(), &mut |_, node| {
            for property in node.properties.iter() {
                if let Some(kind) = ItemKind::named_by(&property.name)
                    && property.name != prop::MEMBERS
                {
                    named.extend(
                        property
                            .items()
                            .iter()
                            .map(|name| (kind, name.text.clone())),
                    );
                }
            }
        });
        named
    }
}

/// Something that only the server has, and that is not adopted.
pub struct LeftOut {
    pub path: NodePath,
    /// A whole sentence, without its full stop.
    pub reason: String,
}

enum Obstacle {
    /// The node was not made on the server, so it is mentioned only to someone who asks for it.
    NotMadeOnServer(String),
    CannotBeAdopted(&'static str),
}

pub struct Adoption<'a> {
    pub(super) yaml: &'a Snapshot,
    pub(super) server: &'a Server,
    now: &'a Model,
    /// The server after a release with `bootstrap: true`, which leaves alone what was made there.
    /// So what a pending migration takes away is not adopted.
    pub(super) after_release: &'a Arc<Model>,
    pub(super) context: &'a PlanContext<'a>,
    /// Each comes after the items that it needs.
    pub items: Vec<ServerOnlyItem>,
    pub left_out: Vec<LeftOut>,
    seen: FxHashSet<NodePath>,
}

impl<'a> Adoption<'a> {
    pub fn new(
        yaml: &'a Snapshot,
        server: &'a Server,
        now: &'a Model,
        after_release: &'a Arc<Model>,
        context: &'a PlanContext<'a>,
    ) -> Self {
        Self {
            yaml,
            server,
            now,
            after_release,
            context,
            items: Vec::new(),
            left_out: Vec::new(),
            seen: FxHashSet::default(),
        }
    }

    /// Takes all but users, as far as the viewer may see it.
    pub fn take_everything(&mut self) {
        let server = self.after_release;
        for kind in KINDS_ADOPTED_UNASKED {
            if !(self.context.may_see)(kind) {
                continue;
            }
            for item in server.table(kind) {
                // A directory can have thousands of groups, and none of them is worth a note.
                if !item.is_external() {
                    self.take_if_possible(NodeKind::Item(kind), item, true);
                }
            }
        }
        if (self.context.may_see)(ItemKind::Domain) {
            for domain in server.domains.iter() {
                self.take_additions_to(domain);
            }
        }
    }

    /// Of a domain that the YAML has, this takes the authroles that were added on the server.
    pub fn take_named(&mut self, node: &NodeRef) -> Result<()> {
        let server = self.after_release;
        let Some(item) = look_up(server, node) else {
            return self.refuse_missing(node);
        };
        let path = item.path();
        let described = server.describe(&path);
        if node.kind() == NodeKind::Authrole
            && let Some(domain) = path.parent()
            && self.yaml.production().config.node(&domain).is_none()
        {
            return cannot_plan(format!(
                "{described} cannot be adopted alone, because the YAML does not have its domain. Adopt the domain \
                 instead"
            ));
        }
        match self.obstacle(node.kind(), item) {
            None => self.take(node.kind(), item, true),
            Some(Obstacle::CannotBeAdopted(reason)) => {
                return cannot_plan(format!("{described} cannot be adopted. {reason}"));
            }
            Some(Obstacle::NotMadeOnServer(fact)) => {
                if let Some(domain) = server.domains.at(&path) {
                    self.take_additions_to(domain);
                }
                if self.items.is_empty() && self.left_out.is_empty() {
                    return cannot_plan(format!(
                        "{described} {fact}, so there is nothing to adopt"
                    ));
                }
            }
        }
        Ok(())
    }

    fn refuse_missing(&self, node: &NodeRef) -> Result<()> {
        let subject = format!("{} {}", node.kind().name(), node.name());
        if look_up(&self.yaml.all, node).is_some() {
            return cannot_plan(format!(
                "{subject} is already in the YAML, so there is nothing to adopt"
            ));
        }
        if look_up(self.now, node).is_some() {
            return cannot_plan(format!(
                "{subject} is deleted at the next release, so it is not adopted. To keep it, undo that deletion in git"
            ));
        }
        find_item(self.after_release, node).map_or_else(cannot_plan, |_| Ok(()))
    }

    fn take_additions_to(&mut self, domain: &Domain) {
        if self.yaml.production().config.node(&domain.path).is_none() {
            return;
        }
        for authrole in &domain.authroles {
            self.take_if_possible(NodeKind::Authrole, authrole, true);
        }
        for rule in &domain.rules {
            let item = &rule.item;
            if self.obstacle(NodeKind::Rule, item).is_none()
                && self.why_probably_of_a_plugin(item).is_none()
            {
                let reason = "Rules are adopted only with a whole domain. Add this rule with `xmadmin domain add-rule`";
                self.leave_out(item, reason);
            }
        }
    }

    fn take_if_possible(&mut self, kind: NodeKind, item: &Item, is_asked_for: bool) {
        match self.obstacle(kind, item) {
            Some(Obstacle::NotMadeOnServer(_)) => {}
            Some(Obstacle::CannotBeAdopted(reason)) => self.leave_out(item, reason),
            None => match self.why_probably_of_a_plugin(item) {
                Some(reason) => self.leave_out(item, reason),
                None => self.take(kind, item, is_asked_for),
            },
        }
    }

    pub fn leave_out(&mut self, item: &Item, reason: &str) {
        if self.seen.insert(item.path()) {
            self.left_out.push(LeftOut {
                path: item.path(),
                reason: reason.to_owned(),
            });
        }
    }

    fn take(&mut self, kind: NodeKind, item: &Item, is_asked_for: bool) {
        if !self.seen.insert(item.path()) {
            return;
        }
        let taken = ServerOnlyItem {
            kind,
            item: item.clone(),
            is_asked_for,
        };
        let server = self.after_release;
        for (needed_kind, name) in taken.named_items() {
            if needed_kind != ItemKind::User
                && (self.context.may_see)(needed_kind)
                && let Some(needed) = server.item(needed_kind, &name)
                && !needed.is_external()
            {
                self.take_if_possible(NodeKind::Item(needed_kind), needed, false);
            }
        }
        self.items.push(taken);
    }

    fn obstacle(&self, kind: NodeKind, item: &Item) -> Option<Obstacle> {
        if let Some(fact) = self.where_else_defined(kind, item) {
            return Some(Obstacle::NotMadeOnServer(fact));
        }
        item.is_external().then_some(Obstacle::CannotBeAdopted(
            "It comes from a directory such as LDAP, which keeps it up to date",
        ))
    }

    /// What follows the item's name in a sentence.
    fn where_else_defined(&self, kind: NodeKind, item: &Item) -> Option<String> {
        let path = item.path();
        let baseline = &self.server.baseline;
        let mut models = [self.yaml.production(), &self.yaml.all].into_iter();
        if let Some(fact) = models.find_map(|model| self.definition_in(model, kind, item)) {
            return Some(fact);
        }
        let config = &self.yaml.production().config;
        let parent = path.parent().and_then(|parent| config.node(&parent));
        if config.root.has_delete_directive_for(&path)
            || parent.is_some_and(|parent| parent.child_removed_at(path.name()).is_some())
        {
            return Some("is taken out of the configuration on purpose, in the YAML".to_owned());
        }
        if baseline.model.config.node(&path).is_some() {
            return Some(
                "comes from the release that the server runs, and was deleted from the YAML since"
                    .to_owned(),
            );
        }
        baseline
            .has_applied(&path)
            .then(|| "was imported from the hcm-content of a module".to_owned())
    }

    fn definition_in(&self, model: &Model, kind: NodeKind, item: &Item) -> Option<String> {
        // A user or group may lie in another folder than on the server.
        let namesake = match kind {
            NodeKind::Item(kind) if kind != ItemKind::Domain => model.item(kind, &item.name),
            _ => None,
        };
        let namesake = namesake.map(|namesake| &namesake.node);
        let node = namesake.or_else(|| model.config.node(&item.path()))?;
        let Some(origin) = node.origin() else {
            return Some("is already in the YAML".to_owned());
        };
        let module = model.config.module(origin.module());
        Some(if !module.is_writable() {
            "is defined by brXM or by a plugin".to_owned()
        } else if !module.ships {
            format!("is already in module {}, which does not ship", module.label)
        } else if self.context.sees_everything() {
            format!("is already in the YAML ({})", model.config.cite(origin))
        } else {
            "is already in the YAML".to_owned()
        })
    }

    /// Exports do not say what the platform and the plugins define, so this goes by the signs.
    fn why_probably_of_a_plugin(&self, item: &Item) -> Option<&'static str> {
        if self.server.baseline.is_from_snapshot() {
            return None;
        }
        let parent = self.yaml.production().kind_at(&item.folder);
        let is_in_domain_of_plugin = parent.is_some_and(|(kind, node)| {
            kind == NodeKind::Item(ItemKind::Domain) && node.is_partial()
        });
        (item.is_system() || item.name.starts_with("xm.") || is_in_domain_of_plugin).then_some(
            "This probably comes from brXM or a plugin. If it does not, adopt it by its name",
        )
    }
}
