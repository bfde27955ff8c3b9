//! Finds the nodes that the actions at one path touch, and positions an evaluator at each of them.

use super::action::Holds;
use super::ordinary::{self, STATE, State, TypeGroup};
use crate::access::evaluator::PathEvaluator;
use crate::content::{ContentNode, PropertyLookup};
use crate::hcm::{Name, NodePath};
use crate::model::{ANY_CHILD, StatedFacts, Verdict, without_sibling_index};

/// What a node is to an action.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NodeRole {
    /// The folder, or whatever else is at the path and is no document.
    Folder,
    Handle,
    /// With its state, if it has one.
    Variant(Option<&'static str>),
    HeldDraft,
    ImageOrAsset,
    /// The part of an image or asset that has the file.
    File,
    /// What a new document or folder is made from.
    Template,
}

pub(super) struct Place<'m> {
    pub evaluator: PathEvaluator<'m>,
    pub role: NodeRole,
}

/// A position in `Nodes::places`.
pub(super) type PlaceId = usize;

/// The node at the path is always the first.
pub(super) const ASKED: PlaceId = 0;

pub(super) struct Nodes<'m> {
    pub places: Vec<Place<'m>>,
    pub holds: Holds,
    pub is_folder: bool,
    /// The one at the path, or an ordinary one in the folder for each group of types.
    pub documents: Vec<Document>,
    /// The one at the path, or an ordinary one in the folder.
    pub image_or_asset: Option<ImageOrAsset>,
    /// Properties that no supposed node has.
    plugin_settings: Vec<String>,
}

pub(super) struct Document {
    pub types: TypeGroup,
    pub handle: PlaceId,
    /// In stored order, if that is known.
    pub variants: Vec<PlaceId>,
    pub is_order_known: bool,
    /// For each of `State::ALL`. One that the document lacks is supposed, and is not in `variants`.
    by_state: [PlaceId; 3],
    pub held_draft: PlaceId,
}

impl Document {
    pub fn variant(&self, state: State) -> PlaceId {
        self.by_state[state as usize]
    }

    pub fn has(&self, state: State) -> bool {
        self.variants.contains(&self.variant(state))
    }

    /// The first of these that exists, readable or not.
    pub fn first_existing(&self, states: [State; 3]) -> PlaceId {
        let state = states.into_iter().find(|state| self.has(*state));
        state.map_or(self.variants[0], |state| self.variant(state))
    }
}

pub(super) struct ImageOrAsset {
    pub handle: PlaceId,
    pub variant: PlaceId,
    pub file: PlaceId,
}

impl<'m> Nodes<'m> {
    /// A path inside a document stands for that document.
    pub fn at(mut evaluator: PathEvaluator<'m>, path: &NodePath) -> Self {
        evaluator.go_to(path);
        let mut from_the_root = evaluator.nodes.iter();
        let handle_depth =
            from_the_root.position(|node| node.known.node.is_some_and(ContentNode::is_handle));
        if let Some(depth) = handle_depth {
            evaluator.go_up_to(depth);
        }
        let is_folder = handle_depth.is_none();
        let mut nodes = Self {
            places: Vec::new(),
            holds: what_it_holds(&evaluator, is_folder),
            is_folder,
            documents: Vec::new(),
            image_or_asset: None,
            plugin_settings: ordinary::plugin_settings_named_by_rules(&evaluator),
        };
        let role = if is_folder {
            NodeRole::Folder
        } else {
            NodeRole::Handle
        };
        nodes.add(evaluator, role);
        match nodes.holds {
            Holds::Documents if is_folder => nodes.add_ordinary_documents(),
            Holds::Documents => nodes.add_known_document(),
            Holds::Images | Holds::Assets => nodes.add_image_or_asset(),
            Holds::Other => {}
        }
        nodes
    }

