//! The CMS menu, and the userroles that its plugins demand.

use super::gates::CMS;
use super::{Model, Subject, prop};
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
        [
            "Users",
            "Groups",
            "Userroles",
            "Permissions",
            "System Information",
        ][self as usize]
    }
}

/// Name, documented userrole, and plugin nodes. A feature also needs what those need whose name starts its own.
const MENU: &[(&str, &str, &[&str])] = &[
    (
        "Home",
        "xm.dashboard.user",
        &["cms-static/dashboardPerspective"],
    ),
    (
        "Experience Manager",
        "xm.channel.user",
        &[
            "hippo-channel-manager/channel-manager-perspective",
            "cms-static/channelManagerLoader",
        ],
    ),
    ("Projects", "xm.project.user", &[]),
    (
        "Content",
        "xm.content.user",
        &["cms-static/browserPerspective"],
    ),
    (
        "Content > Documents > Document Types",
        "xm.system.admin",
        &["cms-browser/configurationTreeLoader"],
    ),
    ("Content > Documents > Url Rewriter", "xm.system.admin", &[]),
    ("Document search", "xm.advanced-search.user", &[]),
    (
        "Insights > Content reports",
        "xm.report.user",
        &["cms-static/reportsPerspective"],
    ),
    ("Audiences > Content audiences", "xm.targeting.user", &[]),
    (
        "Setup > System",
        "xm.system.user",
        &["cms-static/adminLoader"],
    ),
    (
        "Setup > System > Users",
        "xm.security.viewer",
        &["cms-admin/users"],
    ),
    (
        "Setup > System > Groups",
        "xm.security.viewer",
        &["cms-admin/groups"],
    ),
    (
        "Setup > System > Userroles",
        "xm.security.viewer",
        &["cms-admin/userroles"],
    ),
    (
        "Setup > System > Permissions",
        "xm.security.viewer",
        &["cms-admin/permissions"],
    ),
    ("Setup > System > Replication", "xm.security.admin", &[]),
    (
        "Setup > System > System Information",
        "xm.system.admin",
        &["cms-static/systeminfo"],
    ),
    (
        "Setup > System > System Properties",
        "xm.system.admin",
        &["cms-static/systemprops"],
    ),
    (
        "Setup > System > Updater Editor",
        "xm.system.admin",
        &["cms-static/updater"],
    ),
    ("Setup > Form data", "xm.form.user", &[]),
];

#[derive(Debug, Clone, Default)]
pub struct Feature {
    pub name: String,
    /// All of these, each with the place that demands it.
    pub needs: Vec<(Name, Option<Origin>)>,
    /// Where its plugin was deleted, so that nobody has it.
    pub removed_at: Option<Origin>,
}

impl Feature {
    pub fn is_open_to(&self, model: &Model, subject: &Subject<'_>) -> bool {
        self.removed_at.is_none()
            && self
                .needs
                .iter()
                .all(|(userrole, _)| model.holds(subject, userrole))
    }

    fn need(&mut self, userrole: &str, origin: Option<Origin>) {
        if !self.needs.iter().any(|(known, _)| known == userrole) {
            self.needs.push((userrole.into(), origin));
        }
    }

    /// Adds what a plugin and the nodes above it demand. False if the configuration does not have the plugin.
    fn include(&mut self, config: &Config, plugin: &NodePath) -> bool {
        let mut node = &config.root;
        for name in plugin.segments() {
            let Some(child) = node.child(name) else {
                self.removed_at = self.removed_at.or(node.child_removed_at(name));
                return false;
            };
            node = child;
            for value in node
                .values(prop::USERROLE)
                .iter()
                .filter(|value| !value.text.is_empty())
            {
                self.need(&value.text, Some(value.origin));
            }
        }
        true
    }
}

impl Model {
    fn menu_feature(&self, name: &str) -> Feature {
        let mut feature = Feature {
            name: name.to_owned(),
            ..Feature::default()
        };
        let leads_here = |other: &str| {
            name.strip_prefix(other)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with(" > "))
        };
        for (_, documented, plugins) in MENU.iter().filter(|(other, ..)| leads_here(other)) {
            let found = plugins
                .iter()
                .filter(|it| feature.include(&self.config, &NodePath::new(CMS).join(it)))
                .count();
            if found == 0 {
                feature.need(documented, None);
            }
        }
        feature
    }

    pub fn panel_gate(&self, panel: SystemPanel) -> Feature {
        self.menu_feature(&format!("Setup > System > {}", panel.title()))
    }

    /// The standard menu, then the other plugins that have a gate.
    pub fn features(&self) -> Vec<Feature> {
        let others = self.gates.iter().filter_map(|gate| {
            let path = gate.path();
            let plugin = path
                .below(CMS)
                .filter(|it| !MENU.iter().any(|(.., plugins)| plugins.contains(it)))?;
            let mut feature = Feature {
                name: format!("Plugin > {plugin}"),
                ..Feature::default()
            };
            feature.include(&self.config, &path).then_some(feature)
        });
        MENU.iter()
            .map(|(name, ..)| self.menu_feature(name))
            .chain(others)
            .collect()
    }
}
