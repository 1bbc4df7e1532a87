use std::io::{BufRead, BufReader};
use std::process::Child;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crate::support::{Folder, SCRIPT};

/// `rigbake watch slide.lua`, and all that it prints.
struct Watcher(Child, Receiver<String>);

impl Watcher {
    fn start(folder: &Folder, flags: &[&str]) -> Self {
        let (reader, writer) = std::io::pipe().unwrap();
        let mut command = folder.command(&[&["watch", "slide.lua", "--timeout", "600"], flags].concat());
        let child = command.stdout(writer.try_clone().unwrap()).stderr(writer).spawn().unwrap();
        let (sender, lines) = channel();
        std::thread::spawn(move || {
            BufReader::new(reader).lines().map_while(Result::ok).try_for_each(|line| sender.send(line))
        });
        Self(child, lines)
    }

    #[track_caller]
    fn until(&self, word: &str) {
        while !self
            .1
            .recv_timeout(Duration::from_secs(60))
            .unwrap_or_else(|_| panic!("it never printed {word:?}"))
            .contains(word)
        {}
    }

    /// How often its threads have been scheduled, where the system says.
    fn wakings(&self) -> Vec<String> {
        let threads = std::fs::read_dir(format!("/proc/{}/task", self.0.id())).into_iter().flatten().flatten();
        let statuses = threads.filter_map(|thread| std::fs::read_to_string(thread.path().join("status")).ok());
        statuses.map(|status| status.lines().filter(|line| line.contains("ctxt_switches")).collect()).collect()
    }
}

