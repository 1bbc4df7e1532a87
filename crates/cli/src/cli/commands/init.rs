//! `rigbake init`: writes a starter script and the files that an editor needs.

use std::path::{Component, Path, PathBuf};

use clap::Args;
use rigbake_files::absolute;
use rigbake_rig::Fault;

use crate::cli::flags::default_options;
use crate::cli::starter::starter;
use crate::cli::stubs::stubs;
use crate::cli::terminal;

const EDITOR_SETTINGS: &str = "{\n  \"runtime.version\": \"Lua 5.1\",\n  \"runtime.path\": [\"?.lua\", \"plugins/?.lua\"],\n  \"workspace.library\": [\".rigbake\"]\n}\n";

/// Writes a starter script, and stubs for the Lua language server. Of files that exist, only the stubs are replaced
#[derive(Args)]
pub(crate) struct Init {
    /// The glTF, VRM or FBX file to rig
    model: Option<PathBuf>,
    /// The script to write
    #[arg(long, short, value_name = "SCRIPT", default_value = "rig.lua")]
    output: PathBuf,
    /// Includes the kinds in this folder's modules in the stubs; plugins/ beside the script always is
    #[arg(long, value_name = "DIR")]
    plugins: Vec<PathBuf>,
    /// A folder outside the model's own that its buffers may be read from
    #[arg(long, value_name = "DIR")]
    allow_path: Vec<PathBuf>,
}

impl Init {
    pub(crate) fn run(self) -> Result<(), Fault> {
        let folder = self.output.parent().unwrap_or(Path::new(""));
        let mut options = default_options();
        options.plugin_folders = self.plugins;
        options.plugin_folders.extend(Some(folder.join("plugins")).filter(|plugins| plugins.is_dir()));
        options.allowed_folders = self.allow_path;
        let model = self
            .model
            .map(|model| Ok::<_, Fault>((relative(&model, folder), options.read_model(&model, &mut Vec::new())?)));
        let model = model.transpose()?;
        let name = self.output.file_name().unwrap_or_default().to_string_lossy();
        let roles = model.as_ref().map(|(_, document)| rigbake_host::humanoid_of(document)).unwrap_or_default();
        let files = [
            (
                self.output.clone(),
                starter(&name, model.as_ref().map(|(path, document)| (&**path, document.scene())), &roles),
                false,
            ),
            (folder.join(".luarc.json"), EDITOR_SETTINGS.into(), false),
            (folder.join(".rigbake").join("rigbake.lua"), stubs(&*rigbake_host::load_plugins(&options)?), true),
        ];
        for (path, contents, is_generated) in files {
            if path.exists() && !is_generated {
                terminal::say(&format!("kept {}, which exists already", path.display()))?;
                continue;
            }
            rigbake_host::write_file(&path, contents.as_bytes())?;
            terminal::say(&format!("wrote {}", path.display()))?;
        }
        terminal::say(&format!(
            "next: rigbake {} {}",
            if cfg!(feature = "viewer") { "view" } else { "watch" },
            self.output.display()
        ))
    }
}

/// The relative path from a folder to a file, as a script writes it.
fn relative(file: &Path, folder: &Path) -> String {
    let (file, folder) =
        (absolute(file.parent().unwrap_or(file)).join(file.file_name().unwrap_or_default()), absolute(folder));
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    // With only a root in common, the two are not likely to be moved together.
    let ups = folder.components().skip(shared).map(|_| Component::ParentDir);
    let path: PathBuf = if shared > 1 { ups.chain(file.components().skip(shared)).collect() } else { file.clone() };
    path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
