use std::collections::{BTreeMap, BTreeSet};

use proptest::prelude::*;

use super::*;
use crate::testing::{empty_config, file, garbled, seeded, wrapped};

fn merged(files: &[ModuleFile]) -> Config {
    empty_config().with_files(files, Clone::clone)
}

/// One definition of `/n` in each module, with these bodies.
fn layered(bodies: &[&str]) -> Config {
    let source = |(module, body)| {
        file(
            module,
            &format!("{module}.yaml"),
            &wrapped(&format!("/n: {{{body}}}")),
        )
    };
    empty_config().with_changes(
        bodies
            .iter()
            .enumerate()
            .map(source)
            .map(SourceChange::Add)
            .collect(),
    )
}

const SYSTEM: &str = "p: {.meta:category: system, .meta:add-new-system-values: true, value: [a]}";

#[test]
fn properties_follow_one_another_as_in_brxm() {
    for (bodies, expected) in [
        (
            &["p: [a]", "p: {operation: override, type: long, value: 1}"][..],
            "1",
        ),
        (&["p: {operation: delete}", "p: [a]"], "a"),
        (
            &["p: a", "p: {type: string, value: !!binary 'TcO8 bGxlcg=='}"],
            "Müller",
        ),
        (&["p: {value: [a, !!binary Yg==]}"], "a b"),
        (
            &[SYSTEM, "p: {operation: add, value: [b]}"],
            "a b system add-new",
        ),
        (
            &[SYSTEM, "p: {operation: override, value: [b]}"],
            "b system add-new",
        ),
        (&[SYSTEM, "p: {.meta:category: system}"], "system add-new"),
        (
            &[
                SYSTEM,
                "p: {.meta:category: config, operation: add, value: [b]}",
            ],
            "b",
        ),
        (
            &["p: a", "p: {.meta:category: system, value: b}", "p: c"],
            "c system",
        ),
        (
            &[
                "p: [a]",
                ".meta:category: system",
                ".meta:category: config, q: 1, p: [b]",
            ],
            "b",
        ),
    ] {
        let config = layered(bodies);
        let property = config.node("/n").unwrap().property("p").unwrap();
        let flags = [
            (property.is_system(), "system"),
            (property.adds_new_values, "add-new"),
        ];
        let words = property
            .items()
            .iter()
            .map(|it| &*it.text)
            .chain(flags.iter().filter(|it| it.0).map(|it| it.1));
        assert_eq!(words.collect::<Vec<_>>().join(" "), expected, "{bodies:?}");
        assert_eq!(
            config.diagnostics(DiagnosticKind::is_fatal_to_brxm),
            [],
            "{bodies:?}"
        );
    }
}

#[test]
fn what_brxm_refuses_is_a_fault_in_the_last_definition() {
    for (bodies, cause) in [
        (
            &["p: a", "p: 1"][..],
            "from a single string to a single long",
        ),
        (&["p: a", "p: {operation: add, value: [b]}"], "to a list"),
        (
            &[
                "p: {.meta:category: system, value: a}",
                "p: {.meta:category: system}",
            ],
            "initial value",
        ),
        (
            &["'jcr:mixinTypes': [a, b]", "'jcr:mixinTypes': [a]"],
            "mixin",
        ),
        (&["p: {value: true}"], "where its type is string"),
        (&["p: {value: a, colour: red}"], "unknown key"),
        (&["p: {operation: delete, value: a}"], "only key"),
        (
            &["p: {.meta:add-new-system-values: true, value: [a]}"],
            "beside it",
        ),
        (&["p: {type: string}"], "missing"),
        (&["p: [[a]]"], "plain value"),
        (&["p: ~"], "no value"),
        (&["/: {}"], "needs a name"),
        (&["p: {value: !!binary '%'}"], "not Base64"),
        (&[SYSTEM, "p: {operation: delete}"], "add-new-system-values"),
        (
            &["'jcr:primaryType': 'hipposys:domain', /a: {.meta:order-before: b}"],
            "not a sibling",
        ),
        (
            &[
                "'jcr:primaryType': 'hipposys:domain', /b: {p: 1}",
                "/b: {.meta:delete: true}",
                "/a: {.meta:order-before: b}",
            ],
            "not a sibling",
        ),
    ] {
        let faults = layered(bodies).diagnostics(DiagnosticKind::is_fatal_to_brxm);
        assert!(
            matches!(&faults[..], [fault] if fault.message.contains(cause)),
            "{bodies:?}: {faults:?}"
        );
        assert_eq!(
            faults[0].location.file.to_str(),
            Some(&*format!("{}.yaml", bodies.len() - 1))
        );
    }
}

