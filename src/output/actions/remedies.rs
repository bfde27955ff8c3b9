//! What would allow an action: the commands, what else they give, and who may run them.

use itertools::Itertools;

use super::gains::{also_gives, gains_in_words};
use super::question::AskedAction;
use crate::access::{AccessContext, ActionQuestion, Holder, HolderFactory, Remedy, RemedyStep};
use crate::edit::Request;
use crate::model::names::escaped_twin;
use crate::model::{Item, ItemKind, Principal, Verdict};
use crate::output::advice::command_with_options;
use crate::output::json::RemedyJson;
use crate::output::lists::group_by_key;
use crate::output::{Medium, Presenter, Sheet, Tone};
use crate::session::{RemedyPermit, Session, View, remedy_requests, userroles_for_remedy};
use crate::text::{capitalised, in_a_row};

const MOST_SHOWN: usize = 3;
/// Each try plans an edit, so a viewer is not offered every group that fits.
const MOST_TRIED: usize = 5;
const MOST_NAMES: usize = 3;
/// What fits on a line of 80 columns.
const LONGEST_COMMAND: usize = 78;

/// A remedy that the viewer may carry out, for the console to offer.
pub struct OfferedRemedy {
    pub label: String,
    /// What else it gives.
    pub note: String,
    /// Its first edit.
    pub request: Request,
}

pub(super) struct JudgedRemedy {
    remedy: Remedy,
    permit: RemedyPermit,
}

pub(super) struct Remedies<'q> {
    presenter: Presenter<'q>,
    principal: &'q Principal,
    judged: Vec<JudgedRemedy>,
}

impl Presenter<'_> {
    /// An edit takes effect at the next release. So while the server of today is shown, the
    /// remedies are still those for the server after that release.
    pub(super) fn find_remedies<'t>(
        self,
        principal: &Principal,
        asked: AskedAction<'_>,
        question: &ActionQuestion<'t>,
        holder: &Holder<'t>,
    ) -> Vec<Remedy> {
        let released = match self.gated.server_now_and_after_release() {
            Some([_, released]) if self.gated.view() == View::ServerNow => released,
            _ => return question.remedies(principal, holder),
        };
        if released.item(principal.kind, &principal.name).is_none() {
            return Vec::new();
        }
        let context = AccessContext::for_folders(released, &asked.tree.access.tree);
        let question = ActionQuestion::new(context, asked.action, asked.path, asked.target);
        let subject = released.subject_as_member(principal.kind, &principal.name);
        let holder = HolderFactory::of(released).holder(subject);
        if question.verdict(&holder) == Verdict::Yes {
            return Vec::new();
        }
        question.remedies(principal, &holder)
    }
}

impl<'q> Remedies<'q> {
    pub fn judge(
        presenter: Presenter<'q>,
        session: &Session,
        principal: &'q Principal,
        found: Vec<Remedy>,
    ) -> Self {
        let mut remedies = Self {
            presenter,
            principal,
            judged: Vec::new(),
        };
        let mut allowed = 0;
        for remedy in found {
            let is_too_many = allowed >= MOST_SHOWN || remedies.judged.len() >= MOST_TRIED;
            let is_last_resort = allowed > 0 && !remedy.gains.administrative.is_empty();
            if session.viewer().is_some() && (is_too_many || is_last_resort) {
                break;
            }
            let permit = if remedies.is_for_members(&remedy) {
                RemedyPermit::NoViewer
            } else if remedies.joins_external_group(&remedy) {
                RemedyPermit::InDirectory
            } else {
                session.permit_for(principal, &remedy)
            };
            allowed += usize::from(matches!(permit, RemedyPermit::Allowed));
            remedies.judged.push(JudgedRemedy { remedy, permit });
        }
        // Once the viewer can solve it, a refused remedy is of interest only if it gives less.
        let mut can_solve = false;
        remedies.judged.retain(|judged| {
            can_solve |= matches!(judged.permit, RemedyPermit::Allowed);
            let is_refused = matches!(
                judged.permit,
                RemedyPermit::Lacks(_) | RemedyPermit::Refused(_)
            );
            !(can_solve && is_refused && judged.remedy.only_joins().is_some())
        });
        remedies
    }

    /// A group cannot join another, so that is advice for each of its members.
    fn is_for_members(&self, remedy: &Remedy) -> bool {
        self.principal.kind == ItemKind::Group && remedy.only_joins().is_some()
    }

    fn joins_external_group(&self, remedy: &Remedy) -> bool {
        let groups = &self.presenter.model.groups;
        remedy.steps.iter().any(|step| match step {
            RemedyStep::Join(name) => groups.named(name).is_some_and(Item::is_external),
            _ => false,
        })
    }

    /// Whether a remedy activates an account that is still active in the view that is shown.
    fn undoes_pending_deactivation(&self) -> bool {
        let mut steps = self.judged.iter().flat_map(|judged| &judged.remedy.steps);
        let user = self.presenter.model.users.named(&self.principal.name);
        steps.any(|step| *step == RemedyStep::Activate) && user.is_some_and(Item::is_active)
    }

