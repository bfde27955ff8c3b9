//! Reads the updaters that a project queues as content, and writes the file of a migration.
//!
//! An updater that runs xmadmin's script is a migration. Of any other, only the name and place are known.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use itertools::Itertools;
use jiff::Timestamp;
use serde::Deserialize;

use super::MigrationStep;
use crate::content::ReloadVersions;
use crate::hcm::{ConfigNode, Location, Module, ModuleId, Name, NodePath, PRIMARY_TYPE, key};
use crate::yaml::{self, Encoding, MapEntry, Position};

pub const UPDATER_QUEUE: &str = "/hippo:configuration/hippo:update/hippo:queue";
const QUEUE_NAME: &[u8] = b"hippo:queue";
/// The script has run on a real repository as it stands, so it is never changed. Its first line gives the format.
const SCRIPT: &str = include_str!("../../../assets/migration.groovy");
const NAME_PREFIX: &str = "xmadmin-";
const UPDATER_TYPE: &str = "hipposys:updaterinfo";
const SCRIPT_KEY: &str = "hipposys:script";
const PARAMETERS_KEY: &str = "hipposys:parameters";
/// Any other property, such as `hipposys:dryrun`, may change how an updater runs.
const ALLOWED_KEYS: [&str; 5] = [
    PRIMARY_TYPE,
    SCRIPT_KEY,
    PARAMETERS_KEY,
    "hipposys:description",
    "jcr:uuid",
];

/// Why nothing is known of what an updater does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum UnknownEffect {
    ForeignScript,
    /// The updater is meant as a migration, and this is what is wrong with it.
    FaultyMigration(String),
}

impl fmt::Display for UnknownEffect {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::ForeignScript => "it runs a script of its own as the system user",
            Self::FaultyMigration(reason) => reason,
        })
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Updater {
    /// A server runs each name once, unless an action reloads it.
    pub name: Name,
    pub module: ModuleId,
    pub ships: bool,
    pub location: Location,
    /// The text of the whole file.
    pub text: String,
    pub encoding: Encoding,
    pub steps: Result<Vec<MigrationStep>, UnknownEffect>,
    /// These come from the module's `hcm-actions.yaml`, so [`Self::read_file`] leaves them empty.
    pub reload_versions: ReloadVersions,
}

impl Updater {
    pub fn path(&self) -> NodePath {
        NodePath::new(UPDATER_QUEUE).child(&self.name)
    }

    /// Tells without parsing whether a content file can hold an updater.
    pub fn may_be_in(file: &Path, bytes: Option<&[u8]>) -> bool {
        shows_signs_of_updater(file, bytes) || bytes.is_some_and(may_hide_queue_in_escapes)
    }

    /// The updaters in a content file. A file that seems to hold one and cannot be read counts as a faulty migration.
    pub fn read_file(
        id: ModuleId,
        module: &Module,
        file: PathBuf,
        bytes: Result<Vec<u8>, String>,
    ) -> Vec<Self> {
        let seems_to_hold_one = shows_signs_of_updater(&file, bytes.as_deref().ok());
        let decoded = match bytes {
            Ok(bytes) => yaml::decode(bytes).map_err(|(error, _)| error),
            Err(reason) => Err(yaml::TextError::new(Position::START, reason)),
        };
        let (text, encoding) = decoded.clone().unwrap_or_default();
        let updater = |name: &str, at, steps| Self {
            name: name.into(),
            module: id,
            ships: module.ships,
            location: Location {
                file: file.clone(),
                at,
            },
            text: text.clone(),
            encoding,
            steps,
            reload_versions: ReloadVersions::default(),
        };
        let document = match decoded.and_then(|_| yaml::parse(&text)) {
            Ok(Some(document)) => document,
            Err(error) if seems_to_hold_one => {
                let name = file.file_stem().unwrap_or_default().to_string_lossy();
                let reason = format!("its file cannot be read: {}", error.message);
                return vec![updater(&name, error.at, faulty(reason))];
            }
            // `check` reports other content that cannot be read.
            Ok(None) | Err(_) => return Vec::new(),
        };
        let queued = queued_nodes(&NodePath::root(), &document);
        let is_well_placed = queued.len() == 1 && module.site.is_none();
        let mut updaters = Vec::new();
        for QueuedNode { name, entry } in queued {
            let steps = read_steps(&name, &entry.value, is_well_placed);
            updaters.push(updater(&name, entry.key.at, steps));
        }
        updaters
    }

