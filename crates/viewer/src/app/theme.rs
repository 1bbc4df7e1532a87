//! The window's colours and spacing.

use eframe::egui::{self, Color32, FontId, TextStyle};

pub(super) const ACCENT: Color32 = Color32::from_rgb(96, 165, 250);
pub(super) const GOOD: Color32 = Color32::from_rgb(110, 214, 150);
pub(super) const WARNING: Color32 = Color32::from_rgb(245, 195, 95);
pub(super) const ERROR: Color32 = Color32::from_rgb(250, 120, 115);
pub(super) const KEY: Color32 = Color32::from_rgb(250, 220, 110);
pub(super) const PANEL: Color32 = Color32::from_rgb(25, 27, 32);
pub(super) const WELL: Color32 = Color32::from_rgb(17, 18, 22);
/// For x, y, z and w.
pub(super) const LANES: [Color32; 4] =
    [Color32::from_rgb(245, 110, 110), Color32::from_rgb(125, 215, 115), ACCENT, Color32::LIGHT_GRAY];

pub(super) fn apply(context: &egui::Context) {
    context.set_theme(egui::Theme::Dark);
    context.all_styles_mut(|style| {
        let visuals = &mut style.visuals;
        (visuals.panel_fill, visuals.window_fill, visuals.extreme_bg_color) = (PANEL, PANEL, WELL);
        visuals.selection.bg_fill = Color32::from_rgb(43, 84, 140);
        visuals.selection.stroke.color = Color32::WHITE;
        visuals.slider_trailing_fill = true;
        visuals.widgets.noninteractive.fg_stroke.color = Color32::from_rgb(200, 204, 213);
        visuals.widgets.noninteractive.bg_stroke.color = Color32::from_rgb(44, 47, 56);
        let idle = &mut visuals.widgets.inactive;
        (idle.weak_bg_fill, idle.bg_fill) = (Color32::from_rgb(44, 48, 58), Color32::from_rgb(52, 56, 68));
        idle.fg_stroke.color = Color32::from_rgb(208, 212, 220);
        (style.spacing.item_spacing, style.spacing.button_padding) = (egui::vec2(8.0, 5.0), egui::vec2(8.0, 3.0));
        style.text_styles.insert(TextStyle::Small, FontId::proportional(11.0));
        style.interaction.selectable_labels = false;
    });
}

/// The title of a part of a panel.
pub(super) fn heading(ui: &mut egui::Ui, title: &str) {
    ui.label(egui::RichText::new(title).strong().size(14.0));
}
