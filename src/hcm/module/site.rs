//! A site: a webapp whose modules load after the core's, and configure an HST root of their own.

use serde::Deserialize;

use crate::hcm::NodePath;

/// The content of `hcm-site.yaml`.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
pub struct Site {
    pub name: String,
    #[serde(rename = "hstRoot", default = "Site::default_root")]
    root: String,
}

impl Site {
    /// What a site module calls the root of its site.
    pub const ROOT_PLACEHOLDER: &str = "/hst:hst";

    fn default_root() -> String {
        Self::ROOT_PLACEHOLDER.to_owned()
    }

    pub fn new(name: String, root: String) -> Self {
        Self { name, root }
    }

    pub fn without_descriptor(name: &str) -> Self {
        Self::new(name.to_owned(), Self::default_root())
    }

    /// A module's descriptor may leave out the hyphens of the name.
    pub fn is_called(&self, name: &str) -> bool {
        self.name.replace('-', "") == name.replace('-', "")
    }

    pub fn root(&self) -> NodePath {
        NodePath::new(&self.root)
    }

    /// Where a node is whose path a module of this site writes.
    pub fn actual_path(&self, written: NodePath) -> NodePath {
        let placeholder = NodePath::new(Self::ROOT_PLACEHOLDER);
        written.moved(&placeholder, &self.root()).unwrap_or(written)
    }

    /// The reverse of `actual_path`.
    pub(super) fn written_path(&self, actual: NodePath) -> NodePath {
        let placeholder = NodePath::new(Self::ROOT_PLACEHOLDER);
        actual.moved(&self.root(), &placeholder).unwrap_or(actual)
    }
}
