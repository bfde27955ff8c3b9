//! `access` for everyone: the groups and users at each level, strongest first.

use std::cmp::Reverse;

use itertools::Itertools;

use super::grants::{add_unknown_roles, is_implicit};
use super::levels::{names_in_lines, names_on_one_line, shared_level_line};
use super::question::AccessQuestion;
use crate::access::{
    AccessContext, AllHolders, Grant, HoldersAtLevel, Level, PathEvaluator, SharedAccess,
};
use crate::model::ItemKind;
use crate::output::json::{AccessOfEveryoneJson, AnswerJson, HolderAccessJson, strings};
use crate::output::lists::{add_count_of_rest, group_by_key};
use crate::output::{Answer, Line, Presenter, Sheet, Tone};

/// With the title, the conditions and the remarks, the answer then has fewer than 80 lines.
const LINES_FOR_LEVELS: usize = 58;
const MOST_SETS_OF_CONDITIONS: usize = 4;

impl Presenter<'_> {
    pub(super) fn access_of_everyone(
        self,
        question: AccessQuestion<'_>,
        context: AccessContext<'_>,
    ) -> Answer {
        let path = question.path;
        let all_holders = AllHolders::of(self.model, &[ItemKind::Group, ItemKind::User]);
        let mut evaluator = PathEvaluator::for_anyone(context);
        let everyone = all_holders.access_at(evaluator.go_to(path));
        let grants = evaluator.grants();

        let mut sheet = Sheet::titled(format!("Access to {path}"));
        self.add_levels(
            &mut sheet,
            &HoldersAtLevel::group_by_level(self.model, &everyone),
            question.is_verbose,
        );
        sheet.gap();
        self.add_node_fact(&mut sheet, question);
        add_unknown_roles(&mut sheet, &self.unknown_roles(&grants));
        if question.is_verbose {
            self.add_traces(&mut sheet, grants.iter().collect());
        } else {
            add_conditions(&mut sheet, &grants);
        }
        self.add_advice_on_conditions(
            &mut sheet,
            question,
            count_conditional(&grants),
            |context| count_conditional(&PathEvaluator::for_anyone(context).go_to(path).grants()),
        );
        if !question.is_verbose {
            let advice =
                "--verbose names everyone and traces each grant; --user or --group asks for one.";
            sheet.gap().text(Tone::Faint.of(advice));
        }

        let json = AccessOfEveryoneJson {
            path: path.to_string(),
            grants: self.grants_json(&grants),
            groups: self.holders_json(ItemKind::Group, &everyone),
            users: self.holders_json(ItemKind::User, &everyone),
            node: self.node_json(question),
        };
        Answer::new(sheet, AnswerJson::AccessOfEveryone(json))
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
        sheet.heading("On conditions");
    }
    for set in sets.iter().take(MOST_SETS_OF_CONDITIONS) {
        let strongest = set[0];
        let conditions = format!("if {}", strongest.conditions.join(" and "));
        sheet.row([Tone::Warn.of(level_of(strongest).name()), conditions.into()]);
        let domains = set.iter().map(|grant| &*grant.permission.domain.item.name);
        let domains: Vec<_> = domains.sorted().dedup().collect();
        let through = format!("through {}", names_on_one_line(&domains));
        sheet.row([Line::default(), Tone::Faint.of(through)]);
    }
    add_count_of_rest(sheet, sets.len().saturating_sub(MOST_SETS_OF_CONDITIONS));
}
