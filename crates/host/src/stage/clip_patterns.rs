//! Looks up the `clips` of constraints and deformers. That waits until all clips are there, so the order of the script's
//! lines does not matter.

use rigbake_rig::params::Arg;
use rigbake_rig::{Blueprint, Fault, did_you_mean};

use crate::item::Item;

/// Whether a text matches a Lua pattern.
pub(crate) type Matcher<'a> = dyn Fn(&str, &str) -> Result<bool, Fault> + 'a;

pub(super) fn resolve(blueprint: &mut Blueprint, matches: &Matcher, warnings: &mut Vec<Fault>) -> Result<(), Fault> {
    let remaining = (0..blueprint.clips.len()).filter(|&clip| !blueprint.clips[clip].removed);
    let labels: Vec<_> = remaining.map(|clip| (clip, blueprint.clip_label(clip))).collect();
    for entry in blueprint.constraints.iter_mut().chain(&mut blueprint.deformers) {
        let Some(given) = entry.configured.clips() else { continue };
        let is_list = matches!(given, Arg::Table(_));
        let items = if let Arg::Table(list) = given { &list.items[..] } else { std::slice::from_ref(given) };
        let mut clips: Vec<_> = items.iter().filter_map(Item::index_of).collect();
        for text in items.iter().filter_map(|item| if let Arg::Text(text) = item { Some(text) } else { None }) {
            let found =
                named(&labels, text, is_list, matches).map_err(|fault| explained(fault, text).at(&entry.origin))?;
            if found.is_empty() {
                let message = format!("{text:?} matches no clip, so {:?} does not act there", entry.configured.name());
                let nearest = did_you_mean(text, labels.iter().map(|(_, label)| label));
                let warning = Fault::new(
                    message,
                    format!("{nearest} It is a Lua pattern, in which \".*\" is any text.").trim_start(),
                );
                warnings.push(warning.at(&entry.origin));
            }
            clips.extend(found);
        }
        entry.configured.set_clips(clips);
    }
    warnings.dedup_by(|a, b| (&a.message, &a.origin) == (&b.message, &b.origin));
    Ok(())
}

/// Lua's own complaint about a pattern names neither the pattern nor the option.
fn explained(fault: Fault, text: &str) -> Fault {
    if !["pattern", "capture"].iter().any(|word| fault.message.contains(word)) {
        return fault;
    }
    let message = format!("{text:?} in `clips` is neither a clip's name nor a Lua pattern: {}", fault.message);
    Fault::new(message, "To match a sign such as [ or ( itself, put % before it.")
}

/// A whole name always matches, though it may hold signs that mean something in a pattern. In a list it matches nothing else.
fn named(labels: &[(usize, String)], text: &str, is_in_list: bool, matches: &Matcher) -> Result<Vec<usize>, Fault> {
    let is_name = labels.iter().any(|(_, label)| label == text);
    let mut found = Vec::new();
    for (clip, label) in labels {
        let fits =
            || if is_name { Ok(!is_in_list && matches(label, text).unwrap_or(false)) } else { matches(label, text) };
        if label == text || fits()? {
            found.push(*clip);
        }
    }
    Ok(found)
}
