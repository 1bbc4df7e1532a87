//! Splits Luau source into tokens, just far enough to tell code from strings and comments.

/// Operators of several characters, the longest first. Some are other languages', which get help of their own.
const OPERATORS: [&str; 23] = [
    "...", "..=", "//=", "..", "//", "==", "~=", "<=", ">=", "+=", "-=", "*=", "/=", "%=", "^=", "::", "->", "!=",
    "&&", "||", "<<", ">>", "++",
];

/// A name, number, operator or string, with its quotes.
#[derive(Clone, Copy)]
pub(super) struct Token<'s> {
    pub(super) text: &'s str,
    /// In bytes.
    pub(super) start: usize,
}

impl Token<'_> {
    pub(super) fn end(&self) -> usize {
        self.start + self.text.len()
    }
}

/// The tokens of any text, valid or not. The expressions in an interpolated string count as code.
pub(super) fn tokens(source: &str) -> impl Iterator<Item = Token<'_>> {
    let mut start = 0;
    // For each open brace, whether it opens an expression in an interpolated string.
    let mut braces = Vec::new();
    std::iter::from_fn(move || {
        start += blank_length(&source[start..]);
        let rest = &source[start..];
        let length = match rest.chars().next()? {
            quote @ ('"' | '\'') => string_length(rest, &[quote]),
            '{' => {
                braces.push(false);
                1
            }
            first if first == '`' || (first == '}' && braces.pop() == Some(true)) => {
                let length = string_length(rest, &['`', '{']);
                braces.extend(rest[..length].ends_with('{').then_some(true));
                length
            }
            first if is_word(first) => rest.find(|letter| !is_word(letter)).unwrap_or(rest.len()),
            first => long_string_length(rest)
                .or_else(|| OPERATORS.iter().find(|operator| rest.starts_with(**operator)).map(|found| found.len()))
                .unwrap_or(first.len_utf8()),
        };
        start += length;
        Some(Token { text: &rest[..length], start: start - length })
    })
}

fn is_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

/// The bytes of white space and comments that a text starts with.
fn blank_length(text: &str) -> usize {
    let mut rest = text.trim_start();
    while let Some(comment) = rest.strip_prefix("--") {
        let length = long_string_length(comment).or_else(|| comment.find('\n')).unwrap_or(comment.len());
        rest = comment[length..].trim_start();
    }
    text.len() - rest.len()
}

/// The bytes of the string that a text starts with, through the first of `ends` that is not escaped.
fn string_length(text: &str, ends: &[char]) -> usize {
    let mut letters = text.char_indices().skip(1);
    while let Some((index, letter)) = letters.next() {
        if ends.contains(&letter) {
            return index + 1;
        }
        if letter == '\\' && letters.next().is_some_and(|(next, _)| text[next..].starts_with("u{")) {
            letters.next();
        }
    }
    text.len()
}

/// The bytes of the `[[…]]` or `[==[…]==]` that a text starts with, if it does.
fn long_string_length(text: &str) -> Option<usize> {
    let opened = text.strip_prefix('[')?;
    let body = opened.trim_start_matches('=').strip_prefix('[')?;
    let close = format!("]{}]", &opened[..opened.len() - body.len() - 1]);
    Some(body.find(&close).map_or(text.len(), |end| text.len() - body.len() + end + close.len()))
}

#[cfg(test)]
mod tests {
    use super::tokens;

    #[test]
    fn strings_and_comments_hide_what_is_in_them() {
        let source = "a[1]=='x\\'[' --[=[ ]] in ]=] [[é]]..`p\\u{41}{ {b} }q` -- do\nend";
        let found: Vec<_> = tokens(source).map(|token| token.text).collect();
        let wanted = ["a", "[", "1", "]", "==", "'x\\'['", "[[é]]", "..", "`p\\u{41}{", "{", "b", "}", "}q`", "end"];
        assert_eq!(found, wanted);
    }

    proptest::proptest! {
        #[test]
        fn any_text_splits_in_order(source in r#"[-\[\]={}`'"\\ué \n.a]{0,40}"#) {
            let mut end = 0;
            for token in tokens(&source) {
                assert!(token.start >= end && token.end() > token.start);
                assert_eq!(&source[token.start..token.end()], token.text);
                end = token.end();
            }
        }
    }
}
