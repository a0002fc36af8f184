//! Runs the commands of the tutorial, and finds each line that it shows in what they print.

use std::path::Path;
use std::process::Command;

#[test]
fn the_tutorial_is_true() {
    let text = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/tutorial.md"))
        .unwrap();
    let (folder, program) =
        (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_BIN_EXE_shaftline")));
    let path =
        format!("{}:{}", program.parent().unwrap().display(), std::env::var("PATH").unwrap());
    let (mut printed, mut checked) = (String::new(), 0);
    for (language, block) in
        text.split("```").skip(1).step_by(2).map(|block| block.split_once('\n').unwrap())
    {
        if language == "sh" {
            let output = Command::new("sh")
                .args(["-ec", block])
                .current_dir(folder.path())
                .env("PATH", &path)
                .output()
                .unwrap();
            printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
            assert!(output.status.success(), "{block}\n{printed}");
            continue;
        }
        for line in block.lines() {
            assert!(printed.contains(line.trim()), "{line:?} is not in:\n{printed}");
            checked += 1;
        }
    }
    assert!(checked > 10 && folder.path().join("rotor.html").exists());
}
