//! What the Console exports: one node with all below it, as YAML or as system-view XML.
//!
//! [`UnplacedExport::read`] turns a file into a tree and drops its secrets. The file names only the root node, so
//! `placement` then finds where on the server that is, which gives an [`Export`].

mod placement;
mod xml;

use std::path::PathBuf;
use std::sync::Arc;

use jiff::Timestamp;

pub use placement::place_exports;

use crate::hcm::{self, ConfigNode, Name, NodePath, Property, PropertyValue};
use crate::model::password::is_usable;
use crate::model::{ItemKind, NodeKind, prop};
use crate::yaml::{self, Position};

/// The same nodes take four times the bytes in XML that they take in YAML.
pub const MAX_XML_BYTES: u64 = 4 * yaml::MAX_FILE_BYTES;

/// Stands for a secret that is set. It has the form of a hash, and no password has it.
pub const WITHHELD: &str = "$SHA-256$AAAAAAAAAAA=$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=";
/// Stands for a stored password that no password matches.
pub const UNUSABLE_PASSWORD: &str = "$SHA-256$*";

/// A tree as its file has it, which need not say where it was.
#[derive(Debug, Clone)]
pub struct UnplacedExport {
    file: PathBuf,
    taken: Option<Timestamp>,
    /// The node's name alone, or its whole path.
    root: NodePath,
    node: Arc<ConfigNode>,
}

/// A tree with its place on the server.
#[derive(Debug, Clone)]
pub struct Export {
    pub file: PathBuf,
    /// When the export was made, as far as its file tells.
    pub exported_at: Option<Timestamp>,
    pub path: NodePath,
    pub node: Arc<ConfigNode>,
}

impl UnplacedExport {
    /// Reads the trees of a file, with a stand-in for each secret.
    pub fn read(
        file: PathBuf,
        taken: Option<Timestamp>,
        bytes: Vec<u8>,
    ) -> Result<Vec<Self>, yaml::TextError> {
        let size = bytes.len() as u64;
        let (text, _) = yaml::decode(bytes).map_err(|(error, _)| error)?;
        let trees = if text.trim_start().starts_with('<') {
            vec![xml::read(&text, &withhold_secret)?]
        } else if size > yaml::MAX_FILE_BYTES {
            let message = format!(
                "a YAML export is limited to {} MiB",
                yaml::MAX_FILE_BYTES >> 20
            );
            return Err(yaml::TextError::new(Position::START, message));
        } else {
            hcm::read_export(&text, &withhold_secret)?
        };
        let export = |(root, node)| Self {
            file: file.clone(),
            taken,
            root,
            node,
        };
        Ok(trees.into_iter().map(export).collect())
    }
}

/// Keeps of a secret only whether anyone can log in with it.
fn withhold_secret(property: &mut Property) {
    if !NodeKind::Item(ItemKind::User).must_hide(property) {
        return;
    }
    let mut values = Vec::new();
    for value in property.items() {
        let text = match (property.name.as_str(), value.text.as_str()) {
            (_, "") | (prop::PASSKEY, "jvm://") => value.text.clone(),
            (prop::PASSWORD, stored) if !is_usable(stored) => Name::new_static(UNUSABLE_PASSWORD),
            _ => Name::new_static(WITHHELD),
        };
        let origin = value.origin;
        values.push(PropertyValue { text, origin });
    }
    *property = property.with_items(values);
}
