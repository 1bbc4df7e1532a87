use std::path::PathBuf;
use std::process::Command;

/// A script with a mesh, an avar, a constraint and a clip. `--set reach=N` changes its motion.
pub(crate) const SCRIPT: &str = "local rig = require('rigbake')
local scene = rig.scene()
local box, reach = scene:add_mesh('Box', rig.shapes.box()), scene:add_avar('reach')
scene:drive(box.position.x, reach)
box:constrain('aim', { target = scene:add_locator('Spot', { position = { 0, 0, 2 } }) })
scene:add_clip('Slide'):key(reach, { { 0, 0 }, { 1, rig.args.reach or 2 } })
return scene";

/// An empty working directory.
pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    /// With [`SCRIPT`] as `slide.lua`.
    pub(crate) fn new() -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        folder.write("slide.lua", SCRIPT);
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        std::fs::write(self.path(name), contents).unwrap();
    }

    pub(crate) fn read(&self, name: &str) -> Vec<u8> {
        std::fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_rigbake"));
        command.current_dir(self.0.path()).args(args);
        command
    }

    /// What a command prints, having succeeded.
    #[track_caller]
    pub(crate) fn ok(&self, args: &[&str]) -> String {
        let output = self.command(args).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// The command exits with this status, and prints each of the words on standard error.
    #[track_caller]
    pub(crate) fn fails(&self, args: &[&str], status: i32, words: &[&str]) {
        let output = self.command(args).output().unwrap();
        let text = String::from_utf8_lossy(&output.stderr);
        assert_eq!(output.status.code(), Some(status), "{text}");
        assert!(words.iter().all(|word| text.contains(word)), "wanted {words:?} in {text}");
    }
}
