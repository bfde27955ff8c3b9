//! A pin as text: sorted, and the same bytes for the same wars.
//!
//! A module's sources are excerpts, in which `# 40` says that the next line is line 40 of the file in the jar.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::Value;

use super::secrets::with_stand_ins;
use super::staleness::Versions;
use crate::content::cnd;
use crate::hcm::{Descriptor, NodeType, Ordered, Provenance, Site};
use crate::project::discover::{Belongs, Found};
use crate::project::files::{Entry, SOURCES, maven_folder};
use crate::project::libraries::Libraries;
use crate::yaml::{self, Error, Fragment, MAX_FILE_BYTES, Node, Position, Style};

pub const PIN: &str = ".xmadmin-pin.yaml";
const VERSION: &str = "1";
const HEADER: &str = "# What this project's dependencies say about security. `xmadmin pin` writes it; commit it, and do not edit it.\n";
const LINE_MARK: &str = "# ";
/// Whether the CMS loads a module, or which sites do.
const CORE: &str = "core";
const EVERY_SITE: &str = "every site";

#[derive(Debug, Default)]
pub struct Pin {
    /// As the poms named them.
    pub versions: Versions,
    pub libraries: Libraries,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PinnedModule {
    from: PathBuf,
    descriptor: Descriptor,
    loads: Loads,
    because: String,
    #[serde(default)]
    types: String,
    #[serde(default)]
    sources: BTreeMap<PathBuf, String>,
}

#[derive(Deserialize)]
#[serde(untagged)]
enum Loads {
    Anywhere(String),
    /// The root of each, by its name.
    Sites(BTreeMap<String, String>),
}

fn map<'k>(entries: impl IntoIterator<Item = (&'k str, Fragment)>) -> Fragment {
    Fragment::Map(
        entries
            .into_iter()
            .map(|(key, value)| (key.to_owned(), value))
            .collect(),
    )
}

fn sites(sites: &[Site]) -> Fragment {
    map(sites
        .iter()
        .map(|site| (&*site.name, Fragment::text(&site.root()))))
}

fn sites_from(roots: BTreeMap<String, String>) -> Vec<Site> {
    roots
        .into_iter()
        .map(|(name, root)| Site::new(name, root))
        .collect()
}

/// A literal block under a key at this depth.
fn block(text: &str, depth: usize) -> Fragment {
    let indent = "  ".repeat(depth);
    let lines = text.lines().map(|line| {
        if line.is_empty() {
            "\n".to_owned()
        } else {
            format!("\n{indent}{line}")
        }
    });
    Fragment::Literal(format!("|{}", lines.collect::<String>()))
}

fn folded(source: &str) -> String {
    let (mut text, mut expected) = (String::new(), 1);
    for (line, number) in source.lines().zip(1..).filter(|(line, _)| !line.is_empty()) {
        text.extend((number != expected).then(|| format!("{LINE_MARK}{number}\n")));
        text.extend([line, "\n"]);
        expected = number + 1;
    }
    text
}

/// `room` is how many empty lines may still be added.
fn unfolded(folded: &str, room: &mut u64) -> Option<String> {
    let (mut text, mut number) = (String::with_capacity(folded.len() * 2), 1);
    for line in folded.lines() {
        match line.strip_prefix(LINE_MARK) {
            Some(mark) => {
                let gap = mark.parse::<u64>().ok()?.checked_sub(number)?;
                *room = room.checked_sub(gap)?;
                text.extend((0..gap).map(|_| '\n'));
                number += gap;
            }
            None => {
                text.extend([line, "\n"]);
                number += 1;
            }
        }
    }
    Some(text)
}

fn ordered(ordered: &Ordered) -> Fragment {
    let (name, after) = (
        Fragment::text(ordered.name()),
        ordered.after().iter().map(|name| Fragment::text(name)),
    );
    if ordered.after().is_empty() {
        name
    } else {
        map([("name", name), ("after", Fragment::List(after.collect()))])
    }
}

fn module(found: &Found) -> (String, Fragment) {
    let Descriptor {
        group,
        project,
        module,
        site,
    } = &found.descriptor;
    let descriptor = [("group", group), ("project", project), ("module", module)]
        .map(|(key, it)| (key, ordered(it)));
    let loads = match &found.belongs {
        Belongs::Core => Fragment::text(CORE),
        Belongs::EverySite => Fragment::text(EVERY_SITE),
        Belongs::Sites(all) => sites(all),
    };
    let source = |entry: &Entry| {
        let bytes = entry.bytes()?;
        let name = entry
            .path
            .strip_prefix(found.folder.join(SOURCES))
            .ok()?
            .to_string_lossy()
            .into_owned();
        Some((name, block(&folded(&String::from_utf8_lossy(bytes)), 4)))
    };
    let sources: BTreeMap<_, _> = found.sources.iter().filter_map(source).collect();
    let mut fields = vec![
        ("from", Fragment::text(&found.folder.to_string_lossy())),
        (
            "descriptor",
            map(descriptor
                .into_iter()
                .chain(site.as_deref().map(|site| ("site", Fragment::text(site))))),
        ),
        ("loads", loads),
        ("because", Fragment::text(&found.reason)),
    ];
    fields.extend((!found.types.is_empty()).then(|| ("types", block(&notation(&found.types), 3))));
    fields.extend(
        (!sources.is_empty()).then(|| ("sources", Fragment::Map(sources.into_iter().collect()))),
    );
    (
        [group, project, module].map(Ordered::name).join("/"),
        map(fields),
    )
}

