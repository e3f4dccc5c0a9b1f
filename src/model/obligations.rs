//! What `sound MODEL` must prove, and the check that a model's clauses keep types.

use super::subject::{Denotation, Subject};
use super::table::Model;
use crate::elaborate::{Language, Options, Scope, Theory, shipped};
use crate::kernel::{Law, MetaKind, Store};
use crate::syntax::{self, DeclKind, Diagnostic, Keyword, Span};

pub(crate) struct Obligation {
    pub(crate) name: String,
    /// The equation of ECBPV.
    pub(crate) statement: String,
    pub(crate) denotation: Denotation,
}

/// Each former of stacks: its name, its variables, the type that it takes and its text. It gives a `D`.
const FRAMES: [[&str; 4]; 4] = [
    ["to", "(P[y : B] : D)", "F B", "(□) to y. P[y]"],
    ["apply", "(W : B)", "B -> D", "(□) W"],
    ["first", "", "D & D'", "(□) #1"],
    ["second", "", "D' & D", "(□) #2"],
];

/// What a stack `«…»` from `C` must keep: the laws about any stack, and then each operation. A stack is a list of
/// frames, so it keeps what they all do.
const KEPT: [(&str, &str); 9] = [
    ("stack_to", "(M : F A) (N[x : A] : C) : «M to x. N[x]» == M to x. «N[x]»"),
    ("stack_need", "(M : F A) (N[x : F A] : C) : «M need x. N[x]» == M need x. «N[x]»"),
    (
        "stack_letstk",
        r"(M[jump : U (U (C) -> D'')] : C) : «letstk k. M[thunk \t. changestk k. force t]» == letstk j. «M[thunk \t. changestk j. «force t»]»",
    ),
    ("stack_diverge", ": «diverge : C» == (diverge : D)"),
    ("stack_error", "(error e) : «error e : C» == (error e : D)"),
    ("stack_print", "(print l) (M : C) : «print l. M» == print l. «M»"),
    ("stack_choose", "(M N : C) : «choose {M | N}» == choose {«M» | «N»}"),
    ("stack_read", "(cell c : G) (M[x : G] : C) : «read c as x. M[x]» == read c as x. «M[x]»"),
    ("stack_write", "(cell c : G) (V : G) (M : C) : «c := V. M» == c := V. «M»"),
];

/// A most general use of each clause, and then of the operations of each type.
const FORMS: [(&str, &str, &str); 23] = [
    ("thunk M", "(M : C)", "thunk M"),
    ("force V", "(V : U C)", "force V"),
    ("return V", "(V : A)", "return V"),
    ("M to x. N", "(M : F A) (N[x : A] : C)", "M to x. N[x]"),
    ("M need x. N", "(M : F A) (N[x : F A] : C)", "M need x. N[x]"),
    (r"\x. M", "(M[x : A] : C)", r"\x. M[x]"),
    ("M V", "(M : A -> C) (V : A)", "M V"),
    ("<M, N>", "(M : C) (N : D)", "<M, N>"),
    ("M #1", "(M : C & D)", "M #1"),
    ("M #2", "(M : C & D)", "M #2"),
    ("<>", "", "<>"),
    ("diverge", "", "(diverge : C)"),
    ("error e", "(error e)", "(error e : C)"),
    ("print l. M", "(print l) (M : C)", "print l. M"),
    ("choose {M | N}", "(M N : C)", "choose {M | N}"),
    ("read c as x. M", "(cell c : G) (M[x : G] : C)", "read c as x. M[x]"),
    ("c := V. M", "(cell c : G) (V : G) (M : C)", "c := V. M"),
    ("letstk k. M", "(M[k : stk C] : C)", "letstk k. M[k]"),
    ("changestk V. M", "(V : stk D) (M : D)", "(changestk V. M : C)"),
    ("F A", "(M : F A) (N : F B)", "M to x. N"),
    ("A -> C", "(M : F A) (N : B -> C)", "M to x. N"),
    ("C & D", "(M : F A) (N : C & D)", "M to x. N"),
    ("top", "(M : F A) (N : top)", "M to x. N"),
];

/// One obligation for each equation that the model covers, and the names of those in use that it does not.
pub(crate) fn equations(model: &Model, language: &Language) -> (Vec<Obligation>, Vec<String>) {
    let (mut all, mut store) = (Vec::new(), shipped().store.clone());
    let mut add = |name: String, statement: String, store: &Store, law: &Law| {
        let denotation = model.denote(&Subject::of_law(store, law)).ok()?;
        all.push(Obligation { name, statement, denotation });
        Some(())
    };
    let mut kept = Vec::new();
    for (name, text) in KEPT {
        let covered = FRAMES.iter().filter_map(|&[frame, variables, takes, plugged]| {
            let (before, after) = plugged.split_once('□')?;
            let text = text.replace('C', takes).replace('«', &format!("({before}")).replace('»', &format!("{after})"));
            let law = stated(&mut store, &format!("{variables} {text}"));
            add(
                format!("{name}_through_{frame}"),
                text.rsplit_once(") : ").map_or(&text[2..], |(_, sides)| sides).into(),
                &store,
                &law,
            )
        });
        kept.extend((covered.count() == FRAMES.len()).then_some(name));
    }
    let mut left_out = Vec::new();
    for own in shipped().laws.iter().filter(|own| !own.is_principle()) {
        let (name, has_stack) =
            (own.law.name.as_str(), own.law.variables.iter().any(|meta| store.meta(meta).kind == MetaKind::Stack));
        let is_covered = if has_stack {
            kept.contains(&name)
        } else {
            add(name.into(), own.statement(), &store, &own.law).is_some()
        };
        left_out.extend((!is_covered && own.holds_in(language)).then(|| name.to_owned()));
    }
    (all, left_out)
}

impl Model {
    /// For each clause: its place, and a script that is well typed just if the clause keeps types.
    pub(crate) fn trials(&self) -> Result<Vec<(Span, String)>, Diagnostic> {
        let (mut store, mut trials) = (shipped().store.clone(), Vec::new());
        for (key, variables, text) in FORMS {
            let Some(row) = self.terms.get(key).or(self.structures.get(key)) else { continue };
            let law = stated(&mut store, &format!("{variables} : {text} == {text}"));
            match self.denote(&Subject::of_law(&store, &law)) {
                Ok(denotation) => trials.push((row.span, denotation.script(Keyword::Axiom, self.name))),
                Err(_) if self.structures.contains_key(key) && !self.terms.contains_key("M to x. N") => {}
                Err(error) if error.span != Span::default() => return Err(*error),
                Err(error) => {
                    return Err(Diagnostic::new(
                        row.span,
                        format!("the model cannot use this clause: {}", error.message),
                    ));
                }
            }
        }
        Ok(trials)
    }
}

fn stated(store: &mut Store, statement: &str) -> Law {
    let decls = syntax::parse_script(&format!("type A B type G : ground ctype C D D' D'' lemma l {statement}")).0;
    let mut scope = Scope::new(Language::new(Theory::ALL.to_vec()));
    scope.language.allows_need = true;
    decls.iter().for_each(|decl| _ = scope.declare(store, 0, &decl.kind, &mut Vec::new()));
    let Some(DeclKind::Claim(claim)) = decls.last().map(|decl| &decl.kind) else {
        panic!("`{statement}` does not parse")
    };
    scope.at(1).claim(store, claim, Options::default()).expect("a built-in equation is well typed").law
}
