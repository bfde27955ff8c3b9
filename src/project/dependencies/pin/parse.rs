//! Parses a pin.

use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::format::{FORMAT_VERSION, LOADS_IN_CORE, LOADS_IN_EVERY_SITE, PIN_FILE, Pin};
use super::line_marks::replace_marks_by_gaps;
use super::secrets::with_stand_in_passwords;
use crate::content::cnd;
use crate::hcm::{Descriptor, Provenance, Site};
use crate::project::dependencies::libraries::Libraries;
use crate::project::discover::{DiscoveredModule, ModulePlacement};
use crate::project::error::ProjectError;
use crate::project::files::{CONFIG_FOLDER, ListedFile, file_name_of, maven_folder};
use crate::yaml::{self, MAX_FILE_BYTES, Position, YamlNode};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PinnedModule {
    from: PathBuf,
    descriptor: Descriptor,
    loads: PinnedPlacement,
    because: String,
    #[serde(default)]
    types: String,
    #[serde(default)]
    sources: BTreeMap<PathBuf, String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum PinnedPlacement {
    Word(String),
    Sites(RootsBySite),
}

type RootsBySite = BTreeMap<String, String>;

impl Pin {
    pub fn parse(bytes: Vec<u8>) -> Result<Self, ProjectError> {
        let (text, _) = yaml::decode(bytes).map_err(|(error, _)| damaged(error))?;
        let root = yaml::parse(&text).map_err(damaged)?;
        let version = field(root.as_ref(), "version").map_err(damaged)?;
        if version.text() != Some(FORMAT_VERSION) {
            let message = format!(
                "this xmadmin reads only pins of version {FORMAT_VERSION}; upgrade xmadmin, or run `xmadmin pin`"
            );
            return Err(error_in_pin(version.at, message));
        }
        parse_fields(root.as_ref()).map_err(damaged)
    }
}

fn error_in_pin(at: Position, message: String) -> ProjectError {
    ProjectError::Yaml {
        path: PIN_FILE.into(),
        reason: yaml::TextError::new(at, message),
    }
}

fn damaged(error: yaml::TextError) -> ProjectError {
    let message = format!(
        "the pin is damaged ({}); run `xmadmin pin` again",
        error.message
    );
    error_in_pin(error.at, message)
}

fn field<'n, 't>(
    root: Option<&'n YamlNode<'t>>,
    key: &str,
) -> Result<&'n YamlNode<'t>, yaml::TextError> {
    let value = root.and_then(|root| root.get(key));
    value.ok_or_else(|| yaml::TextError::new(Position::START, format!("it has no `{key}`")))
}

fn parse_fields(root: Option<&YamlNode<'_>>) -> Result<Pin, yaml::TextError> {
    let modules = field(root, "modules")?;
    let Some(entries) = modules.entries() else {
        return Err(yaml::TextError::new(
            modules.at,
            "`modules` is not a mapping",
        ));
    };
    let mut libraries = Libraries::default();
    let mut lines_left = MAX_FILE_BYTES;
    for entry in entries {
        let module = parse_module(&entry.value, &mut lines_left)?;
        libraries.modules.push(module);
    }
    libraries.sites = sites_from(deserialize(field(root, "sites")?)?);
    libraries.has_cms_war = field(root, "holds-cms")?.text() == Some("true");
    Ok(Pin {
        versions: deserialize(field(root, "poms")?)?,
        libraries,
    })
}

fn parse_module(
    node: &YamlNode<'_>,
    lines_left: &mut u64,
) -> Result<DiscoveredModule, yaml::TextError> {
    let error = |message: String| yaml::TextError::new(node.at, message);
    let pinned: PinnedModule = deserialize(node)?;
    let placement = match pinned.loads {
        PinnedPlacement::Sites(roots) => ModulePlacement::Sites(sites_from(roots)),
        PinnedPlacement::Word(word) => match &*word {
            LOADS_IN_CORE => ModulePlacement::Core,
            LOADS_IN_EVERY_SITE => ModulePlacement::EverySite,
            _ => return Err(error(format!("a module cannot load in {word}"))),
        },
    };
    let mut sources = Vec::new();
    for (name, marked) in pinned.sources {
        let Some(text) = replace_marks_by_gaps(&marked, lines_left) else {
            return Err(error(format!("{} has a wrong line number", name.display())));
        };
        let path = pinned.from.join(CONFIG_FOLDER).join(name);
        let text = with_stand_in_passwords(text);
        sources.push(ListedFile::in_memory(path, text.as_bytes()));
    }
    let node_types = cnd::read(&pinned.types)
        .map_err(|cnd_error| error(format!("in its types, {}", cnd_error.message)))?;
    Ok(DiscoveredModule {
        descriptor: pinned.descriptor,
        key_positions: [Position::START; 3],
        label: file_name_of(maven_folder(&pinned.from)),
        folder: pinned.from,
        provenance: Provenance::Dependency,
        placement,
        placement_reason: pinned.because,
        sources,
        node_types: node_types.into(),
    })
}

fn sites_from(roots: RootsBySite) -> Vec<Site> {
    let roots = roots.into_iter();
    roots.map(|(name, root)| Site::new(name, root)).collect()
}

/// Every scalar of a pin is text, even a version such as `1.10`. An error points at the node.
fn deserialize<T: DeserializeOwned>(node: &YamlNode<'_>) -> Result<T, yaml::TextError> {
    serde_json::from_value(as_json(node))
        .map_err(|error| yaml::TextError::new(node.at, error.to_string()))
}

fn as_json(node: &YamlNode<'_>) -> Value {
    if let Some(entries) = node.entries() {
        let entries = entries.iter();
        entries
            .map(|entry| (entry.name(), as_json(&entry.value)))
            .collect()
    } else if let Some(items) = node.items() {
        items.iter().map(as_json).collect()
    } else {
        node.text().into()
    }
}
