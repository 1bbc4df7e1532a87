//! Plays a glTF file in Bevy with no window, and prints world poses and morph weights as JSON.
//!
//! `bevy-player FILE [CLIP@SECONDS...]` prints one line for each moment. With none, it reads them from standard input,
//! one on each line. `CLIP` is an index. Moments share one scene, so a clip starts from the pose that the last one left.

mod stage;

use std::error::Error;
use std::io::{BufRead, Write};
use std::path::Path;
use std::process::ExitCode;

use stage::Stage;

type Outcome<T> = Result<T, Box<dyn Error>>;

fn run() -> Outcome<()> {
    let mut arguments = std::env::args().skip(1);
    let file = arguments.next().ok_or("usage: bevy-player FILE [CLIP@SECONDS...]")?;
    let mut stage = Stage::load(Path::new(&file))?;
    let mut show = |moment: &str| -> Outcome<()> {
        let (clip, time) = moment.split_once('@').ok_or_else(|| format!("`{moment}` is not CLIP@SECONDS"))?;
        let (clip, time) = (clip.parse()?, time.parse()?);
        stage.seek(clip, time)?;
        let nodes = serde_json::to_string(&stage.poses())?;
        Ok(writeln!(std::io::stdout(), r#"{{"clip":{clip},"time":{time},"nodes":{nodes}}}"#)?)
    };
    if arguments.len() > 0 {
        arguments.try_for_each(|moment| show(&moment))
    } else {
        std::io::stdin().lock().lines().try_for_each(|moment| show(&moment?))
    }
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("bevy-player: {error}");
            ExitCode::FAILURE
        }
    }
}
