//! Reads joint names: their words, and which side they are on.

/// A side of the body, as the character itself would say.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    /// Toward +x, for a character that stands along +y and faces +z.
    Left,
    /// The other.
    Right,
}

impl Side {
    /// Left, then right.
    pub const BOTH: [Self; 2] = [Self::Left, Self::Right];

    /// `left` or `right`.
    pub fn name(self) -> &'static str {
        ["left", "right"][self as usize]
    }

    /// 1 for left and -1 for right.
    pub(crate) fn sign(self) -> f64 {
        [1.0, -1.0][self as usize]
    }
}

/// The byte ranges of a name's words, which end at a separator, a change of case, or the edge of a number. A namespace
/// such as `mixamorig7:` or `Armature|` is left out.
fn word_ranges(name: &str) -> Vec<std::ops::Range<usize>> {
    let first = name.rfind([':', '|']).map_or(0, |at| at + 1);
    let letters: Vec<_> = name.char_indices().filter(|(at, _)| *at >= first).collect();
    let mut ranges: Vec<std::ops::Range<usize>> = Vec::new();
    for (index, &(at, letter)) in letters.iter().enumerate().filter(|(_, (_, letter))| letter.is_alphanumeric()) {
        let before = index.checked_sub(1).map(|before| letters[before].1).filter(|before| before.is_alphanumeric());
        let is_next_lower = letters.get(index + 1).is_some_and(|(_, next)| next.is_lowercase());
        let continues = before.is_some_and(|before| {
            before.is_numeric() == letter.is_numeric()
                && !(letter.is_uppercase() && (before.is_lowercase() || is_next_lower))
        });
        match ranges.last_mut().filter(|_| continues) {
            Some(range) => range.end = at + letter.len_utf8(),
            None => ranges.push(at..at + letter.len_utf8()),
        }
    }
    ranges
}

/// A name's words, in lower case.
pub(crate) fn words(name: &str) -> Vec<String> {
    word_ranges(name).into_iter().map(|range| name[range].to_lowercase()).collect()
}

/// A name without its namespace, case and separators, so that two files' spellings of one joint compare equal.
pub fn plain_name(name: &str) -> String {
    words(name).concat()
}

/// The side that a name says, with the bytes that say it.
fn side_word(name: &str) -> Option<(Side, std::ops::Range<usize>)> {
    let ranges = word_ranges(name);
    let find = |left: &str, right: &str, is_whole: bool| {
        ranges.iter().find_map(|range| {
            let word = name[range.clone()].to_ascii_lowercase();
            Side::BOTH.into_iter().zip([left, right]).find_map(|(side, text)| {
                let matches = if is_whole { word == text } else { word.starts_with(text) };
                matches.then(|| (side, range.start..range.start + text.len()))
            })
        })
    };
    find("left", "right", false).or_else(|| find("l", "r", true)).or_else(|| find("左", "右", false))
}

/// The side that a name says, as in `LeftArm`, `arm.l`, `Bip01 L Hand` or `lShldr`.
pub fn side_of(name: &str) -> Option<Side> {
    side_word(name).map(|(side, _)| side)
}

/// The same name on the other side, in the same case. `None` for a name with no side.
pub fn mirrored_name(name: &str) -> Option<String> {
    const PAIRS: [[&str; 2]; 6] =
        [["left", "right"], ["Left", "Right"], ["LEFT", "RIGHT"], ["l", "r"], ["L", "R"], ["左", "右"]];
    let (side, range) = side_word(name)?;
    let pair = PAIRS.iter().find(|pair| pair[side as usize] == &name[range.clone()])?;
    Some([&name[..range.start], pair[1 - side as usize], &name[range.end..]].concat())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn swaps_the_side_in_every_habit_of_naming() {
        for [left, right] in [
            ["mixamorig7:LeftUpLeg", "mixamorig7:RightUpLeg"],
            ["DEF-upper_arm.L.001", "DEF-upper_arm.R.001"],
            ["Bip01 L Forearm", "Bip01 R Forearm"],
            ["Bip01 LEye", "Bip01 REye"],
            ["lShldr", "rShldr"],
            ["eyeBlinkLeft", "eyeBlinkRight"],
            ["index_01_l", "index_01_r"],
            ["leftarm", "rightarm"],
            ["左腕", "右腕"],
        ] {
            assert_eq!((side_of(left), mirrored_name(left).as_deref()), (Some(Side::Left), Some(right)));
            assert_eq!((side_of(right), mirrored_name(right).as_deref()), (Some(Side::Right), Some(left)));
        }
        assert!(["Root", "lowerback", "Leg", "ring", "L:Hips", ""].iter().all(|name| side_of(name).is_none()));
    }
}