impl Drop for Watcher {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// As an editor does it: a new file, renamed over the old.
fn save(folder: &Folder, name: &str, contents: &str) {
    folder.write(&format!("{name}.tmp"), contents);
    std::fs::rename(folder.path(&format!("{name}.tmp")), folder.path(name)).unwrap();
}

fn baked_with_reach(folder: &Folder, reach: u32) -> Vec<u8> {
    folder.write("elsewhere/plain.lua", SCRIPT);
    folder.ok(&["bake", "elsewhere/plain.lua", "-o", "elsewhere/plain.glb", "--set", &format!("reach={reach}")]);
    folder.read("elsewhere/plain.glb")
}

#[test]
fn the_output_is_always_the_last_good_one() {
    for flags in [&[][..], &["--poll"]] {
        let folder = Folder::new();
        let wanted = [3, 40].map(|reach| baked_with_reach(&folder, reach));
        let watcher = Watcher::start(&folder, flags);
        watcher.until("wrote");
        save(&folder, "slide.lua", &SCRIPT.replace("or 2", "or 3"));
        watcher.until("wrote");
        assert!(folder.read("out/slide.glb") == wanted[0]);

        save(&folder, "slide.lua", &SCRIPT.replace("or 2", "or or"));
        watcher.until("slide.lua:6");
        save(&folder, "slide.lua", "print('hanging') while true do end");
        watcher.until("hanging");
        assert!(folder.read("out/slide.glb") == wanted[0]);

        save(&folder, "slide.lua", &SCRIPT.replace("or 2", "or 40"));
        watcher.until("wrote");
        assert!(folder.read("out/slide.glb") == wanted[1]);
    }
}

#[test]
fn it_follows_modules_and_models_that_were_missing() {
    let folder = Folder::new();
    folder.ok(&["bake", "slide.lua", "-o", "made.glb"]);
    folder.write("slide.lua", "print(require('word')) return require('rigbake').load('models/deep/model.glb')");
    let watcher = Watcher::start(&folder, &[]);
    watcher.until("no module");
    save(&folder, "plugins/word.lua", "return 'first'");
    watcher.until("model.glb");
    folder.write("models/deep/model.glb", folder.read("made.glb"));
    watcher.until("wrote");
    folder.write("plugins/word.lua", "return 'second'");
    watcher.until("second");
}

#[test]
fn an_idle_watcher_does_no_work() {
    let folder = Folder::new();
    let watcher = Watcher::start(&folder, &["-o", "slide.glb"]);
    watcher.until("wrote");
    // Neither its own output, nor a read of the script, nor another file starts a run.
    folder.read("slide.lua");
    folder.write("notes.txt", "unrelated");
    let is_asleep = |_| {
        let before = watcher.wakings();
        assert_eq!(watcher.1.recv_timeout(Duration::from_millis(300)).ok(), None);
        before == watcher.wakings()
    };
    assert!((0..20).any(is_asleep));
}

/// Two models of the same size and time that differ in the name of their box.
#[cfg(unix)]
fn write_twin_models(folder: &Folder, names: [&str; 2]) {
    let mut model = baked_with_reach(folder, 3);
    let letter = model.windows(3).position(|word| word == b"Box").unwrap();
    for (name, initial) in names.into_iter().zip(*b"BF") {
        model[letter] = initial;
        folder.write(name, &model);
        backdate(folder, name);
    }
}

#[cfg(unix)]
fn backdate(folder: &Folder, name: &str) {
    let file = std::fs::File::options().write(true).open(folder.path(name)).unwrap();
    file.set_modified(std::time::UNIX_EPOCH + Duration::from_secs(1 << 30)).unwrap();
}

/// Waits until the output is what a single bake of `model` gives.
#[cfg(unix)]
fn until_baked_from(watcher: &Watcher, folder: &Folder, model: &str) {
    folder.ok(&["bake", model, "-o", "elsewhere/wanted.glb"]);
    watcher.until("wrote");
    while folder.read("out/slide.glb") != folder.read("elsewhere/wanted.glb") {
        watcher.until("wrote");
    }
}

#[cfg(unix)]
#[test]
fn it_follows_a_linked_folder_that_is_pointed_elsewhere() {
    for flags in [&[][..], &["--poll"]] {
        let folder = Folder::new();
        write_twin_models(&folder, ["v1/deep/model.glb", "v2/deep/model.glb"]);
        let point = |link: &str, target: &str| {
            std::os::unix::fs::symlink(target, folder.path("link.tmp")).unwrap();
            std::fs::rename(folder.path("link.tmp"), folder.path(link)).unwrap();
        };
        point("approved", "v1");
        point("current", "approved");
        folder.write("slide.lua", "return require('rigbake').load('current/deep/model.glb')");
        let watcher = Watcher::start(&folder, flags);
        until_baked_from(&watcher, &folder, "v1/deep/model.glb");
        point("approved", "v2");
        until_baked_from(&watcher, &folder, "v2/deep/model.glb");
        point("current", "v1");
        until_baked_from(&watcher, &folder, "v1/deep/model.glb");
    }
}

#[cfg(unix)]
#[test]
fn it_sees_a_model_change_with_the_same_size_and_time() {
    for flags in [&[][..], &["--poll"]] {
        let folder = Folder::new();
        write_twin_models(&folder, ["model.glb", "next.glb"]);
        folder.write("slide.lua", "return require('rigbake').load('model.glb')");
        let watcher = Watcher::start(&folder, flags);
        until_baked_from(&watcher, &folder, "model.glb");
        folder.write("model.glb", folder.read("next.glb"));
        backdate(&folder, "model.glb");
        until_baked_from(&watcher, &folder, "next.glb");
    }
}

#[test]
fn a_new_file_that_matches_a_pattern_is_noticed() {
    let motion = include_str!("../../../../assets/stroll.bvh");
    for flags in [&[][..], &["--poll"]] {
        let folder = Folder::new();
        folder.write("cub.glb", include_bytes!("../../../../assets/character.glb"));
        folder.write("mocap/first.bvh", motion);
        folder.write(
            "slide.lua",
            "local scene = require('rigbake').load('cub.glb') scene:import_clips('mocap/*.bvh') return scene",
        );
        let watcher = Watcher::start(&folder, flags);
        watcher.until("wrote");
        save(&folder, "mocap/second.bvh", motion);
        watcher.until("second");
    }
}
