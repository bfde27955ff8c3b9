//! Describes the nodes that a question has to suppose: an ordinary document or image in a folder,
//! a variant that a document does not have yet, and the draft that someone holds while editing.

use itertools::Itertools;

use super::action::Holds;
use crate::access::context::HANDLE_TYPE;
use crate::access::evaluator::PathEvaluator;
use crate::content::PropertyLookup;
use crate::hcm::{Config, Name};
use crate::model::privilege::AUTHOR;
use crate::model::{FacetKind, StatedFacts};

pub(super) const WORKFLOWS: &str = "/hippo:configuration/hippo:workflows";
pub(super) const PRIVILEGES: &str = "hipposys:privileges";
pub(super) const SUBTYPE: &str = "hipposys:subtype";
pub(super) const STATE: &str = "hippostd:state";
const HOLDER: &str = "hippostd:holder";
const AVAILABILITY: &str = "hippo:availability";
const PUBLISHABLE: &str = "hippostd:publishable";
const REFERENCEABLE: &str = "mix:referenceable";
/// A rule compares the holder with this value, so a draft that has it is held by whoever asks.
const HELD_BY_THE_ASKER: &str = "__user__";
/// It stands for the document types that no rule names, where the project's own are not known.
const PLAIN_DOCUMENT: &str = "hippostd:document";
const DOCUMENT_SUPERTYPES: [&str; 2] = ["hippo:document", "hippostdpubwf:document"];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    Draft,
    Unpublished,
    Published,
}

impl State {
    pub const ALL: [Self; 3] = [Self::Draft, Self::Unpublished, Self::Published];

    pub fn name(self) -> &'static str {
        match self {
            Self::Draft => "draft",
            Self::Unpublished => "unpublished",
            Self::Published => "published",
        }
    }

    /// A draft has the property, and is available nowhere.
    fn availability(self) -> &'static str {
        match self {
            Self::Draft => "",
            Self::Unpublished => "preview",
            Self::Published => "live",
        }
    }
}

/// Document types that the rules in a folder do not tell apart.
#[derive(Debug, Clone, Default)]
pub(super) struct TypeGroup {
    /// Empty for "any other type".
    pub names: Vec<Name>,
    /// Types that rules name, that are not declared anywhere here, and that these are not.
    is_none_of: Vec<Name>,
}

impl TypeGroup {
    pub fn facts(&self) -> StatedFacts {
        let primary_type = self.names.first().map_or(PLAIN_DOCUMENT, Name::as_str);
        let mut facts = of_type(primary_type);
        facts.types.extend(DOCUMENT_SUPERTYPES.map(String::from));
        facts.types.push(PUBLISHABLE.to_owned());
        facts.not_types = self.is_none_of.iter().map(Name::to_string).collect();
        let never = [HANDLE_TYPE, "hippostd:folder", "hippostd:directory"];
        facts.not_types.extend(never.map(String::from));
        facts
    }
}

/// The document types that can get different answers in a folder. Mostly there is one group.
pub(super) fn type_groups(folder: &PathEvaluator<'_>) -> Vec<TypeGroup> {
    let Some(tree) = folder.node().known.tree else {
        return vec![TypeGroup::default()];
    };
    let named = types_named_by_rules(folder);
    if named.is_empty() {
        return vec![TypeGroup::default()];
    }
    let mut undeclared = named.clone();
    undeclared.retain(|name| tree.types.is_mixin(name).is_none());

    let mut declared: Vec<&Name> = tree.types.publishable().iter().collect();
    // No document has a project's base type as its own type.
    declared.retain(|ty| named.contains(ty) || !is_of_platform(ty));
    declared.retain(|ty| !ty.ends_with(":basedocument"));
    let knows_other_types = declared.iter().any(|ty| !is_of_platform(ty));
    let by_matching_rules = declared.into_iter().cloned().into_group_map_by(|ty| {
        let matches = |name: &Name| (ty == name, tree.types.is_a(ty, name));
        named.iter().map(matches).collect_vec()
    });
    let mut groups = Vec::new();
    for names in by_matching_rules.into_values().sorted() {
        groups.push(TypeGroup {
            names,
            is_none_of: Vec::new(),
        });
    }
    for name in &undeclared {
        groups.push(TypeGroup {
            names: vec![name.clone()],
            is_none_of: Vec::new(),
        });
    }
    if !knows_other_types {
        groups.push(TypeGroup {
            names: Vec::new(),
            is_none_of: undeclared,
        });
    }
    groups
}

fn is_of_platform(node_type: &str) -> bool {
    let prefix = node_type.split(':').next();
    crate::content::platform::prefixes().any(|known| Some(known) == prefix)
}

