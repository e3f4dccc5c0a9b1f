use super::{only_error, reprinted, reprinted_script};
use crate::syntax::Source;

const SCRIPT: &str = "-- Gödel’s\nlemma a : x == x\n";

#[test]
fn every_way_of_saving_a_script_gives_the_same_text() {
    let utf16 =
        |mark: &str, bytes: fn(u16) -> [u8; 2]| format!("{mark}{SCRIPT}").encode_utf16().flat_map(bytes).collect();
    let savings: [Vec<u8>; 9] = [
        SCRIPT.into(),
        format!("\u{FEFF}{SCRIPT}").into(),
        SCRIPT.replace('\n', "\r\n").into(),
        SCRIPT.replace('\n', "\r").into(),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        utf16("\u{FEFF}", u16::to_le_bytes),
        utf16("\u{FEFF}", u16::to_be_bytes),
        b"-- G\xF6del\x92s\nlemma a : x == x\n".into(),
    ];
    for bytes in savings {
        assert_eq!(Source::decode("a.ecbpv", bytes).text, SCRIPT);
    }
}

#[test]
fn text_that_was_not_decoded_here_has_the_same_tokens_and_lines() {
    assert_eq!(reprinted_script("\u{FEFF}-- one\rlemma\ta\u{A0}:\r\nx == x"), "lemma a : x == x\n");
    let source = Source::new("a.ecbpv", "a\r\nb\rλ漢 c\n");
    assert_eq!([0, 3, 11, 13, 99].map(|offset| source.position(offset)), [(1, 1), (2, 1), (3, 4), (4, 1), (4, 1)]);
}

#[test]
fn pasted_names_mean_what_they_look_like() {
    assert_eq!(reprinted("cafe\u{301} ﬁrst 𝑀 ℎ 𝛼"), "café first M h α");
    assert_eq!(reprinted("𝜆𝑥. 𝑟𝑒𝑡𝑢𝑟𝑛 𝑥"), r"\x. return x");
    assert_eq!(reprinted("print “a” \"”\". λx. x"), "print \"a\" \"”\". \\x. x");
    assert_eq!(reprinted("x₁ x1 x′ x' x’ x̲ ℕ 名"), "x₁ x1 x′ x' x’ x̲ ℕ 名");
}

#[test]
fn a_look_alike_is_named_with_what_to_type() {
    for (character, name, remedy) in [
        ('−', "U+2212), a hyphen or minus sign", "`-`"),
        ('≈', "a sign of equivalence", "`~=`"),
        ('（', "a variant of `(`", "`(`"),
        ('𝐱', "a variant of `x`", "`x`"),
        ('\u{200B}', "U+200B, a zero-width space", "a space"),
        ('\u{1B}', "U+001B, a control character", "remove"),
    ] {
        let error = only_error(&format!("eval a : f{character}"));
        assert!(
            error.message.contains(name) && error.help.as_ref().is_some_and(|help| help.contains(remedy)),
            "{error:?}"
        );
        assert!(!error.message.contains(char::is_control));
    }
}

#[test]
fn control_characters_in_strings_are_escaped_and_parse_back() {
    let printed = reprinted("print \"\u{1B}[2J\t\u{202E}\\n\\\"\\\\\". x");
    assert_eq!(printed, r#"print "\u{1b}[2J\u{9}\u{202e}\n\"\\". x"#);
    assert_eq!(reprinted(&printed), printed);
}
