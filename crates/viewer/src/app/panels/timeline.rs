//! The playback buttons and the scrub bar.

use eframe::egui::{self, Align, Align2, FontId, Key, Layout, Sense, pos2, vec2};

use super::{key_bar, key_strip, markers, pressed};
use crate::app::open::Open;
use crate::app::posing::nearest_frame;
use crate::app::theme::{ACCENT, WELL};

pub(super) fn show(ui: &mut egui::Ui, open: &mut Open) {
    let (Some(subject), mut time) = (open.subject.clone(), open.time()) else { return };
    let Some(clip) = open.choices.clip.map(|clip| &subject.loaded.rig.clips()[clip]) else {
        ui.horizontal(|ui| {
            ui.weak("The rest pose. The first key makes a clip.");
            ui.with_layout(Layout::right_to_left(Align::Center), |ui| key_bar::show(ui, open));
        });
        return;
    };
    let (choices, before, last) = (&mut open.choices, time, clip.frame_count() - 1);
    if choices.is_playing && clip.duration > 0.0 {
        time = (time + f64::from(ui.input(|input| input.stable_dt)).min(0.25)) % clip.duration;
        ui.ctx().request_repaint();
    }
    let nearest = |time: f64| nearest_frame(clip, time);
    let mut wanted = None;

    ui.horizontal(|ui| {
        let choices = &mut open.choices;
        ui.spacing_mut().item_spacing.x = 4.0;
        let (frame, play) = (nearest(time), if choices.is_playing { "||" } else { ">" });
        let buttons = [
            ("|<<", "Start", Key::Home, Some(0)),
            ("<|", "Previous frame", Key::ArrowLeft, Some(frame.checked_sub(1).unwrap_or(last))),
            (play, "Play or pause", Key::Space, None),
            ("|>", "Next frame", Key::ArrowRight, Some((frame + 1) % (last + 1))),
            (">>|", "End", Key::End, Some(last)),
        ];
        for (icon, name, key, goes_to) in buttons {
            let was_pressed = pressed(ui, key);
            let response = ui
                .add(egui::Button::new("").min_size(vec2(28.0, 24.0)))
                .on_hover_text(format!("{name} ({})", key.name()));
            draw_icon(ui, &response, icon);
            response.widget_info(|| egui::WidgetInfo::labeled(egui::Role::Button, true, name));
            if response.clicked() || was_pressed {
                (choices.is_playing, wanted) = (goes_to.is_none() && !choices.is_playing, goes_to.or(Some(frame)));
            }
        }
        ui.add_space(8.0);
        ui.monospace(format!("frame {frame} / {last}"));
        ui.add_space(8.0);
        ui.with_layout(Layout::right_to_left(Align::Center), |ui| {
            key_bar::show(ui, open);
            let seconds =
                format!("{time:.2} s of {:.2} s at {} fps", clip.duration, (clip.fps * 100.0).round() / 100.0);
            let seconds = egui::Label::new(egui::RichText::new(seconds).weak()).truncate();
            ui.with_layout(Layout::left_to_right(Align::Center), |ui| ui.add(seconds));
        });
    });

    let choices = &mut open.choices;
    let (well, response) = ui.allocate_exact_size(vec2(ui.available_width(), 30.0), Sense::click_and_drag());
    let track = well.shrink2(vec2(10.0, 0.0));
    if let Some(pointer) = response.interact_pointer_pos() {
        let fraction = ((pointer.x - track.left()) / track.width()).clamp(0.0, 1.0);
        (wanted, choices.is_playing) = (Some(nearest(f64::from(fraction) * clip.duration)), false);
    }
    time = wanted.map_or(time, |frame| clip.frame_time(frame));
    if time != before || wanted.is_some() {
        choices.time = time;
    }

    let (painter, ink) = (ui.painter_at(well), ui.visuals().weak_text_color());
    let x_of = |time: f64| track.left() + track.width() * (time / clip.duration.max(1e-9)) as f32;
    painter.rect_filled(well, 4.0, WELL);
    let mut steps = (0..7).flat_map(|decade| [1, 5].map(|step| step * 10_usize.pow(decade)));
    let spacing = |step: &usize| track.width() * *step as f32 / last.max(1) as f32;
    let (tick, numbered) = (
        steps.clone().find(|step| spacing(step) >= 5.0).unwrap_or(last),
        steps.find(|step| spacing(step) >= 44.0).unwrap_or(last),
    );
    for frame in (0..=last).step_by(tick.max(1)) {
        let (x, is_numbered) = (x_of(clip.frame_time(frame)), frame.is_multiple_of(numbered));
        painter.vline(
            x,
            well.bottom() - if is_numbered { 11.0 } else { 5.0 }..=well.bottom(),
            (1.0, ink.gamma_multiply(0.7)),
        );
        if is_numbered {
            painter.text(pos2(x, well.top() + 3.0), Align2::CENTER_TOP, frame, FontId::proportional(10.5), ink);
        }
    }
    painter.rect_filled(well.with_max_x(x_of(time)), 4.0, ACCENT.gamma_multiply(0.12));
    painter.vline(x_of(time), well.y_range(), (2.5, ACCENT));

    key_strip::show(ui, open, clip, track.x_range());
    let context = ui.ctx().clone();
    if let Some(contacts) = subject.contacts(clip, move || context.request_repaint()) {
        open.contacts = contacts;
    }
    if let Some(time) = markers::show(ui, clip, &open.contacts, time, x_of) {
        (open.choices.time, open.choices.is_playing) = (time, false);
    }
}

/// The fonts have no such signs, so each of `<`, `>` and `|` is drawn as a triangle or a bar.
fn draw_icon(ui: &egui::Ui, button: &egui::Response, icon: &str) {
    let (color, center) = (ui.style().interact(button).fg_stroke.color, button.rect.center());
    let width = |part: char| {
        if part == '|' {
            4.0
        } else if icon.len() == 1 {
            11.0
        } else {
            7.0
        }
    };
    let mut left = center.x - icon.chars().map(width).sum::<f32>() / 2.0;
    for part in icon.chars() {
        let (right, top, bottom) = (left + width(part), center.y - 5.5, center.y + 5.5);
        let corners = match part {
            '>' => vec![pos2(left, top), pos2(right, center.y), pos2(left, bottom)],
            '<' => vec![pos2(right, top), pos2(right, bottom), pos2(left, center.y)],
            _ => {
                vec![pos2(left + 0.8, top), pos2(right - 0.8, top), pos2(right - 0.8, bottom), pos2(left + 0.8, bottom)]
            }
        };
        ui.painter().add(egui::Shape::convex_polygon(corners, color, egui::Stroke::NONE));
        left = right;
    }
}
