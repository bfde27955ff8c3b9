//! One thing that a rule found, and how findings are grouped and compared.

use std::borrow::Borrow;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::rule::{Rule, Severity};
use crate::hcm::{Location, Name, NodePath};

/// A change to one property that fixes a finding.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fix {
    Add {
        property: &'static str,
        value: Name,
    },
    /// Lists the escaped form of a name next to the name.
    AddBeside {
        property: &'static str,
        original: Name,
        twin: Name,
    },
    Replace {
        property: &'static str,
        old: Name,
        new: Name,
    },
    Remove {
        property: &'static str,
        value: Name,
    },
    RemoveRepeats {
        property: &'static str,
    },
    Set {
        property: &'static str,
        value: Name,
    },
    /// Gives a list the category `system`, so that a deployment keeps what the CMS added.
    DeclareSystem {
        property: &'static str,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub rule: Rule,
    /// This is the rule's severity, unless the case is less harmful than usual.
    pub(super) severity: Severity,
    /// The name that the finding is about, by which it can be silenced.
    pub name: Name,
    pub message: String,
    pub location: Location,
    /// The node concerned, which is also the one that the fix changes.
    pub node: Option<NodePath>,
    pub fix: Option<Fix>,
    /// Advice for this case, which goes before the rule's.
    pub(super) hint: Option<String>,
}

impl Finding {
    pub(super) fn new(rule: Rule, name: Name, message: String, location: Location) -> Self {
        Self {
            rule,
            severity: rule.severity(),
            name,
            message,
            location,
            node: None,
            fix: None,
            hint: None,
        }
    }

    pub fn severity(&self) -> Severity {
        self.severity
    }

    pub fn advice(&self) -> String {
        match &self.hint {
            Some(hint) => format!("{hint} {}", self.rule.advice()),
            None => self.rule.advice().to_owned(),
        }
    }

    /// Names the node that the finding is about.
    pub(super) fn on(&mut self, node: NodePath) -> &mut Self {
        self.node = Some(node);
        self
    }

    pub(super) fn with_fix(&mut self, fix: Fix) -> &mut Self {
        self.fix = Some(fix);
        self
    }

    /// Groups the warnings of one rule about one name, and all notes of one rule. Each error stands
    /// alone. The groups are in order of severity and rule, and otherwise in the order given.
    pub fn group_similar<'f, F: Borrow<Finding>>(
        findings: impl IntoIterator<Item = &'f F>,
    ) -> Vec<Vec<&'f F>> {
        let mut groups: Vec<Vec<&F>> = Vec::new();
        let mut positions = FxHashMap::default();
        for member in findings {
            let finding: &Finding = member.borrow();
            let next = groups.len();
            let position = match finding.severity {
                Severity::Error => next,
                Severity::Warning => *positions
                    .entry((finding.rule, Some(&finding.name)))
                    .or_insert(next),
                Severity::Note => *positions.entry((finding.rule, None)).or_insert(next),
            };
            if position == next {
                groups.push(Vec::new());
            }
            groups[position].push(member);
        }
        groups.sort_by_key(|group| {
            let first: &Finding = group[0].borrow();
            (first.severity, first.rule)
        });
        groups
    }

    /// Keeps the findings that were not there before. A finding stays the same when its lines move,
    /// or when its node moves to another file.
    pub fn only_new(mut old: Vec<Self>, mut new: Vec<Self>) -> Vec<Self> {
        // The closest matches pair off first, so that the one left over is the one that is new.
        remove_pairs(&mut old, &mut new, |finding| {
            (
                finding.identity(),
                finding.message.clone(),
                finding.location.clone(),
            )
        });
        remove_pairs(&mut old, &mut new, |finding| {
            (finding.identity(), finding.message.clone())
        });
        // A message may cite a line, count siblings or suggest a name.
        remove_pairs(&mut old, &mut new, Self::identity);
        new
    }

    /// What stays the same about a finding from one revision to the next.
    fn identity(&self) -> impl Eq + Hash + use<> {
        let file = self.node.is_none().then(|| self.location.file.clone());
        (
            self.rule,
            self.severity,
            self.name.clone(),
            self.node.clone(),
            file,
        )
    }
}

/// Pairs old findings with new ones that have the same key, and removes each pair from the lists.
pub(super) fn remove_pairs<K: Eq + Hash>(
    old: &mut Vec<Finding>,
    new: &mut Vec<Finding>,
    key: impl Fn(&Finding) -> K,
) {
    let mut unpaired: FxHashMap<K, Vec<usize>> = FxHashMap::default();
    for (position, finding) in old.iter().enumerate() {
        unpaired.entry(key(finding)).or_default().push(position);
    }
    let mut remaining: Vec<_> = old.drain(..).map(Some).collect();
    for finding in std::mem::take(new) {
        match unpaired.get_mut(&key(&finding)).and_then(Vec::pop) {
            Some(position) => remaining[position] = None,
            None => new.push(finding),
        }
    }
    old.extend(remaining.into_iter().flatten());
}
