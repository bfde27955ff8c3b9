//! Shows in its form that a pull runs and how it ended.

use super::outcomes::Console;
use crate::output::{Sheet, Tone, pull_headline};
use crate::session::{self, PullSummary};
use crate::text::sentence;
use crate::tui::dialogs::{Dialog, Form};
use crate::tui::state::TaskResult;
use crate::tui::verbs::is_pull_form;

impl Console {
    /// Says whether the screen needs drawing.
    pub fn finish_job(&mut self, result: TaskResult) -> bool {
        let TaskResult::Pulled(outcome) = result else {
            return self.state.finish_job(result);
        };
        self.state.pulling.is_running = false;
        self.state.message = None;
        match outcome {
            Ok(summary) => self.show_pulled_server(&summary),
            Err(error) if self.pull_form().is_some() => self.fail(error),
            Err(error) => self.explain("The pull failed", &error),
        }
        true
    }

    fn pull_form(&mut self) -> Option<&mut Form> {
        match self.dialogs.last_mut()? {
            Dialog::Form(form) if is_pull_form(form) => Some(form),
            _ => None,
        }
    }

    fn show_pulled_server(&mut self, summary: &PullSummary) {
        if self.pull_form().is_some() {
            self.dialogs.pop();
        }
        let session = &mut self.state.session;
        let outcome = match &summary.target.environment {
            Some(name) => session.switch_environment(Some(name)),
            None => session.refresh().map(drop),
        };
        self.state.follow_session();
        match outcome {
            Ok(()) => self.state.inform(pull_headline(summary)),
            Err(error) => self.explain("The snapshot is stored, but cannot be shown", &error),
        }
    }

    /// The message is too long for the status line.
    fn explain(&mut self, title: &str, error: &session::Error) {
        let mut sheet = Sheet::titled(title);
        sheet.text(Tone::Bad.of(sentence(&error.to_string())));
        self.carry_out(sheet.into());
    }
}
