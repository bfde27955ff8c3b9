//! The privileges that the nodes below `hippo:workflows` demand, as brXM ships them and as a project
//! changes them.

use super::action::{Action, Holds};
use super::nodes::Nodes;
use super::ordinary::{PRIVILEGES, SUBTYPE, WORKFLOWS};
use crate::hcm::{Config, ConfigNode, NodePath, Operation, Origin, Provenance};
use crate::model::Verdict;
use crate::model::privilege::{self, ADMIN, AUTHOR, EDITOR};

const NODE_TYPE: &str = "hipposys:nodetype";
const DOCUMENT_SCXML: &str = "/hippo:configuration/hippo:modules/scxmlregistry/hippo:moduleconfig/hipposcxml:definitions/documentworkflow";
const BRXM_PACKAGES: [&str; 4] = [
    "org.hippoecm.",
    "org.onehippo.repository.",
    "com.onehippo.",
    "com.bloomreach.",
];

const HANDLE: &str = "hippo:handle";
const DOCUMENT: &str = "hippo:document";
const FOLDER: &str = "hippostd:folder";
const DIRECTORY: &str = "hippostd:directory";
const GALLERY: &str = "hippostd:gallery";
const IMAGES: &str = "hippogallery:stdImageGallery";
const ASSETS: &str = "hippogallery:stdAssetGallery";

/// The category and name of each workflow that brXM ships, the type that it is for, and what it
/// demands.
const SHIPPED: [(&str, &str, &str, Option<&str>); 13] = [
    ("default", "handle", HANDLE, Some(AUTHOR)),
    ("default", "default", DOCUMENT, Some(AUTHOR)),
    ("editing", "handle", HANDLE, Some(AUTHOR)),
    ("gallery", "image-gallery", IMAGES, Some(AUTHOR)),
    ("gallery", "asset-gallery", ASSETS, Some(AUTHOR)),
    ("threepane", "folder", FOLDER, None),
    ("threepane", "folder-extended", FOLDER, Some(EDITOR)),
    ("threepane", "folder-permissions", FOLDER, Some(ADMIN)),
    ("threepane", "directory", DIRECTORY, None),
    ("threepane", "directory-extended", DIRECTORY, Some(EDITOR)),
    ("threepane", "image-gallery", IMAGES, Some(AUTHOR)),
    ("threepane", "asset-gallery", ASSETS, Some(AUTHOR)),
    ("threepane", "generic-gallery", GALLERY, Some(AUTHOR)),
];

/// A workflow node that fits the type of a node.
pub(super) struct Workflow<'m> {
    name: &'m str,
    node_type: &'m str,
    /// All are needed.
    pub privileges: Vec<&'m str>,
    /// Where a project says which privileges those are.
    pub demanded_at: Option<Origin>,
    /// The one document type that it is for, if it is not for all.
    pub only_for: Option<&'m str>,
    own_class: Option<(&'m str, Origin)>,
}

/// For each kind of action, the workflows of which someone must be allowed to use one.
#[derive(Default)]
pub(super) struct Workflows<'m> {
    /// On the document, image or asset.
    pub default: Vec<Workflow<'m>>,
    pub editing: Vec<Workflow<'m>>,
    pub gallery: Vec<Workflow<'m>>,
    pub folder: Vec<Workflow<'m>>,
}

/// Code that a project puts in the place of brXM's. It may allow more or less.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct OwnWorkflow<'m> {
    /// `None` for the SCXML of the document workflow.
    pub class: Option<&'m str>,
    pub only_for: Option<&'m str>,
    /// `file:line`.
    pub place: String,
}

impl<'m> Workflows<'m> {
    pub fn for_nodes(nodes: &Nodes<'m>) -> Self {
        let context = nodes.asked().context;
        let config = &context.model.config;
        let asked = nodes.asked().node().target(context);
        let usual_types: &[&str] = match nodes.holds {
            Holds::Other => return Self::default(),
            Holds::Images => &[IMAGES, GALLERY, FOLDER],
            Holds::Assets => &[ASSETS, GALLERY, FOLDER],
            Holds::Documents if asked.is_a(DIRECTORY) == Verdict::Yes => &[DIRECTORY],
            Holds::Documents => &[FOLDER],
        };
        let fits_folder = |ty: &str| usual_types.contains(&ty) || asked.is_a(ty) == Verdict::Yes;
        let fits_item = |ty: &str| match &nodes.image_or_asset {
            Some(item) => {
                let variant = nodes.places[item.variant].evaluator.node();
                ty == DOCUMENT || variant.target(context).is_a(ty) == Verdict::Yes
            }
            None => ty == HANDLE,
        };
        Self {
            default: in_category(config, "default", fits_item),
            editing: in_category(config, "editing", fits_item),
            gallery: in_category(config, "gallery", fits_folder),
            folder: in_category(config, "threepane", fits_folder),
        }
    }

