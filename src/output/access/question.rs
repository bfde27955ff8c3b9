//! The question of `access`, and the parts that its two forms of answer share.

use itertools::Itertools;

use super::node_source::{add_unreadable_files, node_type_cell};
use crate::access::{AccessContext, EffectiveAccess, Grant, TreeAccess};
use crate::content::{ContentTree, KnownFrom, PropertyLookup};
use crate::hcm::NodePath;
use crate::model::{ItemKind, Model, StatedFacts, VARIANT_PROPERTIES, without_sibling_index};
use crate::output::json::ContentNodeJson;
use crate::output::{Answer, Medium, Presenter, Sheet, Tone};
use crate::session::{Error, GatedTree, Result};
use crate::yaml::MAX_DEPTH;

/// What an answer does with the nodes that the checkout has.
#[derive(Clone, Copy, Default)]
pub enum ContentUse<'q> {
    #[default]
    None,
    /// They give the actions, and tell whether `--content` would settle the conditions.
    ForTheSummary(&'q GatedTree),
    /// They settle the conditions.
    ForTheAnswer(&'q GatedTree),
}

#[derive(Clone, Copy)]
pub struct AccessQuestion<'q> {
    pub path: &'q NodePath,
    /// A user or a group. Without one, the question is about everyone.
    pub principal: Option<(ItemKind, &'q str)>,
    /// What the caller states about the node.
    pub facts: &'q StatedFacts,
    pub tree: ContentUse<'q>,
    /// Whether the text also has what every user has, and conditions that the node cannot meet.
    pub shows_all: bool,
    pub is_verbose: bool,
}

impl<'q> AccessQuestion<'q> {
    pub(super) fn settling_tree(self) -> Option<&'q ContentTree> {
        match self.tree {
            ContentUse::ForTheAnswer(tree) => Some(&tree.access.tree),
            ContentUse::None | ContentUse::ForTheSummary(_) => None,
        }
    }

    fn known_tree(self) -> Option<&'q TreeAccess> {
        match self.tree {
            ContentUse::ForTheAnswer(tree) | ContentUse::ForTheSummary(tree) => Some(&tree.access),
            ContentUse::None => None,
        }
    }

    /// The known tree, if the question is about a folder or a document as the CMS shows them.
    pub(super) fn tree_for_actions(self) -> Option<&'q TreeAccess> {
        let tree = self.known_tree()?;
        let is_inside_document = match tree.document_at(self.path) {
            Some(handle) => handle != *self.path,
            None if tree.has_node(self.path) => false,
            None => has_a_repeated_name(self.path),
        };
        (!is_inside_document && self.facts == StatedFacts::NONE).then_some(tree)
    }

    /// The stated facts, and for a node that is no variant of a document, that it lacks the
    /// properties of one. That takes away conditions such as "if the folder is a draft".
    fn facts_for_text(self) -> StatedFacts {
        let mut facts = self.facts.clone();
        let mut stated = facts.properties.iter().map(|(name, _)| name.as_str());
        let is_said_to_be_variant = stated.any(|name| VARIANT_PROPERTIES.contains(&name));
        if self.shows_all || is_said_to_be_variant || self.may_be_variant() {
            return facts;
        }
        let tree = self.known_tree().map(|tree| &tree.tree);
        let node = tree.and_then(|tree| tree.node(self.path));
        for name in VARIANT_PROPERTIES {
            let written = node.map(|node| node.property(name));
            if !matches!(written, Some(PropertyLookup::Present(..))) {
                facts.absent.push(name.to_owned());
            }
        }
        facts
    }

    fn may_be_variant(self) -> bool {
        let Some(parent) = self.path.parent() else {
            return false;
        };
        let known_parent = self.known_tree().and_then(|tree| tree.tree.node(&parent));
        match known_parent {
            Some(parent) if parent.primary_type.is_some() => parent.is_handle(),
            _ => without_sibling_index(self.path.name()) == parent.name(),
        }
    }

    /// Whether the text leaves this grant out.
    pub(super) fn hides(self, grant: &Grant<'_>) -> bool {
        !self.shows_all && grant.permission.is_common_to_all_users()
    }

    /// The access as the text shows it.
    pub(super) fn trim(self, access: &mut EffectiveAccess, model: &Model) {
        if !self.shows_all {
            access.drop_conditional_common_rights(model);
        }
    }
}

