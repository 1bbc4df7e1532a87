//! What Maya, Blender, Unity and other tools call things, so that a suggestion can give Rigbake's word.

/// Rigbake's word, and theirs as [`squashed`] writes them. A word of theirs may stand for several, the likeliest first.
const SYNONYMS: &[(&str, &str)] = &[
    // Constraints.
    ("aim", "trackto dampedtrack lockedtrack track"),
    ("copy_position", "point position location copylocation translate translation"),
    ("copy_rotation", "orient orientation rotation rotate"),
    ("copy_scale", "scale"),
    ("parent", "childof copytransforms link"),
    ("limit_position", "limitlocation limittranslation"),
    ("two_bone_ik", "ik ikhandle ikrpsolver inversekinematics limbik"),
    ("chain_ik", "ccd ccdik fabrik fabrikik ikscsolver"),
    ("spline_ik", "ikspline iksplinesolver"),
    ("follow_path", "motionpath pathanimation path splineanimate"),
    ("clamp_to_path", "clampto"),
    ("on_top", "floor"),
    ("on_surface", "geometry normal shrinkwrap surface"),
    ("twist", "twistcorrection twistchain"),
    ("spring", "dampedtransform lag"),
    ("spring_chain", "springbone dynamicbone jigglebone wiggle"),
    // Deformers.
    ("lattice", "ffd"),
    ("delta_mush", "correctivesmooth smoothcorrective"),
    ("smooth", "relax laplaciansmooth"),
    ("taper", "flare"),
    ("squash", "stretch"),
    ("wave", "sine"),
    ("rings", "ripple"),
    ("noise", "displace turbulence"),
    ("path", "curve curvewarp wire pathdeform"),
    ("blend", "blendshape shapekey morpher"),
    ("jiggle", "softbody flex"),
    // Curves and eases.
    ("step", "constant stepped"),
    ("hold", "constant step stepped"),
    ("catmull_rom", "spline cardinal auto"),
    ("monotone", "autoclamped clampedauto clamped plateau"),
    ("hermite", "cubicspline"),
    ("tcb", "kochanekbartels"),
    ("linear", "lerp slerp"),
    ("sine", "ease easeinout smooth"),
    ("sine_in", "easein"),
    ("sine_out", "easeout"),
    ("parabolic", "quad quadratic"),
    // Parameters and fields.
    ("keep_offset", "maintainoffset mo useoffset maintainpositionoffset maintainrotationoffset keepinitialoffset"),
    ("weight", "influence envelope strength blend mix w"),
    ("target", "source sourceobject subtarget goal effector driver"),
    ("targets", "sources sourceobjects"),
    ("axis", "aimvector aim aimaxis trackaxis forward forwardaxis frontaxis followaxis deformaxis"),
    ("up", "upvector upaxis"),
    ("world_up", "worldupvector worldupobject worldupaxis upobject"),
    ("axes", "skip constrainedaxes usex usey usez"),
    ("pole", "polevector poletarget hint swivel magnet"),
    ("root", "chaincount chainlength startjoint"),
    ("iterations", "maxiterations repeat smoothingiterations"),
    ("stretch", "usestretch stretchy"),
    ("soft", "softness"),
    ("progress", "uvalue offsetfactor percent"),
    ("path", "spline"),
    ("mask", "vertexgroup weightmap"),
    ("space", "origin ownerspace"),
    ("from", "lowbound"),
    ("to", "highbound"),
    ("angle", "curvature endangle"),
    ("stiffness", "elasticity"),
    ("damping", "drag dragforce"),
    ("bounce", "restitution bounciness"),
    ("position", "location translate translation localposition"),
    ("rotation", "orient orientation rotate quaternion rotationquaternion localrotation"),
    ("euler", "rotationeuler eulerangles localeulerangles"),
    ("scale", "localscale"),
    ("duration", "length"),
    ("fps", "framerate samplerate"),
    ("loop", "cyclic cycle looptime"),
    ("base_color", "albedo diffuse"),
    ("fov", "fieldofview yfov"),
];

/// A word in lower case, with no punctuation and none of the affixes that tools put on the name of a kind.
fn squashed(word: &str) -> String {
    let word: String = word.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_lowercase();
    let stem = ["constraint", "modifier", "deformer"].iter().find_map(|suffix| word.strip_suffix(suffix));
    stem.unwrap_or(&word).trim_start_matches("multi").into()
}

/// The name among `known` that another tool's word stands for.
pub(crate) fn meant_by<'k>(word: &str, known: &[&'k str]) -> Option<&'k str> {
    let word = Some(squashed(word)).filter(|word| !word.is_empty())?;
    let same = known.iter().find(|name| name.replace('_', "") == word);
    let mut rows = SYNONYMS.iter().filter(|(_, theirs)| theirs.split(' ').any(|their| their == word));
    same.or_else(|| rows.find_map(|(ours, _)| known.iter().find(|name| *name == ours))).copied()
}
