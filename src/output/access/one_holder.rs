//! `access` for one user or group: the verdict first, then where it comes from.

use itertools::Itertools;

use super::grants::{add_unknown_roles, binding_origin, indirect_match, is_implicit};
use super::question::AccessQuestion;
use crate::access::{AccessContext, ExplainedAccess, Grant};
use crate::model::names::escaped_twin;
use crate::model::{ItemKind, privilege};
use crate::output::json::{AccessJson, AnswerJson, strings};
use crate::output::lists::group_by_key;
use crate::output::{Answer, Presenter, Sheet, Tone};
use crate::text::count_of;

/// How many of the paths below, which would make a folder readable if they exist, are traced.
const MOST_PATHS_BELOW: usize = 2;

impl<'s> Presenter<'s> {
    pub(super) fn access_of_one(
        self,
        kind: ItemKind,
        name: &'s str,
        question: AccessQuestion<'_>,
        context: AccessContext<'_>,
    ) -> Answer {
        let path = question.path;
        let subject = self.model.subject_as_member(kind, name);
        let access = context.explain_access(subject.clone(), path);
        let granted = &access.privileges.granted;
        let conditional = &access.privileges.conditional;
        let unknown_roles = self.unknown_roles(&access.grants);

        let mut sheet = Sheet::titled(format!("Access of {kind} {name} to {path}"));
        sheet.fact("Level", self.level_line(access.levels));
        let tone = if granted.is_empty() {
            Tone::Faint
        } else {
            Tone::Good
        };
        sheet.fact(
            "Granted",
            tone.of(self.comma_list(privilege::condensed(granted))),
        );
        if !conditional.is_empty() {
            let privileges = self.comma_list(privilege::condensed(conditional));
            sheet.fact("Conditional", Tone::Warn.of(privileges));
        }
        add_unknown_roles(&mut sheet, &unknown_roles);
        self.add_node_fact(&mut sheet, question);
        for caveat in &access.caveats {
            sheet.gap().text(caveat);
        }
        self.add_unbound_grants(&mut sheet, &access.unbound_grants);
        self.add_explaining_grants(&mut sheet, &access, question.is_verbose);
        self.add_advice_on_conditions(&mut sheet, question, conditional.len(), |context| {
            let access = context.explain_access(subject.clone(), path);
            access.privileges.conditional.len()
        });

        let json = AccessJson {
            path: path.to_string(),
            level: access.levels.sure.name(),
            granted: strings(granted),
            conditional: strings(conditional),
            unknown_roles: strings(unknown_roles),
            caveats: access.caveats.clone(),
            grants: self.grants_json(&access.grants),
            not_bound: self.grants_json(&access.unbound_grants),
            node: self.node_json(question),
        };
        Answer::new(sheet, AnswerJson::Access(json))
    }

    /// Traces the grants that explain the verdict.
    fn add_explaining_grants(
        self,
        sheet: &mut Sheet,
        access: &ExplainedAccess<'_>,
        is_verbose: bool,
    ) {
        let granted = &access.privileges.granted;
        let mut shown = Vec::new();
        let mut implicit = Vec::new();
        for grant in &access.grants {
            let adds_something = !grant.privileges.is_subset(granted)
                || self.model.is_unknown_role(grant.permission.role());
            // A conditional grant that adds nothing to the certain ones is only noise.
            if !is_verbose && !grant.conditions.is_empty() && !adds_something {
                continue;
            }
            if is_implicit(grant) {
                implicit.push(grant);
            } else {
                shown.push(grant);
            }
        }

        let by_path_below = group_by_key(implicit, |grant| indirect_match(grant));
        let can_read = granted.contains(privilege::READ);
        let reads_directly = shown
            .iter()
            .any(|grant| grant.conditions.is_empty() && grant.privileges.contains(privilege::READ));
        let most_paths = if is_verbose {
            by_path_below.len()
        } else if !can_read {
            MOST_PATHS_BELOW
        } else if reads_directly {
            0
        } else {
            1
        };
        let left_out = by_path_below.len().saturating_sub(most_paths);
        shown.extend(by_path_below.into_iter().take(most_paths).flatten());
        shown.sort_by_key(|grant| !grant.conditions.is_empty());
        self.add_traces(sheet, shown);
        if left_out > 0 && !can_read {
            let paths = count_of(left_out, "more path");
            let remark = format!("{paths} below could make it readable too; --verbose traces all.");
            sheet.gap().text(Tone::Faint.of(remark));
        }
    }

    /// Warns of the authroles that list the holder by a name that brXM does not find there.
    fn add_unbound_grants(self, sheet: &mut Sheet, unbound: &[Grant<'_>]) {
        let grants = unbound.iter();
        for grant in grants.unique_by(|grant| std::ptr::from_ref(grant.permission.authrole)) {
            let Some(binding) = grant.binding else {
                continue;
            };
            let Some(twin) = escaped_twin(binding.name) else {
                continue;
            };
            sheet.gap().text(Tone::Warn.of(format!(
                "Not {}: the name of {} {} does not bind there unless {twin} is listed beside it ({}).",
                grant.permission.in_words(),
                binding.kind,
                binding.name,
                self.place(binding_origin(grant))
            )));
        }
    }
}
