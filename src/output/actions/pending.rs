//! Says where the next release changes the answer to a question about an action.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::question::AskedAction;
use crate::access::{AccessContext, ActionQuestion, HolderFactory};
use crate::model::{ItemKind, Model, Principal, Verdict};
use crate::output::{Presenter, Sheet};
use crate::session::View;

impl<'q> AskedAction<'q> {
    fn question_for(self, model: &'q Model) -> ActionQuestion<'q> {
        let context = AccessContext::for_folders(model, &self.tree.access.tree);
        ActionQuestion::new(context, self.action, self.path, self.target)
    }

    /// The users or groups who can do it, at least with some documents.
    fn names_allowed_in(self, model: &'q Model, kind: ItemKind) -> BTreeSet<&'q str> {
        let question = self.question_for(model);
        let factory = HolderFactory::of(model);
        let is_allowed = |name: &&'q str| {
            question.verdict(&factory.holder(model.subject_as_member(kind, name))) != Verdict::No
        };
        let names: Vec<_> = model.table(kind).names().collect();
        names.into_par_iter().filter(is_allowed).collect()
    }
}

impl Presenter<'_> {
    /// An answer about the next release must not pass for one about today, or the other way round.
    pub(super) fn difference_on_server(
        self,
        principal: &Principal,
        asked: AskedAction<'_>,
        verdict: Verdict,
    ) -> Option<String> {
        let [now, after_release] = self.gated.server_now_and_after_release()?;
        let (other, start, yes) = match self.gated.view() {
            View::Yaml => return None,
            View::ServerNow => (after_release, "today. After the next release", "they can"),
            View::AfterRelease => (
                now,
                "after the next release. On the server today",
                "they still can",
            ),
        };
        let other_verdict = if other.item(principal.kind, &principal.name).is_some() {
            let subject = other.subject_as_member(principal.kind, &principal.name);
            let holder = HolderFactory::of(other).holder(subject);
            asked.question_for(other).verdict(&holder)
        } else {
            Verdict::No
        };
        let words = match other_verdict {
            Verdict::Yes => yes,
            Verdict::Maybe => "it depends on the document",
            Verdict::No => "they cannot",
        };
        (other_verdict != verdict).then(|| format!("That is true only {start}, {words}."))
    }

    /// Lists those who gain or lose the action at the next release.
    pub(super) fn add_pending_gains_and_losses(self, sheet: &mut Sheet, asked: AskedAction<'_>) {
        let Some(states) = self.gated.server_now_and_after_release() else {
            return;
        };
        for kind in [ItemKind::Group, ItemKind::User] {
            let [now, after] = states.map(|model| asked.names_allowed_in(model, kind));
            for (names, change) in [
                (&now - &after, "can today, and cannot"),
                (&after - &now, "cannot today, and can"),
            ] {
                if names.is_empty() {
                    continue;
                }
                let names: Vec<_> = names.into_iter().map(str::to_owned).collect();
                sheet.heading(format!(
                    "Pending: {kind}s that {change} after the next release ({})",
                    names.len()
                ));
                self.add_columns(sheet, &names);
            }
        }
    }
}
