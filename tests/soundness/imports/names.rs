//! Files that declare the same few names, and import each other in any order.
//!
//! The oracle is one flat file, where each declaration has a name of its own and each use has the name that it means.

use crate::checker::Checker;
use crate::dice::Dice;
use crate::text::substitute;

const HEADING: &str = "use print\n";
const CLAIMS: usize = 12;

/// Each name with the declarations that it may have. They mention only names from further up.
const DECLARATIONS: &[(&str, &[&str])] = &[
    ("A", &["type A", "type A", "type A : ground", "type A = unit", "type A = bool"]),
    ("P", &["type P = A * A", "type P = A * A", "type P = A * unit", "type P = unit * unit"]),
    ("v", &["def v : nat = NUMBER"]),
    ("w", &["def w : nat = v + NUMBER", "def w : nat = NUMBER"]),
    ("fact", &["lemma fact : v == NUMBER", "lemma fact : w == v + NUMBER"]),
    (
        "t",
        &[
            "translation t extends cbv {}",
            "translation t extends name {}",
            "translation t extends cbv { [[e1 + e2]] = [[e2]] to n. [[e1]] to m. return m + n; }",
        ],
    ),
    ("u", &["translation u extends t {}"]),
];

const STATEMENTS: &[&str] = &[
    ": v == NUMBER",
    ": w == v + NUMBER",
    ": v == NUMBER using fact",
    "(p q : A) : return p == return q",
    "(p q : P) : return p == return q",
    "in cbv (p q : A) : p == q",
    "in cbv (p q : P) : p == q",
    "in cbv (p q : P) : fst p == fst q",
    "(M : F<> A) : M need x. return thunk x ~= return thunk M",
    ": [[ (print \"a\". 1) + (print \"b\". 1) ]]@t == print \"a\". print \"b\". return 2",
    "in u : let _ = print \"a\". 1 in 2 == 2",
    ": [[ let _ = print \"a\". 1 in 2 ]]@t == return 2",
];

/// What each name means, as its name in the flat file.
type Meanings = Vec<(String, String)>;

#[derive(Default)]
struct File {
    name: String,
    text: String,
    own: Meanings,
    /// The latest import comes first.
    imported: Meanings,
}

impl File {
    fn meanings(&self) -> Meanings {
        [&self.own[..], &self.imported].concat()
    }

    /// A random one of the texts, with its numbers filled in, if all that it mentions is declared.
    fn pick(&self, dice: &mut Dice, texts: &[&str], declaring: &str) -> Option<String> {
        let text = dice.pick(texts).replace("NUMBER", dice.pick(&["1", "2"]));
        let meanings = self.meanings();
        let is_missing = |name: &str| name != declaring && !meanings.iter().any(|(known, _)| known == name);
        let missing = DECLARATIONS.iter().filter(|(name, _)| is_missing(name));
        (substitute(&text, &Vec::from_iter(missing.map(|(name, _)| (name.to_string(), String::new())))) == text)
            .then_some(text)
    }

    fn declare(&mut self, dice: &mut Dice, name: &str, texts: &[&str], flat: &mut String) {
        let Some(text) = self.pick(dice, texts, name) else { return };
        self.own.push((name.into(), format!("{name}_{}", self.name)));
        self.add(&text, flat);
    }

    fn add(&mut self, text: &str, flat: &mut String) {
        self.text += &format!("{text}\n");
        *flat += &format!("{}\n", substitute(text, &self.meanings()));
    }

    fn random(dice: &mut Dice, name: &str, mut imports: Vec<&File>, flat: &mut String) -> File {
        let mut file = File { name: name.into(), text: HEADING.into(), ..File::default() };
        dice.shuffle(&mut imports);
        for (name, texts) in DECLARATIONS {
            if let Some(library) = imports.pop_if(|_| dice.one_in(3)) {
                file.import(library);
            }
            // A translation may not take an imported one's name, and the error would waste the case.
            let is_taken = texts[0].starts_with("translation") && file.imported.iter().any(|(known, _)| known == name);
            if dice.below(5) < 3 && !is_taken {
                file.declare(dice, name, texts, flat);
            }
        }
        imports.into_iter().for_each(|library| file.import(library));
        file
    }

    fn import(&mut self, library: &File) {
        self.text += &format!("import \"{}.ecbpv\"\n", library.name);
        self.imported.splice(..0, library.meanings());
    }
}

pub fn case(dice: &mut Dice, checker: &mut Checker) {
    let mut flat = HEADING.to_owned();
    let first = File::random(dice, "first", Vec::new(), &mut flat);
    let nested = dice.one_in(3);
    let second = File::random(dice, "second", Vec::from_iter(nested.then_some(&first)), &mut flat);
    let imports = if nested && dice.one_in(2) { vec![&second] } else { vec![&first, &second] };
    let mut main = File::random(dice, "main", imports, &mut flat);
    let names = Vec::from_iter((0..CLAIMS).map(|number| format!("claim{number}")));
    let mut stated = Vec::new();
    for name in &names {
        if let Some(statement) = main.pick(dice, STATEMENTS, "") {
            main.add(&format!("lemma {name} {statement}"), &mut flat);
            stated.push(name);
        }
    }
    let files = [("first.ecbpv", &*first.text), ("second.ecbpv", &second.text), ("main.ecbpv", &main.text)];
    let split = checker.check_files(&files);
    stated.iter().for_each(|name| checker.count(&split, name));
    // After a declaration with an error, a name no longer means what the generator thinks.
    if split.has_any("errors") {
        return;
    }
    let flat = checker.check(&flat);
    if stated.iter().any(|name| split.proved(name) && flat.refuted(name)) {
        checker.fault("a claim is proved over imports, and refuted in one file", &[&split.listing, &flat.listing]);
    } else if stated.iter().any(|name| split.refuted(name) && flat.proved(name)) {
        checker.fault("a claim is refuted over imports, and proved in one file", &[&split.listing, &flat.listing]);
    }
}
