//! `who-can`: the groups and users who can do one action.

use rayon::prelude::*;

use super::question::{AskedAction, add_caveats};
use crate::access::{ActionQuestion, HolderFactory};
use crate::model::{ItemKind, Model, Verdict};
use crate::output::json::{AnswerJson, UsersAndGroupsJson, WhoCanJson};
use crate::output::{Answer, Presenter, Sheet, Tone};
use crate::session::Result;
use crate::text::count_of;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Standing {
    Allowed,
    Conditional,
    /// They have the role, and cannot log in or lack the Content menu.
    KeptOut,
    Refused,
}

/// For each user or group, in the order of its table.
fn standings(model: &Model, question: &ActionQuestion<'_>, kind: ItemKind) -> Vec<Standing> {
    let factory = HolderFactory::of(model);
    let table = model.table(kind);
    let standing_of = |position: usize| {
        let item = &table[position];
        let holder = factory.holder(model.subject_as_member(kind, &item.name));
        let is_for_a_person = kind == ItemKind::Group || !item.is_system();
        match question.verdict_of_rights(&holder) {
            Verdict::No => Standing::Refused,
            Verdict::Yes if question.lets_in(&holder) => Standing::Allowed,
            Verdict::Maybe if question.lets_in(&holder) => Standing::Conditional,
            Verdict::Yes if is_for_a_person => Standing::KeptOut,
            Verdict::Yes | Verdict::Maybe => Standing::Refused,
        }
    };
    (0..table.len()).into_par_iter().map(standing_of).collect()
}

impl Presenter<'_> {
    pub fn who_can(self, asked: AskedAction<'_>) -> Result<Answer> {
        self.gated.require(&ItemKind::ALL)?;
        let question = asked.question()?;
        let model = &*asked.tree.access.model;
        let of_users = standings(model, &question, ItemKind::User);
        let of_groups = standings(model, &question, ItemKind::Group);
        let with = |wanted: Standing| {
            let names = |kind: ItemKind, standings: &[Standing]| {
                let items = model.table(kind).iter().zip(standings);
                let items = items.filter(|(_, standing)| **standing == wanted);
                items.map(|(item, _)| item.name.to_string()).collect()
            };
            UsersAndGroupsJson {
                users: names(ItemKind::User, &of_users),
                groups: names(ItemKind::Group, &of_groups),
            }
        };
        let json = WhoCanJson {
            action: asked.action.name(),
            path: question.at.path().to_string(),
            to: asked.target.map(ToString::to_string),
            allowed: with(Standing::Allowed),
            conditional: with(Standing::Conditional),
            kept_out: with(Standing::KeptOut),
            caveats: asked.caveats(&question),
        };

        let who = match (json.allowed.groups.len(), json.allowed.users.len()) {
            (0, 0) => "Nobody".to_owned(),
            (0, users) => count_of(users, "user"),
            (groups, users) => format!(
                "{} and {}",
                count_of(groups, "group"),
                count_of(users, "user")
            ),
        };
        let mut sheet = Sheet::default();
        sheet.text(Tone::Strong.of(format!("{who} can {}.", question.doing())));
        self.add_users_and_groups(&mut sheet, &json.allowed, "");
        let noun = question.at.holds().noun();
        let remark = format!(" for which it depends on the {noun}");
        self.add_users_and_groups(&mut sheet, &json.conditional, &remark);
        let remark = " that have the role, but not the login or the Content menu";
        self.add_users_and_groups(&mut sheet, &json.kept_out, remark);
        self.add_pending_gains_and_losses(&mut sheet, asked);
        add_caveats(&mut sheet, &json.caveats);
        Ok(Answer::new(sheet, AnswerJson::WhoCan(json)))
    }

    fn add_users_and_groups(self, sheet: &mut Sheet, found: &UsersAndGroupsJson, remark: &str) {
        for (label, names) in [("Groups", &found.groups), ("Users", &found.users)] {
            if !names.is_empty() {
                sheet.heading(format!("{label}{remark} ({})", names.len()));
                self.add_columns(sheet, names);
            }
        }
    }
}
