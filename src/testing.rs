//! What the unit tests share.

use proptest::prelude::*;
use proptest::test_runner::{Config as ProptestConfig, RngSeed};

use crate::hcm::{Config, FileText, Layout, Module, ModuleId, Provenance};

/// The same few cases on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` turn it into a fuzzer.
pub fn seeded(cases: u32) -> ProptestConfig {
    let (standard, is_set) = (ProptestConfig::default(), |name| {
        std::env::var_os(name).is_some()
    });
    ProptestConfig {
        cases: if is_set("PROPTEST_CASES") {
            standard.cases
        } else {
            cases
        },
        rng_seed: if is_set("PROPTEST_RNG_SEED") {
            standard.rng_seed
        } else {
            RngSeed::Fixed(1)
        },
        max_global_rejects: u32::MAX,
        failure_persistence: None,
        ..standard
    }
}

/// One of the samples with a few stretches replaced by YAML's punctuation, or by other parts of itself.
pub fn garbled(samples: &'static [&'static str]) -> impl Strategy<Value = String> {
    let noise = "([-?:,#&*!|>'\"%~\\[\\]{}/ \t\r\n\\\\é😀1xk]|: |- |\n  |&x |\\*x|!!str |\\[2\\]|---|\u{feff}|\u{85}|\u{2028}){0,3}";
    let change = (
        any::<prop::sample::Index>(),
        0..6usize,
        noise,
        prop::option::weighted(0.3, any::<prop::sample::Index>()),
    );
    (
        prop::sample::select(samples),
        prop::collection::vec(change, 0..4),
    )
        .prop_map(|(sample, changes)| {
            let mut chars: Vec<_> = sample.chars().collect();
            for (at, length, noise, copy_from) in changes {
                let at = at.index(chars.len() + 1);
                let copied = copy_from.map(|from| {
                    chars
                        .iter()
                        .skip(from.index(chars.len() + 1))
                        .take(24)
                        .collect()
                });
                chars.splice(
                    at..chars.len().min(at + length),
                    copied.unwrap_or(noise).chars(),
                );
            }
            chars.into_iter().collect()
        })
}

/// Three modules, of which the last does not ship.
pub fn empty_config() -> Config {
    let module = |name: &str| Module {
        name: name.to_owned(),
        label: name.to_owned(),
        sources_folder: name.into(),
        site: None,
        ships: name != "development",
        provenance: Provenance::Project,
        layout: Layout::Standard,
    };
    Config::empty(
        ["base", "application", "development"].map(module).into(),
        Vec::new(),
        true,
    )
}

pub fn file(module: usize, name: &str, text: &str) -> FileText {
    FileText {
        module: ModuleId(module),
        path: name.into(),
        is_link: false,
        bytes: Ok(text.into()),
    }
}

/// Definitions as they stand under `config:`, as a source.
pub fn wrapped(definitions: &str) -> String {
    format!(
        "definitions:\n  config:\n{}",
        definitions
            .lines()
            .map(|line| format!("    {line}\n"))
            .collect::<String>()
    )
}
