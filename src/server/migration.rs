//! The updaters that a project queues as content. Those that run xmadmin's script are its migrations.

use std::fmt::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use jiff::Timestamp;
use serde::Deserialize;

use super::Step;
use crate::hcm::{Location, Module, ModuleId, Name, Node, NodePath, PRIMARY_TYPE, key};
use crate::yaml::{self, Encoding, Entry, Position};

pub const QUEUE: &str = "/hippo:configuration/hippo:update/hippo:queue";
/// It has run on a real repository as it stands, so it is never changed. Its first line gives the format.
const SCRIPT: &str = include_str!("../../assets/migration.groovy");
const NAME_START: &str = "xmadmin-";
const SCRIPT_KEY: &str = "hipposys:script";
const PARAMETERS: &str = "hipposys:parameters";
/// Any other property, such as `hipposys:dryrun`, changes how an updater runs.
const PLAIN_KEYS: [&str; 5] = [
    PRIMARY_TYPE,
    SCRIPT_KEY,
    PARAMETERS,
    "hipposys:description",
    "jcr:uuid",
];

/// Why nothing is known of what an updater does.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Unjudged {
    /// It is somebody else's script.
    Foreign,
    /// It is meant as a migration.
    Faulty(String),
}

impl fmt::Display for Unjudged {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Foreign => "it runs a script of its own as the system user",
            Self::Faulty(reason) => reason,
        })
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Updater {
    /// A server runs each name once.
    pub name: Name,
    pub module: ModuleId,
    pub ships: bool,
    pub location: Location,
    /// Of the whole file.
    pub text: String,
    pub encoding: Encoding,
    pub steps: Result<Vec<Step>, Unjudged>,
}

impl Updater {
    /// Tells without parsing whether a content file can hold one. `check` reports other content that cannot be read.
    pub fn may_be_in(file: &Path, bytes: Option<&[u8]>) -> bool {
        file.file_name()
            .is_some_and(|name| name.as_encoded_bytes().starts_with(NAME_START.as_bytes()))
            || bytes.is_some_and(|bytes| memchr::memmem::find(bytes, b"hippo:queue").is_some())
    }

    /// A file that cannot be read counts as one, since it may be.
    pub fn all_in(
        id: ModuleId,
        module: &Module,
        file: PathBuf,
        bytes: Result<Vec<u8>, String>,
    ) -> Vec<Self> {
        let bytes = bytes.map_err(|reason| yaml::Error::new(Position::START, reason));
        let decoded = bytes.and_then(|bytes| yaml::decode(bytes).map_err(|(error, _)| error));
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
        };
        match decoded.and_then(|_| yaml::parse(&text)) {
            Ok(root) => {
                let mut found = Vec::new();
                root.iter()
                    .for_each(|root| queued(&NodePath::root(), root, &mut found));
                let is_alone = found.len() == 1;
                let read = |(path, entry): (NodePath, &Entry<'_>)| {
                    updater(
                        path.name(),
                        entry.key.at,
                        steps_of(path.name(), &entry.value, module, is_alone),
                    )
                };
                found.into_iter().map(read).collect()
            }
            Err(error) => {
                let name = file.file_stem().unwrap_or_default().to_string_lossy();
                let reason = format!("its file cannot be read: {}", error.message);
                vec![updater(&name, error.at, Err(Unjudged::Faulty(reason)))]
            }
        }
    }

    /// A name that no other has, and under which a migration runs after those of `others`.
    pub fn next_name(now: Timestamp, salt: u16, others: &[Self]) -> Name {
        let name = format!("{NAME_START}{}-{salt:04x}", now.strftime("%Y%m%d-%H%M%S"));
        let migrations = others
            .iter()
            .map(|other| other.name.as_str())
            .filter(|it| it.starts_with(NAME_START));
        match migrations.max().filter(|last| **last >= *name) {
            Some(last) => format!("{last}-{salt:04x}").into(),
            None => name.into(),
        }
    }

    /// The file of a new migration.
    pub fn file_text(name: &str, steps: &[Step]) -> String {
        let (script, parameters) = (indented(SCRIPT, 4), parameters_entry(steps, 2));
        format!(
            "{QUEUE}/{name}:\n  {PRIMARY_TYPE}: hipposys:updaterinfo\n  {SCRIPT_KEY}: |\n{script}\n  {parameters}\n"
        )
    }

    /// This migration's file with other steps, and all else as it is.
    pub fn text_with(&self, steps: &[Step]) -> Option<String> {
        yaml::refuse_unicode_breaks(&self.text).ok()?;
        let (root, mut found) = (yaml::parse(&self.text).ok()??, Vec::new());
        queued(&NodePath::root(), &root, &mut found);
        let entry = found.first()?.1.value.entry(PARAMETERS)?;
        let mut new = parameters_entry(steps, entry.key.at.column as usize - 1);
        if self.text.contains("\r\n") {
            new = new.replace('\n', "\r\n");
        }
        let end = self.text[..entry.value.span().end].trim_end().len();
        Some(
            [
                &self.text[..entry.key.span().start],
                &new,
                &self.text[end..],
            ]
            .concat(),
        )
    }

    /// None of an updater that is not judged.
    pub fn known_steps(&self) -> &[Step] {
        self.steps.as_deref().unwrap_or_default()
    }

    /// The steps that are sure to run: those before the first that can fail.
    pub fn steps_before_failure(&self, root: &Arc<Node>) -> &[Step] {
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
    pub fn locate(&self, step: &Step) -> Location {
        let at = self
            .text
            .find(&quoted(step))
            .map_or(self.location.at, |offset| Position::of(&self.text, offset));
        Location {
            file: self.location.file.clone(),
            at,
        }
    }
}