    /// A name that no other updater has, and under which a migration runs after those of `others` in its module.
    pub fn next_name(now: Timestamp, salt: u16, others: &[Self]) -> Name {
        let name = format!("{NAME_PREFIX}{}-{salt:04x}", now.strftime("%Y%m%d-%H%M%S"));
        let other_names = others.iter().map(|other| other.name.as_str());
        match other_names
            .filter(|other| other.starts_with(NAME_PREFIX))
            .max()
        {
            Some(last) if last >= name.as_str() => format!("{last}-{salt:04x}").into(),
            _ => name.into(),
        }
    }

    /// The file of a new migration.
    pub fn file_text(name: &str, steps: &[MigrationStep]) -> String {
        let script = indented(SCRIPT, 4);
        let parameters = parameters_entry(steps, 2);
        format!(
            "{UPDATER_QUEUE}/{name}:\n  {PRIMARY_TYPE}: {UPDATER_TYPE}\n  {SCRIPT_KEY}: |\n{script}\n  {parameters}\n"
        )
    }

    /// This migration's file with other steps, and all else as it is. `None` if the file cannot be changed safely.
    pub fn text_with_steps(&self, steps: &[MigrationStep]) -> Option<String> {
        yaml::refuse_unicode_breaks(&self.text).ok()?;
        let document = yaml::parse(&self.text).ok()??;
        let queued = queued_nodes(&NodePath::root(), &document);
        let old = queued.first()?.entry.value.entry(PARAMETERS_KEY)?;
        let mut new = parameters_entry(steps, old.key.at.column as usize - 1);
        if self.text.contains("\r\n") {
            new = new.replace('\n', "\r\n");
        }
        let start = old.key.span().start;
        let end = self.text[..old.value.span().end].trim_end().len();
        let mut text = self.text.clone();
        text.replace_range(start..end, &new);
        Some(text)
    }

    /// The steps of a migration, and none for an updater of unknown effect.
    pub fn known_steps(&self) -> &[MigrationStep] {
        self.steps.as_deref().unwrap_or_default()
    }

    /// The steps that are sure to run: those before the first that can fail.
    pub fn steps_before_failure(&self, root: &Arc<ConfigNode>) -> &[MigrationStep] {
        let steps = self.known_steps();
        let failing = steps.iter().position(|step| step.failure(root).is_some());
        &steps[..failing.unwrap_or(steps.len())]
    }

    /// Where a module keeps its migrations, if it can have any.
    pub fn folder_in(module: &Module) -> Option<PathBuf> {
        if module.is_writable() && module.ships && module.site.is_none() {
            module.content_folder()
        } else {
            None
        }
    }

    /// The line that has a step, or else that of the migration.
    pub fn locate(&self, step: &MigrationStep) -> Location {
        let offset = self.text.find(&as_ascii_json(step));
        Location {
            file: self.location.file.clone(),
            at: offset.map_or(self.location.at, |offset| {
                Position::at_offset(&self.text, offset)
            }),
        }
    }
}

fn shows_signs_of_updater(file: &Path, bytes: Option<&[u8]>) -> bool {
    let file_name = file.file_name().unwrap_or_default().as_encoded_bytes();
    file_name.starts_with(NAME_PREFIX.as_bytes())
        || bytes.is_some_and(|bytes| memchr::memmem::find(bytes, QUEUE_NAME).is_some())
}

/// Rich text often has escapes, but a source that is plainly rooted below `/content` cannot reach the queue.
fn may_hide_queue_in_escapes(bytes: &[u8]) -> bool {
    let document = bytes.strip_prefix(b"---").unwrap_or(bytes);
    !document.trim_ascii_start().starts_with(b"/content/") && yaml::may_have_escapes(bytes)
}

/// A child of the queue, as a content file defines it.
struct QueuedNode<'d, 't> {
    name: Name,
    entry: &'d MapEntry<'t>,
}

