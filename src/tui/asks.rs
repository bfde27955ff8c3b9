//! The questions, the palette, help and the viewer picker.

use std::path::Path;

use super::action::{Action, BINDINGS, Binding, Topic};
use super::app::App;
use super::command::Command;
use super::dialog::{Choice, Field, Form, Picker, Tag};
use super::entry::Entry;
use super::offer::Offer;
use super::present;
use crate::answers::{Line, Medium, Presenter, Sheet, Tone};
use crate::edit::Handle;
use crate::hcm::{Name, NodePath};
use crate::security::{Facts, Kind};
use crate::session::Candidate;

/// Above this many users, ranking them all would delay the first frame.
const MOST_TO_RANK: usize = 2000;

fn items(app: &App, kind: Kind) -> impl Iterator<Item = Choice> {
    app.gated.items(kind).iter().map(move |item| Choice { text: item.name.clone(), tag: Tag::Item(kind) })
}

/// Goes on with the item under the cursor if it is of this kind, or else with one that is picked.
fn with_item(app: &App, kind: Kind, title: &str, then: impl Fn(&App, &Name) -> Command + 'static) -> Command {
    match app
        .current()
        .and_then(Entry::topic)
        .filter(|(found, name)| *found == kind && app.gated.model.item(kind, name).is_some())
    {
        Some((_, name)) => then(app, name),
        None => Picker::new(title, items(app, kind).collect(), move |app, picked| then(app, &picked[0].text)).into(),
    }
}

/// The user or group that the row under the cursor belongs to.
fn holder(app: &App) -> Option<(Kind, Name)> {
    let trail = app.outline().trail(app.outline().cursor);
    let mut topics = trail.iter().rev().filter_map(Entry::topic);
    topics
        .find(|(kind, name)| matches!(kind, Kind::User | Kind::Group) && app.gated.model.item(*kind, name).is_some())
        .map(|(kind, name)| (kind, name.clone()))
}

fn why(app: &App, kind: Kind, name: &Name) -> Command {
    let name = name.clone();
    with_item(app, Kind::Userrole, &format!("Why does {name} hold, or not hold"), move |app, userrole| {
        let titled = |mut sheet: Sheet| {
            sheet.title = format!("{name} and {userrole}");
            sheet
        };
        app.presenter().why(kind, &name, userrole).map(|answer| titled(answer.sheet)).into()
    })
}

pub fn command(app: &App, action: Action) -> Option<Command> {
    let topic = app.current().and_then(Entry::topic);
    let userrole = topic.filter(|(kind, _)| *kind == Kind::Userrole).map(|(_, name)| name.as_str());
    let whole = Presenter::new(&app.gated, Medium::Command);
    Some(match action {
        Action::Why => match holder(app) {
            Some((kind, name)) => why(app, kind, &name),
            None => with_item(app, Kind::User, "Why: which user?", |app, user| why(app, Kind::User, user)),
        },
        Action::Who => with_item(app, Kind::Userrole, "Who holds", |app, userrole| {
            Presenter::new(&app.gated, Medium::Command).who(userrole).map(|answer| answer.sheet).into()
        }),
        Action::Features => with_item(app, Kind::User, "Features of", |app, user| {
            app.presenter().features(user).map(|it| it.sheet).into()
        }),
        Action::Compare => {
            let (kind, left) = topic.map(|(kind, name)| (kind, name.clone()))?;
            let others = items(app, kind).filter(|choice| choice.text != left).collect();
            Picker::new(format!("Compare {left} with"), others, move |app, picked| {
                app.presenter().compare(kind, [&left, &picked[0].text]).map(|answer| answer.sheet).into()
            })
            .into()
        }
        Action::Access => access_form(holder(app)).into(),
        Action::Changes => {
            let field =
                Field::text("Revision", "HEAD").hint("Compared with the work tree; A..B compares two revisions");
            Form::new("What changed?", "compare", vec![field], |app, form| {
                let diff = app.session.compare_revisions(&[form.text("Revision").trim().to_owned()]);
                diff.map(|diff| app.presenter().diff(&diff)).into()
            })
            .into()
        }
        Action::Drift => {
            let field = Field::text("Export", "")
                .required()
                .hint("The path of a YAML file, exported from the Console of a server");
            Form::new("Drift from a server", "compare", vec![field], |app, form| {
                app.session
                    .drift(Path::new(form.text("Export").trim()))
                    .map(|report| app.presenter().drift(&report).sheet)
                    .into()
            })
            .into()
        }
        Action::Myself => myself(app)?.into(),
        Action::Zoom => present::detail_of(whole, &app.session, app.current()?)?.into(),
        Action::CopyCsv => {
            userrole.map_or_else(|| whole.users_csv(), |userrole| whole.who_csv(userrole)).map(Command::Copy).into()
        }
        Action::CopyMermaid => whole.mermaid(userrole).map(Command::Copy).into(),
        Action::SwitchViewer => viewer_picker(app).into(),
        Action::Palette => palette(app).into(),
        Action::Help => help(app).into(),
        _ => return None,
    })
}

