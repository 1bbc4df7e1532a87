//! Rigbake's signals, constraints and deformers, and their evaluation.
