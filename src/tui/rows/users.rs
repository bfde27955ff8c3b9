//! What the Users screen keeps between keys: the order of its table, and its search.

use std::cell::OnceCell;

use unicode_width::UnicodeWidthStr;

use crate::model::ItemKind;
use crate::output::{Medium, Presenter, UserOrder};
use crate::session::{GatedModel, UserFinder};

pub struct UserTable {
    gated: GatedModel,
    pub order: UserOrder,
    pub finder: UserFinder,
    sorted_positions: OnceCell<Vec<usize>>,
    measures: OnceCell<UserMeasures>,
}

/// Taken over all users, so that the columns keep still while one scrolls or filters.
#[derive(Clone, Copy)]
pub struct UserMeasures {
    pub widest_user: usize,
    /// A user without a real name can use the column of the name too.
    pub widest_user_with_name: usize,
    pub widest_name: usize,
    /// Of the groups that are someone's only group.
    pub widest_group: usize,
    pub knows_logins: bool,
}

impl UserTable {
    pub fn new(gated: &GatedModel, order: UserOrder) -> Self {
        Self {
            gated: gated.clone(),
            order,
            finder: UserFinder::for_console(gated),
            sorted_positions: OnceCell::new(),
            measures: OnceCell::new(),
        }
    }

    pub fn sort_by(&mut self, order: UserOrder) {
        self.order = order;
        self.sorted_positions.take();
    }

    /// Positions in the table of users. If the column has become locked, they are in order of user.
    pub fn sorted_positions(&self) -> &[usize] {
        self.sorted_positions.get_or_init(|| {
            let presenter = Presenter::new(&self.gated, Medium::Tui);
            let sorted = presenter.user_positions_in(self.order);
            sorted.unwrap_or_else(|_| (0..self.gated.items(ItemKind::User).len()).collect())
        })
    }

    pub fn measures(&self) -> UserMeasures {
        *self.measures.get_or_init(|| {
            let mut measures = UserMeasures {
                widest_user: 0,
                widest_user_with_name: 0,
                widest_name: 0,
                widest_group: 0,
                knows_logins: self.gated.knows_logins(),
            };
            for user in self.gated.items(ItemKind::User) {
                measures.widest_user = measures.widest_user.max(user.name.width());
                let name = user.full_name();
                measures.widest_name = measures.widest_name.max(name.width());
                if !name.is_empty() {
                    measures.widest_user_with_name =
                        measures.widest_user_with_name.max(user.name.width());
                }
                if let [only] = &self.gated.groups_naming(&user.name)[..] {
                    measures.widest_group = measures.widest_group.max(only.name.width());
                }
            }
            measures
        })
    }
}