#[test]
fn what_is_not_known_to_stop_brxm_is_only_doubted() {
    for body in [
        "/a//b: {}",
        "/a/: {}",
        "'/a[0]': {}",
        ".meta:colour: red",
        ".meta:order-before: 404",
        "/a: {.meta:category: content, p: 1}",
        "p: {.meta:category: content, value: a}",
        "p: 123456789012345678901234567890",
        "'jcr:mixinTypes': a",
    ] {
        let kinds: Vec<_> = layered(&[body])
            .diagnostics(|_| true)
            .iter()
            .map(|remark| remark.kind)
            .collect();
        assert_eq!(kinds, [DiagnosticKind::Doubtful], "{body}");
    }
    assert_eq!(
        layered(&["p: {type: decimal, value: 123456789012345678901234567890}"])
            .diagnostics(|_| true),
        []
    );
}

#[test]
fn a_key_of_several_names_defines_only_the_last() {
    let config = layered(&[
        "/a/b/c: {p: 1}, /a: {'jcr:primaryType': t}",
        "/a/b/d: {p: 2}, /x/y: {.meta:delete: true}",
    ]);
    let definitions = |path| {
        config
            .node(path)
            .map(|node| (node.definitions.len(), node.is_partial()))
    };
    assert_eq!(
        ["/n/a", "/n/a/b", "/n/x"].map(definitions),
        [Some((1, false)), Some((0, true)), None]
    );
    assert_eq!(
        ["/n/a/b/c", "/n/a/b/d"].map(|path| config.node(path).unwrap().text("p")),
        [Some("1"), Some("2")]
    );
    assert_eq!(config.diagnostics(|_| true), []);
}

#[test]
fn only_a_source_that_cannot_bear_on_security_goes_unparsed() {
    for (definitions, is_parsed, bears) in [
        ("/hippo:namespaces/acme: {a: [}", false, false),
        ("/formdata: {.meta:delete: true}", true, false),
        ("/x/custom/d/a: {'hipposys:description': x}", true, false),
        ("\"/hippo:configuration/hippo:\\x75sers/u\": {}", true, true),
        ("/hippo:configuration/hippo:users/u: {}", true, true),
    ] {
        let config = merged(&[file(0, "a.yaml", &wrapped(definitions))]);
        let source = config.sources().next().unwrap();
        assert_eq!(
            (source.is_parsed, source.bears_on_security),
            (is_parsed, bears),
            "{definitions}"
        );
    }
}

