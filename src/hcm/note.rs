//! What reading and merging have to say about a source.

use super::{Name, Origin};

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
    /// The same, where a dependency could supply the sibling.
    SiblingUnknown,
    CoreReachesSite,
    Utf16,
    /// `operation: delete` on a list with `.meta:add-new-system-values`.
    DeletesSystemList,
    /// Irregular, but with a plain reading, and not known to stop brXM.
    Doubtful,
    Skipped,
    RepeatedKey,
    ListReplaced,
    NeverRead,
    UnreadablePom,
    /// The poms name a brXM from before userroles.
    OldRelease,
    /// A CMS in a folder of this one.
    OtherCms,
    /// Nothing tells to which of the sites a module belongs.
    UnplacedModule,
    /// The poms have moved on since the pin was made.
    StalePin,
}

impl DiagnosticKind {
    /// Whether the model cannot be trusted when a source that bears on security has this.
    pub fn spoils_model(self) -> bool {
        matches!(
            self,
            Self::Syntax | Self::Format | Self::Conflict | Self::Module | Self::NoSuchSibling
        )
    }

    pub fn is_fatal_to_brxm(self) -> bool {
        self.spoils_model()
            || matches!(
                self,
                Self::CoreReachesSite | Self::Utf16 | Self::DeletesSystemList
            )
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Note {
    pub kind: DiagnosticKind,
    pub origin: Origin,
    /// The node, property or key concerned.
    pub name: Name,
    pub message: String,
    /// The earlier definition that this one meets.
    pub other: Option<Origin>,
}

impl Note {
    pub fn new(
        kind: DiagnosticKind,
        origin: Origin,
        name: &str,
        message: impl Into<String>,
    ) -> Self {
        Self {
            kind,
            origin,
            name: name.into(),
            message: message.into(),
            other: None,
        }
    }

    pub fn meeting(self, other: Origin) -> Self {
        Self {
            other: Some(other),
            ..self
        }
    }
}
