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
        "A file is not valid YAML, is not UTF-8, or is too large or too deeply nested."
        "Correct the YAML at this place."
    InvalidDefinition Error "invalid-definition"
        "brXM rejects a definition, for example for a null value or an unknown key in a property."
        "Correct the definition. Until then, brXM does not start."
    MergeConflict Error "merge-conflict"
        "Two definitions contradict each other, or one module starts two definitions at the same path."
        "Make the two definitions agree. Until then, brXM does not start."
    InvalidModule Error "invalid-module"
        "An hcm-module.yaml has a mistake, two modules have the same name, or their `after` settings form a circle."
        "Correct the module's hcm-module.yaml."
    OrderBefore Error "order-before"
        "A `.meta:order-before` names a node that its parent does not have."
        "Name a node that has the same parent, or remove .meta:order-before."
    CoreReachesSite Error "core-reaches-site"
        "A core module defines a node that belongs to a site."
        "Move the definition to the site's module, under /hst:hst."
    Utf16 Error "utf-16"
        "A file is saved as UTF-16, which brXM cannot read."
        "Save the file as UTF-8."
    MissingProperty Error "missing-property"
        "A node lacks a property that its type requires."
        "Add the property."
    WrongType Error "wrong-type"
        "A value has the wrong type, or is a list where a single value belongs."
        "Write the value with the type that the property needs."
    MisplacedNode Error "misplaced-node"
        "A user, group or other security node is under a parent that does not allow it."
        "Move the node, or correct its jcr:primaryType."
    DeletedSystemList Error "deleted-system-list"
        "`operation: delete` is used on a list with `.meta:add-new-system-values`."
        "Write `{operation: override, value: []}` instead. Until then, brXM does not start."
    PathNotReference Error "path-not-reference"
        "A path in a facetrule does not have the type `Reference`. It never matches, and it can make logins fail."
        "Set hipposys:type to Reference."
    UnregisteredPrefix Error "unregistered-prefix"
        "A node name such as `a:b` has a prefix that no module registers."
        "Rename the node, or register the prefix under `namespace:`. Until then, brXM applies nothing of the release."
    Expectation Error "expectation"
        "Someone's access is not what a test under `expect` in .xmadmin.yaml says."
        "If the access is wrong, change it. If it is right, change the expectation in .xmadmin.yaml."
    DoubtfulDefinition Warning "doubtful-definition"
        "A definition is written in an unusual way, such as a key that ends in a slash or an unknown `.meta:` key."
        "Correct the definition, because brXM may refuse to start with it."
    UndefinedUserrole Warning "undefined-userrole"
        "A userrole is used but not defined."
        "Correct the name, remove it, or define it. If a plugin defines it, run `xmadmin pin` or add --with. If only the server has it, list it under `known` in .xmadmin.yaml."
    UndefinedRole Warning "undefined-role"
        "A role is used but not defined."
        "Correct the name, remove it, or define it. If a plugin defines it, run `xmadmin pin` or add --with. If only the server has it, list it under `known` in .xmadmin.yaml."
    UndefinedGroup Warning "undefined-group"
        "A group is used but not defined."
        "Correct the name, remove it, or define it. If a plugin defines it, run `xmadmin pin` or add --with. If only the server has it, list it under `known` in .xmadmin.yaml."
    UnknownProperty Warning "unknown-property"
        "A node has a `hipposys:` property that its type does not have."
        "Correct the property's name, or remove it."
    ImplicationCycle Warning "implication-cycle"
        "Userroles or roles imply one another, so whoever has one of them has them all."
        "Remove one of the implications, so that they no longer form a circle."
    SkippedDefinition Warning "skipped-definition"
        "brXM skips a definition, because an earlier one deleted the node or property."
        "Remove this definition, or the deletion that comes before it."
    RepeatedKey Warning "repeated-key"
        "A key is written twice, and brXM uses only the last one."
        "Write the key once, with all that belongs under it."
    UnreadFile Warning "unread-file"
        "A file ends in `.yml`, so brXM never reads it."
        "Rename the file to end in .yaml, or remove it."
    UnreadableContent Warning "unreadable-content"
        "xmadmin cannot read a file of content or node types, or leaves it out. brXM may still start."
        "Correct or move the file. Until then, xmadmin's answers leave it out."
    UnknownFolder Warning "unknown-folder"
        "A domain names a folder right below `/content/documents` that the project's content does not have."
        "Correct the path, or add the folder to the content. If the folder is made on the server, list its path under `silence` in .xmadmin.yaml."
    OldRelease Warning "old-release"
        "The project is on brXM 13 or older, which has no userroles."
        "Upgrade to brXM 14 or later. Until then, do not rely on xmadmin's answers."
    UnreadablePom Warning "unreadable-pom"
        "A pom.xml cannot be read."
        "Correct the XML. Until then, xmadmin may be wrong about the brXM version, the edition, or the site of a module."
    OtherCms Warning "other-cms"
        "A folder of this project has another CMS project in it, which xmadmin leaves out."
        "To look at the other project, open its folder with -C. To hide this warning, list it under `silence` in .xmadmin.yaml."
    OtherServer Warning "other-server"
        "The server's snapshot has none of this project's modules, so it may be of another project."
        "Check the server's address, or open the project that this server runs."
    UnplacedModule Warning "unplaced-module"
        "The poms do not say which site loads a module, or whether the module goes to production."
        "List the module under `sites`, `shipped` or `not-shipped` in .xmadmin.yaml."
    StalePin Warning "stale-pin"
        "The poms name another version of brXM or of a plugin than .xmadmin-pin.yaml has."
        "Build the wars, run `xmadmin pin`, and commit the result."
    IgnoredGroup Warning "ignored-group"
        "brXM ignores a group, because it is in more subfolders than `dirlevels` allows."
        "Move the group to a higher folder, or raise hipposys:dirlevels."
    DomainMatchesNothing Warning "domain-matches-nothing"
        "A domain or one of its rules gives no access, because brXM ignores it or no node can match it."
        "Correct the domain's rules, or delete them if they are not needed."
    DomainGrantsNobody Warning "domain-grants-nobody"
        "A domain gives access to nobody, because none of its authroles names anyone."
        "Add a group, user or userrole to one of the domain's authroles, or delete the domain."
    CannotLogIn Warning "cannot-log-in"
        "A user has a userrole for the CMS, but cannot log in."
        "If the user should log in, fix that cause. If the account is closed, remove its groups and userroles."
    SystemUserCanLogIn Warning "system-user-can-log-in"
        "A system user has a password and can log in, though brXM is meant to refuse system users."
        "Remove the user's password, or the userroles xm.cms.user and xm.console.user."
    NameDoesNotBind Warning "name-does-not-bind"
        "An authrole gives no access to a name with an @, a space or a digit at the start, because brXM looks for its escaped form."
        "Also list the escaped form of the name, as `xmadmin domain bind --escaped-twins` does. Or give the role to a group with a plain name."
    PlainTextPassword Warning "plain-text-password"
        "A password or passkey goes to production as plain text."
        "Store the password as a hash with `xmadmin user passwd`, or move the user to a module that does not go to production."
    DefaultPassword Warning "default-password"
        "A user goes to production with brXM's default password."
        "Set another password with `xmadmin user passwd`."
    AdminForEveryone Warning "admin-for-everyone"
        "Every user is an administrator, because a group with an administrative userrole has the member `*`."
        "Remove * from the group's members, or remove the userrole from the group."
    UndefinedMember Note "undefined-member"
        "A group or authrole names a user who is not defined in the project. Such users often exist only on the server."
        "If the user exists on the server, nothing is wrong. To hide this note, list the name under `known` in .xmadmin.yaml."
    DevelopmentOnly Note "development-only"
        "A module that goes to production uses a name that only a development module defines."
        "Move the definition to a module that goes to production, or use the name only in development modules."
    PartlyKnown Note "partly-known"
        "The project changes a node that none of the loaded modules creates."
        "If a dependency creates the node, load it with `xmadmin pin` or --with. If the node is meant to be new, add jcr:primaryType."
    UnknownSibling Note "unknown-sibling"
        "A `.meta:order-before` names a node that may come from a dependency that is not loaded."
        "If a dependency creates that node, nothing is wrong. To find out, load the dependencies with `xmadmin pin` or --with."
    UnusedUserrole Note "unused-userrole"
        "Nothing uses a userrole of the project, and no site asks for it."
        "Give the userrole to a group, use it in a domain, or delete it."
    UserroleName Note "userrole-name"
        "A userrole is not named `prefix.feature.function`, or uses brXM's own prefix `xm`."
        "Rename the userrole to <prefix>.<feature>.<function>, with the project's own prefix."
    OddOneOut Note "odd-one-out"
        "An authrole lists most groups with a similar name, and one seems to be forgotten."
        "Add the group to the authrole. If it is left out on purpose, list it under `silence` in .xmadmin.yaml."
    MembersOverwritten Note "members-overwritten"
        "A release can remove the members that were added to a group in the CMS."
        "Declare hipposys:members with `.meta:category: system` and `.meta:add-new-system-values: true`. In the console, `f` on the Problems screen does that."
    RepeatedItem Note "repeated-item"
        "A list has the same name twice."
        "Keep the name in the list only once."
    ListReplaced Note "list-replaced"
        "A list without `operation` replaces an earlier list, so that earlier values are lost."
        "To keep the earlier values, write `operation: add`. To replace them on purpose, write `operation: override`."
    InvalidContent Error "invalid-content"
        "A file in hcm-content has a mistake that stops brXM from starting."
        "Correct the file. Until then, brXM does not start, because it reads all content files at every start."
    InvalidActions Error "invalid-actions"
        "An hcm-actions.yaml has a mistake that stops brXM from starting."
        "Correct the file. Until then, brXM does not start."
    SkippedContent Warning "skipped-content"
        "A user, group or other security node is in hcm-content, where brXM does not import it."
        "Move the node to hcm-config."
    DevelopmentModuleShips Warning "development-module-ships"
        "A module seems to be for development, but a war includes it, so it goes to production."
        "Remove the dependency from the war's pom, or give it the scope `provided`."
    NeedsBuild Note "needs-build"
        "A YAML file that the build generates is not there yet."
        "Build the project, so that xmadmin can check the names in the generated file."
    EditorWithoutGallery Warning "editor-without-gallery"
        "A group edits documents but cannot pick an image, because it can read no gallery folder."
        "Give the group a role on a folder below /content/gallery, with `xmadmin folder grant`. The role readonly is enough to pick images."
    UploadFails Note "upload-fails"
        "The CMS offers a group an upload of images or assets, and saving it fails."
        "If the group should upload there, also give it the role readwrite on that folder, with `xmadmin folder grant`. If it should only pick images or assets, give it the role readonly instead."
    FolderWithoutEditors Warning "folder-without-editors"
        "Only administrators can edit a folder that a team's domain excludes, while the same folder of other teams has editors."
        "Add the folder to the domain that gives the same folder of the other teams its editors."
    SiteRoleWithoutUserrole Warning "site-role-without-userrole"
        "A site asks for a role in `hst:roles` that no visitor can have, because no userrole gives it."
        "Create the userrole, or check the prefixes in the site's hst-config.properties."
    DeleteOfProperty Warning "delete-of-property"
        "`.meta:delete` is used on a property. brXM ignores that, so the property stays."
        "Write `operation: delete` on the property instead."
    UndefinedGroupEverywhere Warning "undefined-group-everywhere"
        "A group that is not defined has a role on every node. Anyone who may create groups can create it and get that role."
        "Remove the group from the authrole, or define the group."
    OtherTeamsDomain Warning "other-teams-domain"
        "A group of one team can change the content of another team."
        "Put the team's own group in the authrole instead. If this access is intended, list the group under `silence` in .xmadmin.yaml."
    FaultyMigration Error "faulty-migration"
        "The script of a migration was changed, or its steps cannot be read."
        "Restore the file as xmadmin wrote it, or delete it and run `xmadmin migrate` again."
    ContradictingStep Error "contradicting-step"
        "A step of a migration undoes what the YAML says. It also runs on every new repository."
        "Remove the step from the migration, or change the YAML to agree with it."
    FailingStep Error "failing-step"
        "A step of a migration will fail on the server, so the steps after it never run."
        "Run `xmadmin migrate`. It removes the failing step, and writes the steps after it into a new migration."
    UnjudgedUpdater Note "unjudged-updater"
        "A queued updater has its own script, and xmadmin cannot tell what it changes."
        "Read the script to see whether it changes access. xmadmin's answers do not take it into account."
    RevokedOnServer Warning "revoked-on-server"
        "Something was removed from the YAML, but a release does not remove it from the server."
        "Write a migration, and release it. Run `xmadmin migrate` with the same --server or --env, or type :migrate in the console."
    ServerAdministrator Warning "server-administrator"
        "An active user is an administrator on the server, but not in the YAML."
        "Remove the access with an edit that has --migrate and the same --server or --env. If the access is intended, list the user under `silence` in .xmadmin.yaml."
    MemberWithoutAccount Warning "member-without-account"
        "A group or authrole names a user who has no account on the server. Whoever gets an account with that name gets the access."
        "Remove the name with an edit that has --migrate and the same --server or --env. Keep it if single sign-on or LDAP creates the account at the first login."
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
