//! Tests of patching.

use proptest::prelude::*;

use crate::testing::{garbled, seeded};
use crate::yaml::tests::{SAMPLES, any_list};
use crate::yaml::*;

fn path(keys: &[&str]) -> KeyPath {
    keys.iter().map(|key| (*key).to_owned()).collect()
}

fn patched(text: &str, patch: Patch) -> String {
    apply_patches(text, None, vec![patch], &YamlStyle::default).unwrap()
}

fn append(text: &str, item: &str) -> String {
    patched(
        text,
        Patch::Append {
            path: path(&["k"]),
            items: vec![YamlFragment::text(item)],
        },
    )
}

fn remove(text: &str, items: &[&str]) -> String {
    patched(
        text,
        Patch::RemoveItems {
            path: path(&["k"]),
            items: items.iter().map(|it| (*it).to_owned()).collect(),
        },
    )
}

#[test]
fn an_appended_item_looks_like_its_neighbours_and_leaves_without_a_trace() {
    let long = format!("k: [{}, b]\n", "a".repeat(76));
    for (before, after) in [
        ("k: [a, b]\n", "k: [a, b, x]\n"),
        ("k: [a,b]\n", "k: [a,b,x]\n"),
        ("k: [ a, b ] # c\n", "k: [ a, b, x ] # c\n"),
        ("k: []", "k: [x]"),
        ("k: [ ]\n", "k: [ x ]\n"),
        ("k: [a, b,]\n", "k: [a, b, x,]\n"),
        ("k: ['a', 'b']\n", "k: ['a', 'b', 'x']\n"),
        ("k: [\"a\"]\n", "k: [\"a\", \"x\"]\n"),
        ("k: ['a:b']\n", "k: ['a:b', x]\n"),
        ("k: [a, b\n]\n", "k: [a, b, x\n]\n"),
        (
            "k: [\n  a, # one\n  b # two\n]\n",
            "k: [\n  a, # one\n  b, # two\n  x\n]\n",
        ),
        ("k: [\n  a,\n]\n", "k: [\n  a,\n  x,\n]\n"),
        ("k: [\n  a]\n", "k: [\n  a,\n  x]\n"),
        ("k: [first\n  second]\n", "k: [first\n  second, x]\n"),
        ("k:\n- a\n- b\nz: 1\n", "k:\n- a\n- b\n- x\nz: 1\n"),
        (
            "k:\n    -   a # c\n    # d\n",
            "k:\n    -   a # c\n    -   x\n    # d\n",
        ),
        ("k:\r\n  - a", "k:\r\n  - a\r\n  - x"),
        (
            "k:\n  - >-\n    a\n    b\nz: 1\n",
            "k:\n  - >-\n    a\n    b\n  - x\nz: 1\n",
        ),
        ("k: &unused\n- !!str a\n", "k: &unused\n- !!str a\n- x\n"),
        (&long, &long.replace("b]", "b, x]")),
    ] {
        assert_eq!(append(before, "x"), after);
        assert_eq!(remove(after, &["x"]), before);
    }
}

#[test]
fn a_long_flow_list_wraps_as_auto_export_wraps_it() {
    let before = format!("k: [{}, bbbbbbbbbb]\n", "a".repeat(70));
    let after = append(&before, "x");
    assert_eq!(after, before.replace("]\n", ",\n  x]\n"));
    assert_eq!(remove(&after, &["x"]), before);
}

#[test]
fn removing_items_keeps_other_comments_and_leaves_an_empty_list() {
    for (before, items, after) in [
        ("k: [a, b, c]\n", &["a"][..], "k: [b, c]\n"),
        ("k: [a, b, a, c, a]\n", &["a"], "k: [b, c]\n"),
        ("k: [a,\n  b, c]\n", &["a"], "k: [b, c]\n"),
        ("k: [a, # keep\n  b]\n", &["b"], "k: [a # keep\n  ]\n"),
        ("k: [a, b]\n", &["a", "b"], "k: []\n"),
        ("k: [\n  a,\n  b\n]\n", &["a", "b"], "k: []\n"),
        (
            "k: # keep\n  - a\n  # also\n  - b\nz: 1\n",
            &["a", "b"],
            "k: [] # keep\n  # also\nz: 1\n",
        ),
        ("k:\n- a\n  b\n- c\n", &["a b"], "k:\n- c\n"),
    ] {
        assert_eq!(remove(before, items), after, "{before}");
    }
}

