//! Decides which modules go to production: by the settings, else by the poms, else by their names.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::modules::{DiscoveredModule, ModulePlacement};
use super::wars::{War, packaged_by};
use crate::hcm::{DiagnosticKind, LoadDiagnostic};
use crate::project::files::{MODULE_DESCRIPTOR, file_diagnostic, maven_folder};
use crate::project::maven::{Packager, PomId, ProfileChoice, Reactor, Route};
use crate::project::settings::{SETTINGS_FILE, Settings};
use crate::yaml::Position;

/// Whether a module goes to production.
#[derive(Debug, Clone)]
pub struct Shipping {
    pub ships: bool,
    /// As `info` says it.
    pub reason: String,
}

impl Shipping {
    pub fn yes(reason: impl Into<String>) -> Self {
        Self {
            ships: true,
            reason: reason.into(),
        }
    }

    fn no(reason: impl Into<String>) -> Self {
        Self {
            ships: false,
            reason: reason.into(),
        }
    }

    pub fn by_settings(module: &DiscoveredModule, settings: &Settings) -> Option<Self> {
        if settings.shipped.iter().any(|name| module.is_called(name)) {
            Some(Self::yes(format!(
                "{SETTINGS_FILE} lists it under `shipped`"
            )))
        } else if settings
            .not_shipped
            .iter()
            .any(|name| module.is_called(name))
        {
            Some(Self::no(format!(
                "{SETTINGS_FILE} lists it under `not-shipped`"
            )))
        } else {
            None
        }
    }

    /// `doubt` says why the poms do not decide.
    pub fn by_name(module: &DiscoveredModule, doubt: &str) -> Self {
        if is_named_for_development(module) {
            Self::no(format!("{doubt}, and it is named for development"))
        } else {
            Self::yes(format!("{doubt}, and it is not named for development"))
        }
    }
}

fn is_named_for_development(module: &DiscoveredModule) -> bool {
    let names = [module.name(), &module.label];
    names
        .iter()
        .any(|name| matches!(name.rsplit('-').next(), Some("development" | "local")))
}

/// What the poms say about one module.
enum Packaging {
    /// A plain build puts it in a war, for this reason.
    InWar(String),
    InNoWar,
    /// It gets into a war only if someone asks for a profile, which this names.
    OnRequest(String),
    /// The poms could be read either way, for this reason.
    Uncertain(String),
    /// The poms that would tell are not at hand, for this reason.
    Unknown(String),
}

pub struct ShippingDecider<'a> {
    reactor: &'a Reactor,
    wars: &'a [War<'a>],
    unreadable_pom: Option<PathBuf>,
    /// A pom that names one of its dependencies by a property that is not known.
    pom_with_unknown_dependency: Option<&'a Path>,
}

