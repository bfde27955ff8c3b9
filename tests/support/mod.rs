//! Projects in temporary folders, and the real binary run on them.

pub mod exports;
pub mod maven;
pub mod pty;
pub mod remote;
pub mod servlet;
pub mod snapshot;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use pty::Pty;

pub const PROGRAM: &str = env!("CARGO_BIN_EXE_xmadmin");
pub const DEMO_SOURCES: &str =
    "repository-data/application/src/main/resources/hcm-config/configuration";
pub const DEMO_PASSWORD: &str = "Sample#2024";

/// Every file's bytes, and `None` for every folder.
pub type Image = BTreeMap<PathBuf, Option<Vec<u8>>>;

pub fn image(root: &Path) -> Image {
    let (mut image, mut pending) = (Image::new(), vec![root.to_owned()]);
    while let Some(folder) = pending.pop() {
        for path in fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path())
            .filter(|it| !it.ends_with(".git"))
        {
            image.insert(
                path.strip_prefix(root).unwrap().to_owned(),
                fs::read(&path).ok(),
            );
            pending.extend((path.is_dir() && !path.is_symlink()).then_some(path));
        }
    }
    image
}

/// Spells out `~/` and `h:`, which tests write for `/hippo:configuration/hippo:` and `hipposys:`.
pub fn expand(text: &str) -> String {
    let text = text.replace("~/", "/hippo:configuration/hippo:");
    regex::Regex::new(r"\bh:")
        .unwrap()
        .replace_all(&text, "hipposys:")
        .into_owned()
}

/// Definitions as they stand under `config:`, as a source.
pub fn source(definitions: &str) -> String {
    let lines: String = expand(definitions)
        .lines()
        .map(|line| format!("    {line}\n"))
        .collect();
    format!("definitions:\n  config:\n{lines}")
}

pub fn names(value: &Value) -> Vec<&str> {
    let items = value
        .as_array()
        .unwrap_or_else(|| panic!("not a list: {value}"))
        .iter();
    items
        .map(|item| item.as_str().or(item["name"].as_str()).unwrap())
        .collect()
}

#[derive(Debug)]
pub struct Run {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Run {
    pub fn of(command: Command, input: &str) -> Self {
        let output = assert_cmd::Command::from_std(command)
            .write_stdin(input)
            .output()
            .unwrap();
        let [out, err] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self {
            code: output.status.code().unwrap_or(-1),
            out,
            err,
        }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, code, "{}{}", self.out, self.err);
        self
    }

    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.out.contains(text) || self.err.contains(text),
            "no {text:?} in:\n{}{}",
            self.out,
            self.err
        );
        self
    }

    #[track_caller]
    pub fn never_says(self, text: &str) -> Self {
        assert!(
            !self.out.contains(text) && !self.err.contains(text),
            "{text:?} in:\n{}{}",
            self.out,
            self.err
        );
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.out)
            .unwrap_or_else(|error| panic!("{error}: {}{}", self.out, self.err))
    }
}

pub fn program(arguments: &str) -> Command {
    let mut command = Command::new(PROGRAM);
    command
        .args(shell_words::split(arguments).unwrap())
        .env("LC_ALL", "C.UTF-8")
        .env_remove("XMADMIN_AS")
        .env_remove("XMADMIN_ENV");
    command
        .env("GIT_CONFIG_GLOBAL", "/dev/null")
        .env_remove("SSH_ORIGINAL_COMMAND");
    command
}

pub struct Project {
    pub folder: TempDir,
    pub root: PathBuf,
}

impl Project {
    /// In a folder whose name has a space and an accent, as every test should expect.
    pub fn empty() -> Self {
        Self::named("my sité")
    }

    pub fn named(name: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let root = folder.path().canonicalize().unwrap().join(name);
        fs::create_dir(&root).unwrap();
        Self { folder, root }
    }

    pub fn filled_from(self, original: &Path) -> Self {
        for (path, bytes) in image(original) {
            bytes
                .into_iter()
                .for_each(|bytes| _ = self.write(path.to_str().unwrap(), bytes));
        }
        self
    }

