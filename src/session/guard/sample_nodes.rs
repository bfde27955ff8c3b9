//! The nodes of the configuration about which the guards ask the evaluator.
//!
//! A rule can tell nodes apart only by path, name, type and properties. So a few made-up nodes, one
//! of each type and one at each path that a rule names, stand for all that exist or can be made.
//! Their `hipposys:` properties are left unknown, so a rule that tests one counts as a possible match.

use itertools::Itertools;

use crate::access::AccessContext;
use crate::hcm::{CONFIGURATION, MIXIN_TYPES, NodePath};
use crate::model::privilege::WRITE;
use crate::model::{
    Domain, DomainRule, FacetKind, ItemKind, Model, NodeKind, StatedFacts, Subject,
};

/// Nodes outside the security folders through which code can be run, with their types.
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
const NEW_ITEM: &str = "(a new item)";
const CONFIGURATION_TYPE_PREFIXES: [&str; 4] = ["hipposys:", "frontend:", "nt:", "mix:"];

/// A node at or below `/hippo:configuration`, with what is known of it.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct SampleNode {
    pub path: NodePath,
    facts: StatedFacts,
}

impl SampleNode {
    pub fn context<'a>(&'a self, model: &'a Model) -> AccessContext<'a> {
        AccessContext::for_node(model, &self.path, &self.facts, None)
    }

    /// Any user, group or other item that can be made in the folder of this kind.
    pub fn new_item(kind: ItemKind) -> Self {
        let path = kind.folder().child(NEW_ITEM);
        Self::typed(path, NodeKind::Item(kind).primary_type(), StatedFacts::NONE)
    }

    fn typed(path: NodePath, node_type: Option<String>, facts: &StatedFacts) -> Self {
        let facts = StatedFacts {
            types: node_type.into_iter().collect(),
            ..facts.clone()
        };
        Self { path, facts }
    }
}

pub(super) fn is_writing_role(model: &Model, role: &str) -> bool {
    let privileges = model.privileges_of(role);
    WRITE.iter().any(|privilege| privileges.contains(privilege))
}

fn gives_a_write(model: &Model, domain: &Domain) -> bool {
    domain
        .permissions()
        .any(|permission| is_writing_role(model, permission.role()))
}

/// The samples that the rules of these models call for.
pub(super) struct SampleNodes {
    pub samples: Vec<SampleNode>,
    /// Whether a rule tests the name of a node against the user's name or groups.
    tests_own_names: bool,
    without_content: StatedFacts,
}

impl SampleNodes {
    pub fn of(models: &[&Model]) -> Self {
        let mut rules: Vec<&DomainRule> = Vec::new();
        for model in models {
            for domain in model.domains.iter() {
                if gives_a_write(model, domain) {
                    rules.extend(domain.effective_rules());
                }
            }
        }
        let without_content = facts_without_content(&rules);
        let mut samples = Vec::new();
        for kind in ItemKind::ALL {
            let folder_type = NodeKind::Folder(kind).primary_type();
            samples.push(SampleNode::typed(
                kind.folder(),
                folder_type,
                &without_content,
            ));
            samples.extend(items_at(
                kind.folder().child(NEW_ITEM),
                kind,
                &without_content,
            ));
        }
        for (path, node_type) in OTHER_NODES {
            let path = NodePath::new(CONFIGURATION).join(path);
            samples.push(SampleNode::typed(
                path,
                Some(node_type.into()),
                &without_content,
            ));
        }
        for rule in &rules {
            samples.extend(nodes_named_by(rule, &without_content));
        }
        // The models of one edit have nearly the same rules.
        let samples = samples.into_iter().unique().collect();
        let tests_own_names = rules
            .iter()
            .flat_map(|rule| &rule.facets)
            .any(|facet| facet.kind == FacetKind::NodeName && facet.depends_on_asker());
        Self {
            samples,
            tests_own_names,
            without_content,
        }
    }

    /// The items that could have the name of this user or of one of their groups.
    pub fn named_after(&self, subject: &Subject<'_>) -> Vec<SampleNode> {
        let mut samples = Vec::new();
        if !self.tests_own_names {
            return samples;
        }
        let groups = subject.groups.iter().map(|group| group.name.as_str());
        for name in subject.user.into_iter().chain(groups) {
            for kind in ItemKind::ALL {
                samples.extend(items_at(
                    kind.folder().child(name),
                    kind,
                    &self.without_content,
                ));
            }
        }
        samples
    }
}

/// Says of a node that it has none of the types and properties of content that these rules test.
fn facts_without_content(rules: &[&DomainRule]) -> StatedFacts {
    let mut facts = StatedFacts::default();
    facts.absent.push(MIXIN_TYPES.to_owned());
    for facet in rules.iter().flat_map(|rule| &rule.facets) {
        let is_configuration_type = CONFIGURATION_TYPE_PREFIXES
            .iter()
            .any(|prefix| facet.value.starts_with(prefix));
        match facet.kind {
            FacetKind::Property if !facet.facet.starts_with("hipposys:") => {
                facts.absent.push(facet.facet.to_string());
            }
            FacetKind::NodeType | FacetKind::PrimaryType if !is_configuration_type => {
                facts.not_types.push(facet.value.to_string());
            }
            FacetKind::Property
            | FacetKind::NodeType
            | FacetKind::PrimaryType
            | FacetKind::Path
            | FacetKind::Uuid
            | FacetKind::NodeName => {}
        }
    }
    for names in [&mut facts.absent, &mut facts.not_types] {
        names.sort();
        names.dedup();
    }
    facts
}

/// A sample of each type that a node in the folder of this kind can have.
fn items_at(path: NodePath, kind: ItemKind, facts: &StatedFacts) -> Vec<SampleNode> {
    let mut types = vec![NodeKind::Item(kind).primary_type()];
    match kind {
        ItemKind::User | ItemKind::Group => types.push(Some(format!("hipposys:external{kind}"))),
        ItemKind::Domain => {
            let parts = [NodeKind::Authrole, NodeKind::Rule, NodeKind::Facet];
            types.extend(parts.map(NodeKind::primary_type));
        }
        ItemKind::Userrole | ItemKind::Role => {}
    }
    types
        .into_iter()
        .map(|node_type| SampleNode::typed(path.clone(), node_type, facts))
        .collect()
}

/// The nodes of the configuration that a rule names, by path or by name.
fn nodes_named_by(rule: &DomainRule, without_content: &StatedFacts) -> Vec<SampleNode> {
    let mut samples = Vec::new();
    for facet in rule.facets.iter().filter(|facet| facet.equals) {
        if facet.kind == FacetKind::NodeName && !facet.depends_on_asker() {
            for kind in ItemKind::ALL {
                let path = kind.folder().child(&facet.value);
                samples.extend(items_at(path, kind, without_content));
            }
        }
        let Some(path) = facet.referenced_path.clone() else {
            continue;
        };
        if let Some(kind) = ItemKind::ALL
            .into_iter()
            .find(|kind| path.is_within(&kind.folder()))
        {
            samples.extend(items_at(path, kind, without_content));
        } else if path.is_within(CONFIGURATION) {
            // Nothing is known of such a node, so it may be all that this rule asks for.
            let asked_for = facts_without_content(&[rule]);
            let mut facts = without_content.clone();
            facts.absent.retain(|name| !asked_for.absent.contains(name));
            facts
                .not_types
                .retain(|name| !asked_for.not_types.contains(name));
            samples.push(SampleNode { path, facts });
        }
    }
    samples
}
