//! The CMS menu, and the userroles that its plugins demand.

use super::gates::CMS;
use super::items::{Subject, prop};
use super::security_model::Model;
use crate::hcm::{Config, Name, NodePath, Origin};

/// A screen under Setup > System that the console has too.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum SystemPanel {
    Users,
    Groups,
    Userroles,
    Permissions,
    Information,
}

impl SystemPanel {
    pub const ALL: [Self; 5] = [
        Self::Users,
        Self::Groups,
        Self::Userroles,
        Self::Permissions,
        Self::Information,
    ];

    pub fn title(self) -> &'static str {
        match self {
            Self::Users => "Users",
            Self::Groups => "Groups",
            Self::Userroles => "Userroles",
            Self::Permissions => "Permissions",
            Self::Information => "System Information",
        }
    }
}

/// An entry of the standard menu. It also needs what the entries above it in the menu need.
struct MenuEntry {
    name: &'static str,
    /// The one in brXM's documentation. It counts where none of the plugins is loaded.
    userrole: &'static str,
    /// Their paths below the CMS node.
    plugins: &'static [&'static str],
}

impl MenuEntry {
    fn is_or_contains(&self, name: &str) -> bool {
        name.strip_prefix(self.name)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(" > "))
    }
}

const MENU: &[MenuEntry] = &[
    MenuEntry {
        name: "Home",
        userrole: "xm.dashboard.user",
        plugins: &["cms-static/dashboardPerspective"],
    },
    MenuEntry {
        name: "Experience Manager",
        userrole: "xm.channel.user",
        plugins: &[
            "hippo-channel-manager/channel-manager-perspective",
            "cms-static/channelManagerLoader",
        ],
    },
    MenuEntry {
        name: "Projects",
        userrole: "xm.project.user",
        plugins: &[],
    },
    MenuEntry {
        name: "Content",
        userrole: "xm.content.user",
        plugins: &["cms-static/browserPerspective"],
    },
    MenuEntry {
        name: "Content > Documents > Document Types",
        userrole: "xm.system.admin",
        plugins: &["cms-browser/configurationTreeLoader"],
    },
    MenuEntry {
        name: "Content > Documents > Url Rewriter",
        userrole: "xm.system.admin",
        plugins: &[],
    },
    MenuEntry {
        name: "Document search",
        userrole: "xm.advanced-search.user",
        plugins: &[],
    },
    MenuEntry {
        name: "Insights > Content reports",
        userrole: "xm.report.user",
        plugins: &["cms-static/reportsPerspective"],
    },
    MenuEntry {
        name: "Audiences > Content audiences",
        userrole: "xm.targeting.user",
        plugins: &[],
    },
    MenuEntry {
        name: "Setup > System",
        userrole: "xm.system.user",
        plugins: &["cms-static/adminLoader"],
    },
    MenuEntry {
        name: "Setup > System > Users",
        userrole: "xm.security.viewer",
        plugins: &["cms-admin/users"],
    },
    MenuEntry {
        name: "Setup > System > Groups",
        userrole: "xm.security.viewer",
        plugins: &["cms-admin/groups"],
    },
    MenuEntry {
        name: "Setup > System > Userroles",
        userrole: "xm.security.viewer",
        plugins: &["cms-admin/userroles"],
    },
    MenuEntry {
        name: "Setup > System > Permissions",
        userrole: "xm.security.viewer",
        plugins: &["cms-admin/permissions"],
    },
    MenuEntry {
        name: "Setup > System > Replication",
        userrole: "xm.security.admin",
        plugins: &[],
    },
    MenuEntry {
        name: "Setup > System > System Information",
        userrole: "xm.system.admin",
        plugins: &["cms-static/systeminfo"],
    },
    MenuEntry {
        name: "Setup > System > System Properties",
        userrole: "xm.system.admin",
        plugins: &["cms-static/systemprops"],
    },
    MenuEntry {
        name: "Setup > System > Updater Editor",
        userrole: "xm.system.admin",
        plugins: &["cms-static/updater"],
    },
    MenuEntry {
        name: "Setup > Form data",
        userrole: "xm.form.user",
        plugins: &[],
    },
];

/// A part of the CMS, with the userroles that it takes to see it.
#[derive(Debug, Clone, Default)]
pub struct Feature {
    pub name: String,
    /// All of these are needed. Each comes with the line that demands it.
    pub required_userroles: Vec<(Name, Option<Origin>)>,
    /// Where its plugin was deleted, so that nobody has it.
    pub removed_at: Option<Origin>,
}

impl Feature {
    fn new(name: String) -> Self {
        Self {
            name,
            ..Self::default()
        }
    }

    pub fn is_open_to(&self, model: &Model, subject: &Subject<'_>) -> bool {
        self.removed_at.is_none()
            && self
                .required_userroles
                .iter()
                .all(|(userrole, _)| model.has_userrole(subject, userrole))
    }

    fn require(&mut self, userrole: &str, origin: Option<Origin>) {
        if !self
            .required_userroles
            .iter()
            .any(|(known, _)| known == userrole)
        {
            self.required_userroles.push((userrole.into(), origin));
        }
    }

    /// Adds what a plugin and the nodes above it demand. Returns whether the plugin exists.
    fn add_plugin(&mut self, config: &Config, plugin: &NodePath) -> bool {
        let mut node = &config.root;
        for name in plugin.segments() {
            let Some(child) = node.child(name) else {
                self.removed_at = self.removed_at.or(node.child_removed_at(name));
                return false;
            };
            node = child;
            for value in node.values(prop::USERROLE).iter() {
                if !value.text.is_empty() {
                    self.require(&value.text, Some(value.origin));
                }
            }
        }
        true
    }
}

impl Model {
    /// The standard menu, then the other plugins that name a userrole.
    pub fn features(&self) -> Vec<Feature> {
        let mut features: Vec<_> = MENU
            .iter()
            .map(|entry| self.menu_feature(entry.name))
            .collect();
        for gate in &self.feature_gates {
            let path = gate.path();
            let Some(plugin) = path.relative_to(CMS) else {
                continue;
            };
            if MENU.iter().any(|entry| entry.plugins.contains(&plugin)) {
                continue;
            }
            let mut feature = Feature::new(format!("Plugin > {plugin}"));
            if feature.add_plugin(&self.config, &path) {
                features.push(feature);
            }
        }
        features
    }

    pub fn content_menu(&self) -> Feature {
        self.menu_feature("Content")
    }

    pub fn panel_feature(&self, panel: SystemPanel) -> Feature {
        self.menu_feature(&format!("Setup > System > {}", panel.title()))
    }

    fn menu_feature(&self, name: &str) -> Feature {
        let mut feature = Feature::new(name.to_owned());
        for entry in MENU.iter().filter(|entry| entry.is_or_contains(name)) {
            let mut has_a_plugin = false;
            for plugin in entry.plugins {
                has_a_plugin |= feature.add_plugin(&self.config, &NodePath::new(CMS).join(plugin));
            }
            if !has_a_plugin {
                feature.require(entry.userrole, None);
            }
        }
        feature
    }
}