    pub fn demo() -> Self {
        Self::named("acme").filled_from(&Path::new(env!("CARGO_MANIFEST_DIR")).join("assets/demo"))
    }

    /// The modules `application` and `development`, with these definitions in `a.yaml` of the first.
    pub fn with(definitions: &str) -> Self {
        let project = Self::empty();
        project
            .module("application", "")
            .module("development", "application");
        if !definitions.is_empty() {
            project.define("application", "a", definitions);
        }
        project
    }

    pub fn module(&self, name: &str, after: &str) -> &Self {
        let descriptor = format!(
            "group: {{name: acme, after: hippo-cms}}\nproject: acme\nmodule: {{name: {name}, after: [{after}]}}\n"
        );
        self.write(&format!("{name}/hcm-module.yaml"), descriptor)
    }

    pub fn define(&self, module: &str, file: &str, definitions: &str) -> &Self {
        self.write(
            &format!("{module}/hcm-config/{file}.yaml"),
            source(definitions),
        )
    }

    pub fn write(&self, path: &str, bytes: impl AsRef<[u8]>) -> &Self {
        let path = self.root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, path: &str) -> String {
        fs::read_to_string(self.root.join(path))
            .unwrap_or_else(|error| panic!("{path}: {error}; {:#?}", self.image().keys()))
    }

    pub fn has(&self, path: &str) -> bool {
        self.root.join(path).exists()
    }

    pub fn image(&self) -> Image {
        image(&self.root)
    }

    pub fn command(&self, arguments: &str) -> Command {
        let mut command = program(arguments);
        command.current_dir(&self.root);
        command
    }

    pub fn run(&self, arguments: &str) -> Run {
        Run::of(self.command(arguments), "")
    }

    /// As `admin`, and it must succeed.
    #[track_caller]
    pub fn edit(&self, arguments: &str) -> Run {
        self.run(&format!("--as admin {arguments}")).exits(0)
    }

    /// It must fail with this code, and change nothing.
    #[track_caller]
    pub fn refuses(&self, code: i32, arguments: &str) -> Run {
        let (before, run) = (self.image(), self.run(arguments));
        assert_eq!(run.code, code, "{arguments}: {}{}", run.out, run.err);
        assert!(before == self.image(), "{arguments} changed files");
        run
    }

    #[track_caller]
    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("--format json {arguments}")).json()
    }

    /// A node of the export, or null.
    #[track_caller]
    pub fn node(&self, path: &str) -> Value {
        self.json("export")["nodes"][expand(path)].take()
    }

    /// The values of a `hipposys:` list, joined by spaces.
    #[track_caller]
    pub fn list(&self, path: &str, property: &str) -> String {
        names(&self.node(path)[format!("hipposys:{property}")]).join(" ")
    }

    #[track_caller]
    pub fn git(&self, arguments: &str) -> String {
        let mut git = Command::new("git");
        git.current_dir(&self.root)
            .env("GIT_CONFIG_GLOBAL", "/dev/null");
        git.args([
            "-c",
            "user.name=developer",
            "-c",
            "user.email=developer@example.org",
        ])
        .args(shell_words::split(arguments).unwrap());
        Run::of(git, "").exits(0).out
    }

    pub fn commit(&self) -> &Self {
        [
            "init -q -b main",
            "add -A",
            "commit -q --allow-empty -m step",
        ]
        .iter()
        .for_each(|step| _ = self.git(step));
        self
    }

    pub fn console_with(
        &self,
        arguments: &str,
        environment: &[(&str, &str)],
        size: (u16, u16),
    ) -> Pty {
        let words = shell_words::split(arguments).unwrap();
        let arguments: Vec<_> = ["-C", self.root.to_str().unwrap()]
            .into_iter()
            .chain(words.iter().map(String::as_str))
            .collect();
        Pty::start(PROGRAM, &arguments, environment, size)
    }

    /// Once its first frame is there.
    #[track_caller]
    pub fn console(&self, arguments: &str) -> Pty {
        let mut console = self.console_with(arguments, &[], (120, 40));
        console.sees("quit");
        console
    }
}
