//! The texts that the tests of reading and of writing share.

use proptest::prelude::*;

/// A list under `k` in some layout, with the texts of its items.
pub fn any_list() -> impl Strategy<Value = (String, Vec<String>)> {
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

pub const SAMPLES: &[&str] = &[
    "k: [a, b, a]\na:\n  k:\n  - a\n  - b\n  b: {k: [a], a: 1}\nb: |\n  text\n",
    "---\ndefinitions:\n  config:\n    k: &x [a,\n      'b']\n    a: *x # c\n    b: !!str é\n...\n",
    "{k: [a, {b: c}], a: {}, ? b : \"\\u00e9\"}",
    "k:\r\n  - >-\r\n    a\r\n  -\r\n    b\r\na:\r\n",
];
