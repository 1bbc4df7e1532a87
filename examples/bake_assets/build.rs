//! Bakes each script in `assets`, and has Cargo do so again when a file that one read changes.

use std::error::Error;
use std::path::PathBuf;

fn main() -> Result<(), Box<dyn Error>> {
    let folder = PathBuf::from(std::env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=assets");
    for entry in std::fs::read_dir("assets")? {
        let script = entry?.path();
        let Some(name) = script.file_name().filter(|_| script.extension().is_some_and(|it| it == "lua")) else {
            continue;
        };
        let baked = rigbake::Bake::script(&script).write(folder.join(name).with_extension("glb"))?;
        baked.inputs.iter().for_each(|file| println!("cargo::rerun-if-changed={}", file.display()));
        baked.report.warnings.iter().for_each(|warning| println!("cargo::warning={warning}"));
    }
    Ok(())
}
