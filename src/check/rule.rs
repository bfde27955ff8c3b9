//! The table of the rules of `check`. Settings and CI refer to a rule by its name, so a name never changes.

use serde::{Deserialize, Deserializer, de};

use crate::model::names;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    pub const ALL: [Self; 3] = [Self::Error, Self::Warning, Self::Note];

    pub fn name(self) -> &'static str {
        match self {
            Self::Error => "error",
            Self::Warning => "warning",
            Self::Note => "note",
        }
    }
}

/// Makes `Rule` from a table. Each entry has a variant, a severity, a name, what the rule finds, and how to fix that.
macro_rules! rules {
    ($($rule:ident $severity:ident $name:literal $description:literal $advice:literal)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Rule { $($rule),* }

        impl Rule {
            pub const ALL: &[Self] = &[$(Self::$rule),*];

            pub fn name(self) -> &'static str {
                match self { $(Self::$rule => $name),* }
            }

            pub fn severity(self) -> Severity {
                match self { $(Self::$rule => Severity::$severity),* }
            }

            /// What the rule finds.
            pub fn description(self) -> &'static str {
                match self { $(Self::$rule => $description),* }
            }

            /// How to fix what the rule finds.
            pub fn advice(self) -> &'static str {
                match self { $(Self::$rule => $advice),* }
            }
        }
    };
}

