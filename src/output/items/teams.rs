//! `team list` and `team show`.

use crate::model::{Item, ItemKind, Permission, Team};
use crate::output::json::{
    AnswerJson, TeamAuthroleJson, TeamExclusionJson, TeamJson, TeamRuleJson, strings,
};
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::session::{Error, Result};

/// The kinds of item that a team is made of.
const TEAM_KINDS: [ItemKind; 3] = [ItemKind::Group, ItemKind::Userrole, ItemKind::Domain];

impl Presenter<'_> {
    pub fn teams(self) -> Result<Answer> {
        self.gated.require(&TEAM_KINDS)?;
        let teams = self.model.teams();
        let mut sheet = Sheet::default();
        if teams.is_empty() {
            sheet.text("No teams were found. A team has one name for its groups and for its domain or folder, such as news in news-editors and /content/documents/news.");
        } else {
            sheet.header_row(&["TEAM", "GROUPS", "USERROLES", "DOMAINS", "FOLDERS"]);
        }
        for team in &teams {
            let cells = vec![
                Line::from(&team.word.text),
                team.groups.len().to_string().into(),
                team.userroles.len().to_string().into(),
                team.domains.len().to_string().into(),
                folders_cell(team),
            ];
            sheet.row_at(0, cells);
        }
        let json = teams.iter().map(team_json).collect();
        Ok(Answer::new(sheet, AnswerJson::Teams(json)))
    }

    pub fn team(self, name: &str) -> Result<Answer> {
        self.gated.require(&TEAM_KINDS)?;
        let team = self.model.team(name).map_err(Error::Invalid)?;
        let mut sheet = Sheet::titled(format!("Team {name}"));
        let place_of = |item: &Item| self.place_cell(item.node.origin());
        let name_and_place = |item: &Item| [Line::from(&item.name), place_of(item)];

        sheet.heading("Groups");
        self.add_rows(&mut sheet, &team.groups, |group| name_and_place(group));
        if !team.userroles.is_empty() {
            sheet.heading("Userroles");
            self.add_rows(&mut sheet, &team.userroles, |userrole| {
                name_and_place(userrole)
            });
        }
        sheet.heading("Domains");
        self.add_rows(&mut sheet, &team.domains, |domain| {
            name_and_place(&domain.item)
        });
        sheet.heading("Folders");
        self.add_rows(&mut sheet, team.folders(), |folder| [Line::from(&**folder)]);
        if !team.rules.is_empty() {
            sheet.heading("Rules for the team's folders in other domains");
            self.add_rows(&mut sheet, &team.rules, |(domain, rule)| {
                [
                    Line::from(&domain.item.name),
                    rule.in_words().into(),
                    place_of(&rule.item),
                ]
            });
        }
        if !team.exclusions.is_empty() {
            sheet.heading("Domains that exclude the team's folders");
            self.add_rows(&mut sheet, &team.exclusions, |(domain, _, facet)| {
                [
                    Line::from(&domain.item.name),
                    facet.in_words().into(),
                    place_of(&facet.item),
                ]
            });
        }
        sheet.heading("Named in other domains");
        self.add_rows(&mut sheet, &team.named_in, |permission| {
            let names = names_owned_by(&team, *permission).join(", ");
            [
                permission.in_words().into(),
                names.into(),
                place_of(permission.authrole),
            ]
        });
        Ok(Answer::new(sheet, AnswerJson::Team(team_json(&team))))
    }
}

/// The team's top folder of documents, and how many others it has.
fn folders_cell(team: &Team<'_>) -> Line {
    let mut folders = team.folders();
    folders.sort_by_key(|folder| (!folder.is_within("/content/documents"), folder.depth()));
    match folders.as_slice() {
        [] => Line::default(),
        [only] => Line::from(only.to_string()),
        [first, rest @ ..] => {
            Line::from(first.to_string()).and(Tone::Faint, format!(" and {} more", rest.len()))
        }
    }
}

/// The team's groups and userroles among those that an authrole names.
fn names_owned_by(team: &Team<'_>, permission: Permission<'_>) -> Vec<String> {
    let owned = permission.bindings().filter(|binding| team.owns(*binding));
    strings(owned.map(|binding| binding.name))
}

fn team_json(team: &Team<'_>) -> TeamJson {
    let rules = team.rules.iter().map(|(domain, rule)| TeamRuleJson {
        domain: domain.item.name.to_string(),
        rule: rule.item.name.to_string(),
        condition: rule.in_words(),
    });
    let exclusions = team
        .exclusions
        .iter()
        .map(|(domain, rule, facet)| TeamExclusionJson {
            domain: domain.item.name.to_string(),
            rule: rule.item.name.to_string(),
            facet: facet.item.name.to_string(),
            condition: facet.in_words(),
        });
    let named_in = team.named_in.iter().map(|permission| TeamAuthroleJson {
        domain: permission.domain.item.name.to_string(),
        authrole: permission.authrole.name.to_string(),
        role: permission.role().to_owned(),
        names: names_owned_by(team, *permission),
    });
    TeamJson {
        name: team.word.text.to_string(),
        groups: strings(team.groups.iter().map(|group| &group.name)),
        userroles: strings(team.userroles.iter().map(|userrole| &userrole.name)),
        domains: strings(team.domains.iter().map(|domain| &domain.item.name)),
        folders: strings(team.folders()),
        rules: rules.collect(),
        exclusions: exclusions.collect(),
        named_in: named_in.collect(),
    }
}
