//! Tries the other ways to plan an edit, so that a preview advises none that would be refused.

use crate::edit::Request;
use crate::model::userrole::ADMINISTRATIVE;
use crate::session::{Alternative, Proposal, Result, Session};

impl Session {
    pub(super) fn plan(&self, request: Request) -> Result<Proposal> {
        let mut proposal = self.plan_as_asked(request.clone())?;
        let viewer = self.require_viewer()?;
        // The guards refuse such a viewer no alternative, so planning again would only take time.
        if ADMINISTRATIVE.iter().all(|userrole| viewer.holds(userrole)) {
            return Ok(proposal);
        }
        for alternative in Alternative::ALL {
            let is_refused = if proposal.could_use(alternative) {
                let mut other = request.clone();
                alternative.apply_to(&mut other);
                self.plan_as_asked(other).is_err()
            } else {
                // The planner itself leaves out the steps that the viewer may not write.
                let mut warnings = proposal.plan.diff.deploy_warnings.iter();
                alternative == Alternative::Migrate
                    && warnings.any(|warning| !warning.fixing_steps().is_empty())
            };
            if is_refused {
                proposal.refused.push(alternative);
            }
        }
        Ok(proposal)
    }

    /// Whether each edit is committed as it is written.
    pub fn commits_edits(&self) -> bool {
        self.options.commit
    }
}
