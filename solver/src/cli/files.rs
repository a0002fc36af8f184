//! Finds model files, and writes output files whole or not at all.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use super::{Status, print, tell};
use crate::input::{Document, decode, read_bytes, read_file, read_stream};
use crate::output::{fault, identity, write_whole};
use crate::{Error, Model, Registry, Result, snapshot};

/// The name and the bytes of a file, or of standard input for `-`.
pub(super) fn read(path: &Path) -> Result<(String, Vec<u8>)> {
    if path == Path::new("-") {
        return Ok(("<stdin>".to_owned(), read_stream("<stdin>", std::io::stdin().lock())?));
    }
    Ok((path.display().to_string(), read_bytes(path)?))
}

pub(super) fn load(path: &Path, registry: &Registry) -> Result<Model> {
    let (name, bytes) = read(path)?;
    Model::new(&name, &decode(&bytes), registry)
}

/// Whether a file found in a folder is plainly something else. One that cannot be read is not, so that
/// a broken model is reported.
fn is_other_json(path: &Path) -> bool {
    let document = read_file(path).and_then(|text| Document::parse("", &text));
    let has_model_keys = |document: Document| {
        ["shafts", "elements", "analyses"].iter().any(|key| document.root.get(key).is_some())
    };
    !snapshot::path_for(path).exists() && document.is_ok_and(|document| !has_model_keys(document))
}

/// The files named, and the models under the folders named, each once. Snapshots are never models.
pub(super) fn models(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for path in paths {
        if !path.is_dir() {
            found.push(path.clone());
            continue;
        }
        let is_visible = |entry: &walkdir::DirEntry| {
            entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.')
        };
        for entry in walkdir::WalkDir::new(path)
            .follow_links(true)
            .sort_by_file_name()
            .into_iter()
            .filter_entry(is_visible)
        {
            let file = entry
                .map_err(|error| {
                    fault(
                        path,
                        format!("cannot be listed: {error}"),
                        "check its links and permissions",
                    )
                })?
                .into_path();
            if !file.is_file()
                || is_snapshot(&file)
                || !file.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"))
            {
                continue;
            }
            if is_other_json(&file) {
                tell(format_args!("skipped {}: not a model", file.display()));
            } else {
                found.push(file);
            }
        }
    }
    let mut seen = HashSet::new();
    found.retain(|path| !is_snapshot(path) && seen.insert(identity(path)));
    if found.is_empty() {
        return Err(Error::input(
            "no model file was found",
            "name model files, or folders that hold them",
        ));
    }
    Ok(found)
}

fn is_snapshot(path: &Path) -> bool {
    path.to_string_lossy().ends_with(snapshot::SUFFIX)
}

/// Writes to a file, or with none to standard output.
pub(super) fn deliver(path: Option<&Path>, text: &str) -> Result<Status> {
    match path {
        Some(path) => write_whole(path, text).map(|()| Status::Done),
        None => Ok(print(|out| out.write_all(text.as_bytes()))),
    }
}
