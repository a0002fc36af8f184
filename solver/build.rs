//! Takes a hash of the solver's source, so that a study can tell two builds of one version apart.

use std::hash::Hasher;
use std::io;
use std::path::Path;

#[path = "src/study/fnv.rs"]
mod fnv;

/// Adds every Rust file under a folder, by name, without regard to the style of its line ends.
fn add_folder(hash: &mut fnv::Fnv, folder: &Path) -> io::Result<()> {
    let mut paths =
        folder.read_dir()?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    paths.sort();
    for path in paths {
        if path.is_dir() {
            add_folder(hash, &path)?;
        } else if path.extension().is_some_and(|ending| ending == "rs") {
            hash.write(std::fs::read_to_string(&path)?.replace('\r', "").as_bytes());
        }
    }
    Ok(())
}

fn main() -> io::Result<()> {
    let mut hash = fnv::Fnv::default();
    add_folder(&mut hash, Path::new("src"))?;
    println!("cargo::rerun-if-changed=src");
    println!("cargo::rustc-env=SHAFTLINE_SOURCE_HASH={:016x}", hash.finish());
    Ok(())
}
