//! What the unit tests share.

use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config as ProptestConfig, RngSeed};

use crate::hcm::{Config, Module, ModuleFile, ModuleId, ModuleLayout, Provenance};

/// The same few cases on every run. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` turn it into a fuzzer.
pub fn seeded(cases: u32) -> ProptestConfig {
    let mut config = ProptestConfig {
        max_global_rejects: u32::MAX,
        failure_persistence: None,
        ..ProptestConfig::default()
    };
    if std::env::var_os("PROPTEST_CASES").is_none() {
        config.cases = cases;
    }
    if std::env::var_os("PROPTEST_RNG_SEED").is_none() {
        config.rng_seed = RngSeed::Fixed(1);
    }
    config
}

/// A pattern for a few pieces of YAML's syntax.
const NOISE: &str = "([-?:,#&*!|>'\"%~\\[\\]{}/ \t\r\n\\\\é😀1xk]|: |- |\n  |&x |\\*x|!!str |\\[2\\]|---|\u{feff}|\u{85}|\u{2028}){0,3}";

/// One of the samples with a few stretches replaced by YAML's punctuation, or by other parts of itself.
pub fn garbled(samples: &'static [&'static str]) -> impl Strategy<Value = String> {
    let copy_from = prop::option::weighted(0.3, any::<Index>());
    let change = (any::<Index>(), 0..6usize, NOISE, copy_from);
    let changes = prop::collection::vec(change, 0..4);
    (prop::sample::select(samples), changes).prop_map(|(sample, changes)| {
        let mut chars: Vec<_> = sample.chars().collect();
        for (start, length, noise, copy_from) in changes {
            let start = start.index(chars.len() + 1);
            let end = chars.len().min(start + length);
            let replacement: String = match copy_from {
                Some(from) => chars[from.index(chars.len() + 1)..]
                    .iter()
                    .take(24)
                    .collect(),
                None => noise,
            };
            chars.splice(start..end, replacement.chars());
        }
        chars.into_iter().collect()
    })
}

/// A configuration with three modules, of which the last does not ship.
pub fn empty_config() -> Config {
    let module = |name: &str| Module {
        name: name.to_owned(),
        label: name.to_owned(),
        sources_folder: name.into(),
        site: None,
        ships: name != "development",
        shipping_reason: String::new(),
        is_on_server: false,
        provenance: Provenance::Project,
        layout: ModuleLayout::Standard,
    };
    Config::empty(
        ["base", "application", "development"].map(module).into(),
        Vec::new(),
        true,
    )
}

pub fn file(module: usize, name: &str, text: &str) -> ModuleFile {
    ModuleFile {
        module: ModuleId(module),
        path: name.into(),
        is_link: false,
        bytes: Ok(text.into()),
    }
}

/// Definitions as they stand under `config:`, as a source.
pub fn wrapped(definitions: &str) -> String {
    let indented: String = definitions
        .lines()
        .map(|line| format!("    {line}\n"))
        .collect();
    format!("definitions:\n  config:\n{indented}")
}
