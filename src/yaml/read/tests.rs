//! Tests of reading.

use proptest::prelude::*;

use super::{full, quick};
use crate::testing::{garbled, seeded};
use crate::yaml::tests::{SAMPLES, any_list};
use crate::yaml::*;

fn error_of(text: &str) -> String {
    parse(text).map(drop).unwrap_err().to_string()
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
    assert!(error_of("a: [what?]\n").starts_with("1:5: YAML 1.1 does not allow"));
    assert!(error_of("a: b\nc: \u{1b}\n").starts_with("2:4: there is a control"));
    assert!(error_of("a: *secret\n").starts_with("1:4: this alias"));
    assert!(error_of(&"[".repeat(129)).contains("128 levels"));
    let levels =
        (1..30).map(|level| format!("l{level}: &l{level} [*l{0}, *l{0}, *l{0}]\n", level - 1));
    assert!(
        error_of(&format!("l0: &l0 [x]\n{}", levels.collect::<String>()))
            .contains("the aliases expand")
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
    assert!(error_of("a: 1\u{2028}\n\nb: 1\nc: *d\n").starts_with("4:4: this alias"));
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

const PLAIN_SAMPLES: &[&str] = &[
    "# head\n---\nd:\n  /a:b/c:\n    j:t: h:g # c\n    h:m:\n      .meta:c: system\n      value: [a, 'b c',\n        \"d\", 1e3]\n\n  /é: {}\n",
    "a:\r\n- x#y\r\n- [zoë, 2020-01-01 ]\r\nb:\r\n    - 'c'\r\n'k': {p:q: [a:b], r: {s: no},}",
    " a: b c\n b:\n  c: $d=\n",
];

#[test]
fn the_quick_parser_takes_plain_files() {
    assert!(
        PLAIN_SAMPLES
            .iter()
            .all(|sample| quick::parse(sample).is_ok())
    );
}

#[test]
fn both_parsers_stop_at_the_same_number_of_values() {
    let text = format!("k: [{}]", "a,".repeat(tree::MAX_VALUES + 9));
    for outcome in [parse(&text), full::parse(&text)] {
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
        .filter_map(YamlNode::text)
        .collect();
    assert_eq!(items, ["-", "_", "a", "-"]);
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
    fn fuzz_tree_of_the_quick_parser_is_that_of_the_full_parser(text in prop_oneof![garbled(PLAIN_SAMPLES), any_list().prop_map(|(text, _)| text)]) {
        if let Ok(root) = quick::parse(&text) {
            prop_assert_eq!(format!("{:?}", Ok::<_, TextError>(Some(root))), format!("{:?}", full::parse(&text)));
        }
    }
}