#[derive(Debug, Clone)]
enum Body {
    Delete,
    Leave,
    Node {
        rejoins: bool,
        list: Option<(&'static str, u8)>,
        children: BTreeMap<&'static str, Body>,
    },
}

impl Body {
    fn yaml(&self) -> String {
        let Self::Node {
            rejoins,
            list,
            children,
        } = self
        else {
            return (if matches!(self, Self::Delete) {
                "{.meta:delete: true}"
            } else {
                "{.meta:category: content}"
            })
            .into();
        };
        let list = list.map(|(operation, value)| match operation {
            "delete" => "'hipposys:p': {operation: delete}".to_owned(),
            _ => format!("'hipposys:p': {{operation: {operation}, value: [v{value}]}}"),
        });
        let children = children
            .iter()
            .map(|(name, child)| format!("/{name}: {}", child.yaml()));
        let entries: Vec<_> = rejoins
            .then(|| ".meta:category: config".to_owned())
            .into_iter()
            .chain(list)
            .chain(children)
            .collect();
        format!("{{{}}}", entries.join(", "))
    }
}

/// By module and root. Siblings share a source.
type Sources = BTreeMap<(usize, Vec<&'static str>), Body>;

fn any_sources() -> impl Strategy<Value = Sources> {
    let name = || prop::sample::select(vec!["a", "b", "a-"]);
    let own = || {
        (
            prop::bool::weighted(0.2),
            prop::option::of((
                prop::sample::select(vec!["add", "replace", "override", "delete"]),
                0..9u8,
            )),
        )
    };
    let leaf = prop_oneof![1 => Just(Body::Delete), 1 => Just(Body::Leave), 8 => own().prop_map(|(rejoins, list)| Body::Node { rejoins, list, children: BTreeMap::new() })];
    let body = leaf.prop_recursive(2, 8, 2, move |inner| {
        (own(), prop::collection::btree_map(name(), inner, 0..3)).prop_map(
            |((rejoins, list), children)| Body::Node {
                rejoins,
                list,
                children,
            },
        )
    });
    prop::collection::btree_map(
        (0..3usize, prop::collection::vec(name(), 1..4)),
        body,
        0..10,
    )
}

fn files_of(sources: &Sources) -> Vec<ModuleFile> {
    let mut texts: BTreeMap<_, String> = BTreeMap::new();
    for ((module, root), body) in sources {
        *texts
            .entry((*module, root[..root.len() - 1].join("+")))
            .or_default() += &format!("/{}: {}\n", root.join("/"), body.yaml());
    }
    let source = |((module, parent), text): ((usize, String), String)| {
        file(
            module,
            &format!("{module}/{parent}.yaml"),
            &format!("# hipposys:\n{}", wrapped(&text)),
        )
    };
    texts.into_iter().rev().map(source).collect()
}

/// brXM's way: one definition after another, on a mutable tree.
#[derive(Default)]
struct Sequential {
    /// `None` for a list that was deleted for good.
    lists: BTreeMap<String, Option<Vec<String>>>,
    present: BTreeSet<String>,
    /// Whether it is for good.
    removed: BTreeMap<String, bool>,
}

impl Sequential {
    fn apply(&mut self, path: &NodePath, body: &Body) {
        let rejoins = matches!(body, Body::Node { rejoins: true, .. });
        if rejoins
            && self.removed.get(&**path) == Some(&false)
            && !path.ancestors().any(|it| self.removed.contains_key(&*it))
        {
            self.removed.remove(&**path);
        }
        if self.removed.keys().any(|removed| path.is_within(removed)) {
            return;
        }
        let Body::Node { list, children, .. } = body else {
            if matches!(body, Body::Leave) || self.present.contains(&**path) {
                let is_outside = |other: &String| !NodePath::new(other).is_within(path);
                self.lists.retain(|other, _| is_outside(other));
                self.present.retain(is_outside);
                self.removed.retain(|other, _| is_outside(other));
                self.removed
                    .insert(path.to_string(), matches!(body, Body::Delete));
            }
            return;
        };
        self.present.extend(
            path.ancestors()
                .chain([path.clone()])
                .map(|path| path.to_string()),
        );
        match (list, self.lists.get_mut(&**path)) {
            (None, _) | (_, Some(None)) | (Some(("delete", _)), None) => {}
            (Some(("delete", _)), Some(existing)) => *existing = None,
            (Some(("add", value)), Some(Some(values))) => values.push(format!("v{value}")),
            (Some((_, value)), _) => {
                _ = self
                    .lists
                    .insert(path.to_string(), Some(vec![format!("v{value}")]))
            }
        }
        children
            .iter()
            .for_each(|(name, child)| self.apply(&path.child(name), child));
    }
}

fn lists_of(config: &Config) -> BTreeMap<String, Vec<String>> {
    let mut lists = BTreeMap::new();
    config.root.walk(&NodePath::root(), &mut |path, node| {
        let values: Vec<_> = node
            .values("hipposys:p")
            .iter()
            .map(|value| value.text.to_string())
            .collect();
        lists.extend((!values.is_empty()).then(|| (path.to_string(), values)));
    });
    lists
}

/// All that a configuration says: nodes, states, places and remarks.
fn dump(config: &Config) -> Vec<String> {
    let mut lines: Vec<_> = config
        .diagnostics(|_| true)
        .iter()
        .map(ToString::to_string)
        .collect();
    lines.sort();
    config.root.walk(&NodePath::root(), &mut |path, node| {
        let values = node
            .properties
            .iter()
            .flat_map(|it| it.items())
            .map(|it| (it.text.clone(), config.locate(it.origin)));
        let definitions: Vec<_> = node
            .definitions
            .iter()
            .map(|definition| config.locate(definition.origin))
            .collect();
        lines.push(format!(
            "{path} {} {definitions:?} {:?}",
            node.is_partial(),
            values.collect::<Vec<_>>()
        ));
    });
    lines
}

const SAMPLES: &[&str] = &[
    "definitions:\n  config:\n    /hippo:configuration/hippo:groups/g:\n      jcr:primaryType: hipposys:group\n      hipposys:members: {operation: add, value: [a, b]}\n      .meta:order-before: h\n",
    "definitions:\n  config:\n    /hippo:configuration/hippo:domains:\n      /d:\n        jcr:primaryType: hipposys:domain\n        /r:\n          /f: {hipposys:facet: 'jcr:path', hipposys:type: Reference, hipposys:value: /c}\n        /a[2]: &x {hipposys:role: r, hipposys:users: [1]}\n        /b: *x\n",
    "definitions:\n  config:\n    /hippo:configuration/hippo:groups/g:\n      .meta:delete: true\n    /hippo:configuration/hippo:userroles/r:\n      hipposys:userroles: {.meta:category: system, type: string, value: [r]}\n",
];

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn fuzz_merge_agrees_with_applying_definitions_one_by_one(sources in any_sources()) {
        let mut sequential = Sequential::default();
        sources.iter().for_each(|((_, root), body)| sequential.apply(&NodePath::new(&root.join("/")), body));
        let expected: BTreeMap<_, _> = sequential.lists.into_iter().filter_map(|(path, list)| Some((path, list?))).collect();
        prop_assert_eq!(lists_of(&merged(&files_of(&sources))), expected);
    }

    #[test]
    fn fuzz_merge_of_changes_equals_a_fresh_one(before in any_sources(), changes in any_sources(), kept in 0..4usize, removals in any::<u16>()) {
        let config = merged(&files_of(&before));
        let mut after = before.clone();
        let mut position = 0..;
        after.retain(|_, _| (removals & removals >> 3) >> position.next().unwrap() & 1 == 0);
        after.extend(changes.into_iter().take(kept));
        let files = files_of(&after);
        let gone = config.sources().filter(|source| !files.iter().any(|file| file.path == source.path));
        let changed = files.iter().filter_map(|file| match config.sources().find(|source| source.path == file.path) {
            Some(source) => (!source.has_bytes(file.bytes.as_ref().unwrap())).then(|| SourceChange::Replace(source.id, file.clone())),
            None => Some(SourceChange::Add(file.clone())),
        });
        let update = config.read_changes(gone.map(|source| SourceChange::Remove(source.id)).chain(changed).collect());
        let updated = update.merged_into(&config);
        prop_assert_eq!(dump(&updated), dump(&merged(&files)));
        after.retain(|(module, _), _| *module < 2);
        let nodes = |config: &Config| dump(config).into_iter().filter(|line| line.starts_with('/')).collect::<Vec<_>>();
        let shipped = nodes(&merged(&files_of(&after)));
        prop_assert_eq!(&nodes(&update.merged_into(&config.production_view())), &shipped);
        prop_assert_eq!(nodes(&updated.production().unwrap_or(updated)), shipped);
    }

    #[test]
    fn fuzz_merge_notes_the_same_when_sources_go_unparsed(sources in any_sources(), twice in any::<prop::sample::Index>()) {
        let plain = |file: ModuleFile| {
            let text = String::from_utf8(file.bytes.clone().unwrap()).unwrap().replace("hipposys:", "acme:");
            ModuleFile { bytes: Ok(text.replace("{operation: override, value: [v1]}", "1").into()), ..file }
        };
        let mut files: Vec<_> = files_of(&sources).into_iter().map(plain).collect();
        files.extend(files.get(twice.index(files.len() * 3 + 1)).map(|it| ModuleFile { path: "twin".into(), ..it.clone() }));
        let all_parsed = empty_config().with_changes(files.iter().cloned().map(SourceChange::Add).collect());
        prop_assert_eq!(merged(&files).diagnostics_of_every_source(|_| true), all_parsed.diagnostics(|_| true));
    }

    #[test]
    fn fuzz_merge_of_garbled_sources_places_every_finding(texts in prop::collection::vec(garbled(SAMPLES), 1..4)) {
        let files: Vec<_> = texts.iter().enumerate().map(|(module, text)| file(module, &format!("{module}"), text)).collect();
        let model = crate::model::Model::new(merged(&files));
        let policy = crate::check::CheckPolicy::default();
        for finding in crate::check::check(&model, crate::content::ContentTree::built_in(), None, policy) {
            let text = &texts[finding.location.file.to_str().unwrap().parse::<usize>().unwrap()];
            prop_assert!((1..=text.matches(['\n', '\r']).count() + 2).contains(&(finding.location.at.line as usize)));
        }
    }
}
