//! The one evaluator of access: the privileges that someone has at a node. No I/O.

mod audience;
mod bearing;
mod fit;
mod grants;
mod ground;
mod level;
mod standing;
mod survey;
mod system_user;
mod trail;
pub use audience::{Alike, Audience, Tier};
pub use grants::{Access, Grant, Reach};
pub use ground::AccessContext;
pub use level::{Level, LevelRange};
pub use standing::{Holders, Rights};
pub use survey::{TreeAccess, Turn};
pub use trail::PathEvaluator;
