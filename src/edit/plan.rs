//! A verified edit: the files before and after, and the project as it will be.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::amend::Amendment;
use super::goal::Goal;
use super::placement::Placement;
use super::resolve::{Context, Resolver};
use super::writer::{Outcome, Writer};
use super::{
    Intent, NodeRef, Op, Request, Result, Rewording, Unbound, impossible, likeness, twins, verify,
};
use crate::diff::{ModelDiff, SnapshotDiff};
use crate::hcm::{Config, FileText, ModuleId, Source, SourceChange};
use crate::model::Snapshot;
use crate::model::{Domain, Kind, NodeKind, prop};
use crate::yaml::Encoding;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Text {
    pub text: String,
    pub encoding: Encoding,
}

impl Text {
    fn of(source: &Source) -> Self {
        Self {
            text: source.text().to_owned(),
            encoding: source.encoding,
        }
    }

    pub fn bytes(&self) -> Vec<u8> {
        self.encoding.encode(&self.text)
    }
}

/// `None` stands for a file that is not there.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FileEdit {
    pub module: ModuleId,
    pub path: PathBuf,
    pub before: Option<Text>,
    pub after: Option<Text>,
    /// The other half of a rename. The new file takes over the old one's mode and owner.
    pub counterpart: Option<PathBuf>,
}

impl FileEdit {
    pub fn is_migration(&self, config: &Config) -> bool {
        let folder = config
            .modules
            .get(self.module.0)
            .and_then(|module| module.content_folder());
        folder.is_some_and(|folder| self.path.starts_with(folder))
    }

    /// The settings belong to no module, whatever `module` says.
    pub fn is_settings(&self) -> bool {
        self.path == Path::new(super::expect::SETTINGS)
    }

    pub fn reversed(&self) -> Self {
        Self {
            before: self.after.clone(),
            after: self.before.clone(),
            ..self.clone()
        }
    }
}

#[derive(Debug)]
pub struct Plan {
    /// Sorted by path. Empty if there is nothing to do.
    pub files: Vec<FileEdit>,
    pub after: Arc<Snapshot>,
    pub review: SnapshotDiff,
    pub notes: Vec<String>,
    pub unbound: Vec<Unbound>,
    /// Whether asking for a migration would add steps.
    pub could_migrate: bool,
    /// How many members a renamed group has on the server alone.
    pub members_to_carry: usize,
}

impl Plan {
    pub fn new(before: &Arc<Snapshot>, request: &Request, context: &Context<'_>) -> Result<Self> {
        let mut draft = Draft {
            snapshot: Arc::clone(before),
            files: Vec::new(),
            notes: Vec::new(),
            request,
            context,
        };
        for batch in request
            .intents
            .chunk_by(|a, b| pass_of(a).is_some() && pass_of(a) == pass_of(b))
        {
            draft.pass(batch)?;
        }
        if let Some(rewording) = request.rewording(&before.all) {
            draft.rename_files(&rewording)?;
        }
        let mut review = SnapshotDiff::between(before, &draft.snapshot);
        if request.escaped_twins {
            draft.pass(&twins::mends(&review, &request.intents))?;
            review = SnapshotDiff::between(before, &draft.snapshot);
        }
        if request.declare_config {
            let ignored = review
                .deploy
                .iter()
                .filter(|warning| warning.yields_to_config);
            let declare = ignored.filter_map(|warning| {
                Some(Intent::amend(
                    NodeRef::Node(warning.path.clone()),
                    warning.property.as_ref()?,
                    Op::DeclareConfig,
                ))
            });
            // The server may have a password where the YAML had none.
            let first_passwords = request.intents.iter().filter_map(|intent| match intent {
                Intent::SetPassword { user, .. } => before
                    .production()
                    .users
                    .named(user)
                    .filter(|user| user.node.text(prop::PASSWORD).is_none()),
                _ => None,
            });
            let first_passwords = first_passwords.map(|user| {
                Intent::amend(
                    NodeRef::Node(user.path()),
                    prop::PASSWORD,
                    Op::DeclareConfig,
                )
            });
            draft.pass(&declare.chain(first_passwords).collect::<Vec<_>>())?;
            review = SnapshotDiff::between(before, &draft.snapshot);
        }
        refuse_new_cycle(&review)?;
        request.refuse_widening(&review)?;
        verify::no_new_errors(&review)?;
        let Draft {
            mut files,
            snapshot: after,
            mut notes,
            ..
        } = draft;
        notes.extend(domains_left_idle(&review.all));
        files.retain(|file| file.before != file.after);
        files.sort_by(|a, b| a.path.cmp(&b.path));
        Ok(Self {
            files,
            after,
            unbound: twins::newly_unbound(&review),
            review,
            notes,
            could_migrate: false,
            members_to_carry: 0,
        })
    }

