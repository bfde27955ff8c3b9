//! A row's name, and its place in a file.

use super::entry::{Entry, Listing, item_of};
use crate::edit::NodeRef;
use crate::hcm::Origin;
use crate::model::{Kind, Model};

/// Where the list of a row's owner names it.
pub(super) fn listed_at(
    model: &Model,
    listing: &Listing,
    kind: Kind,
    name: &str,
) -> Option<Origin> {
    let lists = item_of(model, &listing.owner)?
        .node
        .properties
        .iter()
        .filter(|it| Kind::named_by(it.name) == Some(kind));
    lists
        .flat_map(|list| list.items())
        .find(|value| value.text == name)
        .map(|value| value.origin)
}

/// The name to copy, and the place.
pub fn identity_of(model: &Model, entry: &Entry) -> (String, Option<String>) {
    let defined_at = |handle: &NodeRef| {
        let node = &item_of(model, handle)?.node;
        let ours = node
            .definitions
            .iter()
            .map(|it| it.origin)
            .find(|it| model.config.module(it.module()).is_writable());
        ours.or(node.origin())
    };
    let (name, origin) = match entry {
        Entry::Section(section) => (section.title(), None),
        Entry::Item(kind, name) => (&**name, defined_at(&NodeRef::item(*kind, name))),
        Entry::Link(listing, kind, name) => (
            &**name,
            listed_at(model, listing, *kind, name)
                .or_else(|| defined_at(&NodeRef::item(*kind, name))),
        ),
        Entry::Branch(listing) => (listing.owner.name(), defined_at(&listing.owner)),
        Entry::Word(listing, name) => (&**name, defined_at(&listing.owner)),
        Entry::Part(handle) | Entry::Permission(handle) => (handle.name(), defined_at(handle)),
        Entry::Problem(problem) => {
            return (
                problem.first().name.to_string(),
                Some(problem.first().location.to_string()),
            );
        }
        Entry::Own(row) => return row.identity(model),
    };
    (
        name.to_owned(),
        origin.map(|origin| model.config.cite(origin)),
    )
}
