//! `features`: whether someone can log in, and which entries of the CMS menu they get.

use super::login::cannot_log_in;
use crate::hcm::Origin;
use crate::model::{App, Feature, Item, ItemKind, Model, Subject};
use crate::output::json::{AnswerJson, OrderedMap};
use crate::output::presenter::HIDDEN;
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::session::Result;

impl<'s> Presenter<'s> {
    pub fn features_of_user(self, name: &str) -> Result<Answer> {
        let user = self.gated.item(ItemKind::User, name)?;
        let subject = self.model.subject(ItemKind::User, &user.name);
        let mut sheet = Sheet::titled(format!("CMS features of {name}"));
        let mut json = OrderedMap::default();
        self.add_login_facts(&mut sheet, user);
        for app in App::BOTH {
            json.insert(login_key(app), self.can_log_in(user, app));
        }
        Ok(self.with_menu(sheet, json, &subject))
    }

    /// Whether a member can log in also depends on their account, which a group does not tell.
    pub fn features_of_group(self, name: &str) -> Result<Answer> {
        let group = self.gated.item(ItemKind::Group, name)?;
        let subject = self.model.subject_as_member(ItemKind::Group, &group.name);
        let mut sheet = Sheet::titled(format!("CMS features of a member of {name}"));
        let mut json = OrderedMap::default();
        for app in App::BOTH {
            let barrier = self.model.subject_barrier(&subject, app);
            let line = match &barrier {
                None => Tone::Good
                    .of("can log in")
                    .and(Tone::Faint, ", with an active account and a password"),
                Some(barrier) => cannot_log_in(barrier),
            };
            sheet.fact(app.name(), line);
            json.insert(login_key(app), barrier.is_none());
        }
        Ok(self.with_menu(sheet, json, &subject))
    }

    fn with_menu(
        self,
        mut sheet: Sheet,
        mut json: OrderedMap<bool>,
        subject: &Subject<'_>,
    ) -> Answer {
        sheet.heading("Menu, once logged in");
        for feature in self.model.features() {
            sheet.row(self.feature_cells(&feature, subject));
            json.insert(&feature.name, feature.is_open_to(self.model, subject));
        }
        Answer::new(sheet, AnswerJson::Features(json))
    }

    /// One feature, with how the user holds each userrole that it needs.
    pub fn feature_sheet(self, user: &'s Item, feature: &str) -> Option<Sheet> {
        if let Some(refusal) = self.refusal_of_item(ItemKind::User, &user.name) {
            return Some(refusal);
        }
        let features = self.model.features();
        let feature = features.iter().find(|other| other.name == feature)?;
        let mut sheet = Sheet::titled(&*feature.name);
        sheet.text(Tone::Faint.of(format!("CMS feature, for {}", user.name)));
        let subject = self.model.subject(ItemKind::User, &user.name);
        sheet.row(self.feature_cells(feature, &subject));
        if !self.gated.sees(ItemKind::Userrole) {
            return Some(sheet);
        }
        for (userrole, origin) in &feature.required_userroles {
            let heading = Tone::Strong.of(format!("Needs {userrole}  "));
            sheet
                .gap()
                .text(heading.and(Tone::Faint, self.place(*origin)));
            let chains = self
                .model
                .chains_to_userrole(ItemKind::User, &user.name, userrole);
            if let Some(shortest) = chains.get(..1) {
                self.chains(&mut sheet, shortest);
            } else {
                sheet.item(Tone::Warn.of("does not have it"));
            }
        }
        Some(sheet)
    }

    fn feature_cells(self, feature: &Feature, subject: &Subject<'_>) -> [Line; 3] {
        let mut verdict = Tone::Faint.of("no");
        let mut remarks = Vec::new();
        if feature.removed_at.is_some() {
            remarks.push(format!(
                "the project deletes it at {}",
                self.place(feature.removed_at)
            ));
        } else if feature.is_open_to(self.model, subject) {
            verdict = Tone::Good.of("yes");
        } else {
            let needs = feature.required_userroles.iter();
            let lacking = needs.filter(|(userrole, _)| !self.model.has_userrole(subject, userrole));
            let names = lacking.map(|(userrole, origin)| self.needed_userrole(userrole, *origin));
            remarks.push(format!("needs {}", self.comma_list(names)));
        }
        let is_projects = |origin: Origin| self.model.config.module(origin.module()).is_writable();
        let mut needs = feature.required_userroles.iter();
        if let Some((userrole, origin)) = needs.rfind(|(_, origin)| origin.is_some_and(is_projects))
        {
            let userrole = self.gated.name_of(ItemKind::Userrole, userrole);
            remarks.push(format!(
                "the project asks for {userrole} at {}",
                self.place(*origin)
            ));
        }
        if let Some(change) = self.pending_change_of_feature(feature, subject) {
            remarks.insert(0, change.to_owned());
        }
        [
            verdict,
            Line::from(&feature.name),
            Tone::Faint.of(remarks.join("; ")),
        ]
    }

    /// Judged by the userroles that the feature needs in this view.
    fn pending_change_of_feature(
        self,
        feature: &Feature,
        subject: &Subject<'_>,
    ) -> Option<&'static str> {
        let user = subject.user?;
        let is_open = |model: &Model| {
            model.users.named(user).is_some()
                && feature.is_open_to(model, &model.subject(ItemKind::User, user))
        };
        match self.gated.server_now_and_after_release()?.map(is_open) {
            [true, false] => Some("yes today, no after the next release"),
            [false, true] => Some("no today, yes after the next release"),
            [true, true] | [false, false] => None,
        }
    }

    /// The gates of brXM itself are no secret, so they are named to anyone.
    fn needed_userrole(self, userrole: &str, gate: Option<Origin>) -> String {
        let is_platforms = gate.is_none_or(|origin| self.is_from_platform(origin));
        if !is_platforms && !self.gated.sees(ItemKind::Userrole) {
            HIDDEN.to_owned()
        } else if self.model.userroles.named(userrole).is_some() {
            userrole.to_owned()
        } else {
            format!("{userrole}, which no module defines")
        }
    }
}

fn login_key(app: App) -> String {
    format!("Log in to the {}", app.name())
}