    /// Exactly these contents, as for undo and redo, provided that each file is still as it was left.
    pub fn of_files(before: &Arc<Snapshot>, files: Vec<FileEdit>) -> Result<Self> {
        let config = before.config();
        let sources: rustc_hash::FxHashMap<_, _> = config
            .sources()
            .map(|source| (source.path.as_os_str(), source))
            .collect();
        let mut changes = Vec::new();
        // Migrations and settings are no sources. The write finds out whether they have changed.
        for file in files
            .iter()
            .filter(|file| !file.is_migration(config) && !file.is_settings())
        {
            let source = sources.get(file.path.as_os_str());
            let in_its_module = config
                .modules
                .get(file.module.0)
                .is_some_and(|it| file.path.starts_with(&it.sources_folder));
            if source.map(|source| Text::of(source)) != file.before || !in_its_module {
                return impossible(format!("{} has changed since", file.path.display()));
            }
            changes.extend(match (source, &file.after) {
                (Some(source), Some(after)) => Some(SourceChange::Replace(
                    source.id,
                    source.with_bytes(after.bytes()),
                )),
                (Some(source), None) => Some(SourceChange::Remove(source.id)),
                (None, after) => after
                    .as_ref()
                    .map(|after| added(file.module, &file.path, after)),
            });
        }
        let after = Arc::new(before.with_changes(changes));
        verify::nothing_newly_broken(before, &after)?;
        let (notes, unbound, could_migrate, members_to_carry) = Default::default();
        Ok(Self {
            review: SnapshotDiff::between(before, &after),
            files,
            after,
            notes,
            unbound,
            could_migrate,
            members_to_carry,
        })
    }
}

/// Intents with the same number can be planned against the same state.
fn pass_of(intent: &Intent) -> Option<u8> {
    match intent {
        Intent::Create { .. } => Some(0),
        Intent::Delete(_) => Some(1),
        Intent::Amend { op: Op::Add(_), .. } => Some(2),
        Intent::Amend {
            op: Op::Remove(_), ..
        } => Some(3),
        Intent::Amend {
            op: Op::Set(_) | Op::Unset,
            ..
        } => Some(4),
        Intent::Amend {
            op: Op::Replace { .. },
            ..
        } => Some(5),
        Intent::Amend {
            op: Op::AddBeside { .. },
            ..
        } => Some(6),
        _ => None,
    }
}

fn added(module: ModuleId, path: &Path, text: &Text) -> SourceChange {
    SourceChange::Add(FileText {
        module,
        path: path.to_owned(),
        is_link: false,
        bytes: Ok(text.bytes()),
    })
}

struct Draft<'a> {
    snapshot: Arc<Snapshot>,
    files: Vec<FileEdit>,
    notes: Vec<String>,
    request: &'a Request,
    context: &'a Context<'a>,
}

