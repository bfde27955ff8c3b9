//! Checks a question about an action, puts it into words, and says what its answer assumes.

use itertools::Itertools;

use crate::access::{Action, ActionQuestion, ActionsAt, OwnWorkflow};
use crate::hcm::NodePath;
use crate::model::{ItemKind, Principal};
use crate::output::lists::group_by_key;
use crate::output::{Presenter, Sheet, Tone};
use crate::session::{Error, GatedTree, Result};
use crate::text::{count_of, in_a_row};

#[derive(Clone, Copy)]
pub struct AskedAction<'q> {
    pub tree: &'q GatedTree,
    pub action: Action,
    pub path: &'q NodePath,
    /// The folder to move or copy to.
    pub target: Option<&'q NodePath>,
}

pub fn parse_action(text: &str) -> Result<Action> {
    Action::parse(text).map_err(Error::Invalid)
}

impl<'q> AskedAction<'q> {
    /// Refuses a question that makes no sense, since a no would suggest that rights are missing.
    pub(super) fn question(self) -> Result<ActionQuestion<'q>> {
        let name = self.action.name();
        if self.target.is_some() && !self.action.has_target() {
            return Err(Error::Invalid(format!(
                "--to goes with move and copy, and not with {name}"
            )));
        }
        let context = self.tree.access.context();
        let question = ActionQuestion::new(context, self.action, self.path, self.target);
        let at = &question.at;
        if let Some(objection) = question.why_it_does_not_apply(|path| self.tree.is_known(path)) {
            return Err(Error::Invalid(objection));
        }
        if let Some(target) = &question.target
            && (!target.is_folder() || target.holds() != at.holds())
        {
            return Err(Error::Invalid(format!(
                "--to needs a folder of {}s, and {} is {}",
                at.holds().noun(),
                target.path(),
                target.what_it_is()
            )));
        }
        Ok(question)
    }

    pub(super) fn caveats(self, question: &ActionQuestion<'_>) -> Vec<String> {
        let mut caveats = caveats_about_path(self.tree, self.path, &question.at);
        if let Some((path, at)) = self.target.zip(question.target.as_ref()) {
            caveats.extend(caveats_about_path(self.tree, path, at));
        } else if self.action.has_target() {
            caveats.push(format!(
                "They also need the role author in the folder to {} to. Add --to to check that too.",
                self.action.verb()
            ));
        }
        caveats.extend(caveat_about_workflows(&question.own_workflows()));
        caveats.into_iter().unique().collect()
    }
}

pub(super) fn caveats_about_path(
    tree: &GatedTree,
    path: &NodePath,
    at: &ActionsAt<'_>,
) -> Vec<String> {
    let mut caveats = Vec::new();
    if at.is_folder() && !tree.is_known(path) {
        caveats.push(format!(
            "{path} is not known here. The answer is for a folder at that path."
        ));
    }
    let unreadable = tree.access.tree.diagnostics.len();
    if unreadable > 0 {
        caveats.push(format!(
            "The answer leaves out {} that cannot be read. `xmadmin check` says which.",
            count_of(unreadable, "file")
        ));
    }
    caveats
}

pub(super) fn add_caveats(sheet: &mut Sheet, caveats: &[String]) {
    if !caveats.is_empty() {
        sheet.gap();
    }
    for caveat in caveats {
        sheet.text(Tone::Warn.of(caveat));
    }
}

impl Presenter<'_> {
    /// The subject of a sentence, such as "News Author" or "Members of news-authors".
    pub(super) fn person(self, principal: &Principal) -> String {
        if principal.kind == ItemKind::Group {
            return format!("Members of {}", principal.name);
        }
        let user = self.model.users.named(&principal.name);
        let full_name = user.map(|user| user.full_name()).unwrap_or_default();
        if full_name.trim().is_empty() {
            principal.name.to_string()
        } else {
            full_name
        }
    }
}

pub(super) fn caveat_about_workflows(own: &[OwnWorkflow<'_>]) -> Option<String> {
    let mut parts = Vec::new();
    for same_class in group_by_key(own, |workflow| workflow.class) {
        let first = same_class[0];
        let class = first.class.and_then(|class| class.rsplit('.').next());
        let mut part = class.unwrap_or("SCXML").to_owned();
        let types: Option<Vec<_>> = same_class.iter().map(|each| each.only_for).collect();
        if let Some(types) = types {
            part += &format!(" for {}", in_a_row(&types, "and"));
        }
        parts.push(format!("{part} ({})", first.place));
    }
    (!parts.is_empty()).then(|| {
        format!(
            "This project has its own workflow code, which may allow more or less: {}.",
            parts.join(", ")
        )
    })
}
