//! All sources of a configuration, by id.

use std::sync::Arc;

use super::file::Source;
use super::server_origin::ServerOrigin;
use crate::hcm::SourceId;

/// A removed source leaves its slot empty. So no id is used twice, and the origins in untouched nodes stay valid.
#[derive(Debug, Clone, Default)]
pub struct SourceTable {
    slots: Vec<Option<Arc<Source>>>,
}

impl SourceTable {
    /// The index that the next new source gets.
    pub fn next_index(&self) -> usize {
        self.slots.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Source> + Clone {
        self.slots.iter().filter_map(Option::as_deref)
    }

    /// The id must come from this table, or be that of what only a server holds.
    pub fn get(&self, id: SourceId) -> &Source {
        match ServerOrigin::of(id) {
            Some(unwritten) => unwritten.source(),
            None => self.slots[id.index()]
                .as_deref()
                .expect("an origin outlived its source"),
        }
    }

    /// Adds a source, or replaces the one with its id and returns that.
    pub fn insert(&mut self, source: Source) -> Option<Arc<Source>> {
        let index = source.id.index();
        if index >= self.slots.len() {
            self.slots.resize(index + 1, None);
        }
        self.slots[index].replace(Arc::new(source))
    }

    pub fn remove(&mut self, index: usize) -> Option<Arc<Source>> {
        self.slots.get_mut(index)?.take()
    }
}
