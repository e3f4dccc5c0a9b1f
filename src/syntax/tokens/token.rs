//! The words and signs of the script language.

use crate::name::Name;
use crate::syntax::Span;
use logos::Logos;

#[derive(Clone, Copy, Debug)]
pub(in crate::syntax) struct Token {
    pub(in crate::syntax) kind: Kind,
    /// Present for names, reserved words and `_`.
    pub(in crate::syntax) word: Option<Name>,
    pub(in crate::syntax) span: Span,
    /// Whether an `x <- M` starts here.
    pub(in crate::syntax) starts_arrow: bool,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0B\x0C]+")]
#[rustfmt::skip]
pub(in crate::syntax) enum Kind {
    /// The automaton knows only the ASCII start of a name. The lexer reads the rest.
    #[regex("[A-Za-z_][A-Za-z0-9_']*")] Name,
    #[regex("[0-9]+")] Number,
    #[token("\"")] #[token("“")] #[token("”")] #[token("„")] String,
    #[token("--")] LineComment,
    #[token("/-")] BlockComment,

    #[token("(")] OpenParen,
    #[token(")")] CloseParen,
    /// `[[` is two of these, so that `f[f[a]]` needs no space.
    #[token("[")] OpenBracket,
    #[token("]")] CloseBracket,
    #[token("⟦")] OpenDouble,
    #[token("⟧")] CloseDouble,
    #[token("{")] OpenBrace,
    #[token("}")] CloseBrace,
    #[token("<")] #[token("⟨")] OpenAngle,
    #[token(">")] #[token("⟩")] CloseAngle,
    #[token("\\")] #[token("λ")] Lambda,
    #[token("==")] #[token("≡")] Equal,
    #[token("~=")] #[token("≅")] #[token("≃")] Equivalent,
    #[token("->")] #[token("→")] Arrow,
    #[token("=>")] #[token("⇒")] FatArrow,
    #[token("*")] #[token("×")] Star,
    #[token("`")] #[token("‘")] Push,
    #[token(":=")] #[token("≔")] Assign,
    #[token("<=")] #[token("≤")] #[token("⊑")] Below,
    #[token("=")] Is,
    #[token("+")] Plus,
    #[token("&")] Ampersand,
    #[token(".")] Dot,
    #[token(",")] Comma,
    #[token(":")] Colon,
    #[token(";")] Semicolon,
    #[token("|")] Bar,
    #[token("@")] At,
    #[token("#1")] First,
    #[token("#2")] Second,
    #[token("Ω")] Diverge,
    #[token("<-")] #[token("←")] LeftArrow,
    #[token("-o")] #[token("⊸")] Lollipop,
    #[token("!")] Bang,
    /// `#get`. The automaton knows only its sign.
    #[token("#")] Label,
    /// A comment of another language. The parser is not given it.
    #[token("(*")] #[token("/*")] #[token("{-")] #[token("//")] #[token("%")] ForeignComment,

    Use, Import, Type, Ctype, Cell, Def, Lemma, Refute, Axiom, Eval, Sound, Agree,
    In, By, Using, To, Need, ByName, Let, LetStrict, Be, If, Then, Else, Print, Read, As, LetStack, ChangeStack,
    Force, Fst, Snd, Inl, Inr, Absurd, Return, Thunk, Error, True, False, Case, Of, Choose, Wildcard,

    /// These are names, except at the head of their forms.
    Algebra, Translation, Strategy, Model, Adequate, Theorem, Const, Prop, Data, Match,

    /// A character that the language does not have.
    Stray,
    UnclosedString,
    UnclosedComment,
    End,
}

#[rustfmt::skip]
pub(in crate::syntax) const KEYWORDS: [(&str, Kind); 44] = [
    ("use", Kind::Use), ("import", Kind::Import), ("type", Kind::Type), ("ctype", Kind::Ctype), ("cell", Kind::Cell),
    ("def", Kind::Def), ("lemma", Kind::Lemma), ("refute", Kind::Refute), ("axiom", Kind::Axiom), ("eval", Kind::Eval),
    ("sound", Kind::Sound), ("agree", Kind::Agree), ("in", Kind::In), ("by", Kind::By), ("using", Kind::Using),
    ("to", Kind::To), ("need", Kind::Need), ("name", Kind::ByName), ("let", Kind::Let), ("be", Kind::Be),
    ("if", Kind::If), ("then", Kind::Then), ("else", Kind::Else), ("print", Kind::Print), ("read", Kind::Read),
    ("as", Kind::As), ("letstk", Kind::LetStack), ("changestk", Kind::ChangeStack), ("force", Kind::Force),
    ("fst", Kind::Fst), ("snd", Kind::Snd), ("inl", Kind::Inl), ("inr", Kind::Inr), ("absurd", Kind::Absurd),
    ("return", Kind::Return), ("thunk", Kind::Thunk), ("error", Kind::Error), ("true", Kind::True),
    ("false", Kind::False), ("diverge", Kind::Diverge), ("case", Kind::Case), ("of", Kind::Of),
    ("choose", Kind::Choose), ("_", Kind::Wildcard),
];

/// The words that cannot be names.
pub(crate) const RESERVED: [&str; KEYWORDS.len()] = {
    let mut words = [""; KEYWORDS.len()];
    let mut index = 0;
    while index < words.len() {
        words[index] = KEYWORDS[index].0;
        index += 1;
    }
    words
};

impl Kind {
    pub(in crate::syntax) fn starts_declaration(self) -> bool {
        use Kind::*;
        matches!(self, Use | Import | Type | Ctype | Cell | Def | Lemma | Refute | Axiom | Eval | Sound | Agree)
            || matches!(self, Algebra | Translation | Strategy | Model | Adequate | Theorem | Const | Prop | Data)
    }

    pub(in crate::syntax) fn starts_atom(self) -> bool {
        use Kind::*;
        matches!(self, Name | Number | True | False | Diverge | OpenParen | OpenAngle | Case | Choose)
            || matches!(self, OpenBracket | OpenDouble | Bang | Match)
    }

    /// Whether this starts a term that reaches as far right as it can.
    pub(in crate::syntax) fn starts_open(self) -> bool {
        use Kind::*;
        matches!(self, Lambda | Let | LetStrict | If | Print | Read | LetStack | ChangeStack)
    }

    pub(in crate::syntax) fn starts_prefix(self) -> bool {
        use Kind::*;
        matches!(self, Force | Fst | Snd | Inl | Inr | Absurd | Return | Thunk | Error)
    }
}
