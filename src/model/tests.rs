use std::collections::BTreeSet;

use proptest::prelude::*;

use super::password::Password;
use super::*;
use crate::hcm::NodePath;
use crate::testing::{empty_config, file, seeded, wrapped};

fn model(definitions: &str) -> Model {
    let text = wrapped(
        &definitions
            .replace("~/", "/hippo:configuration/hippo:")
            .replace("h:", "hipposys:"),
    );
    let config = empty_config().with_files(&[file(0, "a.yaml", &text)], Clone::clone);
    assert_eq!(config.blocking_diagnostics(), []);
    Model::new(config)
}

#[test]
fn hashes_are_those_of_brxm() {
    use base64::Engine;
    for (password, stored) in [
        (
            "admin",
            "$SHA-256$HIlytXwnqSU=$NqCi2sJoM4qAwQ8136GYueUVA/TSyidpAI3Evn+y/hc=",
        ),
        (
            "Tr0ub4dor!x",
            "$SHA-256$AAECAwQFBgc=$LSWuJ+Q0dyKThin4YildJyh0K3Ou4tW9dzXOrwaYII4=",
        ),
        (
            "pässwörd€",
            "$SHA-256$+/+/ABEiM0Q=$j8OGn1WzzE1I/CkQdkeWwGLRQdgCeXYuhIUBEr6Dqgo=",
        ),
    ] {
        let salt = base64::engine::general_purpose::STANDARD
            .decode(stored.split('$').nth(2).unwrap())
            .unwrap();
        assert_eq!(
            Password::new(password).hash(&salt.try_into().unwrap()),
            stored
        );
        assert!(
            Password::new(password).matches_hash(stored)
                && !Password::new("other").matches_hash(stored)
        );
    }
    assert!(
        Password::new("plain").matches("plain") && !Password::new("plain").matches_hash("plain")
    );
    assert!(!Password::new("*").matches("$SHA-256$*") && !Password::new("").matches(""));
}

#[test]
fn names_are_encoded_as_brxm_encodes_them() {
    for (id, name) in [
        ("a@b.com", "a@b.com"),
        ("Jo Doe", "Jo Doe"),
        ("a:b", "a_x003a_b"),
        ("a/b", "a_x002f_b"),
        ("o'neil", "o_x0027_neil"),
        (" a\tb ", "_x0020_a_x0009_b_x0020_"),
        (".", "_x002e_"),
        ("..", "._x002e_"),
    ] {
        assert_eq!(
            (&*names::encode(id, false), &*names::decode(&name.into())),
            (name, id)
        );
    }
    assert_eq!(names::encode("acme:a:b", true), "acme:a_x003a_b");
    assert_eq!(
        &*names::path_of(ItemKind::User, "Jo", 3),
        "/hippo:configuration/hippo:users/j/o/o/Jo"
    );
}

#[test]
fn a_name_that_a_query_would_escape_has_a_twin() {
    for name in [
        "plain",
        "first.last",
        "x-y_z",
        "josé",
        "UPPER",
        "山田",
        "xm.content.user",
        "_x",
        "ユーザー",
    ] {
        assert_eq!(names::escaped_twin(name), None, "{name}");
    }
    for (name, twin) in [
        ("a@b.com", "a_x0040_b.com"),
        ("Jo Doe", "Jo_x0020_Doe"),
        ("1st", "_x0031_st"),
        ("-dash", "_x002d_dash"),
        ("r&d", "r_x0026_d"),
        ("a–b", "a_x2013_b"),
        ("o'neil", "o_x005f_x0027_neil"),
        ("a:b", "a_x005f_x003a_b"),
        ("a😀", "a_xd83d__xde00_"),
    ] {
        assert_eq!(names::escaped_twin(name).as_deref(), Some(twin));
    }
}

#[test]
fn the_nearest_name_is_one_that_a_slip_explains() {
    let known = ["embargo-stats", "north-authors", "north-editors", "editor"];
    let nearest = |name| names::nearest(name, known.into_iter());
    assert_eq!(nearest("mbargo-stats"), Some("embargo-stats"));
    assert_eq!(nearest("north-author"), Some("north-authors"));
    assert_eq!(nearest("Editor"), Some("editor"));
    assert_eq!(nearest("finance"), None);
}

