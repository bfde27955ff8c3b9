//! The rules of `check`. Their names are stable.

use serde::{Deserialize, Deserializer};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

impl Severity {
    pub const ALL: [Self; 3] = [Self::Error, Self::Warning, Self::Note];

    pub fn name(self) -> &'static str {
        ["error", "warning", "note"][self as usize]
    }
}

macro_rules! rules {
    ($($rule:ident $severity:ident $name:literal $mend:literal)*) => {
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

            /// How to mend what the rule finds.
            pub fn advice(self) -> &'static str {
                match self { $(Self::$rule => $mend),* }
            }
        }
    };
}

rules! {
    YamlSyntax Error "yaml-syntax" "Correct the YAML at this place."
    InvalidDefinition Error "invalid-definition" "Correct the definition; brXM does not start with it."
    MergeConflict Error "merge-conflict" "Make the two definitions agree; brXM does not start with them."
    InvalidModule Error "invalid-module" "Correct the descriptor."
    OrderBefore Error "order-before" "Name a sibling that exists, or remove .meta:order-before."
    CoreReachesSite Error "core-reaches-site" "Move the definition to the site's module, under /hst:hst."
    Utf16 Error "utf-16" "Save the file as UTF-8."
    MissingProperty Error "missing-property" "Add the property."
    WrongType Error "wrong-type" "Write a value of the type that the property has."
    MisplacedNode Error "misplaced-node" "Move the node, or correct its jcr:primaryType."
    DeletedSystemList Error "deleted-system-list" "Write `{operation: override, value: []}` instead; brXM does not start with this."
    PathNotReference Error "path-not-reference" "Set hipposys:type to Reference."
    UnregisteredPrefix Error "unregistered-prefix" "Rename the node, or register the prefix under `namespace:`; without it brXM applies none of the release."
    DoubtfulDefinition Warning "doubtful-definition" "Write it in the regular way; brXM may refuse to start with it."
    UndefinedUserrole Warning "undefined-userrole" "Correct or remove the name, define it, or list it under `known` in .xmadmin.yaml."
    UndefinedRole Warning "undefined-role" "Correct or remove the name, define it, or list it under `known` in .xmadmin.yaml."
    UndefinedGroup Warning "undefined-group" "Correct or remove the name, define it, or list it under `known` in .xmadmin.yaml."
    UnknownProperty Warning "unknown-property" "Correct the property's name, or remove it."
    ImplicationCycle Warning "implication-cycle" "Remove one of the implications."
    SkippedDefinition Warning "skipped-definition" "Remove this definition, or the deletion that comes before it."
    RepeatedKey Warning "repeated-key" "Join the two into one key."
    UnreadFile Warning "unread-file" "Rename the file to end in .yaml, or remove it."
    IgnoredGroup Warning "ignored-group" "Move the group up, or raise hipposys:dirlevels."
    DomainMatchesNothing Warning "domain-matches-nothing" "Correct the rules, or delete what is not needed."
    DomainGrantsNobody Warning "domain-grants-nobody" "Give an authrole a userrole, group or user, or delete the domain."
    CannotLogIn Warning "cannot-log-in" "Grant xm.cms.user, take the userroles and groups from a closed account, or silence this for a site visitor."
    PlainTextPassword Warning "plain-text-password" "Store a hash with `xmadmin user passwd`, or move the user to a module that does not ship."
    DefaultPassword Warning "default-password" "Set another password with `xmadmin user passwd`."
    AdminForEveryone Warning "admin-for-everyone" "Take * out of the members, or revoke the userrole from the group."
    UndefinedMember Note "undefined-member" "Nothing, if the user exists on the server; list such names under `known` in .xmadmin.yaml."
    DevelopmentOnly Note "development-only" "Move the definition to a module that ships, or the reference to one that does not."
    PartlyKnown Note "partly-known" "Load the module that creates it with --with, or add jcr:primaryType if it is meant to be new."
    UnknownSibling Note "unknown-sibling" "Nothing, if a dependency supplies the sibling; --with settles it."
    UnusedUserrole Note "unused-userrole" "Grant it or bind it in a domain, or delete it."
    UserroleName Note "userrole-name" "Rename it to <prefix>.<feature>.<function>, with a prefix of the project's own."
    RepeatedItem Note "repeated-item" "Remove the repetition."
    ListReplaced Note "list-replaced" "Write `operation: add` to extend the list, or `operation: override` to show that this is meant."
}

impl<'de> Deserialize<'de> for Rule {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        Self::ALL.iter().copied().find(|rule| rule.name() == name).ok_or_else(|| {
            let nearest = crate::security::names::nearest(&name, Self::ALL.iter().map(|rule| rule.name()));
            let hint = nearest.map(|nearest| format!("; did you mean {nearest}?")).unwrap_or_default();
            serde::de::Error::custom(format!("there is no rule {name}{hint}"))
        })
    }
}
