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
    (
        "path",
        "Matches the node at this path, and all below it (jcr:path)",
    ),
    ("one node", "Matches only the node at this path (jcr:uuid)"),
    (
        "node type",
        "Matches nodes of this type, also as a supertype or mixin (nodetype)",
    ),
    (
        "node name",
        "Matches nodes with this name, or __user__ or __group__ (nodename)",
    ),
    (
        "primary type",
        "Matches nodes of exactly this type, or all with * (jcr:primaryType)",
    ),
    (
        "property",
        "Matches a property's value, or * (any), __user__, __group__ or __role__",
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
        Field::one_name(ROLE, ItemKind::Role)
            .required()
            .with_hint("What they may do: an author edits, and an editor also publishes"),
        Field::names(GROUPS, ItemKind::Group).with_hint("The members of these groups get the role"),
        Field::one_name(USERROLE, ItemKind::Userrole)
            .with_hint("Everyone who has this userrole gets the role"),
        Field::names(USERS, ItemKind::User)
            .offering_system_users()
            .with_hint("These users get the role"),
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
    let standard_hint = "An ordinary domain, as for the documents and images of the CMS";
    let federated_hint = "A federated domain, usually of a site. Its paths start above this folder";
    let mut options = vec![FieldOption::new("standard", standard_hint)];
    for folder in gated.federated_domain_folders() {
        options.push(FieldOption::new(folder, federated_hint));
    }
    Field::select(FOLDER, options, 0)
}

pub(super) fn new_domain_form(gated: &GatedModel) -> Form {
    let path_hint = "Such as /content/documents/news. The domain includes all below it";
    let mut fields = vec![
        Field::text(NAME, "").required(),
        Field::text(BELOW_PATH, "").required().with_hint(path_hint),
    ];
    fields.extend(authrole_fields());
    fields.extend([Field::text(DESCRIPTION, ""), folder_field(gated)]);
    let title = "New domain: give someone a role in a folder";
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
    fields.push(
        Field::text(NAME, "").with_hint("If this is empty, the authrole is named after the role"),
    );
    let title = format!("New authrole: give a role in the domain {domain}");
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
            .with_hint("With no, the condition matches the nodes that do not have this value"),
        for_properties(Field::toggle(
            FILTER,
            facet.is_some_and(|facet| facet.filter),
        ))
        .with_hint("With yes, the condition also matches nodes without this property"),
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
    fields.push(
        Field::text(NAME, "").with_hint("If this is empty, a name is made from the condition"),
    );
    fields
}

pub fn new_rule_form(domain: Name) -> Form {
    let title = format!("New rule in the domain {domain}, with its first condition");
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
    let title = format!("New condition in the rule {rule}");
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
