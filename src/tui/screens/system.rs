//! The System screen: an overview, and the modules with their files.

use std::path::PathBuf;

use super::screen::Screen;
use crate::hcm::ModuleId;
use crate::model::{Kind, Model, SystemPanel};
use crate::output::{self, Presenter, Sheet, Tone};
use crate::session::{GatedModel, Session};
use crate::tui::rows::{Entry, Label, ScreenRow};
use crate::tui::state::{Counts, Filter, Material, Roots, Tree};

pub const SCREEN: Screen = Screen::new("System Information", || Box::new(System));

struct System;

impl Tree for System {
    fn title(&self) -> &'static str {
        "System"
    }

    fn lock<'g>(&self, gated: &'g GatedModel) -> Option<&'g str> {
        gated.lock_on(SystemPanel::Information)
    }

    fn roots<'m>(&mut self, material: Material<'m>, filter: &Filter) -> (Roots<'m>, Counts) {
        let config = &material.gated.model.config;
        let passing = config
            .module_ids()
            .filter(|id| filter.passes(&config.module(*id).name));
        let modules: Vec<_> = passing
            .map(|id| {
                Entry::own(Module {
                    id,
                    key: id.0.to_string(),
                })
            })
            .collect();
        let counts = Counts {
            passing: modules.len(),
            total: config.modules.len(),
        };
        (
            Box::new([Entry::own(Overview)].into_iter().chain(modules)),
            counts,
        )
    }

    fn caption(&self, _: Material<'_>, counts: Counts, typed: &str) -> String {
        counts.caption("Modules, in load order", typed)
    }
}

struct Overview;

impl ScreenRow for Overview {
    fn key(&self) -> &str {
        "Overview"
    }

    fn label(&self, _: Presenter<'_>) -> Label {
        Label::new(Tone::Strong.of(self.key()), "", false)
    }

    fn detail(&self, _: Presenter<'_>, session: &Session) -> Option<Sheet> {
        Some(output::overview(&session.information().ok()?))
    }

    fn identity(&self, _: &Model) -> (String, Option<String>) {
        (self.key().to_owned(), None)
    }

    fn is_heading(&self) -> bool {
        true
    }
}

struct Module {
    id: ModuleId,
    key: String,
}

impl ScreenRow for Module {
    fn key(&self) -> &str {
        &self.key
    }

    fn label(&self, presenter: Presenter<'_>) -> Label {
        let config = &presenter.model.config;
        let Some(module) = config.modules.get(self.id.0) else {
            return Label::new("", "", false);
        };
        let has_files = config.sources().any(|source| source.id.module() == self.id);
        Label::new(
            &module.label,
            output::module_marks(module).last().unwrap_or_default(),
            has_files,
        )
    }

    fn detail(&self, _: Presenter<'_>, session: &Session) -> Option<Sheet> {
        output::module(&session.information().ok()?, self.id)
    }

    fn identity(&self, model: &Model) -> (String, Option<String>) {
        (
            model
                .config
                .modules
                .get(self.id.0)
                .map_or("", |module| &module.name)
                .to_owned(),
            None,
        )
    }

    fn children(&self, gated: &GatedModel) -> Vec<Entry> {
        // File names tell of users and groups.
        if gated.require(&Kind::ALL).is_err() {
            return Vec::new();
        }
        let sources = gated
            .model
            .config
            .sources()
            .filter(|source| source.id.module() == self.id);
        let mut paths: Vec<_> = sources.map(|source| &source.path).collect();
        paths.sort_by_key(|path| path.as_os_str());
        let file = |path: &PathBuf| File {
            module: self.id,
            path: path.clone(),
            key: path.display().to_string(),
        };
        paths
            .into_iter()
            .map(|path| Entry::own(file(path)))
            .collect()
    }
}

struct File {
    module: ModuleId,
    path: PathBuf,
    key: String,
}

impl ScreenRow for File {
    fn key(&self) -> &str {
        &self.key
    }

    fn label(&self, presenter: Presenter<'_>) -> Label {
        let module = presenter.model.config.modules.get(self.module.0);
        let inside = module.and_then(|module| self.path.strip_prefix(&module.sources_folder).ok());
        Label::new(inside.unwrap_or(&self.path).to_string_lossy(), "", false)
    }

    fn detail(&self, presenter: Presenter<'_>, _: &Session) -> Option<Sheet> {
        let mut sources = presenter.model.config.sources();
        Some(output::source(
            presenter,
            sources.find(|source| source.path.as_os_str() == self.path.as_os_str())?,
        ))
    }

    fn identity(&self, _: &Model) -> (String, Option<String>) {
        (self.key.clone(), Some(self.key.clone()))
    }

    fn is_leaf(&self) -> bool {
        true
    }
}