/// Whether a facet, written as `facet value type flags`, holds for user `u` of group `g` at a path.
fn verdict(facet: &str, path: &str, facts: &StatedFacts) -> Verdict {
    let words: Vec<_> = facet.split(' ').collect();
    let (equals, filter) = (!words.contains(&"not"), words.contains(&"filter"));
    let model = model(&format!(
        "~/users/u: {{jcr:primaryType: h:externaluser, h:email: e, n: {{type: name, value: v}}, b: {{type: binary, value: v}}}}\n\
         ~/groups/g: {{h:members: [u], jcr:mixinTypes: [m]}}\n\
         ~/domains/d/r: {{jcr:primaryType: h:domainrule, /f: {{jcr:primaryType: h:facetrule, h:facet: '{}', \
         h:value: '{}', h:type: {}, h:equals: {equals}, h:filter: {filter}}}}}",
        words[0],
        words[1].replace('~', "/hippo:configuration"),
        words[2]
    ));
    let path = NodePath::new(&path.replace("~/", "/hippo:configuration/hippo:"));
    let target = RuleTarget {
        path: &path,
        node: model.config.node(&path).map(|node| &**node),
        facts,
        extent: TargetScope::Node,
        known: TreeKnowledge::default(),
    };
    model.domains[0].rules[0].facets[0].holds(
        &target,
        Some((&model.subject(ItemKind::User, "u"), &["author"])),
    )
}

#[test]
fn each_special_facet_holds_as_in_brxm() {
    use Verdict::{Maybe, No, Yes};
    for (facet, path, expected) in [
        ("jcr:path /a/b Reference", "/a/b", Yes),
        ("jcr:path a/b/ Reference", "/a/b/c", Yes),
        ("JCR:PATH /a/b Reference", "/a/bc", No),
        ("jcr:path /a/* Reference", "/a/b", No),
        ("jcr:path /a Reference not filter", "/a/b", No),
        ("jcr:path /missing Reference not", "/a", Yes),
        ("jcr:path /a String", "/a", No),
        ("jcr:path /a String not", "/a", Yes),
        (
            "jcr:path cafebabe-cafe-babe-cafe-babecafebabe String",
            "/a",
            Maybe,
        ),
        ("jcr:uuid /a Reference", "/a", Yes),
        ("jcr:uuid /a Reference", "/a/b", No),
        ("nodetype hipposys:externaluser Name", "~/users/u", Yes),
        ("nodetype hipposys:user String", "~/users/u", Yes),
        ("nodetype hipposys:group Name", "~/users/u", No),
        ("nodetype m Name", "~/groups/g", Yes),
        ("nodetype * Name", "~/groups/g", Yes),
        ("nodetype * Name", "~/users/u", No),
        ("nodetype acme:news Name", "/a", Maybe),
        ("nodename a Name", "/a", Yes),
        ("nodename a String", "/a", No),
        ("nodename * Name", "/a", No),
        ("nodename __user__ Name", "/u", Yes),
        ("nodename __group__ Name", "/g", Yes),
        ("nodename __group__ Name not", "/u", Yes),
        ("jcr:primaryType * String", "/a", Yes),
        (
            "jcr:primaryType hipposys:externaluser Name",
            "~/users/u",
            Yes,
        ),
        (
            "jcr:primaryType hipposys:externaluser String",
            "~/users/u",
            No,
        ),
        ("jcr:primaryType hipposys:user Name", "~/users/u", No),
        ("jcr:primaryType acme:news Name", "/a", Maybe),
    ] {
        assert_eq!(
            verdict(facet, path, StatedFacts::NONE),
            expected,
            "{facet} at {path}"
        );
    }
    let typed = StatedFacts {
        types: vec!["hipposys:group".into()],
        mixins: vec!["m".into()],
        ..StatedFacts::default()
    };
    assert_eq!(
        verdict("nodetype m String", "/a", &typed),
        No,
        "a mixin counts only with type Name"
    );
    let typed = StatedFacts {
        types: vec!["acme:news".into(), "acme:base".into()],
        not_types: vec!["x".into()],
        ..StatedFacts::default()
    };
    let verdicts = ["acme:news", "acme:base", "x", "acme:other"]
        .map(|ty| verdict(&format!("nodetype {ty} Name"), "/a", &typed));
    assert_eq!(verdicts, [Yes, Yes, No, Maybe]);
}

