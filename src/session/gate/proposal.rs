//! Questions about a planned edit. Its plan holds whole models, so a front end cannot read that.

use crate::edit::UnboundName;
use crate::session::proposal::Proposal;

impl Proposal {
    pub fn changes_files(&self) -> bool {
        !self.plan.files.is_empty()
    }

    /// Whether a release would skip a change that declaring its property `config` would apply.
    pub fn could_declare_config(&self) -> bool {
        let mut warnings = self.plan.diff.deploy_warnings.iter();
        warnings.any(|warning| warning.is_fixed_by_declaring_config)
    }

    pub fn could_migrate(&self) -> bool {
        self.plan.could_migrate
    }

    pub fn adds_migration_steps(&self) -> bool {
        !self.plan.diff.migration_steps.added.is_empty()
    }

    /// Whether an authrole lists a name that binds only if its escaped spelling is listed too.
    pub fn could_add_escaped_twins(&self) -> bool {
        self.plan
            .unbound_names
            .iter()
            .any(UnboundName::has_room_for_twin)
    }

    /// Whether a renamed group has members that only the server knows of.
    pub fn could_carry_members(&self) -> bool {
        self.plan.members_to_carry > 0
    }
}