#[test]
fn entries_are_set_and_removed_in_the_style_of_their_mapping() {
    let set = |text, keys| {
        patched(
            text,
            Patch::Set {
                path: path(keys),
                value: YamlFragment::text("v"),
                ahead_of: &["/"],
            },
        )
    };
    assert_eq!(
        set("a:\n    z: 1\n    /c: {}\n", &["a", "k"]),
        "a:\n    z: 1\n    k: v\n    /c: {}\n"
    );
    assert_eq!(
        set("a:\n b: 1\n c: 1\n z: 1\n", &["a", "k"]),
        "a:\n b: 1\n c: 1\n k: v\n z: 1\n"
    );
    assert_eq!(set("a: {b: 1}\n", &["a", "k"]), "a: {b: 1, k: v}\n");
    assert_eq!(set("a: {}\n", &["a", "k"]), "a:\n  k: v\n");
    assert_eq!(set("k: 'old' # c\n", &["k"]), "k: 'v' # c\n");
    assert_eq!(
        set("k: |\n  old\n  text\n\nz: 1\n", &["k"]),
        "k: v\n\nz: 1\n"
    );
    assert_eq!(set("k: folded\n  text\n", &["k"]), "k: v\n");
    let remove = |text, keys, keep| {
        patched(
            text,
            Patch::Remove {
                path: path(keys),
                keep,
            },
        )
    };
    assert_eq!(
        remove("a:\n  k: 1\n  b: 1\n  k: 2\n", &["a", "k"], 1),
        "a:\n  b: 1\n"
    );
    assert_eq!(
        remove("a:\n  b:\n    k: 1\n", &["a", "b", "k"], 1),
        "a: {}\n"
    );
    assert_eq!(remove("a: {b: 1, k: [1]}", &["a", "k"], 1), "a: {b: 1}");
}

#[test]
fn a_value_that_an_alias_shares_is_refused_with_its_line() {
    for key in ["a", "b"] {
        let patch = Patch::Append {
            path: path(&[key]),
            items: vec![YamlFragment::text("x")],
        };
        let error = apply_patches("a: &l [1]\nb: *l\n", None, vec![patch], &YamlStyle::default)
            .unwrap_err();
        assert_eq!(
            (error.at.line, error.message.contains("alias")),
            (if key == "a" { 1 } else { 2 }, true)
        );
    }
}

/// As a second parser reads it.
fn items_of(text: &str) -> Vec<String> {
    let documents = yaml_rust2::YamlLoader::load_from_str(text)
        .unwrap_or_else(|error| panic!("{error} in {text:?}"));
    documents[0]["k"]
        .as_vec()
        .unwrap()
        .iter()
        .map(|item| item.as_str().unwrap().to_owned())
        .collect()
}

fn any_patch() -> impl Strategy<Value = Patch> {
    let key = prop::sample::select(vec![
        "k",
        "a",
        "b",
        "definitions",
        "config",
        "value",
        "before",
    ]);
    let value = prop::sample::select(vec![
        YamlFragment::text("v"),
        YamlFragment::List(vec![YamlFragment::text("a")]),
        YamlFragment::entry("k", YamlFragment::text("a")),
    ]);
    (prop::collection::vec(key, 1..4), value, 0..7).prop_map(|(keys, value, kind)| {
        let path = path(&keys);
        match kind {
            0 => Patch::Set {
                path,
                value,
                ahead_of: &["b"],
            },
            1 => Patch::Remove { path, keep: 0 },
            2 => Patch::RenameKey {
                path,
                key: "a".into(),
            },
            3 => Patch::Prepend {
                path,
                items: vec![YamlFragment::text("x")],
            },
            4 => Patch::Append {
                path,
                items: vec![YamlFragment::text("x")],
            },
            5 => Patch::RemoveItems {
                path,
                items: ["a".to_owned(), "b".to_owned()].into_iter().collect(),
            },
            _ => Patch::RemoveRepeats { path },
        }
    })
}

#[test]
fn a_lone_dash_at_the_end_of_a_flow_item_is_quoted() {
    let added = append("k: [a]\n", "y -");
    assert_eq!(
        (&*added, items_of(&added)),
        ("k: [a, 'y -']\n", vec!["a".to_owned(), "y -".to_owned()])
    );
}

#[test]
fn a_comment_right_after_a_bracket_stays() {
    assert_eq!(append("k: [a]#c\n", "b"), "k: [a, b]#c\n");
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn fuzz_splicer_ends_with_a_text_or_a_placed_error(text in garbled(SAMPLES), patches in prop::collection::vec(any_patch(), 1..4)) {
        match apply_patches(&text, None, patches, &YamlStyle::default) {
            Ok(after) => prop_assert!(after.len() < 4 * text.len() + 400),
            Err(error) => prop_assert!(error.at.line >= 1 && !error.message.is_empty()),
        }
    }

    #[test]
    fn fuzz_splicer_adds_any_text_as_a_string_and_takes_it_out_again((text, items) in any_list(), new in "\\PC{0,6}|[-?:,#&*!|>'\"%@`~\\[\\]{} \t\n\\\\ynN0-9.]{0,4}") {
        prop_assume!(!items.contains(&new));
        let added = append(&text, &new);
        prop_assert_eq!(items_of(&added), [&items[..], std::slice::from_ref(&new)].concat());
        let root = parse(&added).unwrap().unwrap();
        prop_assert_eq!(root.get("k").unwrap().items().unwrap().last().unwrap().scalar(), Some((&*new, ScalarType::Text)));
        prop_assert_eq!(remove(&added, &[&new]), text);
    }

    #[test]
    fn fuzz_splicer_removes_exactly_the_named_items((text, items) in any_list(), unwanted in prop::sample::subsequence(vec!["a", "b", "c", "d e", "#", "é"], 0..=6)) {
        let after = remove(&text, &unwanted);
        prop_assert_eq!(items_of(&after), items.into_iter().filter(|item| !unwanted.contains(&&**item)).collect::<Vec<_>>());
        prop_assert!(after.starts_with("before: 1") && after.contains("after: 2") == text.contains("after: 2"));
    }
}
