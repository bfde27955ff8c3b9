//! Makes and checks password hashes as brXM does.

use std::fmt;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use sha2::{Digest, Sha256, Sha384, Sha512};
use subtle::ConstantTimeEq;

const ROUNDS: usize = 1040;
const SHIPPED_PASSWORD: &str = "admin";
/// The digests that every Java has, with their lengths in bytes.
#[rustfmt::skip]
const DIGESTS: [(&str, usize); 15] = [
    ("MD2", 16), ("MD5", 16), ("SHA", 20), ("SHA1", 20), ("SHA-1", 20), ("SHA-224", 28), ("SHA-256", 32), ("SHA-384", 48),
    ("SHA-512", 64), ("SHA-512/224", 28), ("SHA-512/256", 32), ("SHA3-224", 28), ("SHA3-256", 32), ("SHA3-384", 48),
    ("SHA3-512", 64),
];

pub type Salt = [u8; 8];

/// A password as typed. It has no `Display`, and its `Debug` shows nothing.
#[derive(Clone, PartialEq, Eq)]
pub struct Password(String);

impl fmt::Debug for Password {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Password")
    }
}

/// The form in which a password is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum StoredForm {
    PlainText,
    Hash,
    /// Matches nothing.
    Unusable,
}

/// A hash has three: `$algorithm$salt$digest`. Like brXM, this skips empty pieces.
fn pieces(stored: &str) -> Vec<&str> {
    stored
        .split('$')
        .filter(|piece| !piece.is_empty())
        .collect()
}

pub fn classify(stored: &str) -> StoredForm {
    match pieces(stored).len() {
        1 => StoredForm::PlainText,
        3 => StoredForm::Hash,
        _ => StoredForm::Unusable,
    }
}

/// Whether any password matches what is stored.
pub fn is_usable(stored: &str) -> bool {
    match pieces(stored)[..] {
        [_] => true,
        [algorithm, salt, digest] => {
            let length = DIGESTS
                .iter()
                .find(|(name, _)| name.eq_ignore_ascii_case(algorithm))
                .map(|(_, length)| *length);
            stored == format!("${algorithm}${salt}${digest}")
                && STANDARD.decode(salt).is_ok()
                && STANDARD
                    .decode(digest)
                    .is_ok_and(|digest| Some(digest.len()) == length)
        }
        _ => false,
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

    pub(super) fn text(&self) -> &str {
        &self.0
    }

    pub fn is_shipped_default(&self) -> bool {
        self.0 == SHIPPED_PASSWORD
    }

    pub fn hash(&self, salt: &Salt) -> String {
        self.hash_with::<Sha256>("SHA-256", salt)
    }

    fn hash_with<D: Digest>(&self, algorithm: &str, salt: &[u8]) -> String {
        let mut digest = D::new().chain_update(salt).chain_update(&self.0).finalize();
        for _ in 1..ROUNDS {
            digest = D::digest(digest);
        }
        format!(
            "${algorithm}${}${}",
            STANDARD.encode(salt),
            STANDARD.encode(digest)
        )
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
            StoredForm::PlainText => self.0 == stored,
            StoredForm::Hash | StoredForm::Unusable => self.matches_hash(stored),
        }
    }
}
