//! One order for every loop over a table.
//!
//! Luau orders keys that are handles, tables or functions by their addresses, which differ between runs. It has no hook
//! for a new key or for `for … in table`, so two calls are written into a script's text. `key_order.lua` has both.

use mlua::{Function, Lua, Table};

use super::tokens::{Token, tokens};

/// What can follow `t[key]` when it is assigned to.
const AFTER_TARGET: [&str; 10] = ["=", ",", "+=", "-=", "*=", "/=", "//=", "%=", "^=", "..="];

/// The ranks that keys get when they are first used.
pub(super) struct KeyOrder {
    /// Those given since the script returned.
    recent_ranks: Table,
    finish: Function,
}

impl KeyOrder {
    /// Replaces `pairs` and `next`, and adds the functions that [`instrument`] calls.
    pub(super) fn install(lua: &Lua) -> mlua::Result<Self> {
        let (recent_ranks, finish) = lua.load(include_str!("key_order.lua")).set_name("=prelude").call(())?;
        Ok(Self { recent_ranks, finish })
    }

    /// Makes the ranks that the script's body gave permanent.
    pub(super) fn finish(&self) -> mlua::Result<()> {
        self.finish.call(())
    }

    /// Forgets the ranks that earlier calls gave, since calls come in any order.
    pub(super) fn start_call(&self) -> mlua::Result<()> {
        self.recent_ranks.clear()
    }
}

/// Turns `t[k] = v` into `t[__key(k)] = v`, and `in t do` into `in __loop(t) do`. Every line keeps its number.
pub(super) fn instrument(source: &str) -> String {
    let mut insertions = Vec::new();
    // The brackets that are open, and each `in` that has not met its `do`.
    let mut open: Vec<Token> = Vec::new();
    let mut tokens = tokens(source).peekable();
    while let Some(token) = tokens.next() {
        let next = tokens.peek().map_or("", |next| next.text);
        match token.text {
            // `ipairs` has one order already, and a fast path that depends on its being written there.
            "in" if next == "ipairs" => {}
            "(" | "[" | "{" | "in" => open.push(token),
            ")" | "]" | "}" => {
                if let Some(bracket) = open.pop().filter(|_| token.text == "]" && AFTER_TARGET.contains(&next)) {
                    insertions.extend([(bracket.end(), "__key("), (token.start, ")")]);
                }
            }
            // A loop over a function that is written in place needs no help, and the next `do` may be the function's.
            "do" | "function" => {
                if let Some(keyword) = open.pop_if(|last| last.text == "in").filter(|_| token.text == "do") {
                    insertions.extend([(keyword.end(), " __loop("), (token.start, ") ")]);
                }
            }
            _ => {}
        }
    }
    insertions.sort_by_key(|(position, _)| *position);
    let (mut result, mut copied) = (String::new(), 0);
    for (position, text) in insertions {
        result.extend([&source[copied..position], text]);
        copied = position;
    }
    result + &source[copied..]
}

#[test]
fn only_assigned_keys_and_loops_over_tables_change() {
    for (source, wanted) in [
        (
            "t[a[1]], u[b] = t[c] == 1, { [d] = '[e] =' }",
            "t[__key(a[1])], u[__key(b)] = t[c] == 1, { [__key(d)] = '[e] =' }",
        ),
        ("for k in t -- do\ndo end", "for k in __loop( t -- do\n) do end"),
        ("for k in f(function() do end end) do end", "for k in __loop( f(function() do end end) ) do end"),
    ] {
        assert_eq!(instrument(source), wanted);
    }
    for source in ["for i in ipairs(t) do end", "for k in function() do end end do end", "local t: { [K]: V } = {}"] {
        assert_eq!(instrument(source), source);
    }
}
