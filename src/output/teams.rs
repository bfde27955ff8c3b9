//! Teams, and the outline with which the preview of a job begins.

use serde_json::{Value, json};

use super::{Answer, Line, Presenter, Sheet, Tone};
use crate::edit::Outline;
use crate::model::{Item, Kind, Permission, Team};
use crate::session::{Error, Result};

const KINDS: [Kind; 3] = [Kind::Group, Kind::Userrole, Kind::Domain];

fn team_json(team: &Team<'_>) -> Value {
    let names = |items: &[&Item]| items.iter().map(|item| &*item.name).collect::<Value>();
    let rules = team.rules.iter().map(
        |(domain, rule)| json!({"domain": &*domain.item.name, "rule": &*rule.item.name, "condition": rule.in_words()}),
    );
    let facets = team.exclusions.iter().map(|(domain, rule, facet)| {
        json!({"domain": &*domain.item.name, "rule": &*rule.item.name, "facet": &*facet.item.name, "condition": facet.in_words()})
    });
    let authroles = team.named_in.iter().map(|it| {
        json!({"domain": &*it.domain.item.name, "authrole": &*it.authrole.name, "role": it.role(), "names": own_names(team, *it)})
    });
    json!({
        "name": &*team.word.text,
        "groups": names(&team.groups),
        "userroles": names(&team.userroles),
        "domains": team.domains.iter().map(|domain| &*domain.item.name).collect::<Value>(),
        "folders": team.folders().into_iter().map(|folder| &**folder).collect::<Value>(),
        "rules": rules.collect::<Value>(),
        "exclusions": facets.collect::<Value>(),
        "named_in": authroles.collect::<Value>(),
    })
}

fn own_names<'m>(team: &Team<'_>, permission: Permission<'m>) -> Vec<&'m str> {
    permission
        .bindings()
        .filter(|binding| team.owns(*binding))
        .map(|binding| binding.name)
        .collect()
}

impl Presenter<'_> {
    pub fn teams(self) -> Result<Answer> {
        self.gated.require(&KINDS)?;
        let (teams, mut sheet) = (self.model.teams(), Sheet::default());
        if teams.is_empty() {
            sheet.text("No teams. A team is a word that groups share with a domain or a folder, as in news-editors.");
        } else {
            sheet.row_at(
                0,
                ["TEAM", "GROUPS", "USERROLES", "DOMAINS", "FOLDERS"]
                    .map(|it| Tone::Strong.of(it))
                    .into(),
            );
        }
        for team in &teams {
            let counts = [team.groups.len(), team.userroles.len(), team.domains.len()]
                .map(|it| it.to_string().into());
            let mut folders = team.folders();
            folders.sort_by_key(|folder| (!folder.is_within("/content/documents"), folder.depth()));
            let first = Line::from(folders.first().map_or("", |first| first));
            let more = if folders.len() > 1 {
                format!(" and {} more", folders.len() - 1)
            } else {
                String::new()
            };
            sheet.row_at(
                0,
                [Line::from(&team.word.text)]
                    .into_iter()
                    .chain(counts)
                    .chain([first.and(Tone::Faint, more)])
                    .collect(),
            );
        }
        Ok(Answer::new(sheet, teams.iter().map(team_json).collect()))
    }

    pub fn team(self, word: &str) -> Result<Answer> {
        self.gated.require(&KINDS)?;
        let team = self.model.team(word).map_err(Error::Invalid)?;
        let mut sheet = Sheet::titled(format!("Team {word}"));
        let place = |item: &Item| self.cite(item.node.origin());
        self.rows(sheet.heading("Groups"), &team.groups, |it| {
            [Line::from(&it.name), place(it)]
        });
        if !team.userroles.is_empty() {
            self.rows(sheet.heading("Userroles"), &team.userroles, |it| {
                [Line::from(&it.name), place(it)]
            });
        }
        self.rows(sheet.heading("Domains"), &team.domains, |it| {
            [Line::from(&it.item.name), place(&it.item)]
        });
        self.rows(sheet.heading("Folders"), team.folders(), |folder| {
            [Line::from(&**folder)]
        });
        if !team.rules.is_empty() {
            self.rows(
                sheet.heading("Its rules in other domains"),
                &team.rules,
                |(domain, rule)| {
                    [
                        Line::from(&domain.item.name),
                        rule.in_words().into(),
                        place(&rule.item),
                    ]
                },
            );
        }
        if !team.exclusions.is_empty() {
            self.rows(
                sheet.heading("Excluded from"),
                &team.exclusions,
                |(domain, _, facet)| {
                    [
                        Line::from(&domain.item.name),
                        facet.in_words().into(),
                        place(&facet.item),
                    ]
                },
            );
        }
        self.rows(
            sheet.heading("Named in other domains"),
            &team.named_in,
            |permission| {
                [
                    permission.in_words().into(),
                    own_names(&team, *permission).join(", ").into(),
                    place(permission.authrole),
                ]
            },
        );
        Ok(Answer::new(sheet, team_json(&team)))
    }

    pub(super) fn outline(self, sheet: &mut Sheet, outline: &Outline) {
        for (label, names) in &outline.facts {
            sheet.fact(label, self.enumerate(names));
        }
    }
}
