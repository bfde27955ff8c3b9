//! The state of reading one file, and the steps that every level of a definition needs.

use std::path::Path;

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::hcm::{
    Category, DiagnosticKind, LoadDiagnostic, Module, NodePath, Origin, SourceId, is_secret,
    without_first_index,
};
use crate::yaml::{MAX_DEPTH, MapEntry, Position, ScalarType, TextError};

pub struct Reader<'a> {
    source: SourceId,
    file: &'a Path,
    pub(super) module: &'a Module,
    diagnostics: Vec<LoadDiagnostic>,
}

impl<'a> Reader<'a> {
    pub fn new(source: SourceId, file: &'a Path, module: &'a Module) -> Self {
        Self {
            source,
            file,
            module,
            diagnostics: Vec::new(),
        }
    }

    pub fn into_diagnostics(self) -> Vec<LoadDiagnostic> {
        self.diagnostics
    }

    pub(super) fn origin(&self, at: Position) -> Origin {
        Origin {
            source: self.source,
            at,
        }
    }

    pub(super) fn report(
        &mut self,
        kind: DiagnosticKind,
        at: Position,
        name: &str,
        message: String,
    ) {
        let diagnostic = LoadDiagnostic::in_source(kind, self.origin(at), self.file, name, message);
        self.diagnostics.push(diagnostic);
    }

    /// Records that brXM would refuse an entry.
    pub(super) fn report_error(&mut self, entry: &MapEntry<'_>, error: TextError) {
        self.report(
            DiagnosticKind::Format,
            error.at,
            safe_name(entry),
            error.message,
        );
    }

    /// Records an entry that is irregular, but has a plain meaning and is not known to stop brXM.
    pub(super) fn report_doubt(&mut self, entry: &MapEntry<'_>, message: String) {
        self.report(
            DiagnosticKind::Doubtful,
            entry.key.at,
            safe_name(entry),
            message,
        );
    }

    /// The entries that count. Of a repeated key that is the last, and the repeat is reported.
    pub(super) fn without_repeats<'n, 't>(
        &mut self,
        entries: &'n [MapEntry<'t>],
    ) -> Vec<&'n MapEntry<'t>> {
        let mut latest = FxHashMap::with_capacity_and_hasher(entries.len(), FxBuildHasher);
        let mut kept: Vec<_> = entries.iter().map(Some).collect();
        for (index, entry) in entries.iter().enumerate() {
            let Some(earlier) = latest.insert(without_first_index(entry.name()), index) else {
                continue;
            };
            kept[earlier] = None;
            let name = safe_name(&entries[earlier]);
            let line = entries[earlier].key.at.line;
            let message = format!(
                "the key {name} is repeated, and only the last one counts (see line {line})"
            );
            self.report(DiagnosticKind::RepeatedKey, entry.key.at, name, message);
        }
        kept.into_iter().flatten().collect()
    }

    /// The path that a key spells, where the key stands in a node of this depth.
    pub(super) fn path_in_key(
        &mut self,
        entry: &MapEntry<'_>,
        depth: usize,
    ) -> Result<NodePath, TextError> {
        let written = entry.name();
        let path = NodePath::new(written);
        if depth + path.depth() > MAX_DEPTH {
            let message = format!("the path is deeper than the limit of {MAX_DEPTH} levels");
            return Err(entry.error(message));
        }
        if written != "/" && !written[1..].split('/').all(is_valid_name) {
            let message = format!("{written} has a doubled or trailing slash, or a bad index");
            self.report_doubt(entry, message);
        }
        Ok(path)
    }
}

/// A key as messages may show it. Where the space after a colon was forgotten, the key includes the password.
pub(super) fn safe_name<'e>(entry: &'e MapEntry<'_>) -> &'e str {
    let name = entry.name();
    name.match_indices(':')
        .map(|(colon, _)| &name[..colon])
        .find(|start| is_secret(start))
        .unwrap_or(name)
}

/// Whether it is one name, perhaps with the index of a same-name sibling.
pub(super) fn is_valid_name(name: &str) -> bool {
    let indexed = name
        .strip_suffix(']')
        .and_then(|rest| rest.rsplit_once('['));
    let base = match indexed {
        Some((base, index)) if index.parse::<u32>().is_ok_and(|index| index > 0) => base,
        _ => name,
    };
    !base.is_empty() && !base.contains(['/', '[', ']'])
}

pub(super) fn read_boolean(entry: &MapEntry<'_>) -> Result<bool, TextError> {
    match entry.value.scalar() {
        Some((_, ScalarType::Boolean(value))) => Ok(value),
        _ => Err(entry.error(format!("{} takes true or false", entry.name()))),
    }
}

pub(super) fn read_string<'e>(entry: &'e MapEntry<'_>) -> Result<&'e str, TextError> {
    match entry.value.scalar() {
        Some((text, ScalarType::Text)) => Ok(text),
        _ => Err(entry.error(format!("{} takes a string", entry.name()))),
    }
}

pub(super) fn read_category(entry: &MapEntry<'_>) -> Result<Category, TextError> {
    match read_string(entry)?.to_ascii_lowercase().as_str() {
        "config" => Ok(Category::Config),
        "system" => Ok(Category::System),
        "content" => Ok(Category::Content),
        _ => Err(entry.error(format!("{} takes config, system or content", entry.name()))),
    }
}
