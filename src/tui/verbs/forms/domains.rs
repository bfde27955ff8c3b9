//! The forms for a new domain, authrole, rule or facet rule.

use super::labels::{
    DESCRIPTION, EQUALS, FACET, FILTER, GROUPS, NAME, PROPERTY, ROLE, TYPE, USERROLE, USERS, VALUE,
};
use crate::edit::{FacetSpec, Intent, NewValue, NewValues, NodeRef};
use crate::hcm::Name;
use crate::model::{Facet, FacetKind, ItemKind, SPECIAL_FACETS, prop};
use crate::session::GatedModel;
use crate::tui::dialogs::{Field, FieldOption, Form, Outcome};

const BELOW_PATH: &str = "Below path";
const FOLDER: &str = "Folder";

/// By label and hint, in the order of `FacetKind` and of `SPECIAL_FACETS`.
const FACET_OPTIONS: [(&str, &str); 6] = [
    ("path", "jcr:path: the node at this path, and all below it"),
    ("one node", "jcr:uuid: only the node at this path"),
    ("node type", "nodetype: this type, a subtype or a mixin"),
    ("node name", "nodename: a name, __user__ or __group__"),
    (
        "primary type",
        "jcr:primaryType: exactly this type, or * for every node",
    ),
    (
        "property",
        "Any property: a value, * for any, __user__, __group__ or __role__",
    ),
];
const TYPE_OPTIONS: [(&str, &str); 3] = [
    ("String", "For most properties"),
    ("Name", "For properties that hold JCR names"),
    ("Reference", "The value is a path"),
];

/// The role of an authrole, and who has it.
fn authrole_fields() -> [Field; 4] {
    [
        Field::one_name(ROLE, ItemKind::Role).required(),
        Field::names(GROUPS, ItemKind::Group),
        Field::one_name(USERROLE, ItemKind::Userrole),
        Field::names(USERS, ItemKind::User).offering_system_users(),
    ]
}

fn holder_values(form: &Form) -> NewValues {
    vec![
        (prop::USERROLE, NewValue::text(&form.text(USERROLE))),
        (prop::GROUPS, NewValue::list(form.names(GROUPS))),
        (prop::USERS, NewValue::list(form.names(USERS))),
    ]
}

/// `None` if the name was left empty, so that one is to be made up.
fn given_name(form: &Form) -> Option<String> {
    Some(form.trimmed_text(NAME)).filter(|name| !name.is_empty())
}

fn folder_field(gated: &GatedModel) -> Field {
    let standard_hint = "An ordinary domain, in /hippo:configuration/hippo:domains";
    let federated_hint = "A federated domain: its paths start at the parent of this folder";
    let mut options = vec![FieldOption::new("standard", standard_hint)];
    for folder in gated.federated_domain_folders() {
        options.push(FieldOption::new(folder, federated_hint));
    }
    Field::select(FOLDER, options, 0)
}

pub(super) fn new_domain_form(gated: &GatedModel) -> Form {
    let path_hint =
        "It applies here and below, as in /content/documents/news. More rules can follow.";
    let mut fields = vec![
        Field::text(NAME, "").required(),
        Field::text(BELOW_PATH, "").required().with_hint(path_hint),
    ];
    fields.extend(authrole_fields());
    fields.extend([Field::text(DESCRIPTION, ""), folder_field(gated)]);
    let title = "New domain: a role, for someone, below a path";
    Form::new(title, "preview", fields, |_, form| {
        let mut name = form.trimmed_text(NAME);
        let is_federated = form.selected(FOLDER) > 0;
        if is_federated {
            name = format!("{}/{name}", form.text(FOLDER));
        }
        let mut intents = vec![Intent::Create {
            node: NodeRef::item(ItemKind::Domain, &name),
            values: vec![(prop::DESCRIPTION, NewValue::text(&form.text(DESCRIPTION)))],
        }];
        let path = form.trimmed_text(BELOW_PATH);
        let role = form.text(ROLE);
        intents.extend(Intent::create_grant(
            &name,
            &path,
            &role,
            holder_values(form),
        ));
        Outcome::propose(intents)
    })
}

