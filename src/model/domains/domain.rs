//! One domain with its rules and authroles, and whether brXM takes notice of it.

use std::sync::Arc;

use super::facet::Facet;
use super::rule::DomainRule;
use crate::content::Prefixes;
use crate::hcm::{CONFIGURATION, ConfigNode, Name, NodePath, Origin};
use crate::model::items::{Item, ItemKind, NodeKind, names, prop};

/// The properties in which an authrole lists those that it binds.
const BINDING_PROPERTIES: [(ItemKind, &str); 3] = [
    (ItemKind::Userrole, prop::USERROLE),
    (ItemKind::Group, prop::GROUPS),
    (ItemKind::User, prop::USERS),
];

#[derive(Debug)]
pub struct Domain {
    /// Its name is its path if another domain has the same name.
    pub item: Item,
    pub path: NodePath,
    /// Where the paths of a federated domain start.
    pub federated_root: Option<NodePath>,
    pub rules: Vec<DomainRule>,
    pub authroles: Vec<Item>,
    /// Why brXM ignores the whole domain.
    pub ignored_because: Option<&'static str>,
}

/// An authrole, with the domain that it belongs to. The CMS calls this a permission.
#[derive(Debug, Clone, Copy)]
pub struct Permission<'m> {
    pub domain: &'m Domain,
    pub authrole: &'m Item,
}

/// A user, group or userrole that an authrole lists.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Binding<'m> {
    pub kind: ItemKind,
    pub name: &'m str,
}

impl Domain {
    pub(super) fn read(
        folder_path: &NodePath,
        folder: &ConfigNode,
        node: &Arc<ConfigNode>,
        prefixes: &Prefixes,
    ) -> Self {
        let is_federated = match folder.primary_type() {
            Some(primary_type) => primary_type.contains("federated"),
            None => !folder_path.is_within(CONFIGURATION),
        };
        let mut domain = Self {
            item: Item::new(folder_path, node),
            path: folder_path.child(&node.name),
            federated_root: folder_path.parent().filter(|_| is_federated),
            rules: Vec::new(),
            authroles: Vec::new(),
            ignored_because: None,
        };
        for child in &node.children {
            let kind = NodeKind::Item(ItemKind::Domain).of_child(child);
            let item = Item::new(&domain.path, child);
            if kind == NodeKind::Authrole {
                domain.authroles.push(item);
            } else if kind == NodeKind::Rule {
                let rule = DomainRule::read(item, domain.federated_root.as_ref(), prefixes);
                domain.rules.push(rule);
            }
        }
        domain.ignored_because = domain.fault_of_folder().or(domain.fault_of_rules());
        domain
    }

