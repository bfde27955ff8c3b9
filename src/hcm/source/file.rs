//! One YAML file of a module, from its bytes to its definitions.

use std::path::PathBuf;

use super::content::security_part;
use super::definition::{Definition, NodeDefinition, SourceForm};
use super::namespace::Namespace;
use super::reader::Reader;
use super::relevance::{SecurityRelevance, is_security_name, looks_like_source};
use crate::hcm::{
    DiagnosticKind, LoadDiagnostic, Module, ModuleId, ModuleLayout, Origin, Provenance, SourceId,
};
use crate::yaml::{self, Encoding, Position};

/// A file as the disk, a jar or git gave it.
#[derive(Debug, Clone)]
pub struct ModuleFile {
    pub module: ModuleId,
    pub path: PathBuf,
    pub is_link: bool,
    /// The error says why the file could not be read.
    pub bytes: Result<Vec<u8>, String>,
}

/// Whether a source is parsed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Parsing {
    /// Only if its bytes show that it may bear on security.
    IfRelevant,
    Always,
}

#[derive(Debug)]
pub struct Source {
    pub id: SourceId,
    pub path: PathBuf,
    provenance: Provenance,
    text: String,
    pub encoding: Encoding,
    pub form: SourceForm,
    /// It is in `hcm-content`. Its definitions are cut down to the security nodes, and are imported and not merged.
    pub is_content: bool,
    /// An edit may change the file, but neither remove nor rename it.
    pub must_keep_its_path: bool,
    /// Until it is parsed, a source has no definitions and no diagnostics.
    pub is_parsed: bool,
    /// Whether an error in this file makes the answers about security unreliable.
    pub bears_on_security: bool,
    /// The file is in a module but does not look like a source, so nothing can be told from its bytes.
    pub is_opaque: bool,
    pub definitions: Vec<Definition>,
    pub namespaces: Vec<Namespace>,
    pub(in crate::hcm) diagnostics: Vec<LoadDiagnostic>,
}

impl Source {
    pub(super) fn empty(id: SourceId, path: PathBuf, module: &Module) -> Self {
        let content_folder = module.content_folder();
        Self {
            id,
            is_content: content_folder.is_some_and(|folder| path.starts_with(folder)),
            path,
            provenance: module.provenance,
            text: String::new(),
            encoding: Encoding::Utf8,
            form: SourceForm::Wrapped,
            must_keep_its_path: module.layout == ModuleLayout::SingleFile,
            is_parsed: true,
            bears_on_security: true,
            is_opaque: false,
            definitions: Vec::new(),
            namespaces: Vec::new(),
            diagnostics: Vec::new(),
        }
    }

    pub(in crate::hcm) fn read(
        id: SourceId,
        file: ModuleFile,
        module: &Module,
        parsing: Parsing,
    ) -> Self {
        let mut source = Self::empty(id, file.path, module);
        source.must_keep_its_path |= file.is_link;
        match file.bytes {
            Ok(bytes) if source.is_content => source.decode_and_parse_content(bytes, module),
            Ok(bytes) => source.decode_and_parse(bytes, module, parsing),
            Err(reason) => source.report(DiagnosticKind::Syntax, Position::START, &reason),
        }
        match module.layout {
            ModuleLayout::Standard => {}
            ModuleLayout::SingleFile => {
                source.is_opaque = false;
                source.bears_on_security = true;
            }
            ModuleLayout::LooseFolder => {
                source.is_opaque = false;
                // A loose folder may hold YAML that has nothing to do with brXM.
                if !source.bears_on_security && source.definitions.is_empty() {
                    source.diagnostics.clear();
                }
            }
        }
        source
    }

    fn decode_and_parse(&mut self, bytes: Vec<u8>, module: &Module, parsing: Parsing) {
        let (text, encoding) = match yaml::decode(bytes) {
            Ok(decoded) => decoded,
            Err((error, bytes)) => {
                self.bears_on_security =
                    bytes.is_empty() || SecurityRelevance::of(&bytes) == SecurityRelevance::Certain;
                self.is_opaque = !looks_like_source(&bytes);
                self.report(DiagnosticKind::Syntax, error.at, &error.message);
                return;
            }
        };
        let relevance = SecurityRelevance::of(text.as_bytes());
        self.bears_on_security = relevance == SecurityRelevance::Certain;
        self.is_opaque = !text.trim().is_empty() && !looks_like_source(text.as_bytes());
        self.is_parsed = parsing == Parsing::Always
            || relevance != SecurityRelevance::None
            || module.layout != ModuleLayout::Standard;
        if self.is_parsed {
            self.parse(&text, module);
        }
        if relevance == SecurityRelevance::Possible && self.definitions.iter().any(names_security) {
            self.bears_on_security = true;
        }
        if let Err(error) = encoding.require_utf8() {
            self.report(DiagnosticKind::Utf16, error.at, &error.message);
        }
        self.text = text;
        self.encoding = encoding;
    }

