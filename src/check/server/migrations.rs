//! The rules about the updaters that a project queues.

use rustc_hash::FxHashMap;

use crate::check::{Finding, Rule};
use crate::model::Model;
use crate::server::{UPDATER_QUEUE, UnknownEffect, Updater};
use crate::text::count_of;

/// `deployed` is the predicted server, if there is one. It knows the types of more nodes than the YAML does.
pub fn check(updaters: &[Updater], yaml: &Model, deployed: Option<&Model>) -> Vec<Finding> {
    let mut findings = repeated_names(updaters);
    for updater in updaters {
        findings.extend(unknown_effect(updater));
        findings.extend(contradicting_steps(updater, yaml));
        findings.extend(failing_steps(updater, deployed.unwrap_or(yaml)));
    }
    findings.extend(updaters_in_config(yaml));
    findings
}

fn finding_about(updater: &Updater, rule: Rule, message: String) -> Finding {
    Finding::new(
        rule,
        updater.name.clone(),
        message,
        updater.location.clone(),
    )
}

fn repeated_names(updaters: &[Updater]) -> Vec<Finding> {
    let mut first_places = FxHashMap::default();
    let mut findings = Vec::new();
    for updater in updaters {
        let name = &updater.name;
        if let Some(first_place) = first_places.get(name) {
            let message =
                format!("another updater with the name {name} is queued at {first_place}");
            findings.push(finding_about(updater, Rule::FaultyMigration, message));
        } else {
            first_places.insert(name, &updater.location);
        }
    }
    findings
}

fn unknown_effect(updater: &Updater) -> Option<Finding> {
    let reason = updater.steps.as_ref().err()?;
    let (rule, noun) = match reason {
        UnknownEffect::ForeignScript => (Rule::UnjudgedUpdater, "updater"),
        UnknownEffect::FaultyMigration(_) => (Rule::FaultyMigration, "migration"),
    };
    let message = format!(
        "xmadmin cannot tell what {noun} {} changes: {reason}",
        updater.name
    );
    Some(finding_about(updater, rule, message))
}

fn contradicting_steps(updater: &Updater, yaml: &Model) -> Vec<Finding> {
    let name = &updater.name;
    let mut findings = Vec::new();
    for step in updater.known_steps() {
        if updater.ships && step.contradicts(yaml) {
            let words = step.in_words(&[&yaml.config.root]);
            let message = format!("migration {name} would {words}, which contradicts the YAML");
            findings.push(Finding {
                location: updater.locate(step),
                ..finding_about(updater, Rule::ContradictingStep, message)
            });
        }
    }
    findings
}

fn failing_steps(updater: &Updater, model: &Model) -> Vec<Finding> {
    let root = &model.config.root;
    let steps = updater.known_steps();
    let mut findings = Vec::new();
    for (index, step) in steps.iter().enumerate() {
        let Some(failure) = step.failure(root) else {
            continue;
        };
        let words = step.in_words(&[root]);
        let mut message = format!("migration {} cannot {words}: {failure}", updater.name);
        let lost = steps.len() - index - 1;
        if lost > 0 {
            message += &format!("; so the {} after it will not run", count_of(lost, "step"));
        }
        findings.push(Finding {
            location: updater.locate(step),
            ..finding_about(updater, Rule::FailingStep, message)
        });
    }
    findings
}

fn updaters_in_config(yaml: &Model) -> Vec<Finding> {
    let config = &yaml.config;
    let Some(queue) = config.node(UPDATER_QUEUE) else {
        return Vec::new();
    };
    let mut findings = Vec::new();
    for updater in &queue.children {
        if let Some(origin) = updater.origin()
            && config.module(origin.module()).is_writable()
        {
            let name = updater.name.clone();
            let message = format!(
                "xmadmin cannot tell what updater {name} changes; it is in hcm-config, so it runs again at every full bootstrap"
            );
            let location = config.locate(origin);
            findings.push(Finding::new(Rule::UnjudgedUpdater, name, message, location));
        }
    }
    findings
}
