//! Reads and writes glTF for Rigbake, keeping the source document.
