//! Whether a user can log in: in the chosen view, and on the server now where that differs.

use jiff::Timestamp;

use crate::model::{App, Item, ItemKind, LastLogin, LoginBarrier, Model, ProviderKind, userrole};
use crate::output::json::LoginJson;
use crate::output::project::provider_in_words;
use crate::output::{Line, Presenter, Sheet, Tone};
use crate::session::View;

/// Why the user of this name cannot log in, in words.
fn obstacle(model: &Model, name: &str, app: App) -> Option<String> {
    match model.users.named(name) {
        Some(user) => barrier(model, user, app).map(|barrier| barrier.to_string()),
        None => Some("the account does not exist".to_owned()),
    }
}

fn barrier(model: &Model, user: &Item, app: App) -> Option<LoginBarrier> {
    let subject = model.subject(ItemKind::User, &user.name);
    model.login_barrier(user, &subject, app, Timestamp::now())
}

pub(super) fn cannot_log_in(barrier: &LoginBarrier) -> Line {
    Tone::Warn
        .of("cannot log in: ")
        .and(Tone::Plain, barrier.to_string())
}

fn login_line_in(model: &Model, user: &Item, app: App, has_server_data: bool) -> Line {
    match barrier(model, user, app) {
        None => {
            let provider = model.provider_of(user);
            let line = Tone::Good.of("can log in");
            if !provider.decides_login() {
                return line;
            }
            let condition = format!(", if the provider {} lets them in", provider.name);
            line.and(Tone::Plain, condition)
        }
        Some(LoginBarrier::SystemUser)
            if model.app_open_to_system_user(user, Timestamp::now()) == Some(app) =>
        {
            Tone::Bad
                .of("should not log in, but can: ")
                .and(Tone::Plain, "brXM overlooks the system flag")
        }
        // Few people are meant to use the Console, so this is no warning.
        Some(LoginBarrier::NoUserrole(_)) if app == App::Console => {
            "no, that needs xm.console.user".into()
        }
        Some(LoginBarrier::NoPassword) if has_server_data => Tone::Warn
            .of("cannot log in: ")
            .and(Tone::Plain, "the account has no password on the server"),
        Some(barrier) => cannot_log_in(&barrier),
    }
}

impl Presenter<'_> {
    pub(super) fn can_log_in(self, user: &Item, app: App) -> bool {
        barrier(self.model, user, app).is_none()
    }

    /// To the CMS or the Console. It is false without server data.
    pub(in crate::behind_the_gate::output) fn can_log_in_today(self, user: &str) -> bool {
        let Some([now, _]) = self.gated.server_now_and_after_release() else {
            return false;
        };
        App::BOTH
            .iter()
            .any(|app| obstacle(now, user, *app).is_none())
    }

    pub(super) fn login_json(self, user: &Item) -> LoginJson {
        let [cms, console] = App::BOTH.map(|app| self.can_log_in(user, app));
        let provider = self.model.provider_of(user);
        let is_up_to_provider = (cms || console) && provider.decides_login();
        LoginJson {
            cms,
            console,
            decided_by_provider: is_up_to_provider.then(|| provider.name.to_string()),
        }
    }

    /// In the view of the server now, what is true today comes before what is pending.
    pub(super) fn add_login_of_today(self, sheet: &mut Sheet, user: &Item) {
        let changes = self.gated.pending_changes(ItemKind::User, &user.name);
        if self.gated.view() != View::ServerNow || changes.is_empty() {
            return;
        }
        let has_server_data = self.gated.has_server_data_for(user);
        let mut apps = App::BOTH.into_iter();
        let app = apps.find(|app| self.can_log_in(user, *app));
        let login = login_line_in(self.model, user, app.unwrap_or(App::Cms), has_server_data);
        sheet.text(Tone::Strong.of("Today: ").followed_by(login));
    }

    pub(super) fn add_login_facts(self, sheet: &mut Sheet, user: &Item) {
        for app in App::BOTH {
            // Few people use the Console, and the detail pane has few lines.
            if app == App::Cms || !self.is_summary || self.may_use_console(user) {
                sheet.fact(app.name(), self.login_line(user, app));
            }
        }
    }

    /// In this view, now, or after the release.
    fn may_use_console(self, user: &Item) -> bool {
        let on_server = self.gated.server_now_and_after_release();
        let mut models = on_server.into_iter().flatten().chain([self.model]);
        models.any(|model| {
            let subject = model.subject(ItemKind::User, &user.name);
            model.has_userrole(&subject, userrole::CONSOLE_USER)
        })
    }

    fn login_line(self, user: &Item, app: App) -> Line {
        let has_server_data = self.gated.has_server_data_for(user);
        let in_view = login_line_in(self.model, user, app, has_server_data);
        let Some(states @ [now, _]) = self.gated.server_now_and_after_release() else {
            return in_view;
        };
        match states.map(|model| obstacle(model, &user.name, app)) {
            [None, Some(reason)] => Tone::Warn
                .of("can still log in, until the next release")
                .and(Tone::Plain, format!(" (then {reason})")),
            [Some(reason), None] => Tone::Warn
                .of("can log in only after the next release")
                .and(Tone::Plain, format!(" (today {reason})")),
            // Only the view of the YAML can differ from both.
            [None, None] if !self.can_log_in(user, app) => Tone::Warn
                .of("can log in on the server")
                .and(Tone::Plain, ", though not with the YAML alone"),
            // The reason must be one that is true today.
            [Some(_), Some(_)] if !self.can_log_in(user, app) => {
                match now.users.named(&user.name) {
                    Some(user_now) => login_line_in(now, user_now, app, has_server_data),
                    None => in_view,
                }
            }
            [None, None] | [Some(_), Some(_)] => in_view,
        }
    }

    pub(super) fn provider_line(self, user: &Item) -> Line {
        let provider = self.model.provider_of(user);
        let name = Line::from(&provider.name);
        if provider.kind == ProviderKind::Standard {
            return name;
        }
        name.and(Tone::Plain, ": ")
            .followed_by(provider_in_words(&provider))
    }

    /// `None` where there is no server data that could have told.
    pub(super) fn last_login_line(self, user: &Item) -> Option<Line> {
        match self.gated.last_login(&user.name) {
            LastLogin::At(time) => Some(time.strftime("%Y-%m-%d %H:%M UTC").to_string().into()),
            none_since @ LastLogin::NoneSince(_) => Some(none_since.sentence().into()),
            not_known @ LastLogin::NotKnown => {
                let is_worth_a_line = self.gated.knows_server() && !self.is_summary;
                is_worth_a_line.then(|| Tone::Faint.of(not_known.cell()))
            }
        }
    }
}
