//! Finds model files, and writes output files whole or not at all.

use std::collections::HashSet;
use std::io::Write;
use std::path::{Path, PathBuf};

use super::{Status, print, tell};
use crate::input::{Document, decode, read_bytes, read_file, read_stream};
use crate::{Error, Model, Registry, Result, snapshot};

pub(super) fn fault(path: &Path, message: impl Into<String>, remedy: &str) -> Error {
    Error::input(message, remedy).located(&path.display().to_string(), None)
}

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

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}

/// Refuses an output file that is one of the inputs.
pub(super) fn check_apart<'a>(
    outputs: impl IntoIterator<Item = &'a PathBuf>,
    inputs: impl IntoIterator<Item = PathBuf>,
) -> Result<()> {
    let inputs: HashSet<PathBuf> = inputs.into_iter().map(|input| identity(&input)).collect();
    match outputs.into_iter().find(|output| inputs.contains(&identity(output))) {
        Some(output) => Err(fault(
            output,
            "this is an input, and would be overwritten",
            "choose another name for the output",
        )),
        None => Ok(()),
    }
}

pub(super) fn unwritable(path: &Path, error: &std::io::Error) -> Error {
    fault(
        path,
        format!("cannot be written: {error}"),
        "check that its folder exists and is writable",
    )
}

/// Makes a folder if need be, and gives the paths in it of some named texts.
pub(super) fn within(
    folder: &Path,
    named: Vec<(String, String)>,
) -> Result<Vec<(PathBuf, String)>> {
    std::fs::create_dir_all(folder).map_err(|error| unwritable(folder, &error))?;
    Ok(named.into_iter().map(|(name, text)| (folder.join(name), text)).collect())
}

/// Writes each text to a temporary file beside its path, and renames them once all are whole.
pub(super) fn write_all(outputs: &[(PathBuf, impl AsRef<[u8]>)]) -> Result<()> {
    let stage = |path: &Path, bytes: &[u8]| {
        // A device or a pipe is written to, not replaced.
        if path.exists() && !path.is_file() {
            return std::fs::write(path, bytes).map(|()| None);
        }
        let target = identity(path);
        let folder = target
            .parent()
            .filter(|folder| !folder.as_os_str().is_empty())
            .unwrap_or(Path::new("."));
        // Opened like any new file, so that it takes the user's usual permissions.
        let mut file =
            tempfile::Builder::new().make_in(folder, |name| std::fs::File::create_new(name))?;
        file.write_all(bytes)?;
        file.as_file().sync_all()?;
        Ok(Some((file.into_temp_path(), target)))
    };
    let staged = outputs
        .iter()
        .map(|(path, bytes)| stage(path, bytes.as_ref()).map_err(|error| unwritable(path, &error)));
    let mut staged = staged.collect::<Result<Vec<_>>>()?.into_iter().flatten();
    staged.try_for_each(|(file, target)| {
        file.persist(&target).map_err(|error| unwritable(&target, &error.error))
    })
}

pub(super) fn write_whole(path: &Path, text: &str) -> Result<()> {
    write_all(&[(path.to_owned(), text)])
}

/// Writes to a file, or with none to standard output.
pub(super) fn deliver(path: Option<&Path>, text: &str) -> Result<Status> {
    match path {
        Some(path) => write_whole(path, text).map(|()| Status::Done),
        None => Ok(print(|out| out.write_all(text.as_bytes()))),
    }
}