rules! {
    YamlSyntax Error "yaml-syntax"
        "A file that is not YAML, not UTF-8, or past a limit."
        "Correct the YAML at this place."
    InvalidDefinition Error "invalid-definition"
        "YAML that brXM rejects, such as a null value or an unknown key in a property."
        "Correct the definition; brXM does not start with it."
    MergeConflict Error "merge-conflict"
        "Definitions that cannot both hold, such as one root twice in a module."
        "Make the two definitions agree; brXM does not start with them."
    InvalidModule Error "invalid-module"
        "A faulty descriptor, a repeated module, or a cycle of `after`."
        "Correct the descriptor."
    OrderBefore Error "order-before"
        "A `.meta:order-before` that names no sibling."
        "Name a sibling that exists, or remove .meta:order-before."
    CoreReachesSite Error "core-reaches-site"
        "A core module that defines a node of a site."
        "Move the definition to the site's module, under /hst:hst."
    Utf16 Error "utf-16"
        "A file in UTF-16, which brXM cannot read."
        "Save the file as UTF-8."
    MissingProperty Error "missing-property"
        "A node without a mandatory property."
        "Add the property."
    WrongType Error "wrong-type"
        "A value of the wrong type, or a list where a single value belongs."
        "Write a value of the type that the property has."
    MisplacedNode Error "misplaced-node"
        "A security node under a parent that cannot hold it."
        "Move the node, or correct its jcr:primaryType."
    DeletedSystemList Error "deleted-system-list"
        "`operation: delete` on a list with `.meta:add-new-system-values`."
        "Write `{operation: override, value: []}` instead; brXM does not start with this."
    PathNotReference Error "path-not-reference"
        "A path that lacks type `Reference`, which never matches and can make login fail."
        "Set hipposys:type to Reference."
    UnregisteredPrefix Error "unregistered-prefix"
        "A node name whose prefix no module registers."
        "Rename the node, or register the prefix under `namespace:`; without it brXM applies none of the release."
    Expectation Error "expectation"
        "Access that differs from what `expect` in .xmadmin.yaml states."
        "Change the access, or the expectation if the access is meant."
    DoubtfulDefinition Warning "doubtful-definition"
        "Irregular YAML with a plain reading, such as a trailing slash in a key or an unknown `.meta:` key."
        "Write it in the regular way; brXM may refuse to start with it."
    UndefinedUserrole Warning "undefined-userrole"
        "A userrole that is named but not defined."
        "Correct, remove or define the name. If a plugin supplies it, run `xmadmin pin` or give --with; if only the server has it, list it under `known` in .xmadmin.yaml."
    UndefinedRole Warning "undefined-role"
        "A role that is named but not defined."
        "Correct, remove or define the name. If a plugin supplies it, run `xmadmin pin` or give --with; if only the server has it, list it under `known` in .xmadmin.yaml."
    UndefinedGroup Warning "undefined-group"
        "A group that is named but not defined."
        "Correct, remove or define the name. If a plugin supplies it, run `xmadmin pin` or give --with; if only the server has it, list it under `known` in .xmadmin.yaml."
    UnknownProperty Warning "unknown-property"
        "A `hipposys:` property that the node's type lacks."
        "Correct the property's name, or remove it."
    ImplicationCycle Warning "implication-cycle"
        "Userroles or roles that imply one another."
        "Remove one of the implications."
    SkippedDefinition Warning "skipped-definition"
        "A definition that brXM skips, because of an earlier deletion."
        "Remove this definition, or the deletion that comes before it."
    RepeatedKey Warning "repeated-key"
        "A key given twice, of which only the last counts."
        "Join the two into one key."
    UnreadFile Warning "unread-file"
        "A `.yml` file, which brXM never reads."
        "Rename the file to end in .yaml, or remove it."
    UnreadableContent Warning "unreadable-content"
        "Content or node types that xmadmin cannot read or leaves out, though brXM may start."
        "Correct or move the file; until then, the answers go without it."
    UnknownFolder Warning "unknown-folder"
        "A rule that names a top folder of `/content/documents` which no content has, while others exist."
        "Correct the path, or add the folder to the content; if it is made on the server, silence this for its path."
    OldRelease Warning "old-release"
        "A project on brXM 13 or older, which has no userroles."
        "Upgrade to brXM 14 or later; until then, rely on no answer of xmadmin."
    UnreadablePom Warning "unreadable-pom"
        "A pom that cannot be read."
        "Correct the XML; until then the version, the edition or a module's site may be wrong."
    OtherCms Warning "other-cms"
        "Another CMS in a folder of this one, which is left out."
        "Open that one with -C, and silence this."
    OtherServer Warning "other-server"
        "A snapshot of a server that runs none of the project's modules."
        "Check the server's address, or open the project that this server runs."
    UnplacedModule Warning "unplaced-module"
        "A module of which the poms do not tell which site loads it, or whether it ships."
        "Name the module under `sites`, `shipped` or `not-shipped` in .xmadmin.yaml."
    StalePin Warning "stale-pin"
        "A release or plugin of which the poms name another version than the pin holds."
        "Build the wars, run `xmadmin pin`, and commit the result."
    IgnoredGroup Warning "ignored-group"
        "A group deeper than `dirlevels`."
        "Move the group up, or raise hipposys:dirlevels."
    DomainMatchesNothing Warning "domain-matches-nothing"
        "A domain that brXM ignores, or a rule that no node can meet."
        "Correct the rules, or delete what is not needed."
    DomainGrantsNobody Warning "domain-grants-nobody"
        "A domain in which no authrole names anybody."
        "Give an authrole a userrole, group or user, or delete the domain."
    CannotLogIn Warning "cannot-log-in"
        "A user who holds a userrole for the CMS but cannot log in."
        "Fix what keeps the user out, or take the userroles and groups from a closed account."
    SystemUserCanLogIn Warning "system-user-can-log-in"
        "A system user with a usable password whom brXM lets in, though it means to refuse them."
        "Take away the password, or xm.cms.user and xm.console.user."
    NameDoesNotBind Warning "name-does-not-bind"
        "A name in an authrole by which brXM does not find the domain at login, such as one with an @ or a space."
        "List the escaped form beside it, as `xmadmin domain bind --escaped-twins` does, or bind a plainly named group instead."
    PlainTextPassword Warning "plain-text-password"
        "A plain-text password or passkey in a module that ships."
        "Store a hash with `xmadmin user passwd`, or move the user to a module that does not ship."
    DefaultPassword Warning "default-password"
        "The default password of brXM in a module that ships."
        "Set another password with `xmadmin user passwd`."
    AdminForEveryone Warning "admin-for-everyone"
        "An administrative userrole held through the member `*`."
        "Take * out of the members, or revoke the userrole from the group."
    UndefinedMember Note "undefined-member"
        "A user who is named but not defined; they often exist only on the server."
        "Nothing, if the user exists on the server; list such names under `known` in .xmadmin.yaml."
    DevelopmentOnly Note "development-only"
        "A module that ships naming something from one that does not."
        "Move the definition to a module that ships, or the reference to one that does not."
    PartlyKnown Note "partly-known"
        "An amended node that no loaded module creates."
        "Load the module that creates it, with `xmadmin pin` or --with, or add jcr:primaryType if it is meant to be new."
    UnknownSibling Note "unknown-sibling"
        "An `order-before` whose sibling a missing dependency may supply."
        "Nothing, if a dependency supplies the sibling; `xmadmin pin` or --with settles it."
    UnusedUserrole Note "unused-userrole"
        "A userrole of the project that nothing names."
        "Grant it or bind it in a domain, or delete it."
    UserroleName Note "userrole-name"
        "A name that is not `prefix.feature.function`, or that takes the prefix `xm`."
        "Rename it to <prefix>.<feature>.<function>, with a prefix of the project's own."
    OddOneOut Note "odd-one-out"
        "A group that an authrole lacks, though it lists most groups with the same first or last word."
        "Add the group to the authrole, or silence this for the group if it is left out on purpose."
    MembersOverwritten Note "members-overwritten"
        "A group that ships with its members as config or undeclared, so that a deployment can wipe those added in the CMS."
        "Declare hipposys:members with `.meta:category: system` and `.meta:add-new-system-values: true`; `f` on the Problems screen does that."
    RepeatedItem Note "repeated-item"
        "A name twice in one list."
        "Remove the repetition."
    ListReplaced Note "list-replaced"
        "A plain list that silently replaces an earlier one."
        "Write `operation: add` to extend the list, or `operation: override` to show that this is meant."
    InvalidContent Error "invalid-content"
        "A file in hcm-content with which brXM does not start."
        "Correct the file; brXM reads all content files at every start."
    InvalidActions Error "invalid-actions"
        "An hcm-actions.yaml with which brXM does not start."
        "Correct the file; brXM reads it at every start."
    SkippedContent Warning "skipped-content"
        "A security node in hcm-content that brXM does not import."
        "Move the node to hcm-config."
    DevelopmentModuleShips Warning "development-module-ships"
        "A module that is named for development, and that a war packages."
        "Take the dependency out of the war's pom, or give it the scope provided."
    NeedsBuild Note "needs-build"
        "A source that the build generates and the checkout lacks."
        "Build the project, so that the names in that source can be checked."
    EditorWithoutGallery Warning "editor-without-gallery"
        "A group that edits documents and can read no gallery folder."
        "Give the group a role on a folder below /content/gallery, or it cannot pick an image."
    UploadFails Note "upload-fails"
        "The CMS offers a group an upload of images or assets, and saving it fails."
        "If the group should upload there, also give it the role readwrite on that folder, with `xmadmin folder grant`. If it should only pick images or assets, give it the role readonly instead."
    FolderWithoutEditors Warning "folder-without-editors"
        "An excluded folder that only administrators can edit, while the same folder of other teams has editors."
        "Add the folder to the domain that covers it for the other teams."
    SiteRoleWithoutUserrole Warning "site-role-without-userrole"
        "A role in `hst:roles` that no userrole supplies."
        "Create the userrole, or check the prefixes in the site's hst-config.properties."
    DeleteOfProperty Warning "delete-of-property"
        "`.meta:delete` on the path of a property, which brXM ignores."
        "Write `operation: delete` on the property instead."
    UndefinedGroupEverywhere Warning "undefined-group-everywhere"
        "An undefined group with a role on every node, which anyone who may create a group can become."
        "Take the group out of the authrole, or define it."
    OtherTeamsDomain Warning "other-teams-domain"
        "A group of one team that writes in the domain of another team."
        "Name the team's own group in the authrole, or silence the rule for this group."
    FaultyMigration Error "faulty-migration"
        "A migration whose script is not xmadmin's, or whose steps cannot be read."
        "Restore the file as it was written, or delete it and run `xmadmin migrate` again."
    ContradictingStep Error "contradicting-step"
        "A step of a migration that undoes what the YAML says; it also runs on every fresh repository."
        "Take the step out of the migration, or make the YAML agree with it."
    FailingStep Error "failing-step"
        "A step of a migration that the repository refuses, so that the steps after it never run."
        "Run `xmadmin migrate`, which takes the step out and writes the lost steps into a new migration."
    UnjudgedUpdater Note "unjudged-updater"
        "A queued updater with a script of its own, which may change anything."
        "Read its script: no answer here takes it into account."
    RevokedOnServer Warning "revoked-on-server"
        "A value or node that the YAML dropped and the server keeps."
        "Write a migration, with :migrate in the console or the command `migrate` with this --server, and deploy it."
    ServerAdministrator Warning "server-administrator"
        "An active user who is an administrator on the server, and not by the YAML."
        "Take it away with --server and --migrate, or if it is meant, silence it for this name."
    MemberWithoutAccount Warning "member-without-account"
        "A name in a group or authrole that no user on the server has; whoever gets that name gets its access."
        "Take the name out with --server and --migrate, unless a provider creates the account at its first login."
}

impl<'de> Deserialize<'de> for Rule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        if let Some(rule) = Self::ALL.iter().find(|rule| rule.name() == name) {
            return Ok(*rule);
        }
        let known_names = Self::ALL.iter().map(|rule| rule.name());
        Err(de::Error::custom(
            match names::nearest(&name, known_names) {
                Some(nearest) => format!("there is no rule {name}; did you mean {nearest}?"),
                None => format!("there is no rule {name}"),
            },
        ))
    }
}
