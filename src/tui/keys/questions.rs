//! What the keys that ask a question come to.

use std::path::Path;

use crate::diff::Focus;
use crate::hcm::{Name, NodePath};
use crate::model::{Facts, Kind};
use crate::output::{self, AccessQuestion, Medium, Presenter, Sheet, Tone, TreeUse};
use crate::session::{self, HistoryQuery};
use crate::text::sentence;
use crate::tui::action::Action;
use crate::tui::dialogs::{Dialog, Field, Form, Outcome, Pager, Picker, all_items};
use crate::tui::rows::{self, Entry};
use crate::tui::state::State;

/// Goes on with the item under the cursor if it is of this kind, or else with one that is picked.
fn with_item(
    state: &State,
    kind: Kind,
    title: &str,
    then: impl Fn(&State, &Name) -> Outcome + 'static,
) -> Outcome {
    match state
        .current()
        .and_then(Entry::topic)
        .filter(|(found, name)| *found == kind && state.gated.model.item(kind, name).is_some())
    {
        Some((_, name)) => then(state, name),
        None => Picker::new(
            title,
            all_items(state, kind).collect(),
            move |state, picked| then(state, &picked[0].text),
        )
        .into(),
    }
}

/// The user or group that the row under the cursor belongs to.
fn holder(state: &State) -> Option<(Kind, Name)> {
    let trail = state.outline().trail(state.outline().cursor);
    let mut topics = trail.iter().rev().filter_map(Entry::topic);
    topics
        .find(|(kind, name)| {
            matches!(kind, Kind::User | Kind::Group)
                && state.gated.model.item(*kind, name).is_some()
        })
        .map(|(kind, name)| (kind, name.clone()))
}

fn why(state: &State, kind: Kind, name: &Name) -> Outcome {
    let name = name.clone();
    with_item(
        state,
        Kind::Userrole,
        &format!("Why does {name} hold, or not hold"),
        move |state, userrole| {
            let titled = |mut sheet: Sheet| {
                sheet.title = format!("{name} and {userrole}");
                sheet
            };
            state
                .presenter()
                .why(kind, &name, userrole)
                .map(|answer| titled(answer.sheet))
                .into()
        },
    )
}

/// Opens at once, and fills as the commits are worked out.
fn history(state: &State, item: Option<(Kind, &Name)>) -> Outcome {
    let focus = item.map(|(kind, name)| Focus {
        kind,
        name: name.clone(),
        with_holders: true,
    });
    let (query, gated) = (HistoryQuery { focus, since: None }, state.gated.clone());
    let pager = state.session.history(query.clone()).map(|entries| {
        Pager::filled_by(Sheet::titled(output::history_title(&query)), move |show| {
            let (presenter, mut shown) = (Presenter::new(&gated, Medium::Console), 0);
            for entry in entries {
                let failure = |error: session::Error| {
                    Sheet::default()
                        .text(Tone::Bad.of(sentence(&error.to_string())))
                        .clone()
                };
                shown += 1;
                if !show(entry.map_or_else(failure, |entry| presenter.history_entry(&entry))) {
                    return;
                }
            }
            show(output::history_end(&query, shown));
        })
    });
    pager
        .map(|pager| Outcome::Open(Dialog::Pager(pager)))
        .into()
}

