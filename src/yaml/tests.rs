use proptest::prelude::*;

use super::*;
use crate::testing::{garbled, seeded};

fn path(keys: &[&str]) -> KeyPath {
    keys.iter().map(|key| (*key).to_owned()).collect()
}

fn patched(text: &str, patch: Patch) -> String {
    apply(text, None, vec![patch], &Style::default).unwrap()
}

fn append(text: &str, item: &str) -> String {
    patched(
        text,
        Patch::Append {
            path: path(&["k"]),
            items: vec![Fragment::text(item)],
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

fn error_of(text: &str) -> String {
    parse(text).map(drop).unwrap_err().to_string()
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
                value: Fragment::text("v"),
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
            items: vec![Fragment::text("x")],
        };
        let error = apply("a: &l [1]\nb: *l\n", None, vec![patch], &Style::default).unwrap_err();
        assert_eq!(
            (error.at.line, error.message.contains("alias")),
            (if key == "a" { 1 } else { 2 }, true)
        );
    }
}

#[test]
fn scalars_follow_yaml_1_1() {
    use ScalarType::{Boolean, Date, Float, Integer, Null, Text};
    for (ty, texts) in [
        (Boolean(true), &["yes", "On", "TRUE"][..]),
        (Boolean(false), &["no", "Off", "FALSE"]),
        (Integer, &["010", "1_000", "1:30", "0x1F", "-7", "0b11"]),
        (Float, &["1e3", "1.5", ".5", "-.inf", ".NaN", "1:30.5"]),
        (Date, &["2020-01-01", "2020-01-01T10:00:00.000+01:00"]),
        (Null, &["~", "null"]),
        (
            Text,
            &["y", "oN", "08", "1.2.3", "2020-1-1", "0o7", "1:99", "-a"],
        ),
    ] {
        texts
            .iter()
            .for_each(|text| assert_eq!(scalar::resolve(text), ty, "{text}"));
    }
    assert_eq!(
        ["010", "1_000", "1:30", "-0x10"].map(parse_integer),
        [8, 1000, 90, -16].map(Some)
    );
}

#[test]
fn what_brxm_cannot_read_is_an_error_with_a_cause() {
    assert!(error_of("a:\n\tb: 1\n").starts_with("2:1: a tab"));
    assert!(
        error_of("a:\n  b:\u{a0}1\n  c: 2\n").starts_with("2:1: this line has a no-break space")
    );
    assert!(error_of("a: 1\nb:\u{a0}1\nc: 2\n").starts_with("2:1: this line has a no-break space"));
    assert!(error_of("a: 1\n---\nb: 1\n").starts_with("2:1: a second"));
    assert!(error_of("a: &x {b: 1}\nc:\n  <<: *x\n").starts_with("3:3: the merge key"));
    assert!(error_of("a: [what?]\n").starts_with("1:5: an unquoted ?"));
    assert!(error_of("a: b\nc: \u{1b}\n").starts_with("2:4: a control"));
    assert!(error_of("a: *secret\n").starts_with("1:4: an alias"));
    assert!(error_of(&"[".repeat(129)).contains("128 levels"));
    let levels =
        (1..30).map(|level| format!("l{level}: &l{level} [*l{0}, *l{0}, *l{0}]\n", level - 1));
    assert!(
        error_of(&format!("l0: &l0 [x]\n{}", levels.collect::<String>()))
            .contains("alias expansion")
    );
}

#[test]
fn a_unicode_break_folds_or_stays_in_a_scalar_as_in_yaml_1_1() {
    // With `^` for the break: the value with U+0085, then with U+2028 or U+2029.
    for (written, with_next_line, with_separator) in [
        ("a^", "a", "a"),
        ("a ^  b", "a b", "a^b"),
        ("a^^ b", "a\nb", "a^^b"),
        ("a\n^ b", "a\nb", "a^b"),
        ("'a^ b'", "a b", "a^b"),
        ("\"a\\^  b\"", "ab", "ab"),
        ("|^  a^  b^", "a\nb\n", "a^b^"),
        (">-\n  a^  b\n  c\n", "a b c", "a^b c"),
        ("|2\r^   a\n", "\n a\n", "^ a\n"),
    ] {
        for (line_break, value) in [
            ("\u{85}", with_next_line),
            ("\u{2028}", with_separator),
            ("\u{2029}", with_separator),
        ] {
            let text = format!("k: &x {written}\nagain: *x\n").replace('^', line_break);
            let root = parse(&text).unwrap().unwrap();
            for key in ["k", "again"] {
                assert_eq!(
                    root.get(key).unwrap().scalar(),
                    Some((&*value.replace('^', line_break), ScalarType::Text)),
                    "{text:?}"
                );
            }
        }
    }
}

#[test]
fn after_a_unicode_break_spans_and_positions_are_those_of_the_file() {
    let text = "a: 1 # é\u{2028}b: [x\u{85}, y]\r\nc: z\n";
    let root = parse(text).unwrap().unwrap();
    let mut scalars = Vec::new();
    root.walk(&mut |node| {
        if node.scalar().is_some() {
            scalars.push((&text[node.span()], node.at.line, node.at.column));
        }
    });
    assert_eq!(
        scalars,
        [("1", 1, 4), ("x", 1, 14), ("y", 1, 18), ("z", 2, 4)]
    );
    assert!(error_of("a: 1\u{2028}\n\nb: 1\nc: *d\n").starts_with("4:4: an alias"));
}

#[test]
fn every_encoding_comes_back_byte_for_byte() {
    let utf16 = [true, false]
        .map(|big_endian| [true, false].map(|bom| Encoding::Utf16 { big_endian, bom }));
    for encoding in [Encoding::Utf8, Encoding::Utf8WithBom]
        .into_iter()
        .chain(utf16.concat())
    {
        assert_eq!(
            decode(encoding.encode("k: zoë 😀\r\n")).unwrap(),
            ("k: zoë 😀\r\n".to_owned(), encoding)
        );
    }
    assert_eq!(
        decode(b"a: 1\nk: zo\xEB\n".to_vec()).unwrap_err().0.at,
        Position { line: 2, column: 6 }
    );
}

/// A list under `k` in some layout, with the texts of its items.
fn any_list() -> impl Strategy<Value = (String, Vec<String>)> {
    let item = prop::sample::select(vec![
        ("a", "a"),
        ("'b'", "b"),
        ("\"c\"", "c"),
        ("d e", "d e"),
        ("d\n    e", "d e"),
        ("'#'", "#"),
        ("é", "é"),
    ]);
    let gap = prop::sample::select(vec![
        "",
        " ",
        " ",
        "\n  ",
        "  \n    ",
        " # c, ]\n  ",
        "\n  # c\n  ",
    ]);
    let items = prop::collection::vec((gap.clone(), item, gap.clone()), 0..5);
    (items, gap, 0..4, any::<[bool; 3]>()).prop_map(
        |(items, last_gap, layout, [trailing_comma, crlf, is_last])| {
            let mut text = String::from("before: 1\nk:");
            if layout < 2 || items.is_empty() {
                let spaced = |(ahead, (item, _), behind): &(&str, (&str, &str), &str)| {
                    format!("{ahead}{item}{}", if layout == 0 { behind } else { "" })
                };
                let comma = if trailing_comma && !items.is_empty() {
                    ","
                } else {
                    ""
                };
                text += &format!(
                    " [{}{comma}{last_gap}]",
                    items.iter().map(spaced).collect::<Vec<_>>().join(",")
                );
            } else {
                for (_, (item, _), behind) in &items {
                    text += &format!(
                        "\n{}- {item}{}",
                        if layout == 2 { "" } else { "  " },
                        behind.trim_end()
                    );
                }
            }
            text += if is_last { "" } else { "\nafter: 2\n" };
            (
                if crlf {
                    text.replace('\n', "\r\n")
                } else {
                    text
                },
                items
                    .iter()
                    .map(|(_, (_, meaning), _)| (*meaning).to_owned())
                    .collect(),
            )
        },
    )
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
        Fragment::text("v"),
        Fragment::List(vec![Fragment::text("a")]),
        Fragment::entry("k", Fragment::text("a")),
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
                items: vec![Fragment::text("x")],
            },
            4 => Patch::Append {
                path,
                items: vec![Fragment::text("x")],
            },
            5 => Patch::RemoveItems {
                path,
                items: ["a".to_owned(), "b".to_owned()].into_iter().collect(),
            },
            _ => Patch::RemoveRepeats { path },
        }
    })
}

