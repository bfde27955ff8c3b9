//! Whether someone can change what a site shows without a workflow, as the Console does. That needs
//! only a write privilege, so someone can have it who is offered no action in the CMS.

use super::at::ActionsAt;
use super::ordinary::State;
use crate::access::evaluator::HolderRef;
use crate::access::everyone::AllHolders;
use crate::access::holder::Holder;
use crate::model::privilege::WRITE;
use crate::model::{ItemKind, Verdict};

/// Groups, or users, that can write directly.
pub struct DirectWriters<'a> {
    pub kind: ItemKind,
    /// Positions in the table of that kind, in order.
    pub positions: &'a [u32],
}

impl ActionsAt<'_> {
    /// On the image or asset, or on the published or unpublished variant of the document.
    pub fn writes_directly(&self, holder: &Holder<'_>) -> Verdict {
        self.direct_write_of(holder.into())
    }

    /// Those for whom that is certain. This must have been made with `new`.
    pub fn direct_writers<'a>(&self, holders: &'a AllHolders) -> Vec<DirectWriters<'a>> {
        let mut places = self.nodes.places.iter();
        let depends_on_asker = places.any(|place| place.evaluator.depends_on_asker());
        let model = self.nodes.asked().context.model;
        let answers = holders.ask(model, depends_on_asker, |kind, positions, holder| {
            let can_write = self.direct_write_of(holder) == Verdict::Yes;
            can_write.then_some(DirectWriters { kind, positions })
        });
        answers.into_iter().flatten().collect()
    }

    fn direct_write_of(&self, holder: HolderRef<'_>) -> Verdict {
        let model = self.nodes.asked().context.model;
        let can_write = |place: usize| {
            let access = self.nodes.places[place].evaluator.access_of(holder);
            let has_privilege = Verdict::any(WRITE.map(|write| access.has(write, model)));
            access.is_readable.and(has_privilege)
        };
        if let Some(item) = &self.nodes.image_or_asset {
            return can_write(item.variant);
        }
        let by_type = self.nodes.documents.iter().map(|document| {
            let states = [State::Published, State::Unpublished];
            Verdict::any(states.map(|state| can_write(document.variant(state))))
        });
        by_type.reduce(Verdict::either).unwrap_or(Verdict::No)
    }
}
