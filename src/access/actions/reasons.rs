//! Says in sentences why an action is allowed or not. `can` and `check` both use them.

use itertools::Itertools;

use super::action::{Action, Holds};
use super::nodes::NodeRole;
use super::question::{ActionAnswer, ActionQuestion, DecidingPrivilege, Reason};
use crate::access::explanation::{Grant, MatchKind};
use crate::hcm::{Name, Origin};
use crate::model::privilege::{ADD_CHILD_NODES, ADMIN, AUTHOR, EDITOR, MODIFY_PROPERTIES, READ};
use crate::model::userrole::CMS_USER;
use crate::model::{LoginBarrier, Verdict};
use crate::text::{capitalised, in_a_row};

const MOST_CONDITIONS: usize = 3;
const MOST_TYPES: usize = 8;

impl Reason<'_> {
    /// A sentence, if the reason is not about a privilege.
    pub fn barrier_in_words(&self) -> Option<String> {
        Some(match self {
            Self::Login(LoginBarrier::Inactive) => {
                "The account is inactive, so they cannot log in.".to_owned()
            }
            Self::Login(LoginBarrier::NoUserrole(_)) => {
                format!("They cannot log in to the CMS, because they lack the userrole {CMS_USER}.")
            }
            Self::Login(barrier) => format!("They cannot log in to the CMS: {barrier}."),
            Self::ContentMenu(Some(userrole)) => {
                format!(
                    "They do not have the Content menu, because they lack the userrole {userrole}."
                )
            }
            Self::ContentMenu(None) => "The project removes the Content menu.".to_owned(),
            Self::NoWorkflow => "The project deletes the workflow that offers this.".to_owned(),
            Self::Privilege(_) => return None,
        })
    }
}

impl<'m> ActionAnswer<'m> {
    /// The grants that the reasons are about.
    pub fn grants(&self) -> Vec<&Grant<'m>> {
        match &self.reason {
            Reason::Privilege(deciding) => relevant_grants(deciding, self.verdict),
            Reason::Login(_) | Reason::ContentMenu(_) | Reason::NoWorkflow => Vec::new(),
        }
    }
}

impl ActionQuestion<'_> {
    /// `by_type` comes from `verdicts_by_type`, and `place` names a file and line.
    pub fn reasons_in_words(
        &self,
        answer: &ActionAnswer<'_>,
        by_type: &[(Option<Name>, Verdict)],
        place: impl Fn(Origin) -> String,
    ) -> Vec<String> {
        let Reason::Privilege(deciding) = &answer.reason else {
            return Vec::from_iter(answer.reason.barrier_in_words());
        };
        let grants = relevant_grants(deciding, answer.verdict);
        let roles = grants.iter().map(|grant| grant.permission.role());
        let roles = in_a_row(&roles.unique().collect_vec(), "and");
        let needs = needs_in_words(self, deciding);
        let mut sentences = Vec::new();
        match answer.verdict {
            Verdict::Yes if roles.is_empty() => sentences
                .push("They see it because they have access to something inside it.".to_owned()),
            Verdict::Yes => sentences.push(format!("{needs}, and they have {roles}.")),
            Verdict::Maybe if !by_type.is_empty() => {
                sentences.extend(types_in_words(by_type));
            }
            Verdict::Maybe => {
                sentences.push(format!("{needs}."));
                sentences.push(self.doubt_in_words(deciding, &grants));
            }
            Verdict::No => sentences.extend(lack_in_words(self, deciding, &needs, &roles)),
        }
        let needs_write = matches!(self.action, Action::Upload | Action::EditImage);
        if needs_write && answer.verdict == Verdict::Yes {
            sentences.push("It also needs write access, and they have that too.".to_owned());
        }
        if let Some(origin) = deciding.demanded_at {
            sentences.push(format!(
                "The project's own workflow settings ask for that ({}).",
                place(origin)
            ));
        }
        for grant in &deciding.access.unbound_grants {
            if answer.verdict != Verdict::Yes && grant.privileges.contains(deciding.name) {
                sentences.push(format!(
                    "Domain {} lists them by a name that brXM does not find. `xmadmin check` has the fix.",
                    grant.permission.domain.item.name
                ));
                break;
            }
        }
        sentences
    }

    fn doubt_in_words(&self, deciding: &DecidingPrivilege<'_>, grants: &[&Grant<'_>]) -> String {
        let mut all_roles = deciding
            .access
            .grants
            .iter()
            .map(|grant| grant.permission.role());
        let conditional = grants.iter().filter(|grant| !grant.conditions.is_empty());
        let conditions = conditional.map(|grant| grant.conditions.join(" and "));
        let conditions = conditions.unique().take(MOST_CONDITIONS).join(", or if ");
        if !conditions.is_empty() {
            format!("They have that only if {conditions}.")
        } else if let Some(role) = all_roles.find(|role| self.model().is_unknown_role(role)) {
            format!("They have the role {role} there, and what that role gives is not known here.")
        } else if matches!(deciding.node, NodeRole::Variant(_) | NodeRole::HeldDraft) {
            "Their role covers some versions of a document and not others, so it depends on the document's state.".to_owned()
        } else {
            "That depends on something that is not known here. `xmadmin access` has the details."
                .to_owned()
        }
    }
}

