//! Tells from its name whether a property holds a secret.

const SECRET_WORDS: [&str; 5] = ["password", "passkey", "passwd", "secret", "credential"];
/// These are about a password, and tell nothing of it.
const HARMLESS_ENDINGS: [&str; 2] = ["passwordlastmodified", "passwordmaxagedays"];

/// Whether a text may have the name of a secret in it.
pub fn mentions_secret(text: &str) -> bool {
    let text = text.to_ascii_lowercase();
    SECRET_WORDS.iter().any(|word| text.contains(word))
}

/// Whether the value under this key must never be shown. The key of a child node never is a secret's.
pub fn is_secret(name: &str) -> bool {
    if name.starts_with('/') || !mentions_secret(name) {
        return false;
    }
    let name = name.to_ascii_lowercase();
    !HARMLESS_ENDINGS.iter().any(|ending| name.ends_with(ending))
}