fn queued<'n, 't>(
    path: &NodePath,
    node: &'n yaml::Node<'t>,
    found: &mut Vec<(NodePath, &'n Entry<'t>)>,
) {
    for entry in node
        .entries()
        .unwrap_or_default()
        .iter()
        .filter(|entry| entry.name().starts_with('/'))
    {
        let child = path.join(entry.name());
        if child.parent().as_deref() == Some(QUEUE) {
            found.push((child, entry));
        } else if NodePath::new(QUEUE).is_within(&child) {
            queued(&child, &entry.value, found);
        }
    }
}

fn steps_of(
    name: &str,
    node: &yaml::Node<'_>,
    module: &Module,
    is_alone: bool,
) -> Result<Vec<Step>, Unjudged> {
    #[derive(Deserialize)]
    struct Parameters {
        steps: Vec<String>,
    }
    let faulty = |reason: &str| Unjudged::Faulty(reason.to_owned());
    let text = |name| {
        node.get(name)
            .map(|it| it.get(key::VALUE).unwrap_or(it))
            .and_then(yaml::Node::text)
    };
    let script = text(SCRIPT_KEY).unwrap_or_default();
    if script.trim_end() != SCRIPT.trim_end() {
        let is_meant = name.starts_with(NAME_START) || script.starts_with("// xmadmin migration");
        return Err(if is_meant {
            faulty("its script is not the one of format 1")
        } else {
            Unjudged::Foreign
        });
    }
    if let Some(other) = node
        .entries()
        .unwrap_or_default()
        .iter()
        .find(|entry| !PLAIN_KEYS.contains(&entry.name()))
    {
        return Err(faulty(&format!(
            "it has {}, which may change how it runs",
            other.name()
        )));
    }
    if text(PRIMARY_TYPE) != Some("hipposys:updaterinfo") {
        return Err(faulty("its type is not hipposys:updaterinfo"));
    }
    if module.site.is_some() || !is_alone {
        return Err(faulty(
            "a migration needs a file of its own in a core module",
        ));
    }
    let parameters: Parameters = serde_json::from_str(text(PARAMETERS).unwrap_or_default())
        .map_err(|_| faulty("its parameters are not JSON with a list of steps"))?;
    let step = |(text, number): (&String, usize)| {
        Step::parse(text)
            .ok_or_else(|| faulty(&format!("its step {number} is none that the script knows")))
    };
    parameters.steps.iter().zip(1..).map(step).collect()
}

fn indented(text: &str, width: usize) -> String {
    let indent = |line: &str| {
        if line.is_empty() {
            String::new()
        } else {
            format!("{:width$}{line}", "")
        }
    };
    text.lines().map(indent).collect::<Vec<_>>().join("\n")
}

/// A JSON string of printable ASCII, which every YAML parser takes as it is.
fn quoted(step: &Step) -> String {
    let json = serde_json::Value::from(step.text()).to_string();
    json.encode_utf16().fold(String::new(), |mut ascii, unit| {
        match u8::try_from(unit)
            .ok()
            .filter(|byte| (b' '..=b'~').contains(byte))
        {
            Some(byte) => ascii.push(byte.into()),
            None => _ = write!(ascii, "\\u{unit:04x}"),
        }
        ascii
    })
}

fn parameters_entry(steps: &[Step], indent: usize) -> String {
    let lines: Vec<_> = steps
        .iter()
        .map(|step| format!("  {}", quoted(step)))
        .collect();
    format!(
        "{PARAMETERS}: |-\n{}",
        indented(
            &format!("{{\"steps\": [\n{}\n]}}", lines.join(",\n")),
            indent + 2
        )
    )
}
