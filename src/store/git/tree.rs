//! The files of a project as a revision has them.

use std::ffi::OsStr;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use super::process::{Git, nul_separated, records};
use super::revision::Revision;
use crate::store::Result;
use crate::store::files::{Content, Entry, Listing, is_listed, too_large};
use crate::yaml::MAX_FILE_BYTES;

impl Git<'_> {
    /// The paths at which the work tree may differ from a revision. The others need not be unpacked.
    fn possibly_changed(&self, revision: &Revision) -> Result<rustc_hash::FxHashSet<Vec<u8>>> {
        let differing = self.command(&[
            "diff-index",
            "--name-only",
            "--relative",
            "--no-renames",
            "--ignore-submodules",
            "-z",
            &revision.id,
        ]);
        let (differing, index) =
            (Self::succeed(differing, b"")?, Self::succeed(self.command(&["ls-files", "-v", "-z"]), b"")?);
        // Any tag but H marks a file that git has been told not to look at.
        let unwatched = records(&index).filter(|record| record[0] != b'H').filter_map(|record| record.get(2..));
        Ok(records(&differing).chain(unwatched).map(<[u8]>::to_vec).collect())
    }

    pub fn files(&self, revision: &Revision, wanted: &dyn Fn(&Path) -> bool) -> Result<Vec<Entry>> {
        let tree = Self::succeed(self.command(&["ls-tree", "-r", "-z", &revision.id]), b"")?;
        let (mut files, mut requests, mut unchanged) = (Vec::new(), Vec::new(), Vec::new());
        let changed = self.possibly_changed(revision)?;
        for record in records(&tree) {
            let Some(tab) = record.iter().position(|byte| *byte == b'\t') else { continue };
            let (fields, path): (Vec<_>, _) = (record[..tab].split(|byte| *byte == b' ').collect(), &record[tab + 1..]);
            let (file, &[mode, b"blob", id]) = (Path::new(OsStr::from_bytes(path)), &fields[..]) else { continue };
            if wanted(file) {
                if mode != b"120000" && !changed.contains(path) {
                    unchanged.push(Entry { path: file.to_owned(), is_link: false, content: Content::OnDisk });
                    continue;
                }
                let is_link = mode == b"120000" && !path.contains(&b'\n');
                let by_path = || [revision.id.as_bytes(), b":./", path].concat();
                requests.extend(if is_link { by_path() } else { id.to_vec() }.into_iter().chain(*b"\n"));
                files.push((file.to_owned(), is_link));
            }
        }
        let batch = self.command(&["cat-file", "--batch", "--follow-symlinks", "--buffer"]);
        let mut entries = Self::converse(batch, &requests, |mut child| {
            let mut answers = BufReader::new(child.stdout.take().ok_or(std::io::ErrorKind::BrokenPipe)?);
            let mut entry = |(path, is_link)| Ok(Entry { path, is_link, content: next_blob(&mut answers)? });
            let entries: std::io::Result<Vec<_>> = files.into_iter().map(&mut entry).collect();
            drop(answers);
            child.wait().and(entries)
        })?;
        entries.extend(unchanged);
        Ok(entries)
    }

    pub fn listing(&self, revision: &Revision, only: Option<&Path>) -> Result<Listing> {
        let entries = self.files(revision, &|file| only.map_or_else(|| is_listed(file), |only| file == only))?;
        let (folder, id) = (self.folder.to_owned(), revision.id.clone());
        let unlisted = move |path: &Path| {
            let command = Git { folder: &folder }.command(&["cat-file", "blob", &format!("{id}:./{}", path.to_str()?)]);
            Self::succeed(command, b"").ok()
        };
        Ok(Listing { entries, unlisted: Box::new(unlisted), is_past: true })
    }

    /// Those that git is told to ignore, or that lie behind a link, where it does not look.
    pub fn only_ignored(&self, entries: Vec<Entry>) -> Result<Vec<Entry>> {
        let behind_link = |entry: &Entry| entry.path.ancestors().skip(1).any(|it| self.folder.join(it).is_symlink());
        let (mut ignored, mut others): (Vec<_>, Vec<_>) = entries.into_iter().partition(behind_link);
        if !others.is_empty() {
            let input = nul_separated(others.iter().map(|entry| &*entry.path));
            let output = Self::run(self.command(&["check-ignore", "-z", "--stdin"]), &input)?.stdout;
            let named: rustc_hash::FxHashSet<_> = records(&output).collect();
            others.retain(|entry| named.contains(entry.path.as_os_str().as_bytes()));
        }
        ignored.extend(others);
        Ok(ignored)
    }
}

fn next_blob(answers: &mut impl BufRead) -> std::io::Result<Content> {
    let mut header = Vec::new();
    if answers.read_until(b'\n', &mut header)? == 0 {
        return Err(std::io::ErrorKind::UnexpectedEof.into());
    }
    let header = String::from_utf8_lossy(&header);
    let missing = || Content::Unreadable("the revision does not hold the file that this links to".to_owned());
    let Some(size) = header.split_whitespace().next_back().and_then(|size| size.parse::<u64>().ok()) else {
        return Ok(missing());
    };
    let mut body = answers.take(size + 1);
    if !header.contains(" blob ") || size > MAX_FILE_BYTES {
        std::io::copy(&mut body, &mut std::io::sink())?;
        return Ok(if size > MAX_FILE_BYTES { Content::Unreadable(too_large()) } else { missing() });
    }
    let mut bytes = Vec::with_capacity(size as usize + 1);
    body.read_to_end(&mut bytes)?;
    bytes.pop();
    Ok(Content::InMemory(bytes.into()))
}
