//! The sheets of the console's detail pane for rows that are part of an item.

use super::{Answer, Presenter, Sheet, Tone};
use crate::hcm::NodePath;
use crate::model::{Item, Kind, Principal};
use crate::session::{GatedTree, Result};

impl<'s> Presenter<'s> {
    pub fn groups_sheet(self, user: &'s Item) -> Sheet {
        let mut sheet = Sheet::titled(&*user.name);
        let subject = self.model.subject(Kind::User, &user.name);
        self.groups(&mut sheet, user, &subject);
        sheet
    }

    pub fn userroles_sheet(self, kind: Kind, item: &'s Item) -> Sheet {
        let mut sheet = Sheet::titled(&*item.name);
        self.userroles(&mut sheet, item, &self.model.subject(kind, &item.name));
        sheet
    }

    pub fn permissions_sheet(self, kind: Kind, item: &'s Item) -> Sheet {
        let mut sheet = Sheet::titled(&*item.name);
        self.permissions(&mut sheet, &self.model.subject(kind, &item.name));
        sheet
    }

    pub fn feature_sheet(self, user: &'s Item, feature: &str) -> Option<Sheet> {
        let features = self.model.features();
        let feature = features.iter().find(|other| other.name == feature)?;
        let mut sheet = Sheet::titled(&*feature.name);
        sheet.text(Tone::Faint.of(format!("CMS feature, for {}", user.name)));
        let subject = self.model.subject(Kind::User, &user.name);
        self.feature_rows(&mut sheet, std::slice::from_ref(feature), &subject);
        if !self.gated.sees(Kind::Userrole) {
            return Some(sheet);
        }
        for (userrole, origin) in &feature.needs {
            let heading = Tone::Strong.of(format!("Needs {userrole}  "));
            sheet
                .gap()
                .text(heading.and(Tone::Faint, self.place(*origin)));
            match self.model.chains(Kind::User, &user.name, userrole).get(..1) {
                Some(shortest) => self.chains(&mut sheet, shortest),
                None => _ = sheet.item(Tone::Warn.of("not held")),
            }
        }
        Some(sheet)
    }

    pub fn holder_sheet(self, kind: Kind, holder: &'s Item, userrole: &'s str) -> Sheet {
        let mut sheet = Sheet::titled(&*holder.name);
        sheet.heading(format!("Holds {userrole} through"));
        self.chains(&mut sheet, &self.model.chains(kind, &holder.name, userrole));
        sheet.gap().append(self.detail(kind, holder));
        sheet
    }

    pub fn content_node_sheet(
        self,
        tree: &GatedTree,
        path: &NodePath,
        principal: Option<&Principal>,
    ) -> Sheet {
        self.node_detail(&tree.access, path, principal)
    }

    pub fn source_of_content_node(self, tree: &GatedTree, path: &NodePath) -> Option<String> {
        let tree = &tree.access.tree;
        self.source_of_node(tree, tree.node(path)?)
    }

    pub fn reach_below(
        self,
        tree: &GatedTree,
        kind: Kind,
        name: &str,
        top: &NodePath,
        is_verbose: bool,
    ) -> Result<Answer> {
        self.reach_of(&tree.access, (kind, name), top, is_verbose)
    }
}
