//! Questions about a planned edit. Its plan holds whole models, so a front end cannot read that.

use crate::edit::UnboundName;
use crate::session::proposal::{Alternative, Proposal};

impl Proposal {
    pub fn changes_files(&self) -> bool {
        !self.plan.files.is_empty()
    }

    pub fn adds_migration_steps(&self) -> bool {
        !self.plan.diff.migration_steps.added.is_empty()
    }

    /// Whether a renamed group has members that only the server knows of.
    pub fn could_carry_members(&self) -> bool {
        self.plan.members_to_carry > 0
    }

    /// Whether the alternative would make a difference, and the viewer may use it.
    pub fn offers(&self, alternative: Alternative) -> bool {
        self.could_use(alternative) && !self.is_refused(alternative)
    }

    pub fn is_refused(&self, alternative: Alternative) -> bool {
        self.refused.contains(&alternative)
    }

    pub(in crate::behind_the_gate::session) fn could_use(&self, alternative: Alternative) -> bool {
        let Self { plan, request, .. } = self;
        match alternative {
            Alternative::Migrate => plan.could_migrate && !request.migrate.is_wanted(),
            Alternative::DeclareConfig => {
                let mut warnings = plan.diff.deploy_warnings.iter();
                // `migrate` has no edit of its own that could declare anything.
                !request.declare_config
                    && !request.intents.is_empty()
                    && warnings.any(|warning| warning.is_fixed_by_declaring_config)
            }
            Alternative::CarryMembers => self.could_carry_members() && !request.carry_members,
            Alternative::EscapedTwins => plan
                .unbound_names
                .iter()
                .any(UnboundName::has_room_for_twin),
        }
    }
}
