//! The origins of what a server holds and no YAML gives.
//!
//! Each has an empty source in a module of its own, so any configuration can cite it like a real origin.

use std::path::PathBuf;
use std::sync::{Arc, LazyLock};

use super::definition::NodeDefinition;
use super::file::Source;
use crate::hcm::{Module, ModuleId, ModuleLayout, Origin, Provenance, SourceId};
use crate::yaml::Position;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ServerOrigin {
    /// It was made on the server.
    Server,
    /// The YAML once gave it.
    Dropped,
    /// A migration made it.
    Migration,
}

const SERVER_MODULE_ID: ModuleId = ModuleId(u32::MAX as usize);

pub static SERVER_MODULE: LazyLock<Module> = LazyLock::new(|| Module {
    name: "server".to_owned(),
    label: "server".to_owned(),
    sources_folder: PathBuf::new(),
    site: None,
    ships: true,
    shipping_reason: String::new(),
    is_on_server: false,
    provenance: Provenance::Server,
    layout: ModuleLayout::SingleFile,
});

impl ServerOrigin {
    const ALL: [Self; 3] = [Self::Server, Self::Dropped, Self::Migration];

    /// `None` for a real source.
    pub fn of(source: SourceId) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|kind| kind.source_id() == source)
    }

    fn source_id(self) -> SourceId {
        SourceId::new(SERVER_MODULE_ID, self as usize)
    }

    /// What stands in place of `file:line`.
    pub fn citation(self) -> &'static str {
        match self {
            Self::Server => "server",
            Self::Dropped => "server (dropped from YAML)",
            Self::Migration => "migration",
        }
    }

    pub fn origin(self) -> Origin {
        self.origin_at(Position::START)
    }

    /// An origin with a position in the export that shows it.
    pub fn origin_at(self, at: Position) -> Origin {
        Origin {
            source: self.source_id(),
            at,
        }
    }

    /// Stands for the definition of every node that has this origin.
    pub fn definition(self) -> Arc<NodeDefinition> {
        static DEFINITIONS: LazyLock<[Arc<NodeDefinition>; 3]> = LazyLock::new(|| {
            ServerOrigin::ALL.map(|kind| Arc::new(NodeDefinition::empty("", kind.origin())))
        });
        Arc::clone(&DEFINITIONS[self.source_id().index()])
    }

    pub(super) fn source(self) -> &'static Source {
        static SOURCES: LazyLock<[Source; 3]> = LazyLock::new(|| {
            ServerOrigin::ALL
                .map(|kind| Source::empty(kind.source_id(), kind.citation().into(), &SERVER_MODULE))
        });
        &SOURCES[self.source_id().index()]
    }
}
