//! Decides which profiles of a pom are active.

use std::collections::{BTreeMap, BTreeSet};

use super::pom::{Pom, Profile, PropertyCondition};

/// Maven adds the options in this file to every command line.
pub const MAVEN_CONFIG: &str = ".mvn/maven.config";

/// How the properties begin that Java and Maven set from the machine.
const MACHINE_PROPERTIES: [&str; 8] = [
    "env.",
    "file.",
    "java.",
    "maven.home",
    "maven.version",
    "os.",
    "sun.",
    "user.",
];

/// Which build is meant. A checkout does not say how production is built, so these are compared.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ProfileChoice {
    /// A plain `mvn package`, where no condition on the machine is met.
    Plain,
    /// A plain `mvn package`, where every condition on the machine is met.
    WithMachineProfiles,
    /// The plain build, and all that any other profile adds to it.
    WithAllProfiles,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Activation {
    Active,
    Inactive,
    DependsOnMachine,
}

/// The options `-P` and `-D` of `MAVEN_CONFIG`.
#[derive(Debug, Default)]
pub struct MavenOptions {
    activated: BTreeSet<String>,
    deactivated: BTreeSet<String>,
    pub properties: BTreeMap<String, String>,
}

impl MavenOptions {
    pub fn parse(text: &str) -> Self {
        let mut options = Self::default();
        let lines = text.lines().filter(|line| !line.starts_with('#'));
        let mut words = lines.flat_map(str::split_whitespace);
        while let Some(word) = words.next() {
            if let Some(ids) = option_value(word, "-P", "--activate-profiles", &mut words) {
                options.choose_profiles(ids);
            } else if let Some(property) = option_value(word, "-D", "--define", &mut words) {
                let (name, value) = property.split_once('=').unwrap_or((property, "true"));
                options.properties.insert(name.to_owned(), value.to_owned());
            }
        }
        options
    }

    fn choose_profiles(&mut self, ids: &str) {
        for id in ids.split(',') {
            match id.strip_prefix(['!', '-']) {
                Some(id) => self.deactivated.insert(id.to_owned()),
                None => self
                    .activated
                    .insert(id.trim_start_matches(['+', '?']).to_owned()),
            };
        }
    }

    /// The profiles that Maven activates by itself. A later one wins over an earlier one.
    pub fn active_profiles<'p>(&self, pom: &'p Pom, choice: ProfileChoice) -> Vec<&'p Profile> {
        let mut active = Vec::new();
        let mut by_default = Vec::new();
        for profile in &pom.profiles {
            if self.deactivated.contains(&profile.id) {
                continue;
            }
            let is_active = match self.activation(profile) {
                Activation::Active => true,
                Activation::Inactive => false,
                Activation::DependsOnMachine => choice == ProfileChoice::WithMachineProfiles,
            };
            if is_active {
                active.push(profile);
            } else if profile.is_active_by_default {
                by_default.push(profile);
            }
        }
        // `activeByDefault` holds only while no other profile of the same pom is active.
        if active.is_empty() {
            by_default
        } else {
            active
        }
    }

    /// All conditions of a profile must be met.
    fn activation(&self, profile: &Profile) -> Activation {
        if self.activated.contains(&profile.id) {
            return Activation::Active;
        }
        let by_property = profile
            .property
            .as_ref()
            .map(|condition| self.test(condition));
        match by_property {
            Some(Activation::Inactive) => Activation::Inactive,
            _ if profile.depends_on_machine => Activation::DependsOnMachine,
            _ => by_property.unwrap_or(Activation::Inactive),
        }
    }

    /// The properties of a pom activate no profile. Only those of the command line and of the machine do.
    fn test(&self, condition: &PropertyCondition) -> Activation {
        let name = condition.name.trim_start_matches('!');
        let actual = self.properties.get(name).map(String::as_str);
        if actual.is_none()
            && MACHINE_PROPERTIES
                .iter()
                .any(|start| name.starts_with(start))
        {
            return Activation::DependsOnMachine;
        }
        let actual = actual.unwrap_or_default();
        let is_met = if condition.value.is_empty() {
            actual.is_empty() == condition.name.starts_with('!')
        } else if let Some(unwanted) = condition.value.strip_prefix('!') {
            actual != unwanted
        } else {
            actual == condition.value
        };
        if is_met {
            Activation::Active
        } else {
            Activation::Inactive
        }
    }
}

/// The value of an option, which is in the same word or in the next. `None` if the word is another option.
fn option_value<'t>(
    word: &'t str,
    short: &str,
    long: &str,
    rest: &mut impl Iterator<Item = &'t str>,
) -> Option<&'t str> {
    let attached = word.strip_prefix(short).or(word.strip_prefix(long))?;
    let value = if attached.is_empty() {
        rest.next()?
    } else {
        attached
    };
    Some(value.trim_start_matches('=').trim_matches(['"', '\'']))
}
