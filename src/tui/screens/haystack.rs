//! The text that a filter searches in each item of a table.

use std::ops::Range;

use memchr::memmem::Finder;

use rayon::prelude::*;

use crate::model::{Item, Table, prop};
use crate::tui::state::Filter;

/// How many items a thread takes at a time.
const BALE: usize = 2048;

/// The texts of neighbouring items, in lower case and in one block of memory.
struct Bale {
    text: String,
    /// Where each item's text ends.
    ends: Vec<usize>,
}

impl Bale {
    fn of(table: &Table, positions: Range<usize>) -> Self {
        let (mut text, mut ends) = (String::new(), Vec::with_capacity(positions.len()));
        for Item { name, node, .. } in positions.map(|position| &table[position]) {
            let start = text.len();
            text.push_str(name);
            for property in node.properties.iter() {
                if matches!(
                    property.name.as_str(),
                    prop::FIRST_NAME | prop::LAST_NAME | prop::EMAIL
                ) {
                    text.push(' ');
                    text.push_str(property.text().unwrap_or_default());
                }
            }
            match text[start..].is_ascii() {
                true => text[start..].make_ascii_lowercase(),
                false => text.replace_range(start.., &text[start..].to_lowercase()),
            }
            ends.push(text.len());
        }
        Self { text, ends }
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        self.ends.iter().scan(0, |start, end| {
            Some(&self.text[std::mem::replace(start, *end)..*end])
        })
    }
}

pub struct Haystack(Vec<Bale>);

impl Haystack {
    pub fn of(table: &Table) -> Self {
        let bale = |index: usize| {
            [Bale::of(
                table,
                index * BALE..table.len().min((index + 1) * BALE),
            )]
        };
        Self(
            (0..table.len().div_ceil(BALE))
                .into_par_iter()
                .flat_map_iter(bale)
                .collect::<Vec<_>>(),
        )
    }

    /// The positions of the items that have every word, in order.
    pub fn passing(&self, filter: &Filter) -> Vec<usize> {
        let finders: Vec<_> = filter.0.iter().map(Finder::new).collect();
        let passes = |(text, _): &(&str, usize)| {
            finders
                .iter()
                .all(|finder| finder.find(text.as_bytes()).is_some())
        };
        let in_bale = |index: usize| {
            self.0[index]
                .texts()
                .zip(index * BALE..)
                .filter(passes)
                .map(|(_, at)| at)
        };
        (0..self.0.len())
            .into_par_iter()
            .flat_map_iter(in_bale)
            .collect::<Vec<_>>()
    }
}
