//! The JSON of an edit, of `diff` and of `diff --against`.

use serde::Serialize;

use super::values::OrderedMap;

/// What any edit prints.
#[derive(Serialize)]
pub struct PreviewJson {
    #[serde(flatten)]
    pub effects: EffectsJson,
    pub summary: String,
    /// False for a dry run, and if there was nothing to change.
    pub written: bool,
    /// For an edit of a team or folder, the names that it involves, by what they are.
    pub outline: OrderedMap<Vec<String>>,
    /// The folders that new rules point to, and that are not known to exist.
    pub missing_folders: Vec<String>,
    pub files: Vec<FileDiffJson>,
    pub notes: Vec<String>,
}

/// If a screen is locked to the viewer, a path is `(hidden)` and the diff is empty.
#[derive(Serialize)]
pub struct FileDiffJson {
    /// Null if the file is removed.
    pub path: Option<String>,
    /// Null if the file is new.
    pub old_path: Option<String>,
    pub module: String,
    /// Whether the module goes to production.
    pub ships: bool,
    /// The hunks of a unified diff, with secrets masked.
    pub diff: String,
}

#[derive(Serialize)]
pub struct DiffJson {
    #[serde(flatten)]
    pub effects: EffectsJson,
    pub changed: Vec<ChangedNodeJson>,
    /// What may differ though it could not be compared.
    pub caveats: Vec<String>,
    /// One entry for each `--fail-on`.
    pub fail_on: Vec<ConditionJson>,
}

#[derive(Serialize)]
pub struct ConditionJson {
    /// `gain`, `admin-gain` or `loss`.
    pub condition: &'static str,
    pub met: bool,
    pub by: Vec<ConditionHolderJson>,
    /// The places of the updater scripts that may meet the condition.
    pub scripts: Vec<String>,
}

#[derive(Serialize)]
pub struct ConditionHolderJson {
    pub kind: &'static str,
    pub name: String,
    /// What they gain or lose, in words.
    pub what: Vec<String>,
}

/// What a change does to access and to a deployment.
#[derive(Serialize)]
pub struct EffectsJson {
    pub access: Vec<AccessChangeJson>,
    /// The changes that show only without the modules that do not ship.
    pub production_only_access: Vec<AccessChangeJson>,
    pub folders: Vec<FolderChangeJson>,
    pub domains: Vec<DomainChangeJson>,
    pub deploy: Vec<DeployWarningJson>,
    pub migration: MigrationJson,
    pub abilities: Vec<AbilityChangeJson>,
}

/// Groups, or users, who can do more or less in the same way. A user who changes only along with a
/// group of theirs is not listed.
#[derive(Serialize)]
pub struct AbilityChangeJson {
    pub kind: &'static str,
    pub names: Vec<String>,
    pub gained: AbilitiesJson,
    pub lost: AbilitiesJson,
    /// The same in a sentence or two.
    pub message: String,
}

#[derive(Serialize)]
pub struct AbilitiesJson {
    /// `CMS`, `Console` or both.
    pub login: Vec<&'static str>,
    pub administrative_userroles: Vec<&'static str>,
    pub folders: Vec<ChangedActionsJson>,
    /// By the names that `features` gives them.
    pub menus: Vec<String>,
}

/// Actions at and below a folder.
#[derive(Serialize)]
pub struct ChangedActionsJson {
    pub path: String,
    pub actions: Vec<&'static str>,
    /// The actions that depend on the document.
    pub conditional: Vec<&'static str>,
    /// The folders below it of which this is not true.
    pub except: Vec<String>,
}

/// The userroles, permissions and features that one item gains and loses.
#[derive(Serialize)]
pub struct AccessChangeJson {
    pub kind: &'static str,
    pub name: String,
    pub gained: Vec<String>,
    pub lost: Vec<String>,
}

/// Users or groups whose level at a folder changes in the same way.
#[derive(Serialize)]
pub struct FolderChangeJson {
    pub path: String,
    pub kind: &'static str,
    pub names: Vec<String>,
    pub before: String,
    pub after: String,
}

/// A domain that covers other nodes than it did, with its rules in words.
#[derive(Serialize)]
pub struct DomainChangeJson {
    pub name: String,
    pub path: String,
    pub added: Vec<String>,
    pub removed: Vec<String>,
}

/// Something that a deployment wipes or ignores.
#[derive(Serialize)]
pub struct DeployWarningJson {
    /// For an item of a locked screen, the path of its kind's folder.
    pub path: String,
    /// Null if the warning is about the whole node.
    pub property: Option<String>,
    /// `wipes` or `ignored`.
    pub effect: &'static str,
    pub message: String,
    /// The values of the property that are concerned, unless they are secret.
    pub values: Vec<String>,
}

#[derive(Serialize)]
pub struct MigrationJson {
    /// The new steps, in words.
    pub added: Vec<String>,
    /// The steps that are gone, in words.
    pub dropped: Vec<String>,
    /// The names of new or changed updaters whose effect is unknown.
    pub unjudged: Vec<String>,
}

#[derive(Serialize)]
pub struct ChangedNodeJson {
    /// `added`, `removed` or `changed`.
    pub change: &'static str,
    pub path: String,
    /// The node in words, such as `group editor`.
    pub what: String,
    /// Empty for a node that is added or removed.
    pub properties: Vec<ChangedPropertyJson>,
}

#[derive(Serialize)]
pub struct ChangedPropertyJson {
    pub name: String,
    /// Null for a secret, and for a single value that is not set.
    pub before: Option<PropertyValueJson>,
    pub after: Option<PropertyValueJson>,
    pub secret: bool,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum PropertyValueJson {
    Single(String),
    List(Vec<String>),
}

/// `diff --server NEW --against OLD`.
#[derive(Serialize)]
pub struct ServerDiffJson {
    pub old: ComparedServerJson,
    pub new: ComparedServerJson,
    /// The paths that were compared. Null if both sides are snapshots, which have everything.
    pub compared: Option<Vec<String>>,
    #[serde(flatten)]
    pub changes: DiffJson,
}

#[derive(Serialize)]
pub struct ComparedServerJson {
    /// The name of the environment, or else the path.
    pub name: String,
    /// Null for Console exports.
    pub url: Option<String>,
    pub read_at: Option<String>,
}

/// `diff --against`. The export is the old side, so `gained` is what only the project has.
#[derive(Serialize)]
pub struct DriftJson {
    pub access: Vec<AccessChangeJson>,
    pub domains: Vec<DomainChangeJson>,
    /// Always empty. It lets one script read this and [`DiffJson`].
    pub deploy: Vec<DeployWarningJson>,
    pub drift: Vec<DriftEntryJson>,
    pub server: ComparedServerJson,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum DriftEntryJson {
    /// A node that one side lacks.
    Node {
        path: String,
        /// Always null.
        property: (),
        /// `project` or `server`.
        only_in: &'static str,
    },
    /// A property, with the values that each side has and the other lacks.
    Property {
        path: String,
        property: String,
        project: Vec<String>,
        server: Vec<String>,
    },
}
