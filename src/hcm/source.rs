//! One YAML file of a module.

use std::path::PathBuf;

use super::kept_text::KeptText;
use super::reading::{Earlier, Reading};
use super::relevance::{Relevance, looks_like_source};
use super::siblings::Siblings;
use super::{
    Definition, DiagnosticKind, Form, Layout, Module, ModuleId, Namespace, NodeDefinition, Note,
    Origin, SourceId,
};
use crate::yaml::{self, Encoding, Position};

/// A file as the disk, a jar or git gave it.
#[derive(Debug, Clone)]
pub struct FileText {
    pub module: ModuleId,
    pub path: PathBuf,
    pub is_link: bool,
    /// Or why it could not be read.
    pub bytes: Result<Vec<u8>, String>,
}

#[derive(Debug)]
pub struct Source {
    pub id: SourceId,
    pub path: PathBuf,
    pub(super) text: KeptText,
    pub encoding: Encoding,
    pub form: Form,
    /// An edit may change the file but neither remove nor rename it.
    pub must_stay: bool,
    pub parsed: bool,
    pub bears_on_security: bool,
    /// It is in a module and is no source at all, so nothing can be told from its bytes.
    pub is_opaque: bool,
    pub definitions: Vec<Definition>,
    pub namespaces: Vec<Namespace>,
    pub(super) siblings: Option<Siblings>,
    is_divisible: bool,
    pub notes: Vec<Note>,
}

impl Source {
    /// Leaves the text unparsed if it cannot bear on security, unless `everything` is wanted.
    /// `previous` is the source that it replaces.
    pub(super) fn read(
        id: SourceId,
        file: FileText,
        module: &Module,
        everything: bool,
        previous: Option<&Self>,
    ) -> Self {
        let mut source = Self {
            id,
            path: file.path,
            text: KeptText::plain(String::new()),
            encoding: Encoding::Utf8,
            form: Form::Wrapped,
            must_stay: file.is_link || module.layout == Layout::SingleFile,
            parsed: true,
            bears_on_security: true,
            is_opaque: false,
            definitions: Vec::new(),
            namespaces: Vec::new(),
            siblings: None,
            is_divisible: false,
            notes: Vec::new(),
        };
        match file.bytes.map(yaml::decode) {
            Err(reason) => source.note(
                DiagnosticKind::Syntax,
                yaml::Error::new(Position::START, reason),
            ),
            Ok(Err((error, bytes))) => {
                source.bears_on_security =
                    bytes.is_empty() || Relevance::of(&bytes) == Relevance::Certain;
                source.is_opaque = !looks_like_source(&bytes);
                source.note(DiagnosticKind::Syntax, error);
            }
            Ok(Ok((text, encoding))) => {
                source.is_opaque = !text.trim().is_empty() && !looks_like_source(text.as_bytes());
                source.parse(&text, module, everything, previous);
                (source.text, source.encoding) = (KeptText::plain(text), encoding);
            }
        }
        if matches!(source.encoding, Encoding::Utf16 { .. }) {
            source.note(
                DiagnosticKind::Utf16,
                yaml::Error::new(
                    Position::START,
                    "the file is UTF-16, which brXM cannot read",
                ),
            );
        }
        source.is_opaque &= module.layout == Layout::Standard;
        source.bears_on_security |= module.layout == Layout::SingleFile;
        if module.layout == Layout::LooseFolder
            && !source.bears_on_security
            && source.definitions.is_empty()
        {
            // A loose folder may hold YAML that has nothing to do with brXM.
            source.notes.clear();
        }
        source
    }

    fn parse(&mut self, text: &str, module: &Module, everything: bool, previous: Option<&Self>) {
        let relevance = Relevance::of(text.as_bytes());
        self.bears_on_security = relevance == Relevance::Certain;
        self.parsed =
            everything || relevance > Relevance::None || module.layout != Layout::Standard;
        if !self.parsed {
            return;
        }
        let previous = previous.filter(|it| it.is_divisible && it.id == self.id);
        let earlier = previous.map(|it| Earlier {
            text: it.text(),
            definitions: &it.definitions,
        });
        let shortcut =
            earlier.and_then(|earlier| Reading::after_change(text, earlier, self.id, module));
        match shortcut.map_or_else(
            || Reading::of(text, self.id, module),
            |reading| Ok(Some(reading)),
        ) {
            Ok(Some(Reading {
                form,
                definitions,
                namespaces,
                notes,
                is_divisible,
            })) => {
                (self.form, self.definitions, self.namespaces) = (form, definitions, namespaces);
                (self.notes, self.is_divisible) = (notes, is_divisible);
                self.siblings = Siblings::among(&self.definitions);
                self.bears_on_security |= relevance == Relevance::Possible
                    && self
                        .definitions
                        .iter()
                        .any(|it| is_marker(&it.root()) || mentions_security(&it.node));
            }
            Ok(None) => {
                self.bears_on_security = module.layout != Layout::LooseFolder;
                let message = "the file is empty; brXM needs `definitions:` in every source";
                self.note(
                    DiagnosticKind::Format,
                    yaml::Error::new(Position::START, message),
                );
            }
            Err(error) => self.note(DiagnosticKind::Syntax, error),
        }
    }

    /// An unparsed source is little but its text, and most are. Beside a parsed one, only a long text counts.
    pub(super) fn pack(&mut self) {
        self.text.pack_if_longer(match self.parsed {
            _ if cfg!(test) => 0,
            true => 64 * 1024,
            false => 1024,
        });
    }

    fn note(&mut self, kind: DiagnosticKind, error: yaml::Error) {
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        self.notes.push(Note::new(
            kind,
            Origin {
                source: self.id,
                at: error.at,
            },
            &name,
            error.message,
        ));
    }

    /// Without a byte-order mark; empty if the file could not be decoded.
    pub fn text(&self) -> &str {
        self.text.as_str()
    }

    /// The lines, from one, at which its definitions begin, if each of those means the same without the others.
    pub fn seams(&self) -> Vec<u32> {
        self.definitions
            .iter()
            .filter(|_| self.is_divisible)
            .map(|it| it.node.origin.at.line)
            .collect()
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.encoding.encode(&self.text.peek())
    }

    /// The same file with other content.
    pub fn with_bytes(&self, bytes: Vec<u8>) -> FileText {
        FileText {
            module: self.id.module(),
            path: self.path.clone(),
            is_link: self.must_stay,
            bytes: Ok(bytes),
        }
    }

    pub fn holds(&self, bytes: &[u8]) -> bool {
        match self.encoding {
            Encoding::Utf8 => self.text.is(bytes) && (!bytes.is_empty() || self.notes.is_empty()),
            _ => self.bytes() == bytes,
        }
    }
}

fn is_marker(name: &str) -> bool {
    Relevance::of(name.as_bytes()) == Relevance::Certain
}

fn mentions_security(node: &NodeDefinition) -> bool {
    is_marker(&node.name)
        || node
            .properties
            .iter()
            .any(|property| is_marker(property.name))
        || node.children.iter().any(|child| mentions_security(child))
}