const SAMPLES: &[&str] = &[
    "k: [a, b, a]\na:\n  k:\n  - a\n  - b\n  b: {k: [a], a: 1}\nb: |\n  text\n",
    "---\ndefinitions:\n  config:\n    k: &x [a,\n      'b']\n    a: *x # c\n    b: !!str é\n...\n",
    "{k: [a, {b: c}], a: {}, ? b : \"\\u00e9\"}",
    "k:\r\n  - >-\r\n    a\r\n  -\r\n    b\r\na:\r\n",
];

const PLAIN_SAMPLES: &[&str] = &[
    "# head\n---\nd:\n  /a:b/c:\n    j:t: h:g # c\n    h:m:\n      .meta:c: system\n      value: [a, 'b c',\n        \"d\", 1e3]\n\n  /é: {}\n",
    "a:\r\n- x#y\r\n- [zoë, 2020-01-01 ]\r\nb:\r\n    - 'c'\r\n'k': {p:q: [a:b], r: {s: no},}",
    " a: b c\n b:\n  c: $d=\n",
];

#[test]
fn the_shortcut_takes_plain_files() {
    assert!(
        PLAIN_SAMPLES
            .iter()
            .all(|sample| quick::parse(sample).is_ok())
    );
}

#[test]
fn both_parsers_stop_at_the_same_number_of_values() {
    let text = format!("k: [{}]", "a,".repeat(tree::MAX_VALUES + 9));
    for outcome in [parse(&text), parse::parse_in_full(&text)] {
        let error = outcome.map(drop).unwrap_err();
        assert!(
            error.message.contains("more values than the limit"),
            "{error}"
        );
        assert_eq!(error.at.column as usize / 10, 2 * tree::MAX_VALUES / 10);
    }
}

