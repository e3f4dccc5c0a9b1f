//! Terms in the notation of `coq/Notation.v`, with named variables.

use super::names::{identifier, string};
use super::types::Types;
use super::{Written, outside};
use crate::kernel::{MetaId, MetaKind, Op, Store, Term, Type, TypeNode};
use crate::stack::deep;
use rustc_hash::{FxHashMap, FxHashSet};

/// A term that is shown is written without its sharing.
const MAX_NODES: u32 = 2_000;

/// The levels of the notation.
const ATOM: u8 = 0;
const PREFIX: u8 = 10;
const INFIX: u8 = 20;
const BINDER: u8 = 90;

/// What the abstract types and the metavariables of a statement are called.
#[derive(Clone, Default)]
pub(super) struct Names {
    pub(super) types: Types,
    pub(super) metas: FxHashMap<MetaId, String>,
    pub(super) taken: FxHashSet<String>,
}

/// The names of the bound variables in scope, outermost first.
struct Writer<'a> {
    store: &'a Store,
    names: &'a Names,
    scope: Vec<String>,
    taken: FxHashSet<String>,
}

impl Names {
    /// The `let`s that name the variables of `context`, and each term between `<{` and `}>`.
    pub(super) fn patterns<const N: usize>(
        &self,
        store: &Store,
        context: &[Type],
        terms: [Term; N],
    ) -> Written<(String, [String; N])> {
        if terms.iter().any(|&term| store.size(term) > MAX_NODES) {
            return outside(format!("it would show a term of more than {MAX_NODES} nodes"));
        }
        let (mut writer, mut lets) =
            (Writer { store, names: self, scope: Vec::new(), taken: self.taken.clone() }, String::new());
        for (position, &ty) in context.iter().enumerate() {
            let name = identifier(&format!("x{}", position + 1), &mut writer.taken);
            let before = self.types.context(store, &context[..position])?;
            lets += &format!("let {name} := bound {before} {} in ", self.types.text(store, ty)?);
            writer.scope.push(name);
        }
        let mut texts = [const { String::new() }; N];
        for (text, term) in texts.iter_mut().zip(terms) {
            *text = format!("<{{ {} }}>", writer.term(term, BINDER)?);
        }
        Ok((lets, texts))
    }

    pub(super) fn meta(&self, meta: MetaId) -> Written<&str> {
        self.metas.get(&meta).map_or_else(|| outside("it has a constant"), |name| Ok(name.as_str()))
    }

    /// The name of a cell or the value of a numeral, which are no terms in Coq.
    pub(super) fn scalar(&self, store: &Store, term: Term) -> Written<Option<String>> {
        Ok(match store.op(term) {
            Op::Number(digits) => Some(format!("{digits}%N")),
            Op::Cell(cell) => Some(string(store.cell(cell).name.as_str())),
            Op::Meta(meta) if is_scalar(store.meta(meta).kind) => Some(self.meta(meta)?.into()),
            _ => None,
        })
    }

    /// The same, with the ground type of a cell's content.
    pub(super) fn literal(&self, store: &Store, term: Term) -> Written<Option<(String, Option<String>)>> {
        let Some(scalar) = self.scalar(store, term)? else { return Ok(None) };
        let TypeNode::Cell(content) = store.type_node(store.type_of(term)) else { return Ok(Some((scalar, None))) };
        Ok(Some((scalar, Some(self.types.ground(store, content)?))))
    }
}

pub(super) fn is_scalar(kind: MetaKind) -> bool {
    matches!(kind, MetaKind::Cell | MetaKind::Numeral | MetaKind::Total)
}

pub(super) fn lacking_former<T>(op: Op) -> Written<T> {
    outside(match op {
        Op::Rec(_) | Op::Unrolled(_) => "it has a recursion",
        Op::Call(..) => "it calls a `def rec`",
        _ => "it has a constructor of a data type, or a `case` on one or on a number",
    })
}

