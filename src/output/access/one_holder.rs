//! `access` for one user or group: what they can do first, then where it comes from.

use itertools::Itertools;

use super::grants::{add_unknown_roles, binding_origin, indirect_match, is_implicit};
use super::levels::level_line;
use super::question::{AccessQuestion, AnswerContexts};
use super::words::{access_in_words, after_a_name, rights_in_words};
use crate::access::{
    AccessContext, ExplainedAccess, Grant, HolderFactory, LevelRange, PathEvaluator,
};
use crate::model::names::escaped_twin;
use crate::model::{ItemKind, Subject, privilege};
use crate::output::json::{AccessJson, AnswerJson, strings};
use crate::output::lists::group_by_key;
use crate::output::{Answer, Medium, Presenter, Sheet, Tone};
use crate::text::count_of;

/// How many of the paths below, which would make a folder readable if they exist, are traced.
const MOST_PATHS_BELOW: usize = 2;

impl<'s> Presenter<'s> {
    pub(super) fn access_of_one(
        self,
        kind: ItemKind,
        name: &'s str,
        question: AccessQuestion<'_>,
        contexts: AnswerContexts<'_>,
    ) -> Answer {
        let path = question.path;
        let subject = self.model.subject_as_member(kind, name);
        let access = self.shown_access(&subject, question, contexts.for_text);
        let granted = &access.privileges.granted;
        let conditional = &access.privileges.conditional;

        // On the command line the answer itself is the first line.
        let mut sheet = Sheet::default();
        if self.medium == Medium::Tui {
            sheet.title = format!("Access of {kind} {name} to {path}");
        }
        self.add_summary_for(&mut sheet, kind, name, question, access.levels);
        self.add_pending_access(&mut sheet, kind, name);
        sheet.gap().fact("Level", level_line(access.levels));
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
            sheet.fact("In some cases", Tone::Warn.of(privileges));
        }
        add_unknown_roles(&mut sheet, &self.unknown_roles(&access.grants));
        self.add_node_fact(&mut sheet, question);
        for caveat in &access.caveats {
            sheet.gap().text(caveat);
        }
        self.add_unbound_grants(&mut sheet, &access.unbound_grants);
        self.add_explaining_grants(&mut sheet, &access, question);
        let open_with_content = contexts.with_content.map(|context| {
            let access = self.shown_access(&subject, question, context);
            access.privileges.conditional.len()
        });
        self.add_advice_on_conditions(&mut sheet, question, conditional.len(), open_with_content);

        let access = contexts.for_json.explain_access(subject, path);
        let json = AccessJson {
            path: path.to_string(),
            level: access.levels.sure.name(),
            granted: strings(&access.privileges.granted),
            conditional: strings(&access.privileges.conditional),
            unknown_roles: strings(self.unknown_roles(&access.grants)),
            caveats: access.caveats.clone(),
            grants: self.grants_json(&access.grants),
            not_bound: self.grants_json(&access.unbound_grants),
            node: self.node_json(question),
        };
        Answer::new(sheet, AnswerJson::Access(json))
    }

    /// The access without what the text leaves out.
    fn shown_access<'c>(
        self,
        subject: &Subject<'c>,
        question: AccessQuestion<'_>,
        context: AccessContext<'c>,
    ) -> ExplainedAccess<'c> {
        let holder = HolderFactory::of(context.model).holder(subject.clone());
        let mut evaluator = PathEvaluator::for_holders(context, std::slice::from_ref(&holder));
        let mut access = evaluator.go_to(question.path).effective_access(&holder);
        question.trim(&mut access, context.model);
        ExplainedAccess {
            levels: access.levels(),
            privileges: access.privileges(context.model),
            ..context.explain_access(subject.clone(), question.path)
        }
    }

    /// One sentence: the actions in a folder or on a document, or else the rights on the node.
    fn add_summary_for(
        self,
        sheet: &mut Sheet,
        kind: ItemKind,
        name: &str,
        question: AccessQuestion<'_>,
        levels: LevelRange,
    ) {
        let path = question.path;
        let tree = question.tree_for_actions();
        let in_the_cms = tree
            .map(|tree| tree.access_at(&tree.holder(kind, name), path))
            .filter(|access| access.has_actions());
        let words = in_the_cms.map_or_else(|| rights_in_words(levels), access_in_words);
        let words = after_a_name(&words);
        sheet.text(Tone::Strong.of(format!("At {path}, {kind} {name} {words}.")));
        if let Some(tree) = tree
            && let Some(access) = in_the_cms
        {
            if !access.abilities.possible.is_empty()
                && let Some(warning) = self.entry_warning(kind, name)
            {
                sheet.text(warning);
            }
            self.add_remark_on_unknown_folder(sheet, tree, path);
        }
    }

    /// Traces the grants that explain the verdict.
    fn add_explaining_grants(
        self,
        sheet: &mut Sheet,
        access: &ExplainedAccess<'_>,
        question: AccessQuestion<'_>,
    ) {
        let is_verbose = question.is_verbose;
        let granted = &access.privileges.granted;
        let mut shown = Vec::new();
        let mut implicit = Vec::new();
        let mut common_domains = Vec::new();
        for grant in &access.grants {
            if question.hides(grant) {
                if grant.conditions.is_empty() && !is_implicit(grant) {
                    common_domains.push(&*grant.permission.domain.item.name);
                }
                continue;
            }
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
            let remark =
                format!("{paths} below could also make it readable. --verbose lists them.");
            sheet.gap().text(Tone::Faint.of(remark));
        }
        if !common_domains.is_empty() {
            let domains = common_domains.into_iter().unique().join(" and ");
            let mut remark = format!("Every user has access here through the domain {domains}.");
            if self.medium == Medium::CommandLine {
                remark += " Add --all to see how.";
            }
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
                "They do not get {}: brXM does not match the name of {} {} there unless {twin} is listed beside it ({}).",
                grant.permission.in_words(),
                binding.kind,
                binding.name,
                self.place(binding_origin(grant))
            )));
        }
    }
}