#[test]
fn what_only_yaml_1_2_forbids_is_read() {
    let root = parse("k: [-, _, 'a'#é\n  , -]#c\n").unwrap().unwrap();
    let items: Vec<_> = root
        .get("k")
        .unwrap()
        .items()
        .unwrap()
        .iter()
        .filter_map(Node::text)
        .collect();
    assert_eq!(items, ["-", "_", "a", "-"]);
    assert_eq!(append("k: [a]#c\n", "b"), "k: [a, b]#c\n");
}

#[test]
fn a_lone_dash_at_the_end_of_a_flow_item_is_quoted() {
    let added = append("k: [a]\n", "y -");
    assert_eq!(
        (&*added, items_of(&added)),
        ("k: [a, 'y -']\n", vec!["a".to_owned(), "y -".to_owned()])
    );
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn fuzz_tree_spans_lie_on_characters_within_the_text(text in garbled(SAMPLES)) {
        if let Ok(Some(root)) = parse(&text) {
            let mut spans = Vec::new();
            root.walk(&mut |node| spans.push(node.span()));
            prop_assert!(spans.iter().all(|span| text.get(span.clone()).is_some()), "{spans:?}");
        }
    }

    #[test]
    fn fuzz_tree_of_the_shortcut_is_that_of_the_full_parser(text in prop_oneof![garbled(PLAIN_SAMPLES), any_list().prop_map(|(text, _)| text)]) {
        if let Ok(root) = quick::parse(&text) {
            prop_assert_eq!(format!("{:?}", Ok::<_, Error>(Some(root))), format!("{:?}", parse::parse_in_full(&text)));
        }
    }

    #[test]
    fn fuzz_splicer_ends_with_a_text_or_a_placed_error(text in garbled(SAMPLES), patches in prop::collection::vec(any_patch(), 1..4)) {
        match apply(&text, None, patches, &Style::default) {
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
