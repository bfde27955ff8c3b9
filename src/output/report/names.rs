//! Names and places as the sections about people show them.

use maud::{Markup, html};

use super::markup::{list, remark, text};
use crate::hcm::Origin;
use crate::model::names::EVERYONE;
use crate::model::{Item, ItemKind};
use crate::output::Presenter;

pub fn place(presenter: Presenter<'_>, origin: Option<Origin>) -> Markup {
    let mut place = presenter.place(origin);
    if origin.is_some_and(|origin| !presenter.origin_ships(origin)) {
        place += ", not shipped";
    }
    remark(place)
}

/// A name with what sets the item apart.
pub fn name_with_status(presenter: Presenter<'_>, kind: ItemKind, name: &str) -> Markup {
    let status = match presenter.model.item(kind, name) {
        Some(item) => presenter.status_words(kind, item).join(", "),
        None if name == EVERYONE => "every user".to_owned(),
        None => "not defined here".to_owned(),
    };
    html! { span.name { (text(name)) } (remark(status)) }
}

/// The names of this kind that an item lists in a property.
pub fn listed_names(
    presenter: Presenter<'_>,
    item: &Item,
    property: &str,
    kind: ItemKind,
    when_empty: &str,
) -> Markup {
    let mut names = Vec::new();
    for value in item.values(property) {
        let named = presenter.model.item(kind, &value.text);
        let name = if kind == ItemKind::Userrole && named.is_some() {
            html! { span.name { (text(&value.text)) } }
        } else {
            name_with_status(presenter, kind, &value.text)
        };
        // An item that does not ship says so itself.
        let both_ship =
            presenter.ships(&item.node) && named.is_none_or(|named| presenter.ships(&named.node));
        let only_entry_stays_behind = both_ship && !presenter.origin_ships(value.origin);
        names.push(html! { (name) @if only_entry_stays_behind { (remark("not shipped")) } });
    }
    list(names, when_empty)
}
