//! Which of the three views a session shows, and the model of each.

use std::sync::Arc;

use super::view::View;
use super::{Error, Result, Session};
use crate::model::Model;

impl Session {
    /// What the answers are about. Without server data that is the YAML.
    pub fn view(&self) -> View {
        match self.server.view {
            Some(_) => self.chosen_view,
            None => View::Yaml,
        }
    }

    /// Whether anything says what a server has or runs. `--bootstrap` alone does not.
    fn has_server_data(&self) -> bool {
        let server = &self.server;
        server.view.is_some() && (!server.exports.is_empty() || server.options.deployed.is_some())
    }

    pub fn require_server_data(&self) -> Result<()> {
        if self.has_server_data() {
            return Ok(());
        }
        let advice = if self.options.remote {
            "this host has none. Ask whoever runs it to add --env or --server"
        } else {
            "none was given. Add --env NAME after `xmadmin pull NAME`, or --server with Console exports"
        };
        Err(Error::Invalid(format!(
            "only server data can tell what the server has now, and {advice}"
        )))
    }

    pub fn show_server_now(&mut self) -> Result<()> {
        self.require_server_data()?;
        self.chosen_view = View::ServerNow;
        Ok(())
    }

    pub fn show_view_for_edits(&mut self) {
        self.chosen_view = View::AfterRelease;
    }

    /// Goes round the views that there is data for, and gives the one that is then shown.
    pub fn show_next_view(&mut self) -> View {
        self.chosen_view = match self.chosen_view {
            View::AfterRelease if self.has_server_data() => View::ServerNow,
            View::AfterRelease | View::ServerNow => View::Yaml,
            View::Yaml => View::AfterRelease,
        };
        self.view()
    }

    pub(super) fn view_for_edits(&self) -> View {
        match self.server.view {
            Some(_) => View::AfterRelease,
            None => View::Yaml,
        }
    }

    /// The model that answers are about.
    pub(super) fn shown_model(&self) -> &Arc<Model> {
        self.model_in(self.view())
    }

    /// The model that an edit starts from, whichever view is chosen.
    pub(super) fn model_for_edits(&self) -> &Arc<Model> {
        self.model_in(self.view_for_edits())
    }

    pub(super) fn model_in(&self, view: View) -> &Arc<Model> {
        match (view, self.server.states()) {
            (View::ServerNow, Some(server)) => server.now(),
            (View::AfterRelease, Some(server)) => &server.after_release,
            (View::Yaml, _) | (_, None) => &self.loaded.snapshot.all,
        }
    }
}
