//! One thing that is wrong, and the ways of having fewer to read: folding them, and leaving out the old.

use std::borrow::Borrow;
use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::check::rule::{Rule, Severity};
use crate::hcm::{Location, Name, NodePath};

/// A change to one property that mends a finding.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Fix {
    Add {
        property: &'static str,
        value: Name,
    },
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
    DeclareSystem {
        property: &'static str,
    },
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Finding {
    pub rule: Rule,
    /// That of the rule, unless this case is harmless.
    pub(super) severity: Severity,
    /// The name at fault.
    pub name: Name,
    pub message: String,
    pub location: Location,
    /// The node concerned, which is also the one that the fix changes.
    pub node: Option<NodePath>,
    pub fix: Option<Fix>,
    /// What the advice of the rule cannot know.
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
        self.hint
            .as_deref()
            .into_iter()
            .chain([self.rule.advice()])
            .collect::<Vec<_>>()
            .join(" ")
    }

    pub(super) fn on(&mut self, node: NodePath) -> &mut Self {
        self.node = Some(node);
        self
    }

    /// Warnings of one rule about one name belong together, and so do all notes of one rule. Each error stands alone.
    /// In order of severity and rule, and otherwise in the order given.
    pub fn fold<'f, F: Borrow<Finding>>(
        findings: impl IntoIterator<Item = &'f F>,
    ) -> Vec<Vec<&'f F>> {
        let (mut folds, mut positions) = (Vec::<Vec<&F>>::new(), FxHashMap::default());
        for member in findings {
            let finding: &Finding = member.borrow();
            let position = match finding.severity {
                Severity::Error => folds.len(),
                Severity::Warning => *positions
                    .entry((finding.rule, Some(&finding.name)))
                    .or_insert(folds.len()),
                Severity::Note => *positions.entry((finding.rule, None)).or_insert(folds.len()),
            };
            folds.resize_with(folds.len().max(position + 1), Vec::new);
            folds[position].push(member);
        }
        folds.sort_by_key(|fold| (fold[0].borrow().severity, fold[0].borrow().rule));
        folds
    }

    /// Those that were not there before. A finding stays the same when its lines move, or its node moves to another file.
    pub fn only_new(mut old: Vec<Self>, mut new: Vec<Self>) -> Vec<Self> {
        let subject = |it: &Finding| {
            (
                it.rule,
                it.severity,
                it.name.clone(),
                it.node.clone().ok_or_else(|| it.location.file.clone()),
            )
        };
        cancel_out(&mut old, &mut new, |it| {
            (subject(it), it.message.clone(), it.location.clone())
        });
        cancel_out(&mut old, &mut new, |it| (subject(it), it.message.clone()));
        // A message may cite a line, count siblings or suggest a name.
        cancel_out(&mut old, &mut new, subject);
        new
    }
}

/// Takes from both lists the findings that pair off by this key.
pub(super) fn cancel_out<K: Eq + Hash>(
    old: &mut Vec<Finding>,
    new: &mut Vec<Finding>,
    key: impl Fn(&Finding) -> K,
) {
    let (mut unpaired, mut is_paired) = (
        FxHashMap::<K, Vec<usize>>::default(),
        vec![false; old.len()],
    );
    old.iter()
        .enumerate()
        .for_each(|(at, finding)| unpaired.entry(key(finding)).or_default().push(at));
    new.retain(|finding| {
        unpaired
            .get_mut(&key(finding))
            .and_then(Vec::pop)
            .map(|at| is_paired[at] = true)
            .is_none()
    });
    let mut is_paired = is_paired.into_iter();
    old.retain(|_| is_paired.next() == Some(false));
}