/// Those that give the privilege or, for a no, the roles that someone has instead.
fn relevant_grants<'d, 'm>(
    deciding: &'d DecidingPrivilege<'m>,
    verdict: Verdict,
) -> Vec<&'d Grant<'m>> {
    let mut grants: Vec<_> = deciding.access.grants.iter().collect();
    grants.retain(|grant| {
        let is_only_the_way = matches!(grant.match_kind, MatchKind::AncestorOf(_));
        let gives_it = grant.privileges.contains(deciding.name);
        let is_certain = grant.conditions.is_empty();
        match verdict {
            Verdict::Yes => gives_it && is_certain && !is_only_the_way,
            Verdict::Maybe => gives_it,
            Verdict::No => is_certain && !is_only_the_way,
        }
    });
    let grants = grants.into_iter();
    grants
        .unique_by(|grant| std::ptr::from_ref(grant.permission.authrole))
        .collect()
}

/// Such as "Publishing needs the role editor there".
fn needs_in_words(question: &ActionQuestion<'_>, deciding: &DecidingPrivilege<'_>) -> String {
    let what = match deciding.name {
        READ => "read access".to_owned(),
        AUTHOR => "the role author".to_owned(),
        EDITOR => "the role editor".to_owned(),
        ADMIN => "the role admin".to_owned(),
        MODIFY_PROPERTIES | ADD_CHILD_NODES => "write access (the role readwrite)".to_owned(),
        other => format!("the privilege {other}"),
    };
    let is_write = [MODIFY_PROPERTIES, ADD_CHILD_NODES].contains(&deciding.name);
    let noun = question.at.holds().noun();
    let place = match deciding.node {
        _ if deciding.is_in_target => format!("in {}", deciding.path),
        NodeRole::Template => format!("to the templates in {}", templates_folder(deciding)),
        NodeRole::HeldDraft if is_write => "on their own draft".to_owned(),
        NodeRole::ImageOrAsset if is_write => format!("on the {noun} itself"),
        NodeRole::File => format!("to the file inside the {noun}"),
        NodeRole::Variant(Some(state)) if !question.at.is_folder() && deciding.name != READ => {
            format!("on the {state} version")
        }
        _ => "there".to_owned(),
    };
    let action = match (question.action, question.at.holds()) {
        (Action::EditImage, Holds::Assets) => "changing assets",
        (action, _) => action.gerund(),
    };
    format!("{} needs {what} {place}", capitalised(action))
}

fn templates_folder(deciding: &DecidingPrivilege<'_>) -> &'static str {
    if deciding.path.is_within("/hippo:namespaces") {
        "/hippo:namespaces"
    } else {
        "/hippo:configuration/hippo:queries"
    }
}

fn lack_in_words(
    question: &ActionQuestion<'_>,
    deciding: &DecidingPrivilege<'_>,
    needs: &str,
    roles: &str,
) -> Vec<String> {
    if let Some(above) = &deciding.unreadable_above {
        return vec![format!(
            "They have the role {roles} there, but they cannot read {above}, which is on the way to it."
        )];
    }
    let path = &deciding.path;
    if deciding.name == READ && roles.is_empty() {
        let noun = question.at.holds().noun();
        return vec![match deciding.node {
            NodeRole::Template | NodeRole::File | NodeRole::HeldDraft => {
                format!("{needs}, and they do not have that.")
            }
            NodeRole::Folder => {
                format!("They cannot read {path}, because they have no role there.")
            }
            _ if question.at.is_folder() => {
                format!("They can open the folder, but they have no role on the {noun}s in it.")
            }
            _ => format!("They cannot read the {noun}, because they have no role on it."),
        }];
    }
    let roles = if roles.is_empty() { "no role" } else { roles };
    let mut sentences = vec![format!("{needs}, and they have {roles}.")];
    let is_write = [MODIFY_PROPERTIES, ADD_CHILD_NODES].contains(&deciding.name);
    if is_write && deciding.node == NodeRole::ImageOrAsset {
        sentences.push("The CMS offers it all the same, and saving then fails.".to_owned());
    }
    sentences
}

fn types_in_words(by_type: &[(Option<Name>, Verdict)]) -> Vec<String> {
    let mut sentences = vec!["It depends on the type of the document.".to_owned()];
    let with = |wanted: Verdict| by_type.iter().filter(move |(_, each)| *each == wanted);
    let labels = [
        (Verdict::Yes, "Yes"),
        (Verdict::Maybe, "Perhaps"),
        (Verdict::No, "No"),
    ];
    for (verdict, label) in labels {
        let names = with(verdict).map(|(name, _)| name.as_deref().unwrap_or("all other types"));
        let mut names: Vec<_> = names.map(str::to_owned).collect();
        if names.len() > MOST_TYPES + 1 {
            let rest = names.len() - MOST_TYPES;
            names.truncate(MOST_TYPES);
            names.push(format!("and {rest} more"));
        }
        if !names.is_empty() {
            sentences.push(format!("{label} for {}.", names.join(", ")));
        }
    }
    sentences
}
