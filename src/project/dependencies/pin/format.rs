//! What a pin holds, and the words that its printer and its parser share.

use crate::project::dependencies::libraries::Libraries;
use crate::project::maven::Versions;

pub const PIN_FILE: &str = ".xmadmin-pin.yaml";
pub const FORMAT_VERSION: &str = "1";

/// The values of a module's `loads`, unless that names sites.
pub const LOADS_IN_CORE: &str = "core";
pub const LOADS_IN_EVERY_SITE: &str = "every site";

#[derive(Debug)]
pub struct Pin {
    /// The release and the plugins, as the poms named them.
    pub versions: Versions,
    pub libraries: Libraries,
}