    /// Making someone an administrator is advice only where nothing else helps.
    fn shown(&self) -> Vec<&JudgedRemedy> {
        let is_ordinary = |judged: &JudgedRemedy| judged.remedy.gains.administrative.is_empty();
        let has_ordinary = self.judged.iter().any(is_ordinary);
        let judged = self.judged.iter();
        let mut shown: Vec<_> = judged
            .filter(|each| is_ordinary(each) || !has_ordinary)
            .collect();
        let mut position = 0;
        shown.retain(|judged| {
            position += 1;
            position <= MOST_SHOWN || matches!(judged.permit, RemedyPermit::Allowed)
        });
        shown
    }

    pub fn offers(&self) -> Vec<OfferedRemedy> {
        let mut offers = Vec::new();
        for JudgedRemedy { remedy, permit } in self.shown() {
            let requests = remedy_requests(self.principal, remedy);
            let mut note = also_gives(&remedy.gains);
            if requests.len() > 1 {
                note += &format!(
                    ". This takes {} changes: ask again after each",
                    requests.len()
                );
            }
            if let (RemedyPermit::Allowed, Some(request)) = (permit, requests.into_iter().next()) {
                offers.push(OfferedRemedy {
                    label: self.label(remedy),
                    note: capitalised(&note),
                    request,
                });
            }
        }
        offers
    }

    /// The console lists the viewer's own remedies itself, as rows to choose from.
    pub fn add_to(&self, sheet: &mut Sheet) {
        if self.undoes_pending_deactivation() {
            sheet.gap().text(Tone::Warn.of(
                "The next release deactivates this account, so a change must also keep it active.",
            ));
        }
        let mut shown = self.shown();
        let for_members: Vec<_> = shown
            .extract_if(.., |judged| self.is_for_members(&judged.remedy))
            .filter_map(|judged| judged.remedy.only_joins())
            .collect();
        if self.presenter.medium == Medium::Tui {
            shown.retain(|judged| !matches!(judged.permit, RemedyPermit::Allowed));
        }
        for alike in group_by_key(shown, |judged| self.heading(judged)) {
            sheet.heading(self.heading(alike[0]));
            let has_several_steps = alike.iter().any(|judged| judged.remedy.steps.len() > 1);
            for (position, judged) in alike.iter().enumerate() {
                if position > 0 && has_several_steps {
                    sheet.text("Or:");
                }
                self.add_remedy(sheet, &judged.remedy);
            }
            if matches!(alike[0].permit, RemedyPermit::NoViewer) {
                let all = alike.iter().map(|judged| &judged.remedy);
                let who = self.first_names(&self.who_can(all));
                let advice =
                    format!("To run a command, add --as and a user who may, such as {who}.");
                sheet.gap().text(Tone::Faint.of(advice));
            }
        }
        if !for_members.is_empty() {
            sheet.gap().text(format!(
                "A single member can do it after also joining {}.",
                for_members.into_iter().join(" or ")
            ));
        }
    }

    fn heading(&self, judged: &JudgedRemedy) -> String {
        match &judged.permit {
            RemedyPermit::NoViewer | RemedyPermit::Allowed => "To allow it:".to_owned(),
            RemedyPermit::AlreadyWritten => {
                "This change is saved already, and allows it after the next release:".to_owned()
            }
            RemedyPermit::InDirectory => {
                "A change in their directory, such as LDAP, would allow it:".to_owned()
            }
            RemedyPermit::Lacks(userroles) => match &self.who_can([&judged.remedy])[..] {
                [] => format!("Someone with {} can allow it:", userroles.join(" and ")),
                names => format!(
                    "You may not make this change. Ask {}:",
                    self.first_names(names)
                ),
            },
            RemedyPermit::Refused(reason) => {
                format!("This would allow it, but you cannot do it here ({reason}):")
            }
        }
    }

    fn add_remedy(&self, sheet: &mut Sheet, remedy: &Remedy) {
        let note = Tone::Faint.of(also_gives(&remedy.gains));
        let commands = self.commands(remedy);
        if self.presenter.medium == Medium::Tui || commands.is_empty() {
            sheet.item(self.label(remedy));
        } else {
            for command in commands {
                add_command(sheet, &command, self.presenter.server_options);
            }
            for step in &remedy.steps {
                if let RemedyStep::Join(group) = step
                    && let Some(description) = self.description_of(group)
                {
                    sheet.indented(4, 4, format!("{group}: {description}"));
                }
            }
        }
        sheet.indented(4, 4, note);
    }

    /// It says what the group is meant for, which its rights do not.
    fn description_of(&self, group: &str) -> Option<&str> {
        let group = self.presenter.gated.find_item(ItemKind::Group, group)?;
        Some(group.description()?.trim_end_matches('.'))
    }

    fn first_names(&self, names: &[String]) -> String {
        if names.is_empty() {
            return "an administrator".to_owned();
        }
        in_a_row(&names[..names.len().min(MOST_NAMES)], "or")
    }

