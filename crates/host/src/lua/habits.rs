//! What to write in place of what other Luas, and other languages, have.

use rigbake_rig::Spelling;

use super::tokens::tokens;

fn words(line: &str) -> Vec<&str> {
    tokens(line).map(|token| token.text).collect()
}

/// Help for a syntax error on this line. Luau is based on Lua 5.1, so it lacks the syntax of later versions.
pub(super) fn syntax_help(line: &str, message: &str) -> &'static str {
    let words = words(line);
    let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(word));
    let has_run = |run: &[&str]| words.windows(run.len()).any(|found| found == run);
    let is_hex_float = |word: &&str| word.to_lowercase().strip_prefix("0x").is_some_and(|rest| rest.contains('p'));
    if has(&["goto"]) || words.windows(3).any(|run| run[0] == "::" && run[2] == "::") {
        "Luau has no goto or labels. Write `continue` or `break`, or put the rest of the loop in an `if`."
    } else if words.windows(2).any(|run| matches!(run, ["<", "const" | "close"])) {
        "Luau has no <const> or <close>. Write a plain `local`."
    } else if has(&["!=", "&&", "||", "!"]) {
        "Lua writes these as ~=, and, or, not."
    } else if has(&["<<", ">>", "~"]) || ["'&'", "'|'"].iter().any(|token| message.contains(token)) {
        "Luau has no bit operators. Write bit32.band, bit32.bor, bit32.bxor, bit32.bnot, bit32.lshift or bit32.rshift."
    } else if matches!(words.first(), Some(&("//" | "#"))) || has_run(&["/", "*"]) {
        "A comment starts with --."
    } else if has(&["++"]) {
        "Write `x += 1`."
    } else if has_run(&["*", "*"]) {
        "Write a power as x ^ y."
    } else if has(&["elif", "elsif"]) {
        "Write `elseif`."
    } else if words.iter().any(is_hex_float) {
        "Luau has no hexadecimal fractions or exponents. Write the number in decimal, or as 0x1 * 2 ^ 4."
    } else if message.contains("got ';'") {
        "In Luau a `;` can only follow a statement. Leave this one out."
    } else {
        "Look on this line and the one before for a missing comma, bracket, quote, `then` or `end`."
    }
}

/// Help for an error that came of using, on this line, something that scripts do not have.
pub(super) fn missing_name_help(line: &str, message: &str, spelling: Spelling) -> Option<String> {
    if message.contains("modify a readonly table") && !line.contains("freeze") {
        let help = "`_G` and the libraries cannot be changed, nor can a frozen table. \
                    Write `local function name` or a plain `name = …`, or return a table from a module.";
        return Some(help.into());
    }
    let words = [vec![""], words(line), vec!["", ""]].concat();
    let is_call = message.contains("call a nil");
    let mut names = words.windows(4).filter(|run| !matches!(run[0], "." | ":"));
    names.find_map(|run| match run[1..] {
        [table, ".", field] if is_call => function_help(&format!("{table}.{field}"), spelling),
        [name, next, _] if is_call && next.starts_with(['(', '"', '\'', '[']) => function_help(name, spelling),
        [table, ".", field] if message.contains(&format!("index nil with '{field}'")) => table_help(table, spelling),
        [table, "[", _] if message.contains("index nil") => table_help(table, spelling),
        ["#", "arg", _] if message.contains("length of a nil") => table_help("arg", spelling),
        _ => None,
    })
}

/// What to write in place of a library or other global table that scripts do not have.
pub(super) fn table_help(name: &str, spelling: Spelling) -> Option<String> {
    let (set, plugins) = (spelling.name("set"), spelling.with_value("plugins", "DIR"));
    Some(match name {
        "io" | "os" | "lfs" => format!(
            "Scripts have no `io` or `os`, so that every bake is the same. Pass values in with {set}, read numbers \
             with rig.read_keys, and write text with print. A function(t) is given the time, and math.random needs no seed."
        ),
        "package" => format!(
            "Scripts have no `package`. Write require(\"folder.name\") for a module below the script, \
             and add {plugins} for one elsewhere."
        ),
        "arg" => format!("Scripts have no `arg`. Pass values in with {set}, and read them from rig.args."),
        "_ENV" => "Luau has no `_ENV`. Keep the values in a table of your own.".into(),
        "bit" => "Write bit32, as in bit32.band(a, b).".into(),
        "jit" | "ffi" => "Scripts run on Luau, which compiles them by itself and cannot call C. Leave this out.".into(),
        "Vector3" => "Write rig.vec3(x, y, z).".into(),
        "CFrame" => "Write a position with rig.vec3, and a rotation with rig.euler or rig.axis_angle.".into(),
        "Color3" => "Write rig.color(r, g, b).".into(),
        "Random" => "Write math.random.".into(),
        "Instance" | "game" | "workspace" => "Write scene:add_node to make a node, and scene:node to find one.".into(),
        "task" => return function_help("wait", spelling),
        _ => return None,
    })
}

fn function_help(name: &str, spelling: Spelling) -> Option<String> {
    let help = match name {
        "load" | "loadstring" | "string.dump" => {
            "Scripts cannot turn text into code. Put the code in a file, and write require(\"name\"). For a model, write rig.load."
        }
        "dofile" | "loadfile" => "Write require(\"name\"), which runs name.lua once and gives what it returns.",
        "module" => "Luau has no `module`. Put the functions in a local table, and end the file by returning it.",
        "getfenv" | "setfenv" => return table_help("_ENV", spelling),
        "debug.getinfo" => "Write debug.info, as in debug.info(1, \"sl\") for the file and the line.",
        "warn" => "Write print, or error to stop.",
        "wait" | "tick" | "time" => {
            "A script describes motion and does not wait for it. A function(t) is given the time."
        }
        _ if name.starts_with("debug.") => "Luau's `debug` has only debug.info and debug.traceback.",
        _ => return None,
    };
    Some(help.into())
}