/// A variant has the name of its handle.
fn has_a_repeated_name(path: &NodePath) -> bool {
    let mut pairs = path.segments().tuple_windows();
    pairs.any(|(parent, child)| without_sibling_index(child) == parent)
}

/// The text of an answer may assume more of the node than the JSON, which is complete.
#[derive(Clone, Copy)]
pub(super) struct AnswerContexts<'c> {
    pub for_json: AccessContext<'c>,
    pub for_text: AccessContext<'c>,
    /// As for the text, with the checkout's nodes. `None` if those are in use already.
    pub with_content: Option<AccessContext<'c>>,
}

pub(super) fn require_plain_path(path: &NodePath) -> Result<()> {
    if path.depth() > MAX_DEPTH || path.segments().any(|name| matches!(name, "." | "..")) {
        return Err(Error::Invalid(format!(
            "a repository path cannot contain . or .., and can have at most {MAX_DEPTH} levels"
        )));
    }
    Ok(())
}

impl Presenter<'_> {
    pub fn access(self, question: AccessQuestion<'_>) -> Result<Answer> {
        self.gated.require(&ItemKind::ALL)?;
        require_plain_path(question.path)?;
        let tree = question.settling_tree();
        let facts = question.facts_for_text();
        let context = |facts, tree| AccessContext::for_node(self.model, question.path, facts, tree);
        let unused_tree = question.known_tree().filter(|_| tree.is_none());
        let contexts = AnswerContexts {
            for_json: context(question.facts, tree),
            for_text: context(&facts, tree),
            with_content: unused_tree.map(|known| context(&facts, Some(&*known.tree))),
        };
        let mut answer = match question.principal {
            Some((kind, name)) => {
                let holder = self.gated.item(kind, name)?;
                self.access_of_one(kind, &holder.name, question, contexts)
            }
            None => self.access_of_everyone(question, contexts),
        };
        if let Some(tree) = tree {
            add_unreadable_files(&mut answer.sheet, tree);
        }
        Ok(answer)
    }

    /// The value of the key `node`, which only an answer from the checkout's nodes has.
    pub(super) fn node_json(self, question: AccessQuestion<'_>) -> Option<Option<ContentNodeJson>> {
        let tree = question.settling_tree()?;
        let node = tree.node(question.path);
        Some(node.map(|node| self.content_node_json(tree, node)))
    }

    pub(super) fn add_node_fact(self, sheet: &mut Sheet, question: AccessQuestion<'_>) {
        let Some(tree) = question.settling_tree() else {
            return;
        };
        let node = tree.node(question.path);
        let place = self.node_place_cell(tree, node);
        let mut line = node_type_cell(node)
            .and(Tone::Plain, "  ")
            .followed_by(place);
        if let Some(KnownFrom::File(file, _)) = node.map(|node| &node.known_from)
            && file.module.is_some()
        {
            line = line.and(Tone::Faint, "; editors may have changed it since");
        }
        sheet.fact("Node", line.trimmed());
    }

    /// Says how to get a definite answer, if some conditions are `open`.
    pub(super) fn add_advice_on_conditions(
        self,
        sheet: &mut Sheet,
        question: AccessQuestion<'_>,
        open: usize,
        open_with_content: Option<usize>,
    ) {
        let node = question
            .settling_tree()
            .and_then(|tree| tree.node(question.path));
        if open == 0 || self.medium == Medium::Tui || node.is_some_and(|node| node.is_fully_known) {
            return;
        }
        let advice = match open_with_content {
            Some(0) => "Add --content for a definite answer from the known content.",
            Some(fewer) if fewer < open => {
                "Add --content to check some of these conditions against the known content."
            }
            _ => "For a definite answer, describe the node with --type and --property.",
        };
        sheet.gap().text(Tone::Faint.of(advice));
    }
}
