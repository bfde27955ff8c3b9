//! Random edits on generated projects in every style, held against a model of their own and a second YAML parser.

use std::collections::BTreeMap;

use fastrand::Rng;
use yaml_rust2::{Yaml, YamlLoader};

use crate::support::{Image, Project};

const NAMES: [&str; 10] = [
    "ann",
    "two words",
    "no",
    "12345",
    "o'k",
    "stats–weekly",
    "a: b",
    "x,y",
    "what?",
    "a-rather-long-name-that-makes-lists-wrap-early",
];
const GROUPS: &str = "/hippo:configuration/hippo:groups";

#[derive(Debug, Clone, Default, PartialEq)]
struct Group {
    members: Vec<String>,
    description: Option<String>,
}

type Model = BTreeMap<String, Group>;

fn scalar(rng: &mut Rng, text: &str, fold: &str) -> String {
    match rng.usize(..4) {
        0 => format!("\"{text}\""),
        _ if text == "two words" && rng.bool() => format!("two\n{fold}words"),
        1..3 if !["no", "12345", "a: b", "x,y", "what?"].contains(&text) => text.to_owned(),
        _ => format!("'{}'", text.replace('\'', "''")),
    }
}

/// What follows the colon of a key at this indentation.
fn list(rng: &mut Rng, items: &[String], indent: &str) -> String {
    let deeper = format!("{indent}    ");
    let items: Vec<_> = items
        .iter()
        .map(|item| scalar(rng, item, &format!("{deeper}  ")))
        .collect();
    match rng.usize(..7) {
        _ if items.is_empty() => " []".to_owned(),
        0 => format!(" [{}]", items.join(", ")),
        1 => format!(" [ {} ]", items.join(", ")),
        2 => format!(" [{}]", items.join(&format!(",\n{deeper}"))),
        3 => format!(" [{}\n{deeper}]", items.join(", ")),
        4 => format!(
            " [\n{deeper}{}\n{deeper}]",
            items.join(&format!(",\n{deeper}"))
        ),
        5 => items
            .iter()
            .map(|item| format!("\n{indent}- {item}"))
            .collect(),
        _ => items
            .iter()
            .map(|item| format!("\n{deeper}- {item}"))
            .collect(),
    }
}

fn step(rng: &mut Rng) -> &'static str {
    [" ", "  ", "  ", "    "][rng.usize(..4)]
}

fn node(rng: &mut Rng, key: &str, group: &Group, outer: &str) -> String {
    if group.description.is_none() && rng.usize(..8) == 0 {
        let members: Vec<_> = group
            .members
            .iter()
            .map(|member| format!("\"{member}\""))
            .collect();
        return format!(
            "{outer}{key}: {{'jcr:primaryType': 'hipposys:group', 'hipposys:members': [{}]}}\n",
            members.join(", ")
        );
    }
    let indent = format!("{outer}{}", step(rng));
    let inner = format!("{indent}{}", step(rng));
    let members = match rng.bool() {
        true => list(rng, &group.members, &indent),
        false => format!(
            "\n{inner}.meta:category: system\n{inner}type: string\n{inner}value:{}",
            list(rng, &group.members, &inner)
        ),
    };
    let mut entries = vec![
        "jcr:primaryType: hipposys:group # keep".to_owned(),
        format!("hipposys:members:{members}"),
    ];
    entries.extend(
        group
            .description
            .iter()
            .map(|text| format!("hipposys:description: {}", scalar(rng, text, &inner))),
    );
    if rng.bool() {
        entries.sort();
    }
    format!(
        "{outer}{key}:\n{}",
        entries
            .iter()
            .map(|entry| format!("{indent}{entry}\n"))
            .collect::<String>()
    )
}

