//! `access` for everyone: who can publish, edit and upload, and then who has each level.

use std::cmp::Reverse;

use itertools::Itertools;

use super::folder_holders::FolderHolders;
use super::grants::{add_unknown_roles, is_implicit};
use super::levels::{names_in_lines, names_on_one_line, shared_level_line};
use super::question::{AccessQuestion, AnswerContexts};
use super::words::level_word;
use crate::access::{
    AccessContext, AllHolders, Grant, HoldersAtLevel, Level, PathEvaluator, SharedAccess,
};
use crate::model::ItemKind;
use crate::output::json::{AccessOfEveryoneJson, AnswerJson, HolderAccessJson, strings};
use crate::output::lists::{add_count_of_rest, group_by_key};
use crate::output::{Answer, Line, Medium, Presenter, Sheet, Tone};

/// With the actions, the conditions and the remarks, the answer then has fewer than 80 lines.
const LINES_FOR_LEVELS: usize = 52;
const MOST_NAMES_FOR_AN_ACTION: usize = 3;
const MOST_SETS_OF_CONDITIONS: usize = 4;

impl Presenter<'_> {
    pub(super) fn access_of_everyone(
        self,
        question: AccessQuestion<'_>,
        contexts: AnswerContexts<'_>,
    ) -> Answer {
        let path = question.path;
        let all_holders = AllHolders::of(self.model, &[ItemKind::Group, ItemKind::User]);
        let mut sheet = Sheet::titled(format!("Who can do what at {path}"));
        if let Some(tree) = question.tree_for_actions()
            && let Some(holders) = FolderHolders::at(tree, &all_holders, path)
        {
            let mut presenter = self;
            if !question.is_verbose {
                presenter.list_limit = MOST_NAMES_FOR_AN_ACTION;
            }
            presenter.add_folder_holders(&mut sheet, &holders);
            self.add_remark_on_unknown_folder(&mut sheet, tree, path);
            sheet.heading("Levels on this node itself, with system and inactive users");
        }
        self.add_levels_and_grants(&mut sheet, &all_holders, question, contexts);

        let mut evaluator = PathEvaluator::for_anyone(contexts.for_json);
        let everyone = all_holders.access_at(evaluator.go_to(path));
        let grants = evaluator.grants();
        let json = AccessOfEveryoneJson {
            path: path.to_string(),
            grants: self.grants_json(&grants),
            groups: self.holders_json(ItemKind::Group, &everyone),
            users: self.holders_json(ItemKind::User, &everyone),
            node: self.node_json(question),
        };
        Answer::new(sheet, AnswerJson::AccessOfEveryone(json))
    }

    fn add_levels_and_grants(
        self,
        sheet: &mut Sheet,
        all_holders: &AllHolders,
        question: AccessQuestion<'_>,
        contexts: AnswerContexts<'_>,
    ) {
        let mut evaluator = PathEvaluator::for_anyone(contexts.for_text);
        let mut everyone = all_holders.access_at(evaluator.go_to(question.path));
        for shared in &mut everyone {
            question.trim(&mut shared.access, self.model);
        }
        let levels = HoldersAtLevel::group_by_level(self.model, &everyone);
        self.add_levels(sheet, &levels, question.is_verbose);
        sheet.gap();

        let grants = shown_grants(question, contexts.for_text);
        self.add_node_fact(sheet, question);
        add_unknown_roles(sheet, &self.unknown_roles(&grants));
        if question.is_verbose {
            self.add_traces(sheet, grants.iter().collect());
        } else {
            add_conditions(sheet, &grants);
        }
        let open_with_content = contexts
            .with_content
            .map(|context| count_conditional(&shown_grants(question, context)));
        self.add_advice_on_conditions(
            sheet,
            question,
            count_conditional(&grants),
            open_with_content,
        );
        if !question.is_verbose && self.medium == Medium::CommandLine {
            let advice =
                "Add --user or --group to ask about one, or --verbose for every name and rule.";
            sheet.gap().text(Tone::Faint.of(advice));
        }
    }

    /// Unless verbose, the users and the domains of a level get one line each, and the groups share
    /// the lines that remain.
    fn add_levels(self, sheet: &mut Sheet, levels: &[HoldersAtLevel<'_>], is_verbose: bool) {
        if levels.is_empty() {
            sheet.text(Tone::Faint.of("Nobody can read this."));
        }
        let lines_for_others = if is_verbose { usize::MAX } else { 1 };
        let mut lines_for_groups = if is_verbose {
            usize::MAX
        } else {
            LINES_FOR_LEVELS.saturating_sub(2 * levels.len())
        };
        for (index, holders) in levels.iter().enumerate() {
            // Each later level keeps one line for its groups.
            let later_levels = levels.len() - index - 1;
            let groups = names_in_lines(
                &holders.groups,
                lines_for_groups.saturating_sub(later_levels),
            );
            lines_for_groups = lines_for_groups.saturating_sub(groups.len());
            let users = names_in_lines(&holders.users, lines_for_others);
            let domains = self.granting_domains(holders);
            let domains: Vec<_> = domains.iter().map(String::as_str).collect();
            let domains = names_in_lines(&domains, lines_for_others);

            // The level and each label stand only on their first line.
            let mut level = shared_level_line(holders);
            for (mut label, tone, lines) in [
                ("groups", Tone::Plain, groups),
                ("users", Tone::Plain, users),
                ("through", Tone::Faint, domains),
            ] {
                for line in lines {
                    sheet.row_at(0, vec![level, Tone::Faint.of(label), tone.of(line)]);
                    level = Line::default();
                    label = "";
                }
            }
        }
    }

    /// Those of the project come first, with their place. The platform has no line to cite.
    fn granting_domains(self, holders: &HoldersAtLevel<'_>) -> Vec<String> {
        let mut cited = Vec::new();
        let mut of_platform = Vec::new();
        for &(permission, origin) in &holders.authroles {
            let domain = &permission.domain.item.name;
            if origin.is_none_or(|origin| self.is_from_platform(origin)) {
                of_platform.push(domain.to_string());
            } else {
                cited.push(format!("{domain} ({})", self.place(origin)));
            }
        }
        cited.into_iter().chain(of_platform).dedup().collect()
    }

    /// Those with the most privileges come first.
    fn holders_json(self, kind: ItemKind, everyone: &[SharedAccess<'_>]) -> Vec<HolderAccessJson> {
        let of_kind: Vec<_> = everyone
            .iter()
            .filter(|shared| shared.kind == kind)
            .collect();
        let privileges: Vec<_> = of_kind
            .iter()
            .map(|shared| shared.access.privileges(self.model))
            .collect();
        let mut holders = Vec::new();
        for (shared, privileges) in of_kind.iter().zip(&privileges) {
            if privileges.granted.is_empty() && privileges.conditional.is_empty() {
                continue;
            }
            let level = shared.access.levels().sure;
            for &position in shared.positions {
                holders.push((privileges, position, level));
            }
        }
        holders.sort_by_key(|&(privileges, position, _)| {
            (Reverse(privileges.granted.len()), privileges, position)
        });
        let items = self.model.table(kind);
        let entries = holders
            .into_iter()
            .map(|(privileges, position, level)| HolderAccessJson {
                name: items[position as usize].name.to_string(),
                level: level.name(),
                granted: strings(&privileges.granted),
                conditional: strings(&privileges.conditional),
            });
        entries.collect()
    }
}

fn shown_grants<'c>(question: AccessQuestion<'_>, context: AccessContext<'c>) -> Vec<Grant<'c>> {
    let mut grants = PathEvaluator::for_anyone(context)
        .go_to(question.path)
        .grants();
    grants.retain(|grant| !question.hides(grant));
    grants
}

fn count_conditional(grants: &[Grant<'_>]) -> usize {
    grants
        .iter()
        .filter(|grant| !grant.conditions.is_empty())
        .count()
}

fn level_of(grant: &Grant<'_>) -> Level {
    if is_implicit(grant) {
        Level::SeesFolder
    } else {
        Level::of(&grant.privileges)
    }
}

/// Gives each set of conditions once, with the most that it grants and through which domains.
fn add_conditions(sheet: &mut Sheet, grants: &[Grant<'_>]) {
    let strongest_first = grants
        .iter()
        .filter(|grant| !grant.conditions.is_empty() && level_of(grant) > Level::None)
        .sorted_by_key(|grant| Reverse(level_of(grant)));
    let sets = group_by_key(strongest_first, |grant| grant.conditions.clone());
    if !sets.is_empty() {
        sheet.heading("Only in some cases");
    }
    for set in sets.iter().take(MOST_SETS_OF_CONDITIONS) {
        let strongest = set[0];
        let conditions = format!("if {}", strongest.conditions.join(" and "));
        sheet.row([
            Tone::Warn.of(level_word(level_of(strongest))),
            conditions.into(),
        ]);
        let domains = set.iter().map(|grant| &*grant.permission.domain.item.name);
        let domains: Vec<_> = domains.sorted().dedup().collect();
        let through = format!("through {}", names_on_one_line(&domains));
        sheet.row([Line::default(), Tone::Faint.of(through)]);
    }
    add_count_of_rest(sheet, sets.len().saturating_sub(MOST_SETS_OF_CONDITIONS));
}
