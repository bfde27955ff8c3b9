//! The origin of what a server holds and no YAML gives. Every configuration can cite it.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use super::{
    FileText, Layout, Module, ModuleId, NodeDefinition, Origin, Provenance, Source, SourceId,
};
use crate::yaml::Position;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Unwritten {
    Server,
    /// The YAML once gave it.
    Dropped,
    Migration,
}

const MODULE_ID: ModuleId = ModuleId(u32::MAX as usize);

pub(super) static MODULE: LazyLock<Module> = LazyLock::new(|| Module {
    name: "server".to_owned(),
    label: "server".to_owned(),
    sources_folder: PathBuf::new(),
    site: None,
    ships: true,
    provenance: Provenance::Server,
    layout: Layout::SingleFile,
});

impl Unwritten {
    const ALL: [Self; 3] = [Self::Server, Self::Dropped, Self::Migration];

    pub fn of(source: SourceId) -> Option<Self> {
        Self::ALL
            .get(source.index as usize)
            .copied()
            .filter(|_| source.module() == MODULE_ID)
    }

    pub fn citation(self) -> &'static str {
        ["server", "server (dropped from YAML)", "migration"][self as usize]
    }

    pub fn origin(self) -> Origin {
        self.at(Position::START)
    }

    /// With a place in the export that shows it.
    pub fn at(self, at: Position) -> Origin {
        Origin {
            source: SourceId::new(MODULE_ID, self as usize),
            at,
        }
    }

    /// Stands for the definition of every node that comes from here.
    pub fn definition(self) -> Arc<NodeDefinition> {
        static DEFINITIONS: LazyLock<[Arc<NodeDefinition>; 3]> =
            LazyLock::new(|| Unwritten::ALL.map(|it| Arc::new(NodeDefinition::empty(it.origin()))));
        Arc::clone(&DEFINITIONS[self as usize])
    }

    pub(super) fn source(self) -> &'static Source {
        static SOURCES: LazyLock<[Source; 3]> = LazyLock::new(|| {
            Unwritten::ALL.map(|it| {
                let bytes = Ok(b"{}".to_vec());
                let file = FileText {
                    module: MODULE_ID,
                    path: it.citation().into(),
                    is_link: false,
                    bytes,
                };
                Source::read(it.origin().source, file, &MODULE, false, None)
            })
        });
        &SOURCES[self as usize]
    }
}
