//! Prints the seconds to show a reload, to bake it too, and for one step of a drag: `drag SCRIPT MODEL CONTROL`.
#![allow(clippy::print_stdout, reason = "the benchmark reads it")]

use std::error::Error;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let [script, model, control] = &arguments[..] else { return Err("give a script, a model and a control".into()) };
    let mut options = rigbake_host::RunOptions::default();
    options.input = Some(model.into());
    let [shown, baked, step] =
        rigbake_viewer::time_drag(script.as_ref(), &options, control)?.map(|time| time.as_secs_f64());
    println!("{shown} {baked} {step}");
    Ok(())
}