fn generate(rng: &mut Rng) -> (Project, Model) {
    let (project, mut model) = (Project::with(""), Model::new());
    for file in 0..3 {
        let is_nested = file == 0 && rng.bool();
        let config = step(rng);
        let mut indent = format!("{config}{}", step(rng));
        let mut text = format!(
            "{}definitions:\n{config}config:\n",
            ["", "---\n", "# head\n"][rng.usize(..3)]
        );
        if is_nested {
            text += &format!("{indent}{GROUPS}:\n");
            indent += step(rng);
        }
        for _ in 0..rng.usize(1..4) {
            let pick = |rng: &mut Rng| NAMES[rng.usize(..NAMES.len())].to_owned();
            let group = Group {
                members: (0..rng.usize(..5)).map(|_| pick(rng)).collect(),
                description: rng.bool().then(|| pick(rng)),
            };
            let name = format!("g{}", model.len());
            text += &node(
                rng,
                &format!("{}/{name}", if is_nested { "" } else { GROUPS }),
                &group,
                &indent,
            );
            text += ["", "\n", "# between\n"][rng.usize(..3)];
            model.insert(name, group);
        }
        let text = if rng.usize(..4) == 0 {
            text.trim_end()
        } else {
            &text
        };
        let text = if rng.usize(..4) == 0 {
            text.replace('\n', "\r\n")
        } else {
            text.to_owned()
        };
        project.write(
            &format!("application/hcm-config/file{file}.yaml"),
            format!("{}{text}", ["", "", "\u{feff}"][rng.usize(..3)]),
        );
    }
    (project, model)
}

fn texts(image: &Image) -> BTreeMap<String, String> {
    let sources = image
        .iter()
        .filter(|(path, _)| path.starts_with("application/hcm-config"));
    sources
        .filter_map(|(path, bytes)| {
            Some((
                path.display().to_string(),
                String::from_utf8(bytes.clone()?).unwrap(),
            ))
        })
        .collect()
}

fn read_with_second_parser(files: &BTreeMap<String, String>) -> Model {
    let mut model = Model::new();
    for text in files.values() {
        let document = YamlLoader::load_from_str(text.trim_start_matches('\u{feff}'))
            .unwrap_or_else(|error| panic!("{error}\n{text}"))
            .remove(0);
        let roots = document["definitions"]["config"].as_hash().unwrap().iter();
        let nodes = roots.flat_map(|(key, node)| {
            if key.as_str() == Some(GROUPS) {
                node.as_hash().unwrap().iter().collect()
            } else {
                vec![(key, node)]
            }
        });
        for (key, node) in nodes {
            let members = &node["hipposys:members"];
            let members = members
                .as_vec()
                .or(members["value"].as_vec())
                .unwrap()
                .iter();
            let text = |value: &Yaml| {
                value
                    .as_str()
                    .unwrap_or_else(|| panic!("{value:?} is no string in\n{text}"))
                    .to_owned()
            };
            let description = Some(&node["hipposys:description"])
                .filter(|it| !it.is_badvalue())
                .map(text);
            let name = key.as_str().unwrap().rsplit('/').next().unwrap().to_owned();
            assert!(
                model
                    .insert(
                        name,
                        Group {
                            members: members.map(text).collect(),
                            description
                        }
                    )
                    .is_none()
            );
        }
    }
    model
}

/// The lines of a text that are no part of a group's property, or with `None` of the group at all.
fn lines_outside(text: &str, groups: &[&str], property: Option<&str>) -> Vec<String> {
    let depth = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let (mut node, mut skipped, mut kept) = (None, None, Vec::new());
    for line in text.split_inclusive('\n') {
        let is_filler = line.trim().is_empty() || line.starts_with('#');
        if !is_filler {
            node = node.filter(|key| depth(line) > *key);
            skipped = skipped.filter(|key| {
                depth(line) > *key || (depth(line) == *key && line.trim_start().starts_with("- "))
            });
        }
        let opens_node = groups
            .iter()
            .any(|group| line.contains(&format!("/{group}:")));
        node = node.or(opens_node.then(|| depth(line)));
        let opens_property = node.is_some()
            && property
                .is_some_and(|name| line.trim_start().starts_with(&format!("hipposys:{name}:")));
        skipped = skipped.or((opens_property
            || (opens_node && (property.is_none() || line.contains('{'))))
        .then(|| depth(line)));
        // Whether the last line is ended is checked apart, since another line may become the last.
        kept.extend((skipped.is_none() || is_filler).then(|| {
            line.strip_suffix("\r\n")
                .unwrap_or(line.trim_end_matches('\n'))
                .to_owned()
        }));
    }
    kept.retain(|line| !line.is_empty() || property.is_some());
    kept
}