    pub fn asked(&self) -> &PathEvaluator<'m> {
        &self.places[ASKED].evaluator
    }

    /// Whether a document is of this type, or of one that extends it.
    pub fn is_a(&self, document: &Document, node_type: &str) -> Verdict {
        let evaluator = &self.places[document.variants[0]].evaluator;
        evaluator.node().target(evaluator.context).is_a(node_type)
    }

    pub fn add(&mut self, evaluator: PathEvaluator<'m>, role: NodeRole) -> PlaceId {
        self.places.push(Place { evaluator, role });
        self.places.len() - 1
    }

    /// The facts overrule what the tree says of the child.
    fn add_child(
        &mut self,
        parent: PlaceId,
        name: &str,
        mut facts: StatedFacts,
        role: NodeRole,
    ) -> PlaceId {
        let is_supposed = !facts.types.is_empty();
        if is_supposed {
            facts.absent.extend_from_slice(&self.plugin_settings);
        }
        let mut evaluator = self.places[parent].evaluator.clone();
        evaluator.go_to_supposed_child(name, facts);
        self.add(evaluator, role)
    }

    fn add_ordinary_handle(&mut self) -> PlaceId {
        self.add_child(ASKED, ANY_CHILD, ordinary::handle(), NodeRole::Handle)
    }

    fn add_ordinary_documents(&mut self) {
        let handle = self.add_ordinary_handle();
        for types in ordinary::type_groups(self.asked()) {
            self.add_ordinary_document(handle, ANY_CHILD, types);
        }
    }

    fn add_ordinary_document(&mut self, handle: PlaceId, name: &str, types: TypeGroup) {
        let facts = types.facts();
        let by_state = State::ALL.map(|state| self.add_variant(handle, name, &facts, state));
        let held_draft = ordinary::held_draft(&facts);
        let held_draft = self.add_child(handle, name, held_draft, NodeRole::HeldDraft);
        self.documents.push(Document {
            types,
            handle,
            variants: by_state.into(),
            is_order_known: false,
            by_state,
            held_draft,
        });
    }

    fn add_variant(
        &mut self,
        handle: PlaceId,
        name: &str,
        document: &StatedFacts,
        state: State,
    ) -> PlaceId {
        let role = NodeRole::Variant(Some(state.name()));
        self.add_child(handle, name, ordinary::variant(document, state), role)
    }

    /// The variants of the handle at the path, in stored order.
    fn known_variants(&self) -> Vec<&'m ContentNode> {
        let handle = self.asked().node();
        let name = without_sibling_index(handle.path.name());
        let children = handle
            .known
            .node
            .into_iter()
            .flat_map(|node| &node.children);
        children
            .filter(|child| without_sibling_index(&child.name) == name)
            .collect()
    }

    fn add_known_document(&mut self) {
        let known = self.known_variants();
        let Some(first) = known.first() else {
            let name = Name::new(without_sibling_index(self.asked().node().path.name()));
            for types in ordinary::type_groups(self.asked()) {
                self.add_ordinary_document(ASKED, &name, types);
            }
            return;
        };
        let mut variants = Vec::new();
        for node in &known {
            let role = NodeRole::Variant(state_of(node).map(State::name));
            variants.push(self.add_child(ASKED, &node.name, StatedFacts::default(), role));
        }
        let position_of = |state| known.iter().position(|node| state_of(node) == Some(state));
        // The workflow makes a variant by copying another, and takes the unpublished one if it can.
        let original = position_of(State::Unpublished).map_or(first, |position| &known[position]);
        let copied = StatedFacts::NONE;
        let by_state = State::ALL.map(|state| match position_of(state) {
            Some(position) => variants[position],
            None => self.add_variant(ASKED, &original.name, copied, state),
        });
        let held_draft = ordinary::held_draft(copied);
        let held_draft = self.add_child(ASKED, &original.name, held_draft, NodeRole::HeldDraft);
        let mut types = TypeGroup::default();
        types.names.extend(first.primary_type.clone());
        self.documents.push(Document {
            types,
            handle: ASKED,
            variants,
            is_order_known: true,
            by_state,
            held_draft,
        });
    }

    fn add_image_or_asset(&mut self) {
        let mut facts = ordinary::image_or_asset(self.asked(), self.holds);
        let mut name = Name::new(ANY_CHILD);
        let mut handle = ASKED;
        if self.is_folder {
            handle = self.add_ordinary_handle();
        } else if let Some(known) = self.known_variants().first() {
            facts = StatedFacts::default();
            name = known.name.clone();
        }
        let variant = self.add_child(handle, &name, facts, NodeRole::ImageOrAsset);
        let (file_name, file_facts) = ordinary::file_part(self.holds);
        let file = self.add_child(variant, file_name, file_facts, NodeRole::File);
        self.image_or_asset = Some(ImageOrAsset {
            handle,
            variant,
            file,
        });
    }
}

fn state_of(variant: &ContentNode) -> Option<State> {
    let PropertyLookup::Present(_, values) = variant.property(STATE) else {
        return None;
    };
    let mut states = State::ALL.into_iter();
    states.find(|state| values.contains(&state.name()))
}

/// It goes by the type of the folder, or by its path where the type is not known.
fn what_it_holds(evaluator: &PathEvaluator<'_>, is_folder: bool) -> Holds {
    let depth = evaluator.depth();
    let folder = &evaluator.nodes[if is_folder { depth } else { depth - 1 }];
    let target = folder.target(evaluator.context);
    let is_a = |node_type| target.is_a(node_type);
    let may_be_folder = is_a("hippostd:folder").or(is_a("hippostd:directory"));
    if !folder.path.is_within("/content") || (is_folder && may_be_folder == Verdict::No) {
        return Holds::Other;
    }
    for (node_type, holds) in [
        ("hippogallery:stdImageGallery", Holds::Images),
        ("hippogallery:stdAssetGallery", Holds::Assets),
    ] {
        if is_a(node_type) == Verdict::Yes {
            return holds;
        }
    }
    if folder.path.is_within("/content/gallery") {
        Holds::Images
    } else if folder.path.is_within("/content/assets") {
        Holds::Assets
    } else {
        Holds::Documents
    }
}