    /// This reports only what is not YAML. It is for `check` to hold a content source against brXM's rules.
    fn decode_and_parse_content(&mut self, bytes: Vec<u8>, module: &Module) {
        let (text, encoding) = match yaml::decode(bytes) {
            Ok(decoded) => decoded,
            Err((error, _)) => {
                self.report(DiagnosticKind::Syntax, error.at, &error.message);
                return;
            }
        };
        match yaml::parse(&text) {
            Ok(Some(root)) => {
                let definitions = Reader::new(self.id, &self.path, module).read_content(&root);
                self.definitions = definitions.into_iter().filter_map(security_part).collect();
            }
            Ok(None) => {}
            // The script of an updater names security nodes without defining any.
            Err(_) if text.contains("hipposys:updaterinfo") => {}
            Err(error) => self.report(DiagnosticKind::Syntax, error.at, &error.message),
        }
        self.form = SourceForm::Bare;
        self.bears_on_security = !self.definitions.is_empty() || !self.diagnostics.is_empty();
        self.text = text;
        self.encoding = encoding;
    }

    fn parse(&mut self, text: &str, module: &Module) {
        match yaml::parse(text) {
            Ok(Some(root)) => {
                let mut reader = Reader::new(self.id, &self.path, module);
                (self.form, self.definitions) = reader.read_source(&root);
                self.diagnostics = reader.into_diagnostics();
                self.namespaces = Namespace::all_in(self.id, &root);
            }
            Ok(None) => {
                self.bears_on_security = module.layout != ModuleLayout::LooseFolder;
                let message =
                    "the file is empty; brXM needs `definitions:` in every file of hcm-config";
                self.report(DiagnosticKind::Format, Position::START, message);
            }
            Err(error) => self.report(DiagnosticKind::Syntax, error.at, &error.message),
        }
    }

    /// Reports a problem of the file as a whole.
    fn report(&mut self, kind: DiagnosticKind, at: Position, message: &str) {
        let origin = Origin {
            source: self.id,
            at,
        };
        let name = self.path.file_name().unwrap_or_default().to_string_lossy();
        let diagnostic = LoadDiagnostic::in_source(kind, origin, &self.path, &name, message);
        self.diagnostics.push(diagnostic);
    }

    /// `file:line`, `platform` or `server`.
    pub(in crate::hcm) fn cite(&self, at: Position) -> String {
        match self.provenance {
            Provenance::Platform => "platform".to_owned(),
            Provenance::Server => self.path.display().to_string(),
            Provenance::Project | Provenance::Dependency => {
                format!("{}:{}", self.path.display(), at.line)
            }
        }
    }

    /// The text has no byte-order mark, and is empty if the file could not be decoded.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.encoding.encode(&self.text)
    }

    /// The same file with other content.
    pub fn with_bytes(&self, bytes: Vec<u8>) -> ModuleFile {
        ModuleFile {
            module: self.id.module(),
            path: self.path.clone(),
            is_link: self.must_keep_its_path,
            bytes: Ok(bytes),
        }
    }

    /// Whether it was read from these very bytes.
    pub fn has_bytes(&self, bytes: &[u8]) -> bool {
        if self.encoding != Encoding::Utf8 {
            return self.bytes() == bytes;
        }
        // A file that could not be decoded has an empty text too, whatever its bytes.
        let may_be_undecoded = self.text.is_empty() && !self.diagnostics.is_empty();
        self.text.as_bytes() == bytes && !may_be_undecoded
    }
}

/// Finds the names that escapes kept from showing in the bytes.
fn names_security(definition: &Definition) -> bool {
    is_security_name(&definition.root()) || has_security_name(&definition.node)
}

fn has_security_name(node: &NodeDefinition) -> bool {
    let mut properties = node.properties.iter();
    is_security_name(&node.name)
        || properties.any(|property| is_security_name(property.name.as_str()))
        || node.children.iter().any(|child| has_security_name(child))
}
