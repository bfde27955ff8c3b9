//! Why an action is allowed or not: the first thing that is missing, and where a role comes from.

use crate::access::{ActionAnswer, ActionQuestion, Grant};
use crate::hcm::Name;
use crate::model::{ItemKind, Principal, Verdict};
use crate::output::{Line, Presenter, Sheet};

const MOST_TRACES: usize = 3;

pub(super) struct Reasons {
    pub sentences: Vec<String>,
    /// Each way from a group to a domain, with its file and line.
    pub traces: Vec<[Line; 2]>,
}

impl Reasons {
    pub fn add_to(&self, sheet: &mut Sheet) {
        sheet.gap();
        for sentence in &self.sentences {
            sheet.text(sentence);
        }
        if !self.traces.is_empty() {
            sheet.text("They have their access there through:");
        }
        for trace in &self.traces {
            sheet.row(trace.clone());
        }
    }

    pub fn as_text(&self) -> Vec<String> {
        let traces = self.traces.iter();
        let traces = traces.map(|[way, place]| format!("{} ({})", way.plain(), place.plain()));
        self.sentences.iter().cloned().chain(traces).collect()
    }
}

impl Presenter<'_> {
    pub(super) fn reasons(
        self,
        principal: &Principal,
        question: &ActionQuestion<'_>,
        answer: &ActionAnswer<'_>,
        by_type: &[(Option<Name>, Verdict)],
    ) -> Reasons {
        let place = |origin| self.place(Some(origin));
        let grants = answer.grants().into_iter().take(MOST_TRACES);
        Reasons {
            sentences: question.reasons_in_words(answer, by_type, place),
            traces: grants
                .map(|grant| self.way_to_domain(principal, grant))
                .collect(),
        }
    }

    /// Such as `group news-authors > userrole acme.news.author > domain news`.
    fn way_to_domain(self, principal: &Principal, grant: &Grant<'_>) -> [Line; 2] {
        let mut links = Vec::new();
        if let Some(binding) = grant.binding {
            if binding.kind == ItemKind::Userrole {
                let chains =
                    self.model
                        .chains_to_userrole(principal.kind, &principal.name, binding.name);
                let mut shortest = chains.iter().take(1).flatten();
                let group = shortest.find(|link| link.kind == ItemKind::Group);
                links.extend(group.map(|group| format!("group {}", group.name)));
            }
            links.push(format!("{} {}", binding.kind, binding.name));
        }
        let permission = grant.permission;
        links.push(format!("domain {}", permission.domain.item.name));
        let listed_at = grant.binding.and_then(|name| permission.origin_of(name));
        [links.join(" > ").into(), self.place_cell(listed_at)]
    }
}
