//! Substitution on the text of scripts. The generators make every bound name once, so it captures nothing.

/// The name of the one hole that a body may have.
pub const HOLE: &str = "hole";

/// Puts each body for its name, all at once. In `name[argument]`, the argument fills the body's hole.
pub fn substitute(text: &str, bodies: &[(String, String)]) -> String {
    let in_name = |letter: char| letter.is_alphanumeric() || letter == '_';
    let (mut done, mut rest) = (String::new(), text);
    while let Some(start) = rest.find(in_name) {
        done += &rest[..start];
        rest = &rest[start..];
        let name;
        (name, rest) = rest.split_at(rest.find(|letter| !in_name(letter)).unwrap_or(rest.len()));
        match bodies.iter().find(|(replaced, _)| replaced == name) {
            None => done += name,
            Some((_, body)) if rest.starts_with('[') => {
                let end = closing_bracket(rest);
                done += &replace_name(body, HOLE, &substitute(&rest[1..end], bodies));
                rest = &rest[end + 1..];
            }
            Some((_, body)) => done += body,
        }
    }
    done + rest
}

pub fn replace_name(text: &str, name: &str, body: &str) -> String {
    substitute(text, &[(name.into(), body.into())])
}

fn closing_bracket(text: &str) -> usize {
    let mut depth = 0;
    let closes = |byte| {
        depth += i32::from(byte == b'[') - i32::from(byte == b']');
        depth == 0
    };
    text.bytes().position(closes).expect("a bracket is not closed")
}
