//! `can`: whether a user or group can do one action, or which actions they can do at a path.

use itertools::Itertools;
use jiff::Timestamp;

use super::question::{AskedAction, add_caveats, caveat_about_workflows, caveats_about_path};
use super::remedies::{OfferedRemedy, Remedies};
use crate::access::{Action, ActionQuestion, ActionsAt, Holder, Reason};
use crate::hcm::NodePath;
use crate::model::{App, ItemKind, LoginBarrier, Principal, Verdict};
use crate::output::json::{AllActionsJson, AnswerJson, CanJson, OrderedMap};
use crate::output::{Answer, Line, Presenter, Sheet, Tone};
use crate::session::{GatedTree, Result, Session};

fn as_json(verdict: Verdict) -> Option<bool> {
    (verdict != Verdict::Maybe).then_some(verdict == Verdict::Yes)
}

impl Presenter<'_> {
    fn holder_of<'t>(self, tree: &'t GatedTree, principal: &'t Principal) -> Result<Holder<'t>> {
        self.gated.require(&ItemKind::ALL)?;
        self.gated.item(principal.kind, &principal.name)?;
        Ok(tree.access.holder(principal.kind, &principal.name))
    }

    /// The answer comes with the remedies that the viewer may carry out.
    pub fn can(
        self,
        session: &Session,
        principal: &Principal,
        asked: AskedAction<'_>,
    ) -> Result<(Answer, Vec<OfferedRemedy>)> {
        let holder = self.holder_of(asked.tree, principal)?;
        let question = asked.question()?;
        let answer = question.answer(&holder);
        let verdict = answer.verdict;
        let mut by_type = Vec::new();
        if verdict == Verdict::Maybe {
            by_type = question.verdicts_by_type(&holder);
        }
        let reasons = self.reasons(principal, &question, &answer, &by_type);
        let found = match verdict {
            Verdict::Yes => Vec::new(),
            Verdict::Maybe | Verdict::No => {
                self.find_remedies(principal, asked, &question, &holder)
            }
        };
        let remedies = Remedies::judge(self, session, principal, found);
        let mut caveats = asked.caveats(&question);
        caveats.extend(self.caveat_about_password(&holder, verdict));

        let mut sheet = Sheet::default();
        let is_in = matches!(answer.reason, Reason::Privilege(_));
        sheet.text(self.verdict_line(principal, &question, &holder, verdict, is_in));
        let difference = self.difference_on_server(principal, asked, verdict);
        if let Some(difference) = &difference {
            sheet.text(Tone::Warn.of(difference));
        }
        reasons.add_to(&mut sheet);
        remedies.add_to(&mut sheet);
        add_caveats(&mut sheet, &caveats);
        caveats.extend(difference);

        let mut types = OrderedMap::default();
        for (name, verdict) in &by_type {
            types.insert(name.as_deref().unwrap_or("*"), as_json(*verdict));
        }
        let json = CanJson {
            action: asked.action.name(),
            path: question.at.path().to_string(),
            to: asked.target.map(ToString::to_string),
            allowed: as_json(verdict),
            reasons: reasons.as_text(),
            types,
            remedies: remedies.json(true),
            other_remedies: remedies.json(false),
            caveats,
        };
        let mut answer = Answer::new(sheet, AnswerJson::Can(json));
        answer.is_negative = verdict != Verdict::Yes;
        Ok((answer, remedies.offers()))
    }

    /// `is_in` says whether they can log in and open Content.
    fn verdict_line(
        self,
        principal: &Principal,
        question: &ActionQuestion<'_>,
        holder: &Holder<'_>,
        verdict: Verdict,
        is_in: bool,
    ) -> Line {
        let person = self.person(principal);
        let doing = question.doing();
        let at = &question.at;
        let abilities = at.abilities(holder);
        let can = abilities.sure;
        let can_only_view = can.contains(Action::View) && abilities.possible.len() == 1;
        let can_request = can.contains(Action::Edit) && can.contains(Action::RequestPublication);
        let action = question.action;
        let contrasts =
            is_in && at.is_folder() && question.target.is_none() && !can.contains(action);
        let path = at.path();
        let (tone, word, rest) = match verdict {
            Verdict::Yes => (Tone::Good, "Yes.", format!("can {doing}")),
            Verdict::Maybe => (Tone::Warn, "It depends.", format!("may be able to {doing}")),
            Verdict::No if contrasts && action == Action::Publish && can_request => (
                Tone::Bad,
                "No.",
                format!("can edit in {path} and request publication, but cannot publish"),
            ),
            Verdict::No if contrasts && can_only_view => (
                Tone::Bad,
                "No.",
                format!("cannot {doing}, and can only view there"),
            ),
            Verdict::No => (Tone::Bad, "No.", format!("cannot {doing}")),
        };
        tone.of(word)
            .and(Tone::Strong, format!(" {person} {rest}."))
    }

    /// The server may have a newer password, so this is never a reason for a no.
    fn caveat_about_password(self, holder: &Holder<'_>, verdict: Verdict) -> Option<String> {
        let user = self.model.users.named(holder.subject.user?)?;
        let now = Timestamp::now();
        let barrier = self
            .model
            .login_barrier(user, &holder.subject, App::Cms, now)?;
        let matters = matches!(
            barrier,
            LoginBarrier::PasswordExpired | LoginBarrier::UnusablePassword
        );
        (matters && verdict != Verdict::No)
            .then(|| format!("The account may need a new password first: {barrier}."))
    }

    /// Every action that applies at the path.
    pub fn all_actions(
        self,
        tree: &GatedTree,
        principal: &Principal,
        path: &NodePath,
    ) -> Result<Answer> {
        let holder = self.holder_of(tree, principal)?;
        let context = tree.access.context();
        let at = ActionsAt::for_holders(context, path, std::slice::from_ref(&holder));
        let mut verdicts = Vec::new();
        let mut own_workflows = Vec::new();
        for action in at.applicable().iter() {
            let question = ActionQuestion::new(context, action, path, None);
            verdicts.push((action, question.verdict(&holder)));
            own_workflows.extend(question.own_workflows());
        }
        let own_workflows: Vec<_> = own_workflows.into_iter().unique().collect();
        let mut caveats = caveats_about_path(tree, path, &at);
        caveats.extend(caveat_about_workflows(&own_workflows));

        let view = ActionQuestion::new(context, Action::View, path, None).answer(&holder);
        let mut sheet = Sheet::default();
        let start = format!("{} at {}: ", self.person(principal), at.path());
        match view.reason.barrier_in_words() {
            Some(barrier) => sheet
                .text(Tone::Strong.of(start + "No access."))
                .text(barrier),
            None => sheet.text(Tone::Strong.of(start + &at.abilities(&holder).phrase() + ".")),
        };
        sheet.gap();
        let mut actions = OrderedMap::default();
        for (action, verdict) in verdicts {
            let word = match verdict {
                Verdict::Yes if action.has_target() => Tone::Good
                    .of("yes")
                    .and(Tone::Faint, ", to a folder where they have the role author"),
                Verdict::Yes => Tone::Good.of("yes"),
                Verdict::Maybe => Tone::Warn.of(format!("depends on the {}", at.holds().noun())),
                Verdict::No => Tone::Faint.of("no"),
            };
            sheet.row([action.name().into(), word]);
            actions.insert(action.name(), as_json(verdict));
        }
        add_caveats(&mut sheet, &caveats);
        let json = AllActionsJson {
            path: at.path().to_string(),
            actions,
            caveats,
        };
        Ok(Answer::new(sheet, AnswerJson::AllActions(json)))
    }
}
