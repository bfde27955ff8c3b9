//! Splices that set, add, rename and remove the entries of a mapping.

use super::fragment::{YamlFragment, flow_entry, write_entry};
use super::quote::{chosen_quoting, quote};
use super::splice::Splice;
use super::style::YamlStyle;
use crate::yaml::scalar::Quoting;
use crate::yaml::{MapEntry, YamlNode, lines};

#[derive(Clone, Copy)]
pub struct MappingEditor<'t, 'n> {
    pub text: &'t str,
    pub style: YamlStyle,
    /// The entry whose value the mapping is, unless it is the document.
    pub holder: Option<&'n MapEntry<'t>>,
    pub is_holder_in_flow: bool,
    pub node: &'n YamlNode<'t>,
    pub entries: &'n [MapEntry<'t>],
}

impl MappingEditor<'_, '_> {
    /// The file's style, with this mapping's own step of indentation and the line break that is used at an offset.
    fn style_at(&self, offset: usize) -> YamlStyle {
        let own_step = self.holder.and_then(MapEntry::indentation_step);
        YamlStyle {
            step: own_step.unwrap_or(self.style.step),
            newline: lines::newline(self.text, offset),
            ..self.style
        }
    }

    pub fn replace_value(&self, entry: &MapEntry<'_>, value: &YamlFragment) -> Splice {
        let old = &entry.value;
        let in_flow = self.node.is_flow();
        let was_inline_scalar =
            old.scalar().is_some() && old.quoting() != Quoting::Block && !old.span().is_empty();
        if in_flow || (was_inline_scalar && value.is_scalar()) {
            return Splice::replace(
                old.span(),
                value.inline(chosen_quoting(old, in_flow), in_flow),
            );
        }
        self.replace_in_block(entry, value)
    }

    /// Replaces all that follows the key of an entry in a block mapping.
    fn replace_in_block(&self, entry: &MapEntry<'_>, value: &YamlFragment) -> Splice {
        let key_end = entry.key.span().end;
        // The tag of a scalar, such as !!binary, must go with it, or it would give the new value another meaning.
        let start = if entry.value.scalar().is_some() {
            lines::after_colon(self.text, key_end)
        } else {
            lines::after_colon_and_tags(self.text, key_end)
        };
        let mut written = String::new();
        value.write_value(
            &mut written,
            lines::indentation(self.text, start),
            &self.style_at(start),
        );
        Splice::replace(start..entry.value.span().end.max(start), written)
    }

    /// Adds an entry to a mapping in braces. An empty one becomes a block mapping where it can.
    pub fn insert_in_brackets(&self, key: &str, value: &YamlFragment) -> Splice {
        if let Some(last) = self.entries.last() {
            return Splice::insert(last.span().end, format!(", {}", flow_entry(key, value)));
        }
        let filled = YamlFragment::entry(key, value.clone());
        match self.holder {
            Some(_) if self.is_holder_in_flow => {
                Splice::replace(self.node.span(), filled.inline(Quoting::Plain, true))
            }
            Some(holder) => self.replace_in_block(holder, &filled),
            None => {
                let style = YamlStyle {
                    start_marker: false,
                    ..self.style
                };
                Splice::replace(self.node.span(), filled.to_document(&style).trim_end())
            }
        }
    }

    /// Adds an entry to a block mapping, which always has a first one.
    pub fn insert_lines(&self, key: &str, value: &YamlFragment, ahead_of: &[&str]) -> Splice {
        let comes_later = |entry: &MapEntry<'_>| {
            if self.style.sorted_keys {
                entry.name() > key
            } else {
                ahead_of
                    .iter()
                    .any(|prefix| entry.name().starts_with(prefix))
            }
        };
        let first_start = self.entries[0].span().start;
        let previous = self
            .entries
            .iter()
            .take_while(|entry| !comes_later(entry))
            .last();
        let (offset, neighbour) = match previous.map(|entry| entry.span().end) {
            Some(end) => (lines::next_line(self.text, end), end),
            None => (lines::line_start(self.text, first_start), first_start),
        };
        let indent = lines::indentation(self.text, first_start);
        let mut written = String::new();
        write_entry(&mut written, key, value, indent, &self.style_at(neighbour));
        Splice::insert(offset, written)
    }

    /// Takes entries out of a block mapping. If they are all that it has, `{}` takes their place.
    pub fn remove_lines(&self, unwanted: &[&MapEntry<'_>]) -> Vec<Splice> {
        let mut splices: Vec<_> = unwanted
            .iter()
            .map(|entry| Splice::cut(lines::whole_lines(self.text, entry.span())))
            .collect();
        if unwanted.len() == self.entries.len() {
            match self.holder {
                Some(holder) => {
                    let offset = lines::after_colon_and_tags(self.text, holder.key.span().end);
                    splices.push(Splice::insert(offset, " {}"));
                }
                None => splices[0].text = format!("{{}}{}", self.style.newline),
            }
        }
        splices
    }

    pub fn rename_key(&self, old: &str, new: &str) -> Vec<Splice> {
        let mut splices = Vec::new();
        for MapEntry { key, .. } in self.entries.iter().filter(|entry| entry.name() == old) {
            let written = quote(new, key.quoting(), self.node.is_flow());
            splices.push(Splice::replace(key.span(), written));
        }
        splices
    }
}
