//! Finds model files, and writes output files whole or not at all.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::tell;
use crate::input::{Document, read_file};
use crate::{Error, Result, snapshot};

fn fault(path: &Path, message: impl Into<String>, remedy: &str) -> Error {
    Error::input(message, remedy).located(&path.display().to_string(), None)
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

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Refuses an output file that is one of the inputs.
pub(super) fn check_apart(output: &Path, inputs: impl IntoIterator<Item = PathBuf>) -> Result<()> {
    let target = identity(output);
    if inputs.into_iter().any(|input| identity(&input) == target) {
        return Err(fault(
            output,
            "this is an input, and would be overwritten",
            "choose another name for the output",
        ));
    }
    Ok(())
}

/// Writes to a temporary file beside `path`, then renames it.
pub(super) fn write_whole(path: &Path, text: &str) -> Result<()> {
    let write = || {
        let folder =
            path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        // Opened like any new file, so that it takes the user's usual permissions.
        let mut file =
            tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
        file.write_all(text.as_bytes())?;
        file.as_file().sync_all()?;
        file.persist(path).map(drop).map_err(|error| error.error)
    };
    write().map_err(|error| {
        fault(
            path,
            format!("cannot be written: {error}"),
            "check that its folder exists and is writable",
        )
    })
}