pub fn myself(app: &App) -> Option<Sheet> {
    let user = app.gated.item(Kind::User, &app.session.viewer()?.name).ok()?;
    Some(app.presenter().detail(Kind::User, user))
}

fn access_form(holder: Option<(Kind, Name)>) -> Form {
    let of = |kind| holder.iter().filter(|(found, _)| *found == kind).map(|(_, name)| name.clone()).collect();
    let fields = vec![
        Field::text("Path", "/content/documents").required(),
        Field::name("User", Kind::User).holding(of(Kind::User)).hint("Without a user or a group: for everyone"),
        Field::name("Group", Kind::Group).holding(of(Kind::Group)).hint("Without a user or a group: for everyone"),
        Field::text("Types", "").hint("If known: the primary type, then its supertypes; !type for one that it is not"),
        Field::text("Properties", "").hint("If known: name=value, and !name for one that is absent; spaces between"),
    ];
    Form::new("Access at a path", "ask", fields, |app, form| {
        let mut facts = Facts::default();
        for word in form.text("Types").split_whitespace() {
            word.strip_prefix('!')
                .map_or_else(|| facts.types.push(word.into()), |not| facts.not_types.push(not.into()));
        }
        for word in shell_words::split(&form.text("Properties")).unwrap_or_else(|_| vec![String::new()]) {
            match (word.split_once('='), word.strip_prefix('!')) {
                (Some((name, value)), _) => facts.properties.push((name.into(), value.into())),
                (_, Some(name)) => facts.absent.push(name.into()),
                _ => return Command::Fail("write each property as name=value or !name".to_owned()),
            }
        }
        let askers = [(Kind::User, "User"), (Kind::Group, "Group")]
            .map(|(kind, label)| Some((kind, &**form.names(label).first()?)));
        let answer = app.presenter().access(&NodePath::new(form.text("Path").trim()), askers[0].or(askers[1]), &facts);
        answer.map(|answer| answer.sheet).into()
    })
}

pub fn viewer_picker(app: &App) -> Picker {
    let mut users: Vec<_> = app.session.candidates().iter().collect();
    if users.len() <= MOST_TO_RANK {
        users.sort_by_cached_key(|user| match app.session.candidate(user) {
            Candidate::Viewer(standing) => (false, Some(standing)),
            Candidate::Barred(_) => (true, None),
        });
    }
    let choices = users.into_iter().map(|user| Choice { text: user.name.clone(), tag: Tag::Viewer }).collect();
    Picker::new(format!("Open {} as", app.session.name()), choices, |_, picked| Command::SignIn(picked[0].text.clone()))
}

fn palette(app: &App) -> Picker {
    let is_command = |action| {
        !matches!(
            action,
            Action::Move(_) | Action::Expand | Action::Collapse | Action::ScrollDetail(_) | Action::Palette
        )
    };
    // One that belongs on another row says so when it is picked.
    let is_offered = |it: &Binding| app.has(it) && !matches!(app.offer(it.action), Offer::NotHere(""));
    let offered = BINDINGS.iter().enumerate().filter(|(_, it)| is_command(it.action) && is_offered(it));
    let mut choices: Vec<_> =
        offered.map(|(index, binding)| Choice::new(binding.description, Tag::Action(index))).collect();
    Kind::ALL.into_iter().for_each(|kind| choices.extend(items(app, kind)));
    let mut picker = Picker::new("Commands and items", choices, |_, picked| match picked[0].tag {
        Tag::Action(index) => Command::Run(BINDINGS[index].action),
        Tag::Item(kind) => Command::GoTo(Handle::item(kind, &picked[0].text)),
        _ => Command::Nothing,
    });
    picker.shows_kinds = true;
    picker
}

fn help(app: &App) -> Sheet {
    let mut sheet = Sheet::titled("Keys");
    let may_edit = [Kind::User, Kind::Userrole].into_iter().any(|kind| app.session.may_change(kind).is_ok());
    let topics = [(Topic::Change, "Change"), (Topic::Ask, "Ask"), (Topic::Move, "Move"), (Topic::Session, "Session")];
    for (topic, heading) in topics {
        sheet.heading(heading);
        if topic == Topic::Change {
            let reason =
                app.session.may_change(Kind::User).err().map(|error| crate::text::capitalised(&error.to_string()));
            let remark = reason
                .filter(|_| !may_edit)
                .unwrap_or_else(|| "Every change ends in a preview, and is written only when you confirm it".into());
            sheet.item(Tone::Faint.of(remark + "."));
        }
        let listed = BINDINGS.iter().filter(|it| it.topic == topic && !matches!(it.action, Action::NewOf(_)));
        for binding in listed.filter(|binding| app.has(binding)) {
            let keys: Vec<_> = binding.keys.iter().take(2).map(|key| key.name()).collect();
            let keys = if keys.is_empty() { Tone::Faint.of("under :") } else { Tone::Accent.of(keys.join(" ")) };
            sheet.row([keys.padded(11), Line::from(binding.description)]);
        }
    }
    sheet
}
