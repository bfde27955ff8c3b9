//! Modules, their descriptors, and the sites they belong to.

use std::path::PathBuf;

use serde::Deserialize;

use super::NodePath;
use crate::yaml::OneOrMany;

/// A module's place in the load order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ModuleId(pub usize);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Provenance {
    /// brXM itself: built in, or from the vendor's jars.
    Platform,
    /// Named by `--with`.
    Dependency,
    Project,
    /// No module at all: what only a server holds.
    Server,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Layout {
    /// A descriptor beside `hcm-config`.
    Standard,
    LooseFolder,
    SingleFile,
}

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub struct Site {
    pub name: String,
    #[serde(rename = "hstRoot", default = "Site::default_root")]
    root: String,
}

impl Site {
    /// What a site module calls the root of its site.
    pub const PLACEHOLDER: &str = "/hst:hst";

    fn default_root() -> String {
        Self::PLACEHOLDER.to_owned()
    }

    pub fn new(name: String, root: String) -> Self {
        Self { name, root }
    }

    pub fn without_descriptor(name: &str) -> Self {
        Self {
            name: name.to_owned(),
            root: Self::default_root(),
        }
    }

    /// A module's descriptor may leave out the hyphens of the name.
    pub fn is_called(&self, name: &str) -> bool {
        self.name.replace('-', "") == name.replace('-', "")
    }

    pub fn root(&self) -> NodePath {
        NodePath::new(&self.root)
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Module {
    pub name: String,
    /// The Maven folder, which is what people call the module.
    pub label: String,
    /// Where the sources are: relative to the project, unless they lie outside it.
    pub sources_folder: PathBuf,
    pub site: Option<Site>,
    pub ships: bool,
    pub provenance: Provenance,
    pub layout: Layout,
}

impl Module {
    pub fn is_writable(&self) -> bool {
        self.provenance == Provenance::Project
    }

    /// Where its content is. Loose YAML has none.
    pub fn content_folder(&self) -> Option<PathBuf> {
        (self.layout == Layout::Standard).then(|| self.sources_folder.with_file_name("hcm-content"))
    }

    /// The path as this module's sources write it.
    pub fn written_path(&self, path: &NodePath) -> NodePath {
        let in_site = self
            .site
            .as_ref()
            .and_then(|site| path.moved(&site.root(), &NodePath::new(Site::PLACEHOLDER)));
        in_site.unwrap_or_else(|| path.clone())
    }
}

/// A group, project or module in a descriptor.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ordered {
    name: String,
    #[serde(default)]
    after: OneOrMany,
}

impl Ordered {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn after(&self) -> &[String] {
        &self.after
    }
}

/// Not an untagged enum, whose error would name neither the faulty key nor its line.
fn name_or_mapping<'de, D: serde::Deserializer<'de>>(deserializer: D) -> Result<Ordered, D::Error> {
    struct Visitor;
    impl<'de> serde::de::Visitor<'de> for Visitor {
        type Value = Ordered;

        fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            formatter.write_str("a name, or a mapping with `name` and perhaps `after`")
        }

        fn visit_str<E: serde::de::Error>(self, name: &str) -> Result<Ordered, E> {
            Ok(Ordered {
                name: name.to_owned(),
                after: OneOrMany::default(),
            })
        }

        fn visit_map<A: serde::de::MapAccess<'de>>(self, map: A) -> Result<Ordered, A::Error> {
            Ordered::deserialize(serde::de::value::MapAccessDeserializer::new(map))
        }
    }
    deserializer.deserialize_any(Visitor)
}

/// The content of `hcm-module.yaml`.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
pub struct Descriptor {
    #[serde(deserialize_with = "name_or_mapping")]
    pub group: Ordered,
    #[serde(deserialize_with = "name_or_mapping")]
    pub project: Ordered,
    #[serde(deserialize_with = "name_or_mapping")]
    pub module: Ordered,
    pub site: Option<String>,
}

impl Descriptor {
    pub const PLATFORM_GROUP: &str = "hippo-cms";
}
