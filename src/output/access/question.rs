//! The question of `access`, and the parts that its two forms of answer share.

use super::node_source::{add_unreadable_files, node_type_cell};
use crate::access::AccessContext;
use crate::content::{ContentTree, KnownFrom};
use crate::hcm::NodePath;
use crate::model::{ItemKind, StatedFacts};
use crate::output::json::ContentNodeJson;
use crate::output::{Answer, Presenter, Sheet, Tone};
use crate::session::{Error, GatedTree, Result};
use crate::yaml::MAX_DEPTH;

/// What an answer does with the nodes that the checkout has.
#[derive(Clone, Copy, Default)]
pub enum ContentUse<'q> {
    #[default]
    None,
    /// They are read only to tell whether `--content` would settle the conditions.
    OnlyForHint(&'q dyn Fn() -> Result<GatedTree>),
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
    pub is_verbose: bool,
}

impl<'q> AccessQuestion<'q> {
    pub(super) fn settling_tree(self) -> Option<&'q ContentTree> {
        match self.tree {
            ContentUse::ForTheAnswer(tree) => Some(&tree.access.tree),
            ContentUse::None | ContentUse::OnlyForHint(_) => None,
        }
    }
}

pub(super) fn require_plain_path(path: &NodePath) -> Result<()> {
    if path.depth() > MAX_DEPTH || path.segments().any(|name| matches!(name, "." | "..")) {
        return Err(Error::Invalid(format!(
            "a repository path has no . or .. in it, and at most {MAX_DEPTH} levels"
        )));
    }
    Ok(())
}

impl Presenter<'_> {
    pub fn access(self, question: AccessQuestion<'_>) -> Result<Answer> {
        self.gated.require(&ItemKind::ALL)?;
        require_plain_path(question.path)?;
        let tree = question.settling_tree();
        let context = AccessContext::for_node(self.model, question.path, question.facts, tree);
        let mut answer = match question.principal {
            Some((kind, name)) => {
                let holder = self.gated.item(kind, name)?;
                self.access_of_one(kind, &holder.name, question, context)
            }
            None => self.access_of_everyone(question, context),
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

    /// Says how to settle the `open` conditions. `count_open` counts them in another context.
    pub(super) fn add_advice_on_conditions(
        self,
        sheet: &mut Sheet,
        question: AccessQuestion<'_>,
        open: usize,
        count_open: impl Fn(AccessContext<'_>) -> usize,
    ) {
        let node = question
            .settling_tree()
            .and_then(|tree| tree.node(question.path));
        if open == 0 || node.is_some_and(|node| node.is_fully_known) {
            return;
        }
        let mut open_with_content = open;
        if let ContentUse::OnlyForHint(read_tree) = question.tree
            && let Ok(tree) = read_tree()
        {
            let tree = Some(&*tree.access.tree);
            let context = AccessContext::for_node(self.model, question.path, question.facts, tree);
            open_with_content = count_open(context);
        }
        let advice = if open_with_content == 0 {
            "--content settles this from the checkout's own nodes."
        } else if open_with_content < open {
            "--content settles some of this from the checkout's own nodes."
        } else {
            "State the node's type and properties to settle the conditions."
        };
        sheet.gap().text(Tone::Faint.of(advice));
    }
}
