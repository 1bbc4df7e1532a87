//! Writing text as a Lua string literal.

/// Any text as a Lua string on one line, which is also safe inside a comment or on a terminal.
pub fn lua_string(text: &str) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' => format!("\\{c}"),
        _ if c.is_control() || rigbake_files::plain_text(&c.to_string()).len() != c.len_utf8() => {
            c.to_string().bytes().map(|byte| format!("\\{byte:03}")).collect()
        }
        _ => c.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}

#[test]
fn lua_reads_back_what_was_quoted() {
    let text = "a \"b\" \\ é\n1\u{1b}[0m\u{202e}]]\0";
    assert_eq!(mlua::Lua::new().load(lua_string(text)).eval::<String>().unwrap(), text);
}
