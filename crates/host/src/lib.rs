//! Rigbake's Lua interface and sandbox.
