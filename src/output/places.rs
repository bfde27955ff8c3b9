//! Cites the file and line that something comes from.
//!
//! A file can hold anything and be named for anything, so a viewer to whom any of the four screens
//! is locked is told of no file.

use super::presenter::{HIDDEN, Medium, Presenter};
use super::sheet::{Line, Tone};
use crate::hcm::{Origin, Provenance};

impl Presenter<'_> {
    pub(super) fn is_from_platform(self, origin: Origin) -> bool {
        self.model.config.module(origin.module()).provenance == Provenance::Platform
    }

    fn may_cite(self, origin: Origin) -> bool {
        self.gated.sees_everything() || self.is_from_platform(origin)
    }

    /// The short path and the line, as text gives them. It is empty without an origin.
    pub fn place(self, origin: Option<Origin>) -> String {
        let Some(origin) = origin else {
            return String::new();
        };
        if !self.may_cite(origin) {
            return HIDDEN.to_owned();
        }
        let config = &self.model.config;
        match config.module(origin.module()).provenance {
            Provenance::Platform | Provenance::Server => config.cite(origin),
            Provenance::Dependency | Provenance::Project => {
                let path = config.brief_path(origin.module(), &config.source(origin.source).path);
                format!("{path}:{}", origin.at.line)
            }
        }
    }

    /// The whole path and the line, as JSON gives them.
    pub(super) fn full_place(self, origin: Option<Origin>) -> Option<String> {
        let origin = origin.filter(|origin| self.may_cite(*origin))?;
        Some(self.model.config.cite(origin))
    }

    /// The place as the last cell of a row.
    pub(super) fn place_cell(self, origin: Option<Origin>) -> Line {
        let origin = origin.filter(|origin| self.may_cite(*origin));
        let cell = Tone::Faint.of(self.place(origin));
        match self.medium {
            Medium::Tui => cell.into_shrinkable_place(),
            Medium::CommandLine => cell,
        }
    }
}
