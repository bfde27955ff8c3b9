//! The form that asks which privileges apply at a path.

use crate::hcm::NodePath;
use crate::model::{ItemKind, Principal, StatedFacts};
use crate::output::{AccessQuestion, ContentUse};
use crate::tui::dialogs::{Field, Form, Outcome};
use crate::tui::state::State;

const PATH: &str = "Path";
const USER: &str = "User";
const GROUP: &str = "Group";
const TYPES: &str = "Types";
const PROPERTIES: &str = "Properties";

pub fn access_form(principal: Option<Principal>) -> Form {
    let principal_field = |label, kind| {
        let of_this_kind = principal.clone().filter(|principal| principal.kind == kind);
        Field::one_name(label, kind)
            .with_names(of_this_kind.map(|principal| principal.name))
            .with_hint("Leave both User and Group empty to see everyone's access")
    };
    let types_hint = "Optional: the node's type, then its supertypes. !type means not that type";
    let properties_hint = "Optional: name=value, with spaces between. !name means no such property";
    let fields = vec![
        Field::text(PATH, "/content/documents").required(),
        principal_field(USER, ItemKind::User),
        principal_field(GROUP, ItemKind::Group),
        Field::text(TYPES, "").with_hint(types_hint),
        Field::text(PROPERTIES, "").with_hint(properties_hint),
    ];
    Form::new("Access at a path", "ask", fields, answer)
}

fn answer(state: &State, form: &Form) -> Outcome {
    let Some(facts) = facts_in(form) else {
        return Outcome::Fail("write each property as name=value or !name".to_owned());
    };
    let user = form
        .names(USER)
        .first()
        .map(|name| (ItemKind::User, &**name));
    let group = form
        .names(GROUP)
        .first()
        .map(|name| (ItemKind::Group, &**name));
    let path = NodePath::new(form.text(PATH).trim());
    let tree = state.session.gated_tree_around(&path).ok();
    let question = AccessQuestion {
        path: &path,
        principal: user.or(group),
        facts: &facts,
        tree: tree
            .as_ref()
            .map_or(ContentUse::None, ContentUse::ForTheSummary),
        shows_all: false,
        is_verbose: false,
    };
    let answer = state.presenter().access(question);
    answer.map(|answer| answer.sheet).into()
}

/// `None` if the properties cannot be read.
fn facts_in(form: &Form) -> Option<StatedFacts> {
    let mut facts = StatedFacts::default();
    for word in form.text(TYPES).split_whitespace() {
        match word.strip_prefix('!') {
            Some(excluded) => facts.not_types.push(excluded.into()),
            None => facts.types.push(word.into()),
        }
    }
    for word in shell_words::split(&form.text(PROPERTIES)).ok()? {
        match word.split_once('=') {
            Some((name, value)) => facts.properties.push((name.into(), value.into())),
            None => facts.absent.push(word.strip_prefix('!')?.into()),
        }
    }
    Some(facts)
}