    /// The active users who have the userroles for all of these.
    fn who_can<'r>(&self, remedies: impl IntoIterator<Item = &'r Remedy>) -> Vec<String> {
        let model = self.presenter.model;
        let holders = remedies.into_iter().flat_map(userroles_for_remedy).unique();
        let holders = holders.map(|userrole| model.holders_of_userrole(userrole).users);
        let with_all = holders.reduce(|one, other| &one & &other);
        let mut names = Vec::new();
        for position in with_all.unwrap_or_default().ones() {
            let user = &model.users[position];
            let subject = model.subject(ItemKind::User, &user.name);
            if model.sign_in_barrier(user, &subject).is_none() && self.presenter.ships(&user.node) {
                names.push(user.name.to_string());
            }
        }
        names
    }

    fn label(&self, remedy: &Remedy) -> String {
        let name = &self.principal.name;
        let mut parts = Vec::new();
        for step in &remedy.steps {
            parts.push(match step {
                RemedyStep::Activate => format!("activate {name}"),
                RemedyStep::GrantUserroles(userroles) => {
                    format!("give {name} {}", userroles.join(" and "))
                }
                RemedyStep::Join(group) => match self.description_of(group) {
                    Some(description) => format!("add {name} to the group {group} ({description})"),
                    None => format!("add {name} to the group {group}"),
                },
                RemedyStep::CreateGroup(group) => format!("create the group {group}"),
                RemedyStep::GrantFolder {
                    folder,
                    group,
                    role,
                } => format!("give the group {group} the role {role} on {folder}"),
            });
        }
        capitalised(&parts.join(", then "))
    }

    fn commands(&self, remedy: &Remedy) -> Vec<String> {
        if self.joins_external_group(remedy) {
            return Vec::new();
        }
        let kind = self.principal.kind.name();
        let mut name = self.principal.name.as_str();
        if self.is_for_members(remedy) {
            name = "USER";
        }
        let mut commands = Vec::new();
        for step in &remedy.steps {
            commands.push(match step {
                RemedyStep::Activate => command(&["user", "set", "--active", "true"], &[name]),
                RemedyStep::GrantUserroles(userroles) => {
                    let mut names = vec![name];
                    names.extend(userroles.iter().map(|userrole| userrole.as_str()));
                    command(&[kind, "grant"], &names)
                }
                RemedyStep::Join(group) => command(&["user", "join"], &[name, group]),
                RemedyStep::CreateGroup(group) => command(&["group", "create"], &[group]),
                RemedyStep::GrantFolder {
                    folder,
                    group,
                    role,
                } => {
                    let joined = format!("--group={group}");
                    let mut words = vec!["folder", "grant", folder];
                    if group.starts_with('-') {
                        words.push(&joined);
                    } else {
                        words.extend(["--group", group]);
                    }
                    words.extend(["--role", role]);
                    words.extend(escaped_twin(group).map(|_| "--escaped-twins"));
                    command(&words, &[])
                }
            });
        }
        commands
    }

    /// Either those that are one group to join, or all others.
    pub fn json(&self, only_join: bool) -> Vec<RemedyJson> {
        let mut all = Vec::new();
        for JudgedRemedy { remedy, permit } in &self.judged {
            if remedy.only_joins().is_some() != only_join {
                continue;
            }
            let permitted = match permit {
                RemedyPermit::NoViewer => None,
                RemedyPermit::Allowed | RemedyPermit::AlreadyWritten => Some(true),
                RemedyPermit::InDirectory | RemedyPermit::Lacks(_) | RemedyPermit::Refused(_) => {
                    Some(false)
                }
            };
            all.push(RemedyJson {
                join: remedy.only_joins().map(ToString::to_string),
                also_gains: gains_in_words(&remedy.gains, usize::MAX),
                commands: self.commands(remedy),
                permitted,
                ask: match permitted {
                    Some(true) => Vec::new(),
                    _ if self.joins_external_group(remedy) => Vec::new(),
                    Some(false) | None => self.who_can([remedy]),
                },
            });
        }
        all
    }
}

/// A long command is continued with a backslash, so that it can still be pasted.
fn add_command(sheet: &mut Sheet, command: &str, options: &str) {
    let whole = command_with_options(command, options);
    let is_long_and_unquoted = whole.len() > LONGEST_COMMAND && !command.contains('\'');
    let break_at = whole.find(" --").filter(|_| is_long_and_unquoted);
    match break_at.map(|position| whole.split_at(position)) {
        Some((start, rest)) => {
            sheet.item(format!("{start} \\"));
            sheet.indented(6, 6, rest.trim_start())
        }
        None => sheet.indented(2, 6, &whole),
    };
}

/// Quoted for a shell. A name that looks like an option comes after `--`.
fn command(words: &[&str], names: &[&str]) -> String {
    let looks_like_option = names.iter().any(|name| name.starts_with('-'));
    let mut all = vec!["xmadmin"];
    all.extend(words);
    all.extend(looks_like_option.then_some("--"));
    all.extend(names);
    shell_words::join(all)
}
