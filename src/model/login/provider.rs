//! The security providers, which check who someone is when they log in.

use crate::hcm::Name;
use crate::model::items::Item;
use crate::model::security_model::Model;

const CLASS: &str = "hipposys:classname";
const PROVIDER_TYPE: &str = "hipposys:securityprovider";
const INTERNAL: &str = "internal";
/// brXM's own class, which compares a password with the hash in the user's node.
const STANDARD_CLASS: &str = "org.hippoecm.repository.security.RepositorySecurityProvider";

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Provider {
    pub name: Name,
    pub kind: ProviderKind,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum ProviderKind {
    /// It checks the password that the repository has.
    Standard,
    /// This class decides who gets in, as for single sign-on or LDAP. It need not look at a password.
    OwnClass(Name),
    /// It is defined where xmadmin cannot see: in a dependency, or in a part of the server that was
    /// not exported.
    NotKnown,
    Missing,
}

impl Provider {
    /// Whether the login depends on something else than the password in the repository.
    pub fn decides_login(&self) -> bool {
        matches!(
            self.kind,
            ProviderKind::OwnClass(_) | ProviderKind::NotKnown
        )
    }

    pub fn class(&self) -> Option<&str> {
        match &self.kind {
            ProviderKind::Standard => Some(STANDARD_CLASS),
            ProviderKind::OwnClass(class) => Some(class),
            ProviderKind::NotKnown | ProviderKind::Missing => None,
        }
    }
}

impl Model {
    pub fn provider_of(&self, user: &Item) -> Provider {
        self.provider(user.provider())
    }

    fn provider(&self, name: &str) -> Provider {
        let settings = self.security_settings();
        let node = settings.and_then(|settings| settings.child(name));
        let kind = match node.and_then(|node| node.text(CLASS)) {
            Some(STANDARD_CLASS) => ProviderKind::Standard,
            Some(class) => ProviderKind::OwnClass(class.into()),
            None if settings.is_some() && node.is_none() => ProviderKind::Missing,
            None if name == INTERNAL => ProviderKind::Standard,
            None => ProviderKind::NotKnown,
        };
        Provider {
            name: name.into(),
            kind,
        }
    }

    /// Those that are defined and those that a user names, in order of name.
    pub fn providers(&self) -> Vec<Provider> {
        let mut names: Vec<&str> = self.users.iter().map(Item::provider).collect();
        if let Some(settings) = self.security_settings() {
            for node in &settings.children {
                if node.primary_type().is_none_or(|ty| ty == PROVIDER_TYPE) {
                    names.push(&node.name);
                }
            }
        }
        names.sort_unstable();
        names.dedup();
        names.into_iter().map(|name| self.provider(name)).collect()
    }
}
