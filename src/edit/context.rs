//! What planning needs to know of the settings and the viewer.

use crate::check::KnownNames;
use crate::hcm::NodePath;
use crate::model::{Item, ItemKind, Model, NodeKind};

/// Says why the viewer may not change this property of this node, if they may not.
pub type WhyProtected<'a> = &'a dyn Fn(NodeKind, &Item, &str) -> Option<String>;

#[derive(Clone, Copy)]
pub struct PlanContext<'a> {
    /// The name of the user who makes the edit.
    pub viewer: &'a str,
    pub default_module: Option<&'a str>,
    /// The names that exist only on the server, as the settings list them.
    pub known: &'a KnownNames,
    pub why_protected: WhyProtected<'a>,
    /// A note or an error may name an item only if the viewer may see its kind.
    pub may_see: &'a dyn Fn(ItemKind) -> bool,
    /// Whether the guards let the viewer hand out all that a group or userrole of this model gives.
    pub may_give: &'a dyn Fn(&Model, ItemKind, &str) -> bool,
}

impl PlanContext<'_> {
    pub fn sees_everything(&self) -> bool {
        ItemKind::ALL.into_iter().all(self.may_see)
    }

    /// Whether the viewer may see the items that the values of this property name.
    pub fn sees_values_of(&self, property: &str) -> bool {
        ItemKind::named_by(property).is_none_or(self.may_see)
    }

    /// Describes a node for a message: by name, or only by kind if the viewer may not see it.
    pub fn describe(&self, model: &Model, path: &NodePath) -> String {
        let kind = model
            .kind_at(path)
            .map_or(NodeKind::Other, |(kind, _)| kind);
        self.describe_as(kind, model, path)
    }

    /// As `describe`, for a node whose kind is known although the model may lack it.
    pub fn describe_as(&self, kind: NodeKind, model: &Model, path: &NodePath) -> String {
        if kind.owner().is_none_or(self.may_see) {
            model.describe(path)
        } else if kind == NodeKind::Authrole {
            "an authrole".to_owned()
        } else {
            format!("a {}", kind.name())
        }
    }
}