    fn fault_of_folder(&self) -> Option<&'static str> {
        let folder = &self.item.folder;
        if self.federated_root.is_some() {
            (folder.is_within(CONFIGURATION) || folder.depth() < 2).then_some(
                "a federated folder counts only below a top-level node other than /hippo:configuration",
            )
        } else {
            (folder.parent().as_deref() != Some(CONFIGURATION))
                .then_some("a plain domain folder counts only directly under /hippo:configuration")
        }
    }

    fn fault_of_rules(&self) -> Option<&'static str> {
        // A dependency may supply the rules of a partly known domain.
        let is_whole = !self.item.node.is_partial();
        let mut invalidating = self.invalidating_rules();
        if is_whole && self.rules.is_empty() {
            Some("it has no rules")
        } else if is_whole && self.rules.iter().all(DomainRule::is_dropped) {
            Some("each of its rules is dropped")
        } else if invalidating.any(|rule| rule.doubtful_prefixes.is_empty()) {
            Some("every rule of a federated domain needs a jcr:path facet with equals true")
        } else {
            None
        }
    }

    /// Whether the rule, unless it is dropped, makes brXM ignore the whole domain.
    fn is_invalidated_by(&self, rule: &DomainRule) -> bool {
        self.federated_root.is_some() && !rule.has_required_path()
    }

    fn invalidating_rules(&self) -> impl Iterator<Item = &DomainRule> {
        self.rules
            .iter()
            .filter(|rule| !rule.is_dropped() && self.is_invalidated_by(rule))
    }

    /// The rules that can give access.
    pub fn effective_rules(&self) -> impl Iterator<Item = &DomainRule> {
        self.rules.iter().filter(|rule| {
            self.ignored_because.is_none() && !rule.is_dropped() && !self.is_invalidated_by(rule)
        })
    }

    /// A prefix of which it is not known whether it is registered. If it is, a rule that uses it is
    /// not dropped, and makes brXM ignore the domain.
    pub fn doubtful_prefix(&self) -> Option<&Name> {
        self.federated_root.as_ref()?;
        self.invalidating_rules()
            .find_map(|rule| rule.doubtful_prefixes.first())
    }

    /// The facets with `__user__`, `__group__` or `__role__`.
    pub fn facets_about_the_asker(&self) -> impl Iterator<Item = &Facet> {
        self.effective_rules()
            .flat_map(|rule| &rule.facets)
            .filter(|facet| facet.depends_on_asker())
    }

    /// The facet on which login fails for all who get `jcr:read` from this domain.
    pub fn facet_that_breaks_login(&self) -> Option<&Facet> {
        self.effective_rules()
            .flat_map(|rule| &rule.facets)
            .find(|facet| facet.breaks_login())
    }

    pub fn permissions(&self) -> impl Iterator<Item = Permission<'_>> {
        self.authroles.iter().map(|authrole| Permission {
            domain: self,
            authrole,
        })
    }

    /// True only where that is certain: in a partly known node, a dependency may bind someone.
    pub fn grants_to_nobody(&self) -> bool {
        let may_bind = |permission: Permission<'_>| {
            let mut bindings = permission.bindings();
            permission.authrole.node.is_partial() || bindings.any(|bound| !bound.name.is_empty())
        };
        !self.item.node.is_partial() && !self.permissions().any(may_bind)
    }

    /// Whether the name is the escaped form of another that is listed in this domain.
    pub fn is_escaped_twin(&self, Binding { kind, name }: Binding<'_>) -> bool {
        name.contains("_x")
            && names::originals_of_twin(name).any(|name| self.lists(Binding { kind, name: &name }))
    }

    fn lists(&self, binding: Binding<'_>) -> bool {
        self.permissions()
            .flat_map(Permission::bindings)
            .any(|listed| listed == binding)
    }

    /// Its name, without the path that tells it from another domain of that name.
    pub fn own_name(&self) -> Name {
        names::decode(&self.item.node.name)
    }

    pub fn rule(&self, name: &str) -> Option<&DomainRule> {
        self.rules.iter().find(|rule| rule.item.name == name)
    }

    pub fn authrole(&self, name: &str) -> Option<&Item> {
        self.authroles.iter().find(|authrole| authrole.name == name)
    }
}

impl<'m> Permission<'m> {
    /// For an authrole that a missing dependency supplies, its name is all there is to go by.
    pub fn role(self) -> &'m str {
        let stated = self.authrole.node.text(prop::ROLE);
        stated.unwrap_or(&self.authrole.name)
    }

    pub fn in_words(self) -> String {
        format!("{} on {}", self.role(), self.domain.item.name)
    }

    pub fn bindings(self) -> impl Iterator<Item = Binding<'m>> {
        BINDING_PROPERTIES
            .into_iter()
            .flat_map(move |(kind, property)| {
                let names = self.authrole.names(property);
                names.map(move |name| Binding { kind, name })
            })
    }

    /// The line that lists the name.
    pub fn origin_of(self, binding: Binding<'_>) -> Option<Origin> {
        let (_, property) = BINDING_PROPERTIES
            .into_iter()
            .find(|(kind, _)| *kind == binding.kind)?;
        let values = self.authrole.values(property);
        let value = values.iter().rfind(|value| value.text == binding.name)?;
        Some(value.origin)
    }
}
