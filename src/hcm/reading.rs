//! From a text to its definitions: all of it, or after a change only the definitions around that.

use std::ops::Range;

use super::reader::Reader;
use super::{Definition, Form, Module, Namespace, Note, SourceId, key};
use crate::yaml;

#[derive(Debug)]
pub(super) struct Reading {
    pub form: Form,
    pub definitions: Vec<Definition>,
    pub namespaces: Vec<Namespace>,
    pub notes: Vec<Note>,
    /// Whether each definition has lines of its own, which mean the same whatever the others say.
    pub is_divisible: bool,
}

/// A divisible text, and what was read from it.
#[derive(Clone, Copy)]
pub(super) struct Earlier<'s> {
    pub text: &'s str,
    pub definitions: &'s [Definition],
}

impl Reading {
    /// `None` for a text that is empty.
    pub fn of(text: &str, source: SourceId, module: &Module) -> Result<Option<Self>, yaml::Error> {
        let Some(document) = yaml::parse_document(text)? else {
            return Ok(None);
        };
        let (form, definitions, notes) = Reader::new(source, module).read(&document.root);
        let config = document
            .root
            .get(key::DEFINITIONS)
            .and_then(|it| it.get(key::CONFIG));
        let is_divisible =
            document.is_plain && notes.is_empty() && config.is_some_and(|it| !it.is_flow());
        Ok(Some(Self {
            form,
            definitions,
            namespaces: Namespace::all_in(source, &document.root),
            notes,
            is_divisible,
        }))
    }

    /// As `of`, from an excerpt that has blank lines in place of the definitions far from the change.
    /// `None` wherever that might come out otherwise.
    pub fn after_change(
        text: &str,
        earlier: Earlier<'_>,
        source: SourceId,
        module: &Module,
    ) -> Option<Self> {
        let old = earlier.definitions;
        if old.len() < 3 || text.len() > yaml::MAX_VALUES {
            return None;
        }
        let (starts, changed) = (earlier.starts(), changed_part(earlier.text, text));
        // The definition on either side of the change is read too: it shows that those beyond still stand as they did.
        let untouched = starts
            .partition_point(|start| *start <= changed.start)
            .checked_sub(1)?;
        let (first, last) = (untouched.saturating_sub(1), old.len() - 1);
        let beyond = (starts.partition_point(|start| *start <= changed.end) + 1).min(last);
        let line = |at: usize| old[at].node.origin.at.line;
        let blank = |from: usize, to: usize| "\n".repeat((line(to) - line(from)) as usize);
        let mut excerpt = [&text[..starts[0]], &blank(0, first)].concat();
        if beyond < last {
            let moved = |at: usize| starts[at] + text.len() - earlier.text.len();
            excerpt.extend([
                &text[starts[first]..moved(beyond)],
                &blank(beyond, last),
                &text[moved(last)..],
            ]);
        } else {
            excerpt.push_str(&text[starts[first]..]);
        }
        let mut reading = Self::of(&excerpt, source, module)
            .ok()?
            .filter(|it| it.is_divisible)?;
        if beyond < last {
            let shift = line_count(&text[changed.start..], earlier.text.len() - changed.end)
                - line_count(
                    &earlier.text[changed.start..],
                    earlier.text.len() - changed.end,
                );
            let is_at = |new: &Definition, at: usize| {
                Some(new.node.origin.at.line) == line(at).checked_add_signed(shift)
            };
            reading
                .definitions
                .last_chunk()
                .filter(|[guard, end]| is_at(guard, beyond - 1) && is_at(end, last))?;
            let gap = reading.definitions.len() - 1;
            reading.definitions.splice(
                gap..gap,
                old[beyond..last].iter().map(|it| it.moved_by(shift)),
            );
        }
        if first > 0 {
            reading
                .definitions
                .first()
                .filter(|new| new.node.origin == old[first].node.origin)?;
            reading
                .definitions
                .splice(..0, old[..first].iter().cloned());
        }
        Some(reading)
    }
}

impl Earlier<'_> {
    /// Where the first line of each definition begins.
    fn starts(self) -> Vec<usize> {
        let mut lines = [0]
            .into_iter()
            .chain(memchr::memchr_iter(b'\n', self.text.as_bytes()).map(|end| end + 1))
            .zip(1..);
        let start = |it: &Definition| {
            lines
                .find(|(_, line)| *line == it.node.origin.at.line)
                .map(|(start, _)| start)
        };
        self.definitions.iter().filter_map(start).collect()
    }
}

/// Of the old text: a part outside which the two are alike. It begins at a line.
fn changed_part(old: &str, new: &str) -> Range<usize> {
    const STEP: usize = 64;
    let (old, new) = (old.as_bytes(), new.as_bytes());
    let alike = STEP
        * old
            .chunks_exact(STEP)
            .zip(new.chunks_exact(STEP))
            .take_while(|(a, b)| a == b)
            .count();
    let start = memchr::memrchr(b'\n', &old[..alike]).map_or(0, |end| end + 1);
    let ends = old[start..]
        .rchunks_exact(STEP)
        .zip(new[start..].rchunks_exact(STEP));
    start..old.len() - STEP * ends.take_while(|(a, b)| a == b).count()
}

/// Without so many bytes at the end.
fn line_count(text: &str, without: usize) -> i32 {
    memchr::memchr_iter(b'\n', &text.as_bytes()[..text.len() - without]).count() as i32
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hcm::ModuleId;
    use crate::testing::empty_config;

    const LINES: [&str; 14] = [
        "      added: value\n",
        "      list: [a,\n        b]\n",
        "      list: [a,\n",
        "      text: |\n",
        "      shared: &anchor é\n",
        "      /child:\n        deep: {a: 1}\n",
        "    /new:\n      one: 1\n",
        "    /new:\n",
        "   /outdented:\n",
        "  namespace:\n",
        "  webfilebundle:\n",
        "  config:\n",
        "# comment\r\n\n",
        "é",
    ];

    #[test]
    fn reading_around_a_change_gives_what_reading_all_gives() {
        let (config, mut rng, mut shortcuts) = (empty_config(), fastrand::Rng::with_seed(1), 0);
        let (id, module) = (SourceId::new(ModuleId(1), 0), config.module(ModuleId(1)));
        for _ in 0..4000 {
            let node = |index| {
                format!(
                    "    /folder/nöde{index}:\n      list: [a, b]\n      /child:\n        key: {index}\n"
                )
            };
            let old = format!(
                "definitions:\n  config:\n{}",
                (0..rng.usize(1..14)).map(node).collect::<String>()
            );
            let mut lines: Vec<_> = old.split_inclusive('\n').collect();
            for _ in 0..rng.usize(1..3) {
                let at = rng.usize(..=lines.len());
                let end = (at + [0, 0, 1, 4][rng.usize(..4)]).min(lines.len());
                lines.splice(at..end, LINES.get(rng.usize(..LINES.len() + 3)).copied());
            }
            let (new, before) = (
                lines.concat(),
                Reading::of(&old, id, module).unwrap().unwrap(),
            );
            assert!(before.is_divisible);
            let earlier = Earlier {
                text: &old,
                definitions: &before.definitions,
            };
            if let Some(partial) = Reading::after_change(&new, earlier, id, module) {
                let whole = Reading::of(&new, id, module).unwrap().unwrap();
                assert_eq!(format!("{partial:?}"), format!("{whole:?}"), "{new}");
                shortcuts += 1;
            }
        }
        assert!(shortcuts > 500, "{shortcuts}");
    }
}
