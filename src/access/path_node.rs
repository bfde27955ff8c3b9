//! One node on the path from the root, and whether it is a part of a document.

use std::sync::Arc;

use smallvec::SmallVec;

use super::context::{AccessContext, HANDLE_TYPE};
use crate::hcm::{ConfigNode, NodePath};
use crate::model::{
    RuleTarget, StatedFacts, TargetScope, TreeKnowledge, Verdict, without_sibling_index,
};

const DOCUMENT_TYPE: &str = "hippo:document";

#[derive(Debug, Clone)]
pub(super) struct PathNode<'m> {
    pub path: NodePath,
    /// The root has depth 0.
    pub depth: usize,
    pub known: TreeKnowledge<'m>,
    security_node: Option<&'m ConfigNode>,
    /// What a question supposes of the node, whatever is known of it.
    supposed: Option<Arc<StatedFacts>>,
    is_handle: Verdict,
    is_variant: Verdict,
    /// The document variants that this node may be a part of. There is at most one where the types
    /// are known.
    pub enclosing_variants: SmallVec<[EnclosingVariant; 2]>,
}

/// An ancestor that is, or may be, the document variant that a node is a part of.
#[derive(Debug, Clone, Copy)]
pub(super) struct EnclosingVariant {
    pub depth: usize,
    pub certainty: Verdict,
}

impl<'m> PathNode<'m> {
    pub fn root(context: AccessContext<'m>) -> Self {
        Self {
            path: NodePath::root(),
            depth: 0,
            known: context.known_root(),
            security_node: None,
            supposed: None,
            is_handle: Verdict::No,
            is_variant: Verdict::No,
            enclosing_variants: SmallVec::new(),
        }
    }

    pub fn child(
        &self,
        context: AccessContext<'m>,
        name: &str,
        supposed: Option<Arc<StatedFacts>>,
    ) -> Self {
        let path = self.path.child(name);
        let known = context.known_child(self.known, self.path.name(), name);
        let security_node = context.security_node_at(&path);
        let target = supposing(
            context.target(&path, known, security_node),
            supposed.as_deref(),
        );
        let is_handle = Verdict::from(target.primary_type().map(|ty| ty == HANDLE_TYPE));

        let mut enclosing_variants = self.enclosing_variants.clone();
        if self.is_variant != Verdict::No {
            enclosing_variants.push(EnclosingVariant {
                depth: self.depth,
                certainty: self.is_variant,
            });
        }
        let mut is_variant = self.is_handle_of(name);
        if is_variant != Verdict::No || !enclosing_variants.is_empty() {
            let is_document = target.is_a(DOCUMENT_TYPE);
            is_variant = is_variant.and(is_document);
            // A document or a handle is not a part of any document above it.
            let can_be_a_part = !is_document.or(is_handle);
            for variant in &mut enclosing_variants {
                variant.certainty = variant.certainty.and(can_be_a_part);
            }
            enclosing_variants.retain(|variant| variant.certainty != Verdict::No);
        }
        Self {
            path,
            depth: self.depth + 1,
            known,
            security_node,
            supposed,
            is_handle,
            is_variant,
            enclosing_variants,
        }
    }

    /// A variant has the name of its handle, which settles most cases where the type is not known.
    fn is_handle_of(&self, child_name: &str) -> Verdict {
        if self.is_handle == Verdict::Maybe && without_sibling_index(child_name) != self.path.name()
        {
            return Verdict::No;
        }
        self.is_handle
    }

    /// This node as a rule sees it.
    pub fn target(&self, context: AccessContext<'m>) -> RuleTarget<'_> {
        let target = context.target(&self.path, self.known, self.security_node);
        supposing(target, self.supposed.as_deref())
    }
}

fn supposing<'t>(target: RuleTarget<'t>, supposed: Option<&'t StatedFacts>) -> RuleTarget<'t> {
    match supposed {
        Some(facts) => RuleTarget {
            facts,
            extent: TargetScope::Node,
            ..target
        },
        None => target,
    }
}