/// Only those that some documents are and others are not.
fn types_named_by_rules(folder: &PathEvaluator<'_>) -> Vec<Name> {
    let mut named = Vec::new();
    for domain in folder.domains_in_scope() {
        for facet in domain.effective_rules().flat_map(|rule| &rule.facets) {
            let is_about_type = matches!(facet.kind, FacetKind::NodeType | FacetKind::PrimaryType);
            let tells_documents_apart =
                || !is_of_platform(&facet.value) || facet.value == "resourcebundle:resourcebundle";
            if is_about_type && facet.value.contains(':') && tells_documents_apart() {
                named.push(facet.value.clone());
            }
        }
    }
    named.extend(types_with_own_demands(&folder.context.model.config));
    named.sort();
    named.dedup();
    named
}

/// The settings of CMS plugins that rules test, such as `plugin.class`. Older projects open a menu
/// with such a rule and no path, and no document has such a property.
pub(super) fn plugin_settings_named_by_rules(folder: &PathEvaluator<'_>) -> Vec<String> {
    let mut settings = Vec::new();
    for domain in folder.domains_in_scope() {
        for facet in domain.effective_rules().flat_map(|rule| &rule.facets) {
            if facet.facet.contains('.') && !facet.facet.contains(':') {
                settings.push(facet.facet.to_string());
            }
        }
    }
    settings.sort();
    settings.dedup();
    settings
}

/// The types that have a workflow of their own, unless all document workflows demand the same.
fn types_with_own_demands(config: &Config) -> Vec<Name> {
    let mut types = Vec::new();
    let mut is_any_unusual = false;
    for category in ["default", "editing"] {
        let category = config.node(&format!("{WORKFLOWS}/{category}"));
        for workflow in category.iter().flat_map(|category| &category.children) {
            let subtype = workflow.text(SUBTYPE).filter(|ty| !is_of_platform(ty));
            types.extend(subtype.map(Name::new));
            if subtype.is_some() || workflow.property(PRIVILEGES).is_some() {
                is_any_unusual |= !workflow.values(PRIVILEGES).texts().eq([AUTHOR]);
            }
        }
    }
    if is_any_unusual { types } else { Vec::new() }
}

fn of_type(primary_type: &str) -> StatedFacts {
    StatedFacts {
        types: vec![primary_type.to_owned()],
        mixins: vec![REFERENCEABLE.to_owned()],
        ..StatedFacts::default()
    }
}

fn property(name: &str, value: &str) -> (String, String) {
    (name.to_owned(), value.to_owned())
}

/// A node that is no variant.
fn stateless(primary_type: &str) -> StatedFacts {
    StatedFacts {
        absent: [STATE, HOLDER, AVAILABILITY].map(String::from).into(),
        ..of_type(primary_type)
    }
}

pub(super) fn handle() -> StatedFacts {
    stateless(HANDLE_TYPE)
}

/// `document` says what is stated of the document besides its state.
pub(super) fn variant(document: &StatedFacts, state: State) -> StatedFacts {
    StatedFacts {
        properties: vec![
            property(STATE, state.name()),
            property(AVAILABILITY, state.availability()),
        ],
        absent: vec![HOLDER.to_owned()],
        ..document.clone()
    }
}

pub(super) fn held_draft(document: &StatedFacts) -> StatedFacts {
    let mut facts = variant(document, State::Draft);
    facts.absent.clear();
    facts.properties.push(property(HOLDER, HELD_BY_THE_ASKER));
    facts
}

/// An image or asset of the type that the folder takes.
pub(super) fn image_or_asset(folder: &PathEvaluator<'_>, holds: Holds) -> StatedFacts {
    let usual_type = match holds {
        Holds::Assets => "hippogallery:exampleAssetSet",
        Holds::Images | Holds::Documents | Holds::Other => "hippogallery:imageset",
    };
    let node = folder.node().known.node;
    let own_type = match node.map(|node| node.property("hippostd:gallerytype")) {
        Some(PropertyLookup::Present(_, types)) => types.first().copied(),
        _ => None,
    };
    let mut facts = of_type(own_type.unwrap_or(usual_type));
    facts.types.push(DOCUMENT_SUPERTYPES[0].to_owned());
    facts.not_types = [PUBLISHABLE, HANDLE_TYPE, "hippostd:folder"]
        .map(String::from)
        .into();
    facts.properties = vec![
        property(AVAILABILITY, "live"),
        property(AVAILABILITY, "preview"),
    ];
    facts.absent = [STATE, HOLDER].map(String::from).into();
    facts
}

/// The name and the facts of the part that has an image's or asset's file.
pub(super) fn file_part(holds: Holds) -> (&'static str, StatedFacts) {
    match holds {
        Holds::Assets => ("hippogallery:asset", stateless("hippo:resource")),
        Holds::Images | Holds::Documents | Holds::Other => {
            ("hippogallery:original", stateless("hippogallery:image"))
        }
    }
}
