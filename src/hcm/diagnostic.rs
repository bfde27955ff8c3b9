//! The problems that turn up while a project is found, read and merged.

use std::fmt;
use std::path::Path;

use super::{Location, Name, Origin};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum DiagnosticKind {
    /// Not YAML, or not readable as text.
    Syntax,
    /// YAML, but not a valid definition.
    Format,
    /// Valid alone, but at odds with an earlier definition.
    Conflict,
    /// A descriptor that cannot be read or ordered.
    Module,
    /// `.meta:order-before` names no sibling.
    NoSuchSibling,
    /// `.meta:order-before` names a sibling that only a dependency could supply.
    SiblingUnknown,
    /// A core module defines something in the nodes of a site, which load later.
    CoreReachesSite,
    /// The file can be read here, but not by brXM.
    Utf16,
    /// `operation: delete` on a list with `.meta:add-new-system-values`.
    DeletesSystemList,
    /// Irregular, but with a plain reading, and not known to stop brXM.
    Doubtful,
    /// brXM skips a definition, because its node or property was removed earlier.
    Skipped,
    RepeatedKey,
    /// A list replaces an earlier one, and drops some of its values.
    ListReplaced,
    /// A file that looks like a source, but whose name or place makes brXM ignore it.
    NeverRead,
    UnreadablePom,
    /// The poms name a brXM from before userroles.
    OldRelease,
    /// A CMS in a folder of this one.
    OtherCms,
    /// A pulled server runs no module of the project.
    OtherServer,
    /// Nothing tells which site a module belongs to.
    UnplacedModule,
    /// The poms have changed since the pin was made.
    StalePin,
    /// A war packages a module that is named for development.
    DevelopmentModuleShips,
}

impl DiagnosticKind {
    /// Whether the model cannot be trusted when a source that bears on security has this.
    pub fn makes_model_unreliable(self) -> bool {
        matches!(
            self,
            Self::Syntax | Self::Format | Self::Conflict | Self::Module | Self::NoSuchSibling
        )
    }

    pub fn is_fatal_to_brxm(self) -> bool {
        self.makes_model_unreliable()
            || matches!(
                self,
                Self::CoreReachesSite | Self::Utf16 | Self::DeletesSystemList
            )
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct LoadDiagnostic {
    pub kind: DiagnosticKind,
    pub location: Location,
    /// `None` for a file that is no source, such as a descriptor.
    pub origin: Option<Origin>,
    /// The node, property, key or file concerned.
    pub name: Name,
    pub message: String,
}

impl LoadDiagnostic {
    /// `file` is the path of the origin's source.
    pub(super) fn in_source(
        kind: DiagnosticKind,
        origin: Origin,
        file: &Path,
        name: &str,
        message: impl Into<String>,
    ) -> Self {
        Self {
            kind,
            location: Location {
                file: file.to_owned(),
                at: origin.at,
            },
            origin: Some(origin),
            name: name.into(),
            message: message.into(),
        }
    }
}

impl fmt::Display for LoadDiagnostic {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {}", self.location, self.message)
    }
}