impl Draft<'_> {
    fn pass(&mut self, intents: &[Intent]) -> Result<()> {
        let before = Arc::clone(&self.snapshot);
        let placement = Placement::new(
            &before,
            self.request.module.as_deref(),
            self.context.default_module,
        )?;
        let mut resolver = Resolver {
            placement,
            context: self.context,
            allow_unknown: self.request.allow_unknown,
            goal: Goal::default(),
            later: Vec::new(),
            notes: Vec::new(),
        };
        intents
            .iter()
            .try_for_each(|intent| resolver.resolve(intent))?;
        resolver.remove_references();
        let Resolver {
            mut goal,
            later,
            notes,
            ..
        } = resolver;
        self.notes.extend(notes);
        if goal.is_empty() {
            return Ok(());
        }
        let mut amended = std::mem::take(&mut goal.amended);
        amended.retain(|path, _| !goal.deletes(path));
        goal.amended = amended;
        let source_changes = self.record(&before, write(placement, &goal)?);
        self.snapshot = Arc::new(before.with_changes(source_changes));
        verify::verify(&before, &self.snapshot, &goal)?;
        if later.is_empty() {
            Ok(())
        } else {
            self.pass(&later)
        }
    }

    fn rename_files(&mut self, rewording: &Rewording) -> Result<()> {
        let before = Arc::clone(&self.snapshot);
        let touched = self.files.iter().map(|file| &*file.path).collect();
        let outcomes = likeness::follow_word(before.config(), &touched, rewording);
        self.snapshot = Arc::new(before.with_changes(self.record(&before, outcomes)));
        verify::verify(&before, &self.snapshot, &Goal::default())
    }

    fn record(&mut self, before: &Snapshot, outcomes: Vec<Outcome>) -> Vec<SourceChange> {
        let mut changes = Vec::new();
        for outcome in outcomes {
            match outcome {
                Outcome::Created { module, path, text } => {
                    let text = Text {
                        text,
                        encoding: Encoding::Utf8,
                    };
                    changes.push(added(module, &path, &text));
                    self.file(module, &path, None).after = Some(text);
                }
                Outcome::Removed(id) => {
                    let source = before.config().source(id);
                    changes.push(SourceChange::Remove(id));
                    self.file(id.module(), &source.path, Some(source)).after = None;
                }
                Outcome::Changed {
                    source: id,
                    text,
                    moved_to,
                } => {
                    let source = before.config().source(id);
                    let (text, path) = (
                        Text {
                            text,
                            encoding: source.encoding,
                        },
                        moved_to.as_ref().unwrap_or(&source.path),
                    );
                    changes.push(SourceChange::Replace(
                        id,
                        FileText {
                            path: path.clone(),
                            ..source.with_bytes(text.bytes())
                        },
                    ));
                    let old = self.file(id.module(), &source.path, Some(source));
                    let Some(moved_to) = moved_to else {
                        old.after = Some(text);
                        continue;
                    };
                    old.after = None;
                    // A file that moves twice is paired with where it began.
                    let first = old
                        .counterpart
                        .take()
                        .unwrap_or_else(|| source.path.clone());
                    self.file(id.module(), &first, None).counterpart = Some(moved_to.clone());
                    let new = self.file(id.module(), &moved_to, None);
                    (new.after, new.counterpart) = (Some(text), Some(first));
                }
            }
        }
        changes
    }

    /// The first pass to touch a file records what it was.
    fn file(&mut self, module: ModuleId, path: &Path, source: Option<&Source>) -> &mut FileEdit {
        match self
            .files
            .iter()
            .position(|file| file.path.as_os_str() == path.as_os_str())
        {
            Some(index) => &mut self.files[index],
            None => {
                let before = source.map(Text::of);
                self.files.push_mut(FileEdit {
                    module,
                    path: path.to_owned(),
                    before,
                    after: None,
                    counterpart: None,
                })
            }
        }
    }
}

fn write(placement: Placement<'_>, goal: &Goal) -> Result<Vec<Outcome>> {
    let mut writer = Writer::new(placement);
    for (path, creation) in &goal.created {
        writer.create(path, creation);
    }
    for (path, ops) in &goal.amended {
        ops.iter()
            .try_for_each(|(name, op)| Amendment::new(&mut writer, path, name).write(op))?;
    }
    for path in goal
        .deleted
        .iter()
        .filter(|path| !path.parent().is_some_and(|parent| goal.deletes(&parent)))
    {
        writer.delete(path, &|path| goal.deletes(path))?;
    }
    goal.transfer
        .iter()
        .try_for_each(|transfer| match &transfer.rewording {
            Some(rewording) => writer.copy_alike(transfer, rewording),
            None => writer.transfer(transfer),
        })?;
    writer.finish()
}

fn domains_left_idle(view: &ModelDiff) -> impl Iterator<Item = String> {
    let idleness = |domain: &Domain| {
        domain.ignored_because.or(domain
            .grants_to_nobody()
            .then_some("no authrole names anybody"))
    };
    view.domains.iter().filter_map(move |path| {
        let domain = view.after.domains.at(path)?;
        let reason = idleness(domain)
            .filter(|_| view.before.domains.at(path).and_then(idleness).is_none())?;
        Some(format!(
            "Warning: domain {} will have no effect: {reason}.",
            domain.item.name
        ))
    })
}

/// A cycle is new if an implication that was not there lies on it. Renaming within an old one makes none.
fn refuse_new_cycle(review: &SnapshotDiff) -> Result<()> {
    for view in review.views() {
        for kind in [Kind::Userrole, Kind::Role] {
            if !view
                .changes
                .iter()
                .any(|change| change.kind == NodeKind::Item(kind))
            {
                continue;
            }
            let [old, new] = [&view.before, &view.after].map(|model| model.links_on_cycles(kind));
            if let Some((from, to)) = new
                .iter()
                .find(|link| !old.contains(link))
                .filter(|_| new.len() > old.len())
            {
                return impossible(format!(
                    "that would make a cycle: {kind} {from} implies {to}, which leads back to it"
                ));
            }
        }
    }
    Ok(())
}