/// The children of the queue below a node of a content file, which may spell their path in several nested keys.
fn queued_nodes<'d, 't>(path: &NodePath, node: &'d yaml::YamlNode<'t>) -> Vec<QueuedNode<'d, 't>> {
    let mut found = Vec::new();
    for entry in node.entries().unwrap_or_default() {
        if !entry.name().starts_with('/') {
            continue;
        }
        let child = path.join(entry.name());
        if child.parent().as_deref() == Some(UPDATER_QUEUE) {
            let name = child.name().into();
            found.push(QueuedNode { name, entry });
        } else if NodePath::new(UPDATER_QUEUE).is_within(&child) {
            found.extend(queued_nodes(&child, &entry.value));
        }
    }
    found
}

fn faulty<T>(reason: impl Into<String>) -> Result<T, UnknownEffect> {
    Err(UnknownEffect::FaultyMigration(reason.into()))
}

fn read_steps(
    name: &str,
    node: &yaml::YamlNode<'_>,
    is_well_placed: bool,
) -> Result<Vec<MigrationStep>, UnknownEffect> {
    let script = property_text(node, SCRIPT_KEY);
    if script.trim_end() != SCRIPT.trim_end() {
        if name.starts_with(NAME_PREFIX) || script.starts_with("// xmadmin migration") {
            return faulty("its script is not the one of format 1");
        }
        return Err(UnknownEffect::ForeignScript);
    }
    for key in node
        .entries()
        .unwrap_or_default()
        .iter()
        .map(MapEntry::name)
    {
        if !ALLOWED_KEYS.contains(&key) {
            return faulty(format!("it has {key}, which may change how it runs"));
        }
    }
    if property_text(node, PRIMARY_TYPE) != UPDATER_TYPE {
        return faulty(format!("its type is not {UPDATER_TYPE}"));
    }
    if !is_well_placed {
        return faulty("a migration needs a file of its own in a core module");
    }
    parse_parameters(property_text(node, PARAMETERS_KEY))
}

/// The text of a property, in its short form or under `value`. It is empty if there is none.
fn property_text<'d>(node: &'d yaml::YamlNode<'_>, name: &str) -> &'d str {
    let Some(property) = node.get(name) else {
        return "";
    };
    let value = property.get(key::VALUE).unwrap_or(property);
    value.text().unwrap_or_default()
}

fn parse_parameters(json: &str) -> Result<Vec<MigrationStep>, UnknownEffect> {
    #[derive(Deserialize)]
    struct Parameters {
        steps: Vec<String>,
    }
    let Ok(parameters) = serde_json::from_str::<Parameters>(json) else {
        return faulty("its parameters are not JSON with a list of steps");
    };
    let mut steps = Vec::new();
    for (number, text) in (1..).zip(&parameters.steps) {
        match MigrationStep::parse(text) {
            Some(step) => steps.push(step),
            None => return faulty(format!("the script does not know its step {number}")),
        }
    }
    Ok(steps)
}

/// The YAML entry with a migration's steps, for a key that stands `indent` spaces in.
fn parameters_entry(steps: &[MigrationStep], indent: usize) -> String {
    let lines = steps.iter().map(as_ascii_json).join(",\n");
    let json = format!("{{\"steps\": [\n{}\n]}}", indented(&lines, 2));
    format!("{PARAMETERS_KEY}: |-\n{}", indented(&json, indent + 2))
}

/// A step as a JSON string of printable ASCII, which every YAML parser takes as it is.
fn as_ascii_json(step: &MigrationStep) -> String {
    let json = serde_json::Value::from(step.text()).to_string();
    let mut ascii = String::new();
    for unit in json.encode_utf16() {
        match u8::try_from(unit) {
            Ok(byte @ b' '..=b'~') => ascii.push(byte.into()),
            _ => ascii.push_str(&format!("\\u{unit:04x}")),
        }
    }
    ascii
}

fn indented(text: &str, width: usize) -> String {
    let indent_line = |line: &str| {
        let width = if line.is_empty() { 0 } else { width };
        format!("{:width$}{line}", "")
    };
    text.lines().map(indent_line).join("\n")
}
