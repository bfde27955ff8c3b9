//! Who is being judged.

use crate::model::{Kind, Model};
use crate::session::error::{Result, denied};
use crate::session::{GatedModel, Viewer};

/// From this many questions about users, building the index is the quicker way.
pub const MANY_USERS: usize = 8;

pub fn require_userrole(viewer: &Viewer, kind: Kind) -> Result<()> {
    match viewer.holds(kind.administrator()) {
        true => Ok(()),
        false => denied(format!(
            "changing {kind}s needs {}, which {} lacks",
            kind.administrator(),
            viewer.name
        )),
    }
}

pub struct Guards<'a> {
    /// With only the userroles that they still hold.
    pub viewer: &'a Viewer,
    /// The model that says what the viewer holds.
    pub identities: &'a Model,
    pub gated: &'a GatedModel,
    /// Whether the viewer asked to pass the system flags that the project set.
    pub unlock: bool,
}