pub fn outcome_of(state: &State, action: Action) -> Option<Outcome> {
    let topic = state.current().and_then(Entry::topic);
    let userrole = topic
        .filter(|(kind, _)| *kind == Kind::Userrole)
        .map(|(_, name)| name.as_str());
    let whole = Presenter::new(&state.gated, Medium::Command);
    Some(match action {
        Action::Why => match holder(state) {
            Some((kind, name)) => why(state, kind, &name),
            None => with_item(state, Kind::User, "Why: which user?", |state, user| {
                why(state, Kind::User, user)
            }),
        },
        Action::Who => with_item(state, Kind::Userrole, "Who holds", |state, userrole| {
            Presenter::new(&state.gated, Medium::Command)
                .who(userrole)
                .map(|answer| answer.sheet)
                .into()
        }),
        Action::Features => with_item(state, Kind::User, "Features of", |state, user| {
            state.presenter().features(user).map(|it| it.sheet).into()
        }),
        Action::Compare => {
            let (kind, left) = topic.map(|(kind, name)| (kind, name.clone()))?;
            let others = all_items(state, kind)
                .filter(|choice| choice.text != left)
                .collect();
            Picker::new(
                format!("Compare {left} with"),
                others,
                move |state, picked| {
                    state
                        .presenter()
                        .compare(kind, [&left, &picked[0].text])
                        .map(|answer| answer.sheet)
                        .into()
                },
            )
            .into()
        }
        Action::Access => access_form(holder(state)).into(),
        Action::Changes => {
            let field = Field::text("Revision", "HEAD")
                .hint("Compared with the work tree; A..B compares two revisions");
            Form::new("What changed?", "compare", vec![field], |state, form| {
                let diff = state
                    .session
                    .compare_revisions(&[form.text("Revision").trim().to_owned()]);
                diff.map(|diff| state.presenter().diff(&diff)).into()
            })
            .into()
        }
        Action::History => history(state, topic),
        Action::WholeHistory => history(state, None),
        Action::Drift => {
            let field = Field::text("Export", "")
                .required()
                .hint("The path of a YAML file, exported from the Console of a server");
            Form::new(
                "Drift from a server",
                "compare",
                vec![field],
                |state, form| {
                    state
                        .session
                        .drift(Path::new(form.text("Export").trim()))
                        .map(|report| state.presenter().drift(&report).sheet)
                        .into()
                },
            )
            .into()
        }
        Action::Myself => myself(state)?.into(),
        Action::Zoom => rows::detail_of(whole, &state.session, state.current()?)?.into(),
        Action::CopyCsv => userrole
            .map_or_else(|| whole.users_csv(), |userrole| whole.who_csv(userrole))
            .map(Outcome::Copy)
            .into(),
        Action::CopyMermaid => whole.mermaid(userrole).map(Outcome::Copy).into(),
        _ => return None,
    })
}

pub fn myself(state: &State) -> Option<Sheet> {
    let user = state
        .gated
        .item(Kind::User, &state.session.viewer()?.name)
        .ok()?;
    Some(state.presenter().detail(Kind::User, user))
}

fn access_form(holder: Option<(Kind, Name)>) -> Form {
    let of = |kind| {
        holder
            .iter()
            .filter(|(found, _)| *found == kind)
            .map(|(_, name)| name.clone())
            .collect()
    };
    let fields = vec![
        Field::text("Path", "/content/documents").required(),
        Field::name("User", Kind::User)
            .holding(of(Kind::User))
            .hint("Without a user or a group: for everyone"),
        Field::name("Group", Kind::Group)
            .holding(of(Kind::Group))
            .hint("Without a user or a group: for everyone"),
        Field::text("Types", "")
            .hint("If known: the primary type, then its supertypes; !type for one that it is not"),
        Field::text("Properties", "")
            .hint("If known: name=value, and !name for one that is absent; spaces between"),
    ];
    Form::new("Access at a path", "ask", fields, |state, form| {
        let mut facts = Facts::default();
        for word in form.text("Types").split_whitespace() {
            word.strip_prefix('!').map_or_else(
                || facts.types.push(word.into()),
                |not| facts.not_types.push(not.into()),
            );
        }
        for word in
            shell_words::split(&form.text("Properties")).unwrap_or_else(|_| vec![String::new()])
        {
            match (word.split_once('='), word.strip_prefix('!')) {
                (Some((name, value)), _) => facts.properties.push((name.into(), value.into())),
                (_, Some(name)) => facts.absent.push(name.into()),
                _ => return Outcome::Fail("write each property as name=value or !name".to_owned()),
            }
        }
        let askers = [(Kind::User, "User"), (Kind::Group, "Group")]
            .map(|(kind, label)| Some((kind, &**form.names(label).first()?)));
        let (path, asker) = (
            &NodePath::new(form.text("Path").trim()),
            askers[0].or(askers[1]),
        );
        let question = AccessQuestion {
            path,
            asker,
            facts: &facts,
            tree: TreeUse::None,
            is_verbose: false,
        };
        let answer = state.presenter().access(question);
        answer.map(|answer| answer.sheet).into()
    })
}
