//! Whether the repository knows the prefix of a name.

use std::collections::BTreeSet;

use super::platform;
use crate::hcm::{Config, Name, UnloadedModules};

/// Whether a prefix is registered, in order from the surest no to the surest yes.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum PrefixRegistration {
    No,
    /// No loaded module registers it, and nothing says whether others run.
    Unknown,
    /// No loaded module registers it, but plugins run that are not loaded. That is enough for an answer, but not for a write.
    Presumed,
    Yes,
}

/// The prefixes that the platform, the dependencies and the sources register.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Prefixes {
    declared: BTreeSet<Name>,
    unloaded: UnloadedModules,
}

impl Prefixes {
    pub fn of(config: &Config) -> Self {
        let mut declared: BTreeSet<_> = platform::prefixes().map(Name::new_static).collect();
        declared.extend(config.dependency_declarations.prefixes.iter().cloned());
        declared.extend(
            config
                .namespaces()
                .map(|namespace| namespace.prefix.clone()),
        );
        Self {
            declared,
            unloaded: config.dependency_declarations.unloaded,
        }
    }

    pub fn registration(&self, prefix: &str) -> PrefixRegistration {
        if self.declared.contains(prefix) {
            return PrefixRegistration::Yes;
        }
        match self.unloaded {
            UnloadedModules::Nothing => PrefixRegistration::No,
            UnloadedModules::Plugins => PrefixRegistration::Presumed,
            UnloadedModules::Unknown => PrefixRegistration::Unknown,
        }
    }

    /// The expanded form, `{uri}name`, has no prefix.
    pub fn prefix_in(name: &str) -> Option<&str> {
        name.split_once(':')
            .filter(|_| !name.starts_with('{'))
            .map(|(prefix, _)| prefix)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::hcm::DependencyDeclarations;
    use crate::testing::{empty_config, file};

    #[test]
    fn a_prefix_that_no_module_registers_depends_on_what_is_not_loaded() {
        let source = file(
            1,
            "main.yaml",
            "definitions:\n  namespace:\n    shop:\n      uri: http://example.org/1\n",
        );
        for (unloaded, expected) in [
            (UnloadedModules::Nothing, PrefixRegistration::No),
            (UnloadedModules::Plugins, PrefixRegistration::Presumed),
            (UnloadedModules::Unknown, PrefixRegistration::Unknown),
        ] {
            let supply = DependencyDeclarations {
                unloaded,
                prefixes: vec!["pinned".into()],
                types: Vec::new(),
            };
            let prefixes = Prefixes::of(
                &empty_config()
                    .with_dependency_declarations(supply)
                    .with_files(&[&source], |file| (*file).clone()),
            );
            assert_eq!(prefixes.registration("poll"), expected);
            for prefix in ["hippo", "shop", "pinned"] {
                assert_eq!(
                    prefixes.registration(prefix),
                    PrefixRegistration::Yes,
                    "{prefix}"
                );
            }
        }
    }
}
