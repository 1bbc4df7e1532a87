//! Turns a Rigbake rig into keys and morph targets, and measures the result.
