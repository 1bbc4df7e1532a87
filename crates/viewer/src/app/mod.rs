//! The live window. Its own thread only draws: one worker runs and bakes the script, and another evaluates frames.

mod dialogs;
mod evaluator;
mod gizmo;
mod keying;
mod loader;
mod open;
mod panels;
mod posing;
mod state;
#[cfg(test)]
mod tests;
mod theme;
mod timing;

use std::path::PathBuf;
use std::time::Duration;

use eframe::egui;
use panels::Screen;
use rigbake_host::RunOptions;
use rigbake_rig::Fault;
use state::State;
pub use timing::time_drag;

use crate::render::no_adapter;

/// Opens the window on a script or a model, and returns when it is closed. With `poll`, files are looked at that often.
pub fn open_window(file: Option<PathBuf>, options: RunOptions, poll: Option<Duration>) -> Result<(), Fault> {
    let viewport = egui::ViewportBuilder::default()
        .with_inner_size([1360.0, 860.0])
        .with_min_inner_size([900.0, 560.0])
        .with_drag_and_drop(true);
    let native = eframe::NativeOptions { viewport, ..Default::default() };
    let run = || {
        eframe::run_native(
            "Rigbake",
            native,
            Box::new(|creation| {
                theme::apply(&creation.egui_ctx);
                let mut state = State::new(&creation.egui_ctx, options, poll);
                file.into_iter().for_each(|file| state.open(file));
                Ok(Box::new(Window { state, screen: creation.wgpu_render_state.clone().map(Screen::new) }))
            }),
        )
    };
    // The window library panics when a system library that it loads is missing.
    let usual_hook: std::sync::Arc<dyn Fn(&std::panic::PanicHookInfo) + Send + Sync> = std::panic::take_hook().into();
    let lacks_library = |text: &str| text.contains("could not be loaded") || text.contains("libxkbcommon");
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.payload_as_str().is_some_and(lacks_library) {
            usual_hook(panic);
        }
    }));
    match std::panic::catch_unwind(std::panic::AssertUnwindSafe(run)) {
        Ok(Ok(())) => Ok(()),
        Ok(Err(eframe::Error::Wgpu(error))) => Err(no_adapter(error)),
        Ok(Err(_)) => Err(no_display("there is no display")),
        Err(panic) => match panic.downcast_ref::<String>().filter(|text| lacks_library(text)) {
            Some(text) => Err(no_display(text)),
            None => std::panic::resume_unwind(panic),
        },
    }
}

fn no_display(cause: &str) -> Fault {
    Fault::new(
        format!("cannot open a window: {cause}"),
        "Run it on a desktop, or use `rigbake render`, which needs no display. On Debian or Ubuntu, a window needs \
         `libxkbcommon-x11-0` and a graphics driver such as `mesa-vulkan-drivers`; `xvfb` gives a server a display.",
    )
}

struct Window {
    state: State,
    screen: Option<Screen>,
}

impl eframe::App for Window {
    fn ui(&mut self, ui: &mut egui::Ui, _: &mut eframe::Frame) {
        panels::show(ui, &mut self.state, self.screen.as_mut());
    }
}
