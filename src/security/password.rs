//! brXM's password hashes and its default validators.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256, Sha384, Sha512};
use subtle::ConstantTimeEq;

use super::{Item, Model, prop};

const ROUNDS: usize = 1040;
const SHIPPED_PASSWORD: &str = "admin";
const VALIDATORS: &str = "/hippo:configuration/hippo:frontend/cms/cms-services/passwordValidationService";

pub type Salt = [u8; 8];

/// A password as typed. It has no `Display`, and its `Debug` shows nothing.
#[derive(Clone, PartialEq, Eq)]
pub struct Password(String);

impl fmt::Debug for Password {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Password")
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Stored {
    PlainText,
    Hash,
    /// Matches nothing.
    Unusable,
}

fn pieces(stored: &str) -> Vec<&str> {
    stored.split('$').filter(|piece| !piece.is_empty()).collect()
}

pub fn classify(stored: &str) -> Stored {
    match pieces(stored).len() {
        1 => Stored::PlainText,
        3 => Stored::Hash,
        _ => Stored::Unusable,
    }
}

/// Whether this stores the password that brXM ships for `admin`, under any salt.
pub fn is_shipped_default(stored: &str) -> bool {
    Password::new(SHIPPED_PASSWORD).matches(stored)
}

impl Password {
    pub fn new(text: &str) -> Self {
        Self(text.to_owned())
    }

    pub fn is_shipped_default(&self) -> bool {
        self.0 == SHIPPED_PASSWORD
    }

    pub fn hash(&self, salt: &Salt) -> String {
        self.hash_with::<Sha256>("SHA-256", salt)
    }

    fn hash_with<D: Digest>(&self, algorithm: &str, salt: &[u8]) -> String {
        let first = D::new().chain_update(salt).chain_update(&self.0).finalize();
        let digest = (1..ROUNDS).fold(first, |digest, _| D::digest(digest));
        format!("${algorithm}${}${}", STANDARD.encode(salt), STANDARD.encode(digest))
    }

    /// Compares in constant time, and hashes once whatever is stored.
    pub fn matches_hash(&self, stored: &str) -> bool {
        let (algorithm, salt) = match pieces(stored)[..] {
            [algorithm, salt, _] => (algorithm, STANDARD.decode(salt).unwrap_or_default()),
            _ => ("", Vec::new()),
        };
        let computed = match algorithm {
            "SHA-384" => self.hash_with::<Sha384>(algorithm, &salt),
            "SHA-512" => self.hash_with::<Sha512>(algorithm, &salt),
            _ => self.hash_with::<Sha256>("SHA-256", &salt),
        };
        bool::from(computed.as_bytes().ct_eq(stored.as_bytes())) && !self.0.is_empty()
    }

    /// As brXM compares: with a hash, or with plain text.
    pub fn matches(&self, stored: &str) -> bool {
        match classify(stored) {
            Stored::PlainText => self.0 == stored,
            _ => self.matches_hash(stored),
        }
    }

    /// What the validators object to. `names` are the user's id, first name and last name.
    pub fn objections(&self, model: &Model, names: [&str; 3], user: Option<&Item>) -> Vec<String> {
        let setting = |name: &str, default: usize| {
            let service = model.config.node(VALIDATORS);
            let mut nodes = service.into_iter().flat_map(|service| service.children.iter().chain([service]));
            nodes.find_map(|node| node.text(name)?.parse().ok()).unwrap_or(default)
        };
        let (text, mut objections) = (&self.0, Vec::new());
        let length = setting("minimallength", 8).max(1);
        if text.encode_utf16().count() < length {
            objections.push(format!("it needs at least {length} characters"));
        }
        let classes: [fn(char) -> bool; 4] =
            [|c| c.is_ascii_uppercase(), |c| c.is_ascii_lowercase(), |c| c.is_ascii_digit(), |c| "!$#%".contains(c)];
        let strength = setting("password.strength", 3);
        if classes.iter().filter(|class| text.contains(**class)).count() < strength {
            objections
                .push(format!("it needs {strength} of these: a capital, a small letter, a digit, one of ! $ # %"));
        }
        let contains = |name: &&str| {
            let pattern = regex::RegexBuilder::new(name).case_insensitive(true).build();
            text.to_lowercase().contains(&name.to_lowercase()) || pattern.is_ok_and(|pattern| pattern.is_match(text))
        };
        if names.iter().filter(|name| name.encode_utf16().count() > 2).any(contains) {
            objections.push("it must not contain the user's name, first name or last name".to_owned());
        }
        let remembered = setting("numberofpreviouspasswords", 5);
        let mut earlier = user
            .into_iter()
            .flat_map(|user| user.names(prop::PASSWORD).chain(user.names(prop::PREVIOUS_PASSWORDS).take(remembered)));
        if earlier.any(|stored| self.matches(stored)) {
            objections.push(format!("it must differ from the current one and the {remembered} before that"));
        }
        objections
    }
}