    /// The project's own code that takes part in an action.
    pub fn own_code(&self, action: Action, nodes: &Nodes<'m>) -> Vec<OwnWorkflow<'m>> {
        let config = &nodes.asked().context.model.config;
        let (categories, is_on_item) = match action {
            Action::View => return Vec::new(),
            Action::Upload => (vec![&self.gallery], false),
            Action::AddDocument
            | Action::AddFolder
            | Action::RenameFolder
            | Action::DeleteFolder => (vec![&self.folder], false),
            Action::Edit => (vec![&self.default, &self.editing], true),
            _ => (vec![&self.default], true),
        };
        let mut found: Vec<OwnWorkflow<'m>> = Vec::new();
        for workflow in categories.into_iter().flatten() {
            let Some((class, origin)) = workflow.own_class else {
                continue;
            };
            let only_for = workflow.only_for;
            let is_for_another_type = !nodes.is_folder
                && only_for.is_some_and(|ty| {
                    let mut documents = nodes.documents.iter();
                    documents.all(|document| nodes.is_a(document, ty) == Verdict::No)
                });
            let is_repeated = found
                .iter()
                .any(|own| own.class == Some(class) && own.only_for == only_for);
            if !is_for_another_type && !is_repeated {
                found.push(OwnWorkflow {
                    class: Some(class),
                    only_for,
                    place: brief_place(config, origin),
                });
            }
        }
        if is_on_item && nodes.holds == Holds::Documents {
            // The model skips sources that say nothing of security, and the tree has them.
            let tree = nodes.asked().node().known.tree;
            found.extend(own_scxml(config).or_else(|| own_scxml(&tree?.config)));
        }
        found
    }
}

/// What each workflow demands, in words. If two configurations have the same, their workflows offer
/// the same actions to the same people.
pub fn workflow_demands(config: &Config) -> Vec<String> {
    let mut demands = Vec::new();
    for category in ["default", "editing", "gallery", "threepane"] {
        for workflow in in_category(config, category, |_| true) {
            let mut privileges = workflow.privileges.clone();
            privileges.sort_unstable();
            if privileges.is_empty() {
                privileges.push("nothing");
            }
            demands.push(format!(
                "{category}/{} for {} needs {}",
                workflow.name,
                workflow.only_for.unwrap_or(workflow.node_type),
                privileges.join(" and ")
            ));
        }
    }
    demands.sort();
    demands
}

/// An origin means nothing without the configuration that it is from.
fn brief_place(config: &Config, origin: Origin) -> String {
    let file = config.brief_path(origin.module(), &config.source(origin.source).path);
    format!("{file}:{}", origin.at.line)
}

fn own_scxml(config: &Config) -> Option<OwnWorkflow<'static>> {
    let source = config.node(DOCUMENT_SCXML)?.property("hipposcxml:source")?;
    let module = config.module(source.origin.module());
    (module.provenance != Provenance::Platform).then(|| OwnWorkflow {
        class: None,
        only_for: None,
        place: brief_place(config, source.origin),
    })
}

fn in_category<'m>(
    config: &'m Config,
    category: &str,
    fits: impl Fn(&str) -> bool,
) -> Vec<Workflow<'m>> {
    let category_path = NodePath::from_static(WORKFLOWS).child(category);
    let configured = config.node(&category_path);
    let shipped = || SHIPPED.iter().filter(|shipped| shipped.0 == category);
    let mut workflows = Vec::new();
    for &(_, name, node_type, privilege) in shipped() {
        let node = configured.and_then(|category| category.child(name));
        let node = node.map(|node| &**node);
        let path = category_path.child(name);
        let is_deleted = node.is_none() && config.root.has_delete_directive_for(&path);
        let node_type = node
            .and_then(|node| node.text(NODE_TYPE))
            .unwrap_or(node_type);
        if !is_deleted && fits(node_type) {
            workflows.push(Workflow::read(name, node_type, node, privilege));
        }
    }
    for node in configured.iter().flat_map(|category| &category.children) {
        let is_shipped = shipped().any(|shipped| node.name == shipped.1);
        if !is_shipped && let Some(node_type) = node.text(NODE_TYPE).filter(|ty| fits(ty)) {
            workflows.push(Workflow::read(
                node.name.as_str(),
                node_type,
                Some(node),
                None,
            ));
        }
    }
    workflows
}

impl<'m> Workflow<'m> {
    fn read(
        name: &'m str,
        node_type: &'m str,
        node: Option<&'m ConfigNode>,
        shipped_privilege: Option<&'static str>,
    ) -> Self {
        let mut workflow = Self {
            name,
            node_type,
            privileges: shipped_privilege.into_iter().collect(),
            demanded_at: None,
            only_for: None,
            own_class: None,
        };
        let Some(node) = node else {
            return workflow;
        };
        if let Some(listed) = node.property(PRIVILEGES) {
            if !(listed.operation == Operation::Add && node.is_partial()) {
                workflow.privileges.clear();
            }
            let names = listed.items().texts();
            workflow.privileges.extend(names.flat_map(privilege::parts));
            if workflow.privileges != shipped_privilege.as_slice() {
                workflow.demanded_at = Some(listed.origin);
            }
        }
        let subtype = node.text(SUBTYPE);
        workflow.only_for = subtype.filter(|ty| *ty != "hippostdpubwf:document");
        if let Some(class) = node.property("hipposys:classname")
            && let Some(name) = class.text()
            && !BRXM_PACKAGES
                .iter()
                .any(|package| name.starts_with(package))
        {
            workflow.own_class = Some((name, class.origin));
        }
        workflow
    }
}