#[test]
fn each_row_of_the_property_table_holds_as_in_brxm() {
    use Verdict::{Maybe, No, Yes};
    let stated = ["v", "u", "g", "author"].map(|value| ("p".to_owned(), value.to_owned()));
    let facts = StatedFacts {
        properties: stated.into(),
        absent: vec!["gone".into()],
        ..StatedFacts::default()
    };
    for (facet, when_equal, when_not) in [
        ("gone v String filter", Yes, Yes),
        ("gone v String", No, No),
        ("gone * String", No, Yes),
        ("p * String", Yes, No),
        ("p v String", Yes, No),
        ("p other String", No, Yes),
        ("p other String filter", No, Yes),
        ("p __user__ String", Yes, No),
        ("p __group__ String", Yes, No),
        ("p __role__ String", Yes, No),
        ("p __expander__ String", No, Yes),
        ("unknown v String", Maybe, Maybe),
    ] {
        assert_eq!(
            [facet, &format!("{facet} not")].map(|it| verdict(it, "/a", &facts)),
            [when_equal, when_not],
            "{facet}"
        );
    }
    let on_user = |facet| verdict(facet, "~/users/u", StatedFacts::NONE);
    assert_eq!(
        [
            "n v Name",
            "n v String",
            "b v String",
            "hipposys:email e String"
        ]
        .map(on_user),
        [Yes, No, No, Yes]
    );
}

#[test]
fn a_chain_of_ten_thousand_needs_no_deep_stack() {
    let links = (0..10_000).map(|index| {
        format!(
            "~/userroles/r{index}: {{h:userroles: [r{}]}}\n",
            (index + 1) % 10_000
        )
    });
    let model = model(&format!(
        "~/users/u: {{h:userroles: [r0]}}\n{}",
        links.collect::<String>()
    ));
    assert_eq!(
        model.subject(ItemKind::User, "u").userroles.count_ones(..),
        10_000
    );
    assert_eq!(
        model.chains_to_userrole(ItemKind::User, "u", "r9999")[0].len(),
        10_001
    );
    assert_eq!(model.userrole_implications.cycles()[0].len(), 10_000);
}

type Lists = Vec<Vec<usize>>;

/// Userroles `r6` and `r7` are never defined, and member 4 is `*`.
fn any_holdings() -> impl Strategy<Value = (Lists, Lists, Lists, Lists)> {
    let lists = |of: usize, count: usize| {
        proptest::collection::vec(proptest::collection::vec(0..of, 0..3), count)
    };
    (lists(8, 6), lists(8, 4), lists(8, 3), lists(5, 3))
}

fn model_of((implies, of_users, of_groups, members): &(Lists, Lists, Lists, Lists)) -> Model {
    let names = |prefix: &str, list: &[usize]| {
        let name = |index: &usize| {
            if (prefix, *index) == ("u", 4) {
                "'*'".to_owned()
            } else {
                format!("{prefix}{index}")
            }
        };
        list.iter().map(name).collect::<Vec<_>>().join(", ")
    };
    let node = |path: String, userroles: &[usize], more: String| {
        format!(
            "~/{path}: {{h:userroles: [{}]{more}}}\n",
            names("r", userroles)
        )
    };
    let userroles = implies.iter().enumerate().map(|(at, list)| {
        node(
            format!("userroles/r{at}"),
            list,
            ", jcr:primaryType: h:userrole".into(),
        )
    });
    let users = of_users
        .iter()
        .enumerate()
        .map(|(at, list)| node(format!("users/u{at}"), list, String::new()));
    let groups = of_groups.iter().enumerate().map(|(at, list)| {
        node(
            format!("groups/g{at}"),
            list,
            format!(", h:members: [{}]", names("u", &members[at])),
        )
    });
    model(&userroles.chain(users).chain(groups).collect::<String>())
}