fn edit_at_random(rng: &mut Rng, project: &Project, model: &mut Model, fresh: &str) {
    let name = model.keys().nth(rng.usize(..model.len())).unwrap().clone();
    let (value, before) = (NAMES[rng.usize(..NAMES.len())], texts(&project.image()));
    let (quoted, group) = (shell_words::quote(value), model.get_mut(&name).unwrap());
    let (command, property) = match rng.usize(..10) {
        0..3 => {
            group
                .members
                .extend((!group.members.iter().any(|it| it == value)).then(|| value.to_owned()));
            (format!("add-member {name} {quoted}"), Some("members"))
        }
        3..6 => {
            let value = group
                .members
                .get(rng.usize(..4))
                .cloned()
                .unwrap_or(value.to_owned());
            group.members.retain(|member| *member != value);
            (
                format!("remove-member {name} {}", shell_words::quote(&value)),
                Some("members"),
            )
        }
        6 => {
            group.description = rng.bool().then(|| value.to_owned());
            (
                format!(
                    "set {name} --description {}",
                    if group.description.is_some() {
                        &quoted
                    } else {
                        "''"
                    }
                ),
                Some("description"),
            )
        }
        7 if model.len() > 1 => {
            model.remove(&name);
            (format!("delete {name}"), None)
        }
        8 => {
            let group = model.remove(&name).unwrap();
            model.insert(fresh.to_owned(), group);
            (format!("rename {name} {fresh}"), None)
        }
        _ => {
            model.insert(fresh.to_owned(), model[&name].clone());
            (format!("clone {name} {fresh}"), None)
        }
    };
    project.edit(&format!("--allow-unknown group {command}"));
    let after = texts(&project.image());
    assert_eq!(&read_with_second_parser(&after), model, "{command}");
    for (old, new) in before
        .iter()
        .filter_map(|(path, old)| Some((old, after.get(path)?)))
    {
        if command.starts_with("rename") {
            assert_eq!(
                *new,
                old.replace(&format!("/{name}:"), &format!("/{fresh}:"))
            );
        }
        let touched = if command.starts_with("clone") {
            &[fresh][..]
        } else {
            &[&name, fresh]
        };
        assert_eq!(
            lines_outside(old, touched, property),
            lines_outside(new, touched, property),
            "{command}:\n{old}\n{new}"
        );
        assert_eq!(
            old.ends_with('\n'),
            new.ends_with('\n'),
            "{command}:\n{old}\n{new}"
        );
        assert_eq!(
            new.matches("\r\n").count(),
            if old.contains('\r') {
                new.matches('\n').count()
            } else {
                0
            },
            "{command}"
        );
    }
}

#[test]
fn edits_mean_what_they_say_and_touch_nothing_else() {
    let projects = std::env::var("PROPTEST_CASES").map_or(30, |count| count.parse().unwrap());
    for seed in 0..projects {
        println!("seed {seed}");
        let mut rng = Rng::with_seed(seed);
        let (project, mut model) = generate(&mut rng);
        assert_eq!(read_with_second_parser(&texts(&project.image())), model);
        (0..8)
            .for_each(|step| edit_at_random(&mut rng, &project, &mut model, &format!("new{step}")));
    }
}