impl<'a> ShippingDecider<'a> {
    /// `diagnostics` are those of reading the poms.
    pub fn new(reactor: &'a Reactor, wars: &'a [War<'a>], diagnostics: &[LoadDiagnostic]) -> Self {
        let mut diagnostics = diagnostics.iter();
        let unreadable = diagnostics.find(|found| found.kind == DiagnosticKind::UnreadablePom);
        let packager = Packager::new(reactor, ProfileChoice::Plain);
        let unknown = reactor
            .ids()
            .find(|id| packager.has_unknown_dependency(*id));
        Self {
            reactor,
            wars,
            unreadable_pom: unreadable.map(|found| found.location.file.clone()),
            pom_with_unknown_dependency: unknown.map(|id| &*reactor[id].path),
        }
    }

    /// Returns the decision for each module by its folder, and adds a warning for each that deserves one.
    pub fn decide(
        &self,
        modules: &[DiscoveredModule],
        settings: &Settings,
        warnings: &mut Vec<LoadDiagnostic>,
    ) -> BTreeMap<PathBuf, Shipping> {
        let mut decisions = BTreeMap::new();
        for module in modules {
            let stated = Shipping::by_settings(module, settings);
            let shipping = stated.unwrap_or_else(|| self.by_poms(module, warnings));
            decisions.insert(module.folder.clone(), shipping);
        }
        decisions
    }

    fn by_poms(&self, module: &DiscoveredModule, warnings: &mut Vec<LoadDiagnostic>) -> Shipping {
        match self.packaging_of(module) {
            Packaging::InWar(reason) => {
                if is_named_for_development(module) {
                    warnings.push(development_module_ships(module, &reason));
                }
                Shipping::yes(reason)
            }
            Packaging::InNoWar => Shipping::no("no war packages it"),
            Packaging::OnRequest(reason) => {
                let shipping = Shipping::no(reason);
                // Production may be built with that profile, unless the module's name says what the profile is for.
                if !is_named_for_development(module) {
                    warnings.push(guess(module, &shipping));
                }
                shipping
            }
            Packaging::Uncertain(doubt) => {
                let shipping = Shipping::by_name(module, &doubt);
                warnings.push(guess(module, &shipping));
                shipping
            }
            Packaging::Unknown(doubt) => Shipping::by_name(module, &doubt),
        }
    }

    fn packaging_of(&self, module: &DiscoveredModule) -> Packaging {
        let Some(pom) = self.reactor.in_folder(maven_folder(&module.folder)) else {
            return Packaging::Unknown("no pom is known for it".to_owned());
        };
        if let Some(packaging) = self.packaging_in_plain_build(pom) {
            return packaging;
        }
        if let Some(unreadable) = &self.unreadable_pom {
            return Packaging::Unknown(format!("{} cannot be read", unreadable.display()));
        }
        if let Some(path) = self.pom_with_unknown_dependency {
            let path = path.display();
            return Packaging::Uncertain(format!(
                "{path} names a dependency by a property that is not set"
            ));
        }
        for war in self.wars {
            if let Some(route) = war.with_all_profiles.get(&pom) {
                return Packaging::OnRequest(match route.profile {
                    Some(profile) => {
                        format!("{} only with the profile {profile}", packaged_by(&[war]))
                    }
                    None => format!(
                        "{} only with a profile that is not active",
                        packaged_by(&[war])
                    ),
                });
            }
        }
        // The war that would have the module may be built from another checkout.
        let is_core = module.placement == ModulePlacement::Core;
        if self.wars.iter().any(|war| war.site.is_none() == is_core) {
            Packaging::InNoWar
        } else if is_core {
            Packaging::Unknown("no pom builds the CMS's war".to_owned())
        } else {
            Packaging::Unknown("no pom builds a site's war".to_owned())
        }
    }

    /// `None` if no plain build puts it in a war, on whatever machine.
    fn packaging_in_plain_build(&self, pom: PomId) -> Option<Packaging> {
        let mut certain_wars = Vec::new();
        let mut profiles = Vec::new();
        let mut doubt = None;
        for war in self.wars.iter().filter(|war| !war.is_built_on_request) {
            match (war.plain.get(&pom), war.with_machine_profiles.get(&pom)) {
                (Some(route), Some(_)) => {
                    certain_wars.push(war);
                    profiles.push(route.profile);
                }
                (Some(route), None) | (None, Some(route)) => {
                    doubt = Some(machine_doubt(war, route))
                }
                (None, None) => {}
            }
        }
        let reason = packaged_by(&certain_wars);
        match profiles[..] {
            [] => doubt.map(Packaging::Uncertain),
            [Some(profile)] => Some(Packaging::InWar(format!(
                "{reason} with the active profile {profile}"
            ))),
            _ => Some(Packaging::InWar(reason)),
        }
    }
}

fn machine_doubt(war: &War<'_>, route: &Route<'_>) -> String {
    let packaged = packaged_by(&[war]);
    match route.profile {
        Some(profile) => format!(
            "{packaged} with the profile {profile}, which depends on the machine that builds"
        ),
        None => format!(
            "whether {packaged} depends on the machine that builds, or on a property that is not set"
        ),
    }
}

fn development_module_ships(module: &DiscoveredModule, reason: &str) -> LoadDiagnostic {
    let label = &module.label;
    let message =
        format!("module {label} is named for development, but goes to production: {reason}");
    warning_about(module, DiagnosticKind::DevelopmentModuleShips, message)
}

fn guess(module: &DiscoveredModule, shipping: &Shipping) -> LoadDiagnostic {
    let assumption = if shipping.ships {
        "to go to production"
    } else {
        "to stay out of production"
    };
    let message = format!(
        "module {} is assumed {assumption}: {}; list the module under `shipped` or `not-shipped` in {SETTINGS_FILE}",
        module.label, shipping.reason
    );
    warning_about(module, DiagnosticKind::UnplacedModule, message)
}

fn warning_about(
    module: &DiscoveredModule,
    kind: DiagnosticKind,
    message: String,
) -> LoadDiagnostic {
    let descriptor = module.folder.join(MODULE_DESCRIPTOR);
    LoadDiagnostic {
        name: module.label.as_str().into(),
        ..file_diagnostic(kind, &descriptor, Position::START, message)
    }
}
