//! What the rows of all screens are made from.

use std::sync::Arc;

use super::content::ContentIndex;
use super::users::UserTable;
use crate::check::Finding;
use crate::model::Principal;
use crate::output::{Medium, Presenter, UserOrder};
use crate::session::{GatedModel, GatedTree};

pub struct ScreenData {
    pub gated: GatedModel,
    pub users: UserTable,
    /// `None` until the first check is done.
    pub findings: Option<Vec<Arc<Finding>>>,
    /// `None` until the Content screen has been opened and the tree is read.
    pub content: Option<ContentIndex>,
    /// The user or group whose access the Content screen shows.
    pub principal: Option<Principal>,
}

impl ScreenData {
    pub fn new(gated: GatedModel) -> Self {
        Self {
            users: UserTable::new(&gated, UserOrder::default()),
            gated,
            findings: None,
            content: None,
            principal: None,
        }
    }

    /// The findings and the nodes of the tree stay until newer ones arrive, so nothing flickers.
    pub fn set_model(&mut self, gated: GatedModel) {
        let content = self.content.take();
        self.content = content.and_then(|content| content.with_model(&gated));
        self.principal
            .take_if(|principal| gated.find_item(principal.kind, &principal.name).is_none());
        self.users = UserTable::new(&gated, self.users.order);
        self.gated = gated;
    }

    pub fn presenter(&self) -> Presenter<'_> {
        Presenter::new(&self.gated, Medium::Tui)
    }

    pub fn tree(&self) -> Option<&GatedTree> {
        self.content.as_ref().map(|content| &content.tree)
    }
}
