//! The forms of the console, and the intents that they come to.

use crate::edit::{Content, FacetSpec, Intent, NodeRef, Op, Values};
use crate::hcm::Name;
use crate::model::password::Password;
use crate::model::{Facet, FacetKind, Kind, Model, SPECIAL_FACETS, prop, userrole};
use crate::session::Session;
use crate::text::capitalised;
use crate::tui::dialogs::{Field, Form, Outcome, Picker, choices};
use crate::tui::rows::{Part, item_of};
use crate::tui::state::State;

const NAME: &str = "Name";
const DESCRIPTION: &str = "Description";
const BOUND_USERS: &str = "Users";
const SYSTEM: &str = "System";
const PASSWORD: &str = "Password";
const AGAIN: &str = "Once more";
const PASSWORD_RULE: &str =
    "By default 8 characters, with three of: a capital, a small letter, a digit, one of ! $ # %";
const USER_TEXTS: [(&str, &str); 3] = [
    ("First name", prop::FIRST_NAME),
    ("Last name", prop::LAST_NAME),
    ("Email", prop::EMAIL),
];

/// In the order of `SPECIAL_FACETS`, then any other.
const FACET_CHOICES: &[(&str, &str)] = &[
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
const TYPE_CHOICES: &[(&str, &str)] = &[
    ("String", "For most properties"),
    ("Name", "For properties that hold JCR names"),
    ("Reference", "The value is a path"),
];

pub fn sign_in() -> Form {
    let fields = vec![
        Field::text("User", "").required(),
        Field::secret(PASSWORD).required(),
    ];
    Form::new("Sign in", "sign in", fields, |_, form| {
        Outcome::SignInWithPassword(form.text("User"), Password::new(&form.text(PASSWORD)))
    })
}

fn password_fields() -> [Field; 2] {
    [
        Field::secret(PASSWORD).hint(PASSWORD_RULE),
        Field::secret(AGAIN),
    ]
}

fn typed_twice(form: &Form) -> Result<Password, Outcome> {
    match form.text(PASSWORD) == form.text(AGAIN) {
        true => Ok(Password::new(&form.text(PASSWORD))),
        false => Err(Outcome::Fail("the two passwords differ".to_owned())),
    }
}

fn password_intent(form: &Form, user: &str) -> Result<Intent, Outcome> {
    let password = Session::new_password(typed_twice(form)?)
        .map_err(|error| Outcome::Fail(error.to_string()))?;
    Ok(Intent::SetPassword {
        user: user.into(),
        password,
    })
}

pub fn password(user: &str) -> Form {
    let user = Name::new(user);
    Form::new(
        format!("Password of {user}"),
        "preview",
        password_fields().map(Field::required).into(),
        move |_, form| {
            password_intent(form, &user)
                .map_or_else(|failure| failure, |intent| Outcome::propose([intent]))
        },
    )
}

pub fn own_password() -> Form {
    let fields = [Field::secret("Old password")]
        .into_iter()
        .chain(password_fields())
        .map(Field::required)
        .collect();
    Form::new("Change my password", "change", fields, |_, form| {
        let old = Password::new(&form.text("Old password"));
        typed_twice(form).map_or_else(
            |failure| failure,
            |new| Outcome::ChangeOwnPassword { old, new },
        )
    })
}

fn holder_fields() -> [Field; 3] {
    [
        Field::names("Groups", Some(Kind::Group)),
        Field::name("Userrole", Kind::Userrole),
        Field::names(BOUND_USERS, Some(Kind::User)),
    ]
}

fn holder_values(form: &Form) -> Values {
    let userrole = (prop::USERROLE, Content::text(&form.text("Userrole")));
    vec![
        userrole,
        (prop::GROUPS, Content::list(form.names("Groups"))),
        (prop::USERS, Content::list(form.names(BOUND_USERS))),
    ]
}

pub fn new_item(state: &State, kind: Kind) -> Form {
    if kind == Kind::Domain {
        return new_domain(state);
    }
    let (userroles, description) = (
        Field::names("Userroles", Some(Kind::Userrole)),
        Field::text(DESCRIPTION, ""),
    );
    let mut fields = vec![Field::text(NAME, "").required()];
    match kind {
        Kind::User => {
            fields.extend(USER_TEXTS.map(|(label, _)| Field::text(label, "")));
            fields.extend(
                [Field::names("Groups", Some(Kind::Group)), userroles]
                    .into_iter()
                    .chain(password_fields()),
            );
        }
        Kind::Group => fields.extend([
            description,
            Field::names("Members", Some(Kind::User)),
            userroles,
        ]),
        Kind::Userrole => {
            fields[0] = Field::text(NAME, "")
                .required()
                .hint("By convention <prefix>.<feature>.<function>, such as acme.news.editor");
            fields.extend([description, Field::names("Implies", Some(Kind::Userrole))]);
        }
        Kind::Role | Kind::Domain => {
            fields.extend([
                description,
                Field::names("Privileges", None),
                Field::names("Implied roles", Some(Kind::Role)),
            ]);
        }
    }
    Form::new(format!("New {kind}"), "preview", fields, move |_, form| {
        let name = form.text(NAME).trim().to_owned();
        let texts = USER_TEXTS
            .into_iter()
            .chain([(DESCRIPTION, prop::DESCRIPTION)]);
        let lists = [
            ("Userroles", prop::USERROLES),
            ("Implies", prop::USERROLES),
            ("Members", prop::MEMBERS),
            ("Privileges", prop::PRIVILEGES),
            ("Implied roles", prop::ROLES),
        ];
        let texts = texts.map(|(label, property)| (property, Content::text(&form.text(label))));
        let values = texts
            .chain(lists.map(|(label, property)| (property, Content::list(form.names(label)))))
            .collect();
        let has_password = !(form.text(PASSWORD) + &form.text(AGAIN)).is_empty();
        let password = match has_password
            .then(|| password_intent(form, &name))
            .transpose()
        {
            Ok(password) => password,
            Err(failure) => return failure,
        };
        let create = Intent::Create {
            handle: NodeRef::item(kind, &name),
            values,
        };
        Outcome::propose(
            [create]
                .into_iter()
                .chain(password)
                .chain(Intent::memberships(&name, form.names("Groups"), Op::Add)),
        )
    })
}

fn new_domain(state: &State) -> Form {
    let others = state
        .gated
        .model
        .domains
        .folders
        .iter()
        .filter(|folder| **folder != Kind::Domain.folder());
    let federated = others.map(|folder| {
        (
            folder.to_string(),
            "A federated domain: its paths start at the parent of this folder",
        )
    });
    let folders: Vec<_> = [(
        "standard".to_owned(),
        "An ordinary domain, in /hippo:configuration/hippo:domains",
    )]
    .into_iter()
    .chain(federated)
    .collect();
    let mut fields = vec![
        Field::text(NAME, "").required(),
        Field::text("Below path", "").required().hint(
            "It applies here and below, as in /content/documents/news. More rules can follow.",
        ),
        Field::name("Role", Kind::Role).required(),
    ];
    fields.extend(holder_fields().into_iter().chain([
        Field::text(DESCRIPTION, ""),
        Field::choice("Folder", folders, 0),
    ]));
    Form::new(
        "New domain: a role, for someone, below a path",
        "preview",
        fields,
        |_, form| {
            let own_name = form.text(NAME).trim().to_owned();
            let name = if form.choice("Folder") == 0 {
                own_name
            } else {
                format!("{}/{own_name}", form.text("Folder"))
            };
            let values = vec![(prop::DESCRIPTION, Content::text(&form.text(DESCRIPTION)))];
            let grant = Intent::create_grant(
                &name,
                form.text("Below path").trim(),
                &form.text("Role"),
                holder_values(form),
            );
            Outcome::propose(
                [Intent::Create {
                    handle: NodeRef::item(Kind::Domain, &name),
                    values,
                }]
                .into_iter()
                .chain(grant),
            )
        },
    )
}

pub fn new_authrole(domain: &Name) -> Form {
    let (domain, name) = (
        domain.clone(),
        Field::text(NAME, "").hint("Leave it empty to name it after the role"),
    );
    let fields = [Field::name("Role", Kind::Role).required()]
        .into_iter()
        .chain(holder_fields())
        .chain([name])
        .collect();
    Form::new(
        format!("New authrole in {domain}"),
        "preview",
        fields,
        move |_, form| {
            let (role, name) = (form.text("Role"), form.text(NAME));
            let handle = NodeRef::Authrole {
                domain: domain.clone(),
                name: if name.is_empty() { &role } else { name.trim() }.into(),
            };
            Outcome::propose([Intent::Create {
                handle,
                values: [
                    holder_values(form),
                    vec![(prop::ROLE, Content::text(&role))],
                ]
                .concat(),
            }])
        },
    )
}

fn facet_fields(facet: Option<&Facet>) -> Vec<Field> {
    let choices = |all: &[(&str, &'static str)]| {
        all.iter()
            .map(|(label, hint)| ((*label).to_owned(), *hint))
            .collect()
    };
    let (kind, is_property) = (
        facet.map_or(FacetKind::Path, |it| it.kind),
        ("Facet", FacetKind::Property as usize),
    );
    let own = facet.filter(|facet| facet.kind == FacetKind::Property);
    let ty = own.and_then(|facet| TYPE_CHOICES.iter().position(|(name, _)| *name == facet.ty));
    vec![
        Field::choice("Facet", choices(FACET_CHOICES), kind as usize),
        Field::text("Property", own.map_or("", |facet| &facet.facet))
            .required()
            .only_if(is_property),
        Field::text("Value", facet.map_or("", |facet| &facet.value)).required(),
        Field::choice("Type", choices(TYPE_CHOICES), ty.unwrap_or(0)).only_if(is_property),
        Field::toggle("Equals", facet.is_none_or(|facet| facet.equals))
            .hint("No turns the condition round"),
        Field::toggle("Filter", facet.is_some_and(|it| it.filter))
            .hint("Yes also matches nodes without the property")
            .only_if(is_property),
    ]
}

fn facet_spec(form: &Form) -> FacetSpec {
    let special = SPECIAL_FACETS
        .get(form.choice("Facet"))
        .map(|(name, _)| (*name).to_owned());
    FacetSpec {
        ty: special.is_none().then(|| form.text("Type")),
        filter: special.is_none() && form.is_on("Filter"),
        facet: special.unwrap_or_else(|| form.text("Property").trim().to_owned()),
        value: form.text("Value"),
        equals: form.is_on("Equals"),
    }
}

fn named_after_condition() -> Field {
    Field::text(NAME, "").hint("Leave it empty to name it after the condition")
}

pub fn new_rule(domain: &Name) -> Form {
    let (domain, fields) = (
        domain.clone(),
        facet_fields(None)
            .into_iter()
            .chain([named_after_condition()])
            .collect(),
    );
    Form::new(
        format!("New rule in {domain}, with its first condition"),
        "preview",
        fields,
        move |_, form| {
            let name = form.text(NAME);
            Outcome::propose(Intent::create_rule(
                &domain,
                Some(name.trim()).filter(|name| !name.is_empty()),
                &facet_spec(form),
            ))
        },
    )
}

pub fn new_facet(domain: &Name, rule: &Name) -> Form {
    let (domain, rule, fields) = (
        domain.clone(),
        rule.clone(),
        facet_fields(None)
            .into_iter()
            .chain([named_after_condition()]),
    );
    Form::new(
        format!("New condition in {rule}"),
        "preview",
        fields.collect(),
        move |_, form| {
            let (spec, name) = (facet_spec(form), form.text(NAME));
            let name = if name.is_empty() {
                spec.suggested_name().into()
            } else {
                name.trim().into()
            };
            Outcome::propose([Intent::Create {
                handle: NodeRef::Facet {
                    domain: domain.clone(),
                    rule: rule.clone(),
                    name,
                },
                values: spec.values(),
            }])
        },
    )
}

/// Only the fields that were changed become intents, so that the rest of the file stays as it is.
pub fn edit(state: &State, handle: &NodeRef) -> Option<Form> {
    let model = &*state.gated.model;
    let (item, handle) = (item_of(model, handle)?, handle.clone());
    let text = |(label, property): (&'static str, &str)| {
        Field::text(label, item.node.text(property).unwrap_or_default())
    };
    let mut fields = match (&handle, Part::find(model, &handle)) {
        (NodeRef::Item(Kind::User, _), _) => USER_TEXTS
            .map(text)
            .into_iter()
            .chain([Field::toggle("Active", item.is_active())])
            .collect(),
        (_, Some(Part::Facet(_, facet))) => facet_fields(Some(facet)),
        (_, Some(Part::Authrole(_))) => {
            let picked = |label, kind, property| {
                Field::name(label, kind).holding(item.names(property).map(Name::new).collect())
            };
            vec![
                picked("Role", Kind::Role, prop::ROLE),
                picked("Userrole", Kind::Userrole, prop::USERROLE),
            ]
        }
        _ => Vec::new(),
    };
    fields.extend(
        (!matches!(handle, NodeRef::Item(Kind::User, _)))
            .then(|| text((DESCRIPTION, prop::DESCRIPTION))),
    );
    let may_flag = state
        .session
        .viewer()
        .is_some_and(|viewer| viewer.holds(userrole::SYSTEM_ADMIN));
    if may_flag && matches!(handle, NodeRef::Item(kind, _) if kind != Kind::Domain) {
        fields.push(
            Field::toggle(SYSTEM, item.is_system()).hint("Yes hides or protects it in the CMS"),
        );
    }
    Some(Form::new(
        format!("Edit {} {}", handle.kind().name(), handle.name()),
        "preview",
        fields,
        move |_, form| {
            let texts = [
                (DESCRIPTION, prop::DESCRIPTION),
                ("Role", prop::ROLE),
                ("Userrole", prop::USERROLE),
                ("Value", prop::VALUE),
            ];
            let flags = [
                ("Active", prop::ACTIVE),
                ("Equals", prop::EQUALS),
                ("Filter", prop::FILTER),
            ];
            let texts = USER_TEXTS
                .into_iter()
                .chain(texts)
                .map(|(label, property)| (label, property, Op::text(&form.text(label))));
            let flags = flags.map(|(label, property)| {
                (label, property, Op::Set(Content::flag(form.is_on(label))))
            });
            let mut ops: Vec<_> = texts
                .chain(flags)
                .filter(|(label, ..)| form.is_changed(label))
                .map(|(_, name, op)| (name, op))
                .collect();
            if ["Facet", "Property", "Type"]
                .iter()
                .any(|label| form.is_changed(label))
            {
                let values = facet_spec(form)
                    .values()
                    .into_iter()
                    .filter(|(name, _)| [prop::FACET, prop::TYPE].contains(name));
                ops.extend(values.map(|(name, content)| (name, Op::Set(content))));
            }
            let flag = form
                .is_changed(SYSTEM)
                .then(|| Intent::set_system(handle.clone(), form.is_on(SYSTEM)));
            Outcome::propose(
                ops.into_iter()
                    .map(|(property, op)| Intent::amend(handle.clone(), property, op))
                    .chain(flag),
            )
        },
    ))
}

pub fn rename(model: &Model, handle: NodeRef, keeps_original: bool) -> Form {
    let (verb, hint) = match keeps_original {
        true => (
            "clone",
            "A user or group gets every membership and authrole of the original",
        ),
        false => ("rename", "Every reference follows"),
    };
    let own_name = item_of(model, &handle)
        .map(|item| crate::model::names::decode(&item.node.name))
        .unwrap_or_default();
    let title = format!(
        "{} {} {}",
        capitalised(verb),
        handle.kind().name(),
        handle.name()
    );
    Form::new(
        title,
        "preview",
        vec![Field::text("New name", &own_name).required().hint(hint)],
        move |_, form| {
            let (handle, name) = (handle.clone(), form.text("New name").trim().into());
            Outcome::propose([if keeps_original {
                Intent::Clone { handle, name }
            } else {
                Intent::Rename { handle, name }
            }])
        },
    )
}

pub fn picker_for_field(state: &State, form: &Form, typed: Option<char>) -> Option<Picker> {
    let (label, kind, takes_many) = form.wanted_names()?;
    let mut choices = choices(state, kind, label == BOUND_USERS);
    choices.retain(|choice| !takes_many || !form.names(label).contains(&choice.text));
    let mut picker = Picker::new(label, choices, |_, picked| {
        Outcome::FillField(picked.into_iter().map(|it| it.text).collect())
    });
    (picker.takes_many, picker.takes_typed) = (takes_many, true);
    picker.paste(&typed.map(String::from).unwrap_or_default());
    Some(picker)
}
