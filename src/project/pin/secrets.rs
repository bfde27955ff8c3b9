//! Keeps secrets out of a pin. Of a password it keeps only what the answers depend on.

use crate::hcm::{NodePath, is_secret, key};
use crate::model::password::{Stored, classify, is_shipped_default, is_usable};
use crate::model::prop;
use crate::project::excerpt::VALIDATORS;
use crate::yaml::{Entry, Node, ScalarType};

const WITHHELD: &str = "(withheld)";

/// What a pin says in place of a password, and what is loaded for that.
type StandIn = (&'static str, &'static str);

const DEFAULT: StandIn = ("(withheld default password)", "admin");
const USABLE: StandIn = (
    "(withheld password)",
    "$SHA-256$AAAAAAAAAAA=$AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA=",
);
const UNUSABLE: StandIn = ("(withheld unusable password)", "$unusable$password");

fn is_confidential(name: &str) -> bool {
    let letters = name.to_ascii_lowercase().replace(['.', '-', '_'], "");
    is_secret(name)
        || ["token", "apikey", "accesskey", "privatekey"]
            .iter()
            .any(|word| letters.contains(word))
}

fn is_url_with_password(text: &str) -> bool {
    let authority = text
        .split_once("://")
        .and_then(|(_, rest)| rest.split('/').next());
    authority
        .and_then(|it| it.split_once('@'))
        .is_some_and(|(account, _)| account.contains(':'))
}

/// The value of a property, without what is secret in it. Its shape and type stay, since the merge judges those.
pub fn withheld<'t>(node: &NodePath, property: &Entry<'t>) -> Node<'t> {
    let name = property.name();
    let is_password = [prop::PASSWORD, prop::PREVIOUS_PASSWORDS].contains(&name);
    let is_confidential = is_confidential(name) && !node.is_within(VALIDATORS);
    let replace = |text: &str, ty: ScalarType| {
        let stand_in = match ty {
            ScalarType::Null | ScalarType::Boolean(_) => return None,
            _ if text.is_empty() => return None,
            ScalarType::Integer if is_confidential => "0",
            ScalarType::Float if is_confidential => "0.0",
            ScalarType::Date => return None,
            ScalarType::Binary if is_confidential => "AA==",
            _ if is_password && is_shipped_default(text) => DEFAULT.0,
            _ if is_password && !is_usable(text) => UNUSABLE.0,
            _ if is_password || (text.starts_with('$') && classify(text) == Stored::Hash) => {
                USABLE.0
            }
            _ if is_confidential || is_url_with_password(text) => WITHHELD,
            _ => return None,
        };
        Some((stand_in, ty))
    };
    let Some(details) = property.value.entries() else {
        return property.value.with_scalars(&replace);
    };
    let detail = |detail: &Entry<'t>| match detail.name() {
        key::VALUE => Entry {
            key: detail.key.clone(),
            value: detail.value.with_scalars(&replace),
        },
        _ => detail.clone(),
    };
    property
        .value
        .with_entries(details.iter().map(detail).collect())
}

/// A source of a pin, with a value of the same kind for each password. Nobody can sign in with any of them.
pub fn with_stand_ins(mut text: String) -> String {
    for (marker, value) in [DEFAULT, USABLE, UNUSABLE] {
        if text.contains(marker) {
            text = text.replace(marker, value);
        }
    }
    text
}
