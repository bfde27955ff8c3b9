//! Finds out which users have a password or a passkey, and keeps neither.

use std::collections::BTreeMap;

use super::error::{PullError, Result};
use super::servlet::Servlet;
use crate::model::{IN_PROCESS_PASSKEY, prop};
use crate::server::{SnapshotNode, SnapshotValue, WithheldSecret};

/// The password with which brXM locks an account.
const LOCKED_PASSWORD: &str = "$SHA-256$*";

/// A property with a secret, and those of its values that are no secret and let nobody in.
struct SecretProperty {
    name: &'static str,
    public_values: &'static [&'static str],
    /// Finds those values. A query cannot have a `$` in it.
    condition: &'static str,
    stored_as: WithheldSecret,
}

const SECRET_PROPERTIES: [SecretProperty; 2] = [
    SecretProperty {
        name: prop::PASSWORD,
        public_values: &[LOCKED_PASSWORD, ""],
        condition: "like '_SHA-256_*' or hipposys:password=''",
        stored_as: WithheldSecret::Unusable,
    },
    SecretProperty {
        name: prop::PASSKEY,
        public_values: &[IN_PROCESS_PASSKEY],
        condition: "= 'jvm://'",
        stored_as: WithheldSecret::Jvm,
    },
];

/// The queries select only paths, so no secret is sent.
pub fn add_withheld_secrets(
    servlet: &mut Servlet,
    nodes: &mut BTreeMap<String, SnapshotNode>,
    warnings: &mut Vec<String>,
) -> Result<()> {
    for property in SECRET_PROPERTIES {
        let name = property.name;
        let users = servlet.select_paths(&format!("hipposys:user where {name} is not null"))?;
        let query = format!("hipposys:user where {name} {}", property.condition);
        let with_public_value = match servlet.select_paths(&query) {
            Ok(paths) => Some(paths),
            Err(PullError::ErrorPage(_)) => {
                warnings.push(format!(
                    "the server refused a query about {name}, so an account that is locked through it may be \
                     shown as able to log in"
                ));
                None
            }
            Err(error) => return Err(error),
        };
        for path in users.iter().chain(with_public_value.iter().flatten()) {
            let Some(user) = nodes.get_mut(path) else {
                return Err(PullError::Disagreement(path.clone()));
            };
            let is_public = match &with_public_value {
                Some(paths) => paths.contains(path),
                // brXM gives such values only to system users, which are few enough to read their pages.
                None if matches!(user.get(prop::SYSTEM), Some(SnapshotValue::Flag(true))) => {
                    let page = servlet.node_page(path)?;
                    page.text(name)
                        .is_some_and(|value| property.public_values.contains(&value))
                }
                None => false,
            };
            let withheld = if is_public {
                property.stored_as
            } else {
                WithheldSecret::Usable
            };
            user.insert(name.to_owned(), SnapshotValue::Secret { withheld });
        }
    }
    Ok(())
}