fn naive_closure(
    (implies, of_users, of_groups, members): &(Lists, Lists, Lists, Lists),
    user: usize,
) -> BTreeSet<String> {
    let groups = (0..members.len())
        .filter(|group| members[*group].contains(&user) || members[*group].contains(&4));
    let mut held: BTreeSet<_> = groups
        .flat_map(|group| &of_groups[group])
        .chain(&of_users[user])
        .copied()
        .collect();
    for _ in 0..implies.len() {
        held.extend(
            held.clone()
                .into_iter()
                .filter_map(|userrole| implies.get(userrole))
                .flatten(),
        );
    }
    held.into_iter()
        .filter(|userrole| *userrole < implies.len())
        .map(|userrole| format!("r{userrole}"))
        .collect()
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn effective_userroles_holders_and_chains_agree_with_a_naive_closure(holdings in any_holdings()) {
        let model = model_of(&holdings);
        for user in 0..4 {
            let (name, expected) = (format!("u{user}"), naive_closure(&holdings, user));
            let subject = model.subject(ItemKind::User, &name);
            prop_assert_eq!(&model.effective_userroles(&subject).map(|it| it.name.to_string()).collect::<BTreeSet<_>>(), &expected);
            for userrole in (0..8).map(|index| format!("r{index}")) {
                prop_assert_eq!(model.chains_to_userrole(ItemKind::User, &name, &userrole).is_empty(), !expected.contains(&userrole));
                prop_assert_eq!(model.holders_of_userrole(&userrole).users.contains(user), expected.contains(&userrole));
            }
        }
    }

    #[test]
    fn gains_and_losses_agree_with_a_naive_closure(before in any_holdings(), other in any_holdings(), part in 0..8, index in 0..3usize) {
        let mut after = before.clone();
        match part {
            0 => after.0[index].clone_from(&other.0[index]),
            1 => after.1[index].clone_from(&other.1[index]),
            2 => after.2[index].clone_from(&other.2[index]),
            3 => after.3[index].clone_from(&other.3[index]),
            4 => after.0.push(other.0[index].clone()),
            5 => _ = after.0.pop(),
            6 => _ = (after.2.pop(), after.3.pop()),
            _ => (after.0, after.2) = (other.0, other.2),
        }
        let difference = crate::diff::ModelDiff::between(&model_of(&before).into(), &model_of(&after).into());
        for user in 0..4 {
            let change = difference.access.iter().find(|change| change.principal == Principal::new(ItemKind::User, &format!("u{user}")));
            let found = change.map(|it| [&it.delta.gained, &it.delta.lost].map(|rights| rights.iter().map(ToString::to_string).collect::<BTreeSet<_>>()));
            let (old, new) = (naive_closure(&before, user), naive_closure(&after, user));
            prop_assert_eq!(found.unwrap_or_default(), [&new - &old, &old - &new]);
        }
    }
}

#[test]
fn a_suggestion_is_never_another_role_or_another_team() {
    for (name, known, is_near, is_slip) in [
        ("shop-editors", "shop-authors", false, false),
        ("reviewer", "viewer", false, false),
        ("north-editors", "south-editors", true, false),
        ("team-1-editors", "team-2-editors", true, false),
        ("shop-editor", "shop-editors", true, true),
        ("shop_Editors", "shop-editors", true, true),
        ("shop-edtiors", "shop-editors", true, true),
        ("xm.cms.usr", "xm.cms.user", true, true),
    ] {
        let found = [super::names::nearest, super::names::nearest_by_typo]
            .map(|find| find(name, [known].into_iter()).is_some());
        assert_eq!(found, [is_near, is_slip], "{name}");
    }
}

#[test]
fn a_member_need_not_be_a_user_and_a_group_that_is_too_deep_has_none() {
    let model = model(
        "~/groups/all: {jcr:primaryType: h:group, h:members: ['*', clerk]}\n\
         ~/groups/clerks: {jcr:primaryType: h:group, h:members: [clerk, clerk]}\n\
         ~/groups/d: {jcr:primaryType: h:groupfolder, /deep: {jcr:primaryType: h:group, h:members: [clerk]}}",
    );
    let groups_of = |name| Vec::from_iter(model.groups_of(name).iter().map(|group| &*group.name));
    assert_eq!(groups_of("clerk"), ["all", "clerks"]);
    assert_eq!(groups_of("visitor"), ["all"]);
}
