//! Keeps secrets out of a pin. Of a password it keeps only what the answers depend on.

use crate::hcm::{NodePath, SecurityRelevance, is_secret, key};
use crate::model::password::{StoredForm, classify, is_shipped_default, is_usable};
use crate::model::prop;
use crate::project::dependencies::excerpt::{PASSWORD_VALIDATORS, excerpt_of};
use crate::project::discover::DiscoveredModule;
use crate::project::error::{ProjectError, Result};
use crate::project::files::FileContent;
use crate::yaml::{MapEntry, ScalarType, TextError, YamlNode};

const WITHHELD: &str = "(withheld)";
/// This passkey is no secret. It says that only the server's own code logs in as the user.
const IN_PROCESS_PASSKEY: &str = "jvm://";

/// One kind of password, with what a pin says in its place and a value of the same kind to load.
struct WithheldPassword {
    marker: &'static str,
    stand_in: &'static str,
}

const DEFAULT_PASSWORD: WithheldPassword = WithheldPassword {
    marker: "(withheld default password)",
    stand_in: "admin",
};
const USABLE_PASSWORD: WithheldPassword = WithheldPassword {
    marker: "(withheld password)",
    stand_in: "$SHA-256$AAAAAAAAAAA=$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=",
};
const UNUSABLE_PASSWORD: WithheldPassword = WithheldPassword {
    marker: "(withheld unusable password)",
    stand_in: "$unusable$password",
};

/// Takes the secrets out of a module's sources. A source that cannot be parsed cannot be cleaned: it is an error if it
/// is about security, and is otherwise left out. Returns a warning for each that is left out.
pub fn withhold_secrets(module: &mut DiscoveredModule) -> Result<Vec<String>> {
    let mut warnings = Vec::new();
    for mut file in std::mem::take(&mut module.sources) {
        let shown = file.path.display();
        let bytes = file
            .read("".as_ref())
            .map_err(|reason| ProjectError::Other(format!("{shown}: {reason}")))?;
        match excerpt_of(&bytes, value_without_secrets) {
            Ok(Some(text)) => {
                file.content = FileContent::InMemory(text.into_bytes().into());
                module.sources.push(file);
            }
            Ok(None) => {}
            Err(reason) if SecurityRelevance::of(&bytes) == SecurityRelevance::Certain => {
                let path = file.path;
                return Err(ProjectError::Yaml { path, reason });
            }
            Err(reason) => warnings.push(format!("{shown}:{reason}; it is left out")),
        }
    }
    Ok(warnings)
}

/// The same for one source. `None` if nothing in it is needed.
pub fn source_without_secrets(bytes: &[u8]) -> std::result::Result<Option<String>, TextError> {
    excerpt_of(bytes, value_without_secrets)
}

/// A source of a pin as it is loaded, with a password of the same kind for each that was withheld.
pub fn with_stand_in_passwords(mut text: String) -> String {
    for password in [DEFAULT_PASSWORD, USABLE_PASSWORD, UNUSABLE_PASSWORD] {
        text = text.replace(password.marker, password.stand_in);
    }
    text
}

/// Whether a loaded value may be what is left of this secret, in one property of the node at a path.
pub fn may_stand_in_for(loaded: &str, secret: &str, node: &NodePath, property: &str) -> bool {
    let is_confidential = has_confidential_name(property) && !node.is_within(PASSWORD_VALIDATORS);
    if loaded == USABLE_PASSWORD.stand_in {
        is_usable(secret)
    } else if loaded == UNUSABLE_PASSWORD.stand_in {
        !is_usable(secret)
    } else if loaded == DEFAULT_PASSWORD.stand_in {
        is_confidential && is_shipped_default(secret)
    } else {
        loaded == WITHHELD || (is_confidential && ["0", "0.0"].contains(&loaded))
    }
}

/// The value keeps its shape and its type, since the merge checks those.
fn value_without_secrets<'t>(node: &NodePath, property: &MapEntry<'t>) -> YamlNode<'t> {
    let name = property.name();
    let is_password = [prop::PASSWORD, prop::PREVIOUS_PASSWORDS].contains(&name);
    // The settings of the password validators have "password" in their names, and are no secrets.
    let is_confidential = has_confidential_name(name) && !node.is_within(PASSWORD_VALIDATORS);
    let replace = |text: &str, scalar_type: ScalarType| {
        if name == prop::PASSKEY && text == IN_PROCESS_PASSKEY {
            return None;
        }
        let replacement = replacement_for(text, scalar_type, is_password, is_confidential)?;
        Some((replacement, scalar_type))
    };

    let Some(entries) = property.value.entries() else {
        return property.value.with_scalars(&replace);
    };
    // In the long form of a property, only what stands under `value` can be secret.
    let mut entries = entries.to_vec();
    for entry in &mut entries {
        if entry.name() == key::VALUE {
            entry.value = entry.value.with_scalars(&replace);
        }
    }
    property.value.with_entries(entries)
}

/// `None` if the scalar can stay.
fn replacement_for(
    text: &str,
    scalar_type: ScalarType,
    is_password: bool,
    is_confidential: bool,
) -> Option<&'static str> {
    if text.is_empty() {
        return None;
    }
    match scalar_type {
        ScalarType::Null | ScalarType::Boolean(_) | ScalarType::Date => return None,
        ScalarType::Integer if is_confidential => return Some("0"),
        ScalarType::Float if is_confidential => return Some("0.0"),
        ScalarType::Binary if is_confidential => return Some("AA=="),
        ScalarType::Integer | ScalarType::Float | ScalarType::Binary | ScalarType::Text => {}
    }
    let is_hash = text.starts_with('$') && classify(text) == StoredForm::Hash;
    if is_password && is_shipped_default(text) {
        Some(DEFAULT_PASSWORD.marker)
    } else if is_password && !is_usable(text) {
        Some(UNUSABLE_PASSWORD.marker)
    } else if is_password || is_hash {
        Some(USABLE_PASSWORD.marker)
    } else if is_confidential || is_url_with_password(text) {
        Some(WITHHELD)
    } else {
        None
    }
}

fn has_confidential_name(name: &str) -> bool {
    const WORDS: [&str; 5] = ["token", "apikey", "accesskey", "privatekey", "pwd"];
    const ENDINGS: [&str; 3] = ["pass", "passphrase", "pw"];
    let letters = name.to_ascii_lowercase().replace(['.', '-', '_'], "");
    is_secret(name)
        || WORDS.iter().any(|word| letters.contains(word))
        || ENDINGS.iter().any(|ending| letters.ends_with(ending))
}

fn is_url_with_password(text: &str) -> bool {
    let Some((_, rest)) = text.split_once("://") else {
        return false;
    };
    let authority = rest.split('/').next().unwrap_or_default();
    let account = authority.split_once('@').map(|(account, _)| account);
    account.is_some_and(|account| account.contains(':'))
}