pub fn new_authrole_form(domain: Name) -> Form {
    let mut fields = Vec::from(authrole_fields());
    fields.push(Field::text(NAME, "").with_hint("Leave it empty to name it after the role"));
    let title = format!("New authrole in {domain}");
    Form::new(title, "preview", fields, move |_, form| {
        let role = form.text(ROLE);
        let mut values = holder_values(form);
        values.push((prop::ROLE, NewValue::text(&role)));
        let authrole = NodeRef::Authrole {
            domain: domain.clone(),
            name: given_name(form).unwrap_or(role).into(),
        };
        Outcome::propose([Intent::Create {
            node: authrole,
            values,
        }])
    })
}

fn options(labels_and_hints: &[(&str, &'static str)]) -> Vec<FieldOption> {
    let pairs = labels_and_hints.iter();
    pairs
        .map(|(label, hint)| FieldOption::new(label, hint))
        .collect()
}

/// The fields of a facet rule, filled from the one that is edited, if any.
pub(super) fn facet_fields(facet: Option<&Facet>) -> Vec<Field> {
    let kind = facet.map_or(FacetKind::Path, |facet| facet.kind);
    let property_facet = facet.filter(|facet| facet.kind == FacetKind::Property);
    let property = property_facet.map_or("", |facet| &facet.facet);
    let type_position = property_facet
        .and_then(|facet| TYPE_OPTIONS.iter().position(|(name, _)| *name == facet.ty));
    let for_properties = |field: Field| field.shown_if(FACET, FacetKind::Property as usize);
    vec![
        Field::select(FACET, options(&FACET_OPTIONS), kind as usize),
        for_properties(Field::text(PROPERTY, property).required()),
        Field::text(VALUE, facet.map_or("", |facet| &facet.value)).required(),
        for_properties(Field::select(
            TYPE,
            options(&TYPE_OPTIONS),
            type_position.unwrap_or(0),
        )),
        Field::toggle(EQUALS, facet.is_none_or(|facet| facet.equals))
            .with_hint("No turns the condition round"),
        for_properties(Field::toggle(
            FILTER,
            facet.is_some_and(|facet| facet.filter),
        ))
        .with_hint("Yes also matches nodes without the property"),
    ]
}

pub(super) fn facet_spec(form: &Form) -> FacetSpec {
    let value = form.text(VALUE);
    let equals = form.is_on(EQUALS);
    match SPECIAL_FACETS.get(form.selected(FACET)) {
        Some((facet, _)) => FacetSpec {
            facet: facet.to_string(),
            value_type: None,
            filter: false,
            value,
            equals,
        },
        None => FacetSpec {
            facet: form.trimmed_text(PROPERTY),
            value_type: Some(form.text(TYPE)),
            filter: form.is_on(FILTER),
            value,
            equals,
        },
    }
}

fn new_condition_fields() -> Vec<Field> {
    let mut fields = facet_fields(None);
    fields.push(Field::text(NAME, "").with_hint("Leave it empty to name it after the condition"));
    fields
}

pub fn new_rule_form(domain: Name) -> Form {
    let title = format!("New rule in {domain}, with its first condition");
    Form::new(title, "preview", new_condition_fields(), move |_, form| {
        let name = given_name(form);
        Outcome::propose(Intent::create_rule(
            &domain,
            name.as_deref(),
            &facet_spec(form),
        ))
    })
}

pub fn new_facet_form(domain: Name, rule: Name) -> Form {
    let title = format!("New condition in {rule}");
    Form::new(title, "preview", new_condition_fields(), move |_, form| {
        let spec = facet_spec(form);
        let facet = NodeRef::Facet {
            domain: domain.clone(),
            rule: rule.clone(),
            name: given_name(form).map_or_else(|| spec.suggested_name().into(), Name::from),
        };
        Outcome::propose([Intent::Create {
            node: facet,
            values: spec.values(),
        }])
    })
}