impl Writer<'_> {
    fn term(&mut self, term: Term, most: u8) -> Written {
        let (text, level) = deep(|| self.former(term))?;
        Ok(if level > most { format!("({text})") } else { text })
    }

    fn former(&mut self, term: Term) -> Written<(String, u8)> {
        let (store, names) = (self.store, self.names);
        match names.literal(store, term)? {
            Some((name, Some(content))) => return Ok((format!("cell {{{name}, {content}}}"), ATOM)),
            Some((number, None)) => return Ok((format!("{{{number}}}"), ATOM)),
            None => {}
        }
        let (op, children) = (store.op(term), store.children(term));
        let is_truth =
            store.type_of(term) == Type::BOOL && children.first().is_some_and(|&own| store.op(own) == Op::Unit);
        // `0` to `2` are parts at the former's own level, `a` and `b` are atoms, and `i` and `j` are infix forms.
        let (template, level) = match op {
            Op::Var(index, _) => {
                let name = self.scope.iter().rev().nth(index as usize);
                return name.map_or_else(|| outside("it has an unbound variable"), |name| Ok((name.clone(), ATOM)));
            }
            Op::Meta(meta) => {
                let fillers = children.iter().map(|&child| self.term(child, BINDER)).collect::<Written<Vec<_>>>()?;
                return Ok((format!("{}[{}]", names.meta(meta)?, fillers.join(", ")), ATOM));
            }
            Op::Text(text) => return Ok((format!("text {{{}}}", string(text.as_str())), ATOM)),
            Op::ErrorName(name) => return Ok((format!("named {{{}}}", string(name.as_str())), ATOM)),
            Op::Unit => ("()", ATOM),
            Op::Inl(_) if is_truth => ("true", ATOM),
            Op::Inr(_) if is_truth => ("false", ATOM),
            Op::Pair => ("($0, $1)", ATOM),
            Op::Both => ("< $0, $1 >", ATOM),
            Op::Top => ("<>", ATOM),
            Op::Diverge(_) => ("diverge {$T}", ATOM),
            Op::Choose => ("choose { $0 | $1 }", ATOM),
            Op::Case => ("case $0 of { inl $x, $1 | inr $y, $2 }", ATOM),
            Op::Fst => ("fst $a", PREFIX),
            Op::Snd => ("snd $a", PREFIX),
            Op::Inl(_) => ("inl {$T} $a", PREFIX),
            Op::Inr(_) => ("inr {$T} $a", PREFIX),
            Op::Absurd(_) => ("absurd {$T} $a", PREFIX),
            Op::Error(_) => ("error {$T} $a", PREFIX),
            Op::Thunk => ("thunk $a", PREFIX),
            Op::Force => ("force $a", PREFIX),
            Op::Return => ("return $a", PREFIX),
            Op::Show => ("show $a", PREFIX),
            Op::Apply => ("$i @ $b", INFIX),
            Op::At => ("$i @@ $b", INFIX),
            Op::First => ("$i #1", INFIX),
            Op::Second => ("$i #2", INFIX),
            Op::Add => ("$i + $b", INFIX),
            Op::Join => ("$i ++ $b", INFIX),
            Op::To => ("$i to $x, $1", BINDER),
            Op::Need => ("$i need $x, $1", BINDER),
            Op::Lambda(_) => ("\\ $x : $T, $0", BINDER),
            Op::Mapping(_) => ("\\\\ $x : $T, $0", BINDER),
            Op::Print => ("print $i, $1", BINDER),
            Op::Read => ("read $a as $x, $1", BINDER),
            Op::Write => ("write $a := $j, $2", BINDER),
            Op::LetStack(_) => ("letstk $x : $T, $0", BINDER),
            Op::ChangeStack(_) => ("changestk {$T} $i, $1", BINDER),
            other => return lacking_former(other),
        };
        Ok((self.filled(template, term)?, level))
    }

    /// In a template `$T` is the former's annotation, and `$x` or `$y` binds a variable for the next part.
    fn filled(&mut self, template: &str, term: Term) -> Written {
        let (store, mut pieces, depth) = (self.store, template.split('$'), self.scope.len());
        let mut text = pieces.next().unwrap_or_default().to_owned();
        for piece in pieces {
            let (key, rest) = piece.split_at(1);
            let (position, most) = match key {
                "T" => {
                    text += &(self.names.types.bare(store, store.op(term).annotation().unwrap_or(Type::UNIT))? + rest);
                    continue;
                }
                "x" | "y" => {
                    let hint = store.hints(term)[usize::from(key == "y")].map_or(key, |name| name.as_str());
                    self.scope.push(identifier(hint, &mut self.taken));
                    text += &format!("{}{rest}", self.scope[depth]);
                    continue;
                }
                "a" | "b" => (usize::from(key == "b"), ATOM),
                "i" | "j" => (usize::from(key == "j"), INFIX),
                digit => (digit.parse().unwrap_or_default(), BINDER),
            };
            text += &(self.term(store.children(term)[position], most)? + rest);
            self.scope.drain(depth..).for_each(|name| _ = self.taken.remove(&name));
        }
        Ok(text)
    }
}