/// As a CND, a line for each type.
fn notation(types: &[NodeType]) -> String {
    let word = |text: &str| match text.starts_with(char::is_alphabetic)
        && text
            .chars()
            .all(|c| c.is_alphanumeric() || ":_.".contains(c))
    {
        true => text.to_owned(),
        false if text.contains('\'') => format!("\"{}\"", crate::text::safe(text)),
        false => format!("'{}'", crate::text::safe(text)),
    };
    let words = |texts: &[crate::hcm::Name]| {
        texts
            .iter()
            .map(|text| word(text))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let mut text = String::new();
    for ty in types {
        text += &format!("[{}]", word(&ty.name));
        text.extend((!ty.extends.is_empty()).then(|| format!(" > {}", words(&ty.extends))));
        text.extend(ty.is_mixin.then_some(" mixin"));
        for property in &ty.properties {
            text += &format!(
                " - {} ({})",
                word(&property.name),
                property.ty.map_or("undefined", |ty| ty.name())
            );
            if let Some(defaults) = &property.autocreated {
                text.extend((!defaults.is_empty()).then(|| format!(" = {}", words(defaults))));
                text += " autocreated";
            }
        }
        text.push('\n');
    }
    text
}

/// Every scalar of a pin is text. This spares a second parse, which serde's own reader would need.
fn typed<T: DeserializeOwned>(node: &Node<'_>) -> Result<T, Error> {
    fn value(node: &Node<'_>) -> Value {
        match (node.entries(), node.items()) {
            (Some(entries), _) => entries
                .iter()
                .map(|entry| (entry.name(), value(&entry.value)))
                .collect(),
            (_, Some(items)) => items.iter().map(value).collect(),
            _ => node.text().into(),
        }
    }
    serde_json::from_value(value(node)).map_err(|error| Error::new(node.at, error.to_string()))
}

fn found(node: &Node<'_>, room: &mut u64) -> Result<Found, Error> {
    let PinnedModule {
        from: folder,
        descriptor,
        loads,
        because: reason,
        types,
        sources,
    } = typed(node)?;
    let fault = |message: String| Error::new(node.at, message);
    let belongs = match loads {
        Loads::Sites(roots) => Belongs::Sites(sites_from(roots)),
        Loads::Anywhere(place) if place == CORE => Belongs::Core,
        Loads::Anywhere(place) if place == EVERY_SITE => Belongs::EverySite,
        Loads::Anywhere(place) => return Err(fault(format!("a module cannot load in {place}"))),
    };
    let source = |(name, text): (PathBuf, String)| {
        let text = unfolded(&text, room)
            .ok_or_else(|| fault(format!("{} has a wrong line number", name.display())))?;
        Ok(Entry::in_memory(
            folder.join(SOURCES).join(name),
            with_stand_ins(text).as_bytes(),
        ))
    };
    Ok(Found {
        sources: sources.into_iter().map(source).collect::<Result<_, _>>()?,
        types: cnd::read(&types)
            .map_err(|error| fault(format!("in its types, {}", error.message)))?
            .into(),
        label: maven_folder(&folder)
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned(),
        positions: [Position::START; 3],
        provenance: Provenance::Dependency,
        descriptor,
        folder,
        belongs,
        reason,
    })
}

impl Pin {
    pub fn text(&self) -> String {
        let modules: BTreeMap<_, _> = self.libraries.modules.iter().map(module).collect();
        let document = map([
            ("version", Fragment::Literal(VERSION.to_owned())),
            (
                "poms",
                map(self
                    .versions
                    .iter()
                    .map(|(artifact, version)| (&**artifact, Fragment::text(version)))),
            ),
            (
                "holds-cms",
                Fragment::Literal(self.libraries.has_cms_war.to_string()),
            ),
            ("sites", sites(&self.libraries.sites)),
            ("modules", Fragment::Map(modules.into_iter().collect())),
        ]);
        format!("{HEADER}{}", document.document(&Style::default()))
    }

    pub fn read(bytes: Vec<u8>) -> crate::project::Result<Self> {
        let in_pin = |reason| crate::project::Error::Yaml {
            path: Path::new(PIN).to_owned(),
            reason,
        };
        let damaged = |error: Error| {
            in_pin(Error::new(
                error.at,
                format!(
                    "the pin is damaged ({}); run `xmadmin pin` again",
                    error.message
                ),
            ))
        };
        let (text, _) = yaml::decode(bytes).map_err(|(error, _)| damaged(error))?;
        let root = yaml::parse(&text).map_err(damaged)?;
        let field = |key: &str| {
            let value = root.as_ref().and_then(|root| root.get(key));
            value.ok_or_else(|| Error::new(Position::START, format!("it has no `{key}`")))
        };
        let version = field("version").map_err(damaged)?;
        if version.text() != Some(VERSION) {
            let message = format!(
                "this xmadmin reads only pins of version {VERSION}; upgrade it, or run `xmadmin pin`"
            );
            return Err(in_pin(Error::new(version.at, message)));
        }
        let read = || {
            let (modules, mut room) = (field("modules")?, MAX_FILE_BYTES);
            let modules = modules
                .entries()
                .ok_or_else(|| Error::new(modules.at, "its modules are no mapping"))?;
            let libraries = Libraries {
                modules: modules
                    .iter()
                    .map(|entry| found(&entry.value, &mut room))
                    .collect::<Result<_, _>>()?,
                sites: sites_from(typed(field("sites")?)?),
                has_cms_war: field("holds-cms")?.text() == Some("true"),
                ..Libraries::default()
            };
            Ok(Self {
                versions: typed(field("poms")?)?,
                libraries,
            })
        };
        read().map_err(damaged)
    }
}
