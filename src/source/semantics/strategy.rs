//! Strategies as data: those of `axioms/strategies.txt`, and those that a script declares.

use crate::name::Name;
use crate::source::language::{Form, MAX_FIELDS, Outline, Passing, Term, outline};
use crate::syntax::{self, DeclKind, Diagnostic, Expr, ExprKind, Ident, Side};
use std::sync::LazyLock;

static SHIPPED: LazyLock<Vec<Strategy>> = LazyLock::new(|| {
    let mut all: Vec<Strategy> = Vec::new();
    for decl in syntax::parse_script(include_str!("../../../axioms/strategies.txt")).0 {
        let DeclKind::Strategy(own) = decl.kind else { continue };
        let base = all.iter().find(|known| own.base.is_some_and(|base| base.name == known.name));
        let ways = [("value", Passing::Value), ("name", Passing::Name), ("need", Passing::Need)];
        let passing =
            ways.into_iter().find(|(word, _)| own.passing.is_some_and(|written| written.name.as_str() == *word));
        let (name, orders) = (own.name.name, base.map_or_else(Default::default, |base| base.orders));
        let start = Strategy { name, root: name, passing: passing.expect("a shipped strategy passes").1, orders };
        all.push(start.with_lines(&own).expect("a shipped strategy is well formed"));
    }
    all
});

/// How operands are passed, and which of them run before a form reduces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strategy {
    /// The word after `by` in a translation.
    pub(crate) name: Name,
    /// The shipped strategy that it is, or extends.
    root: Name,
    pub(crate) passing: Passing,
    /// By `row`.
    orders: [Order; ROWS],
}

/// The positions of some operands of one form.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
struct Order {
    positions: [u8; 2],
    len: u8,
}

const ROWS: usize = FORMS.len();

/// The form of each row, and how many of its operands can run. The others are continuations, or are under a binder.
const FORMS: [(&str, usize); 13] = [
    ("e1 e2", 2),
    ("fst e1", 1),
    ("snd e1", 1),
    ("if e1 then e2 else e3", 1),
    ("case e1 of {inl x. e2 | inr y. e3}", 1),
    ("case e1 of {(x, y). e2}", 1),
    ("e1 + e2", 2),
    ("let! x = e1 in e2", 1),
    ("c := e1. e2", 1),
    ("let x = e1 in e2", 1),
    ("(e1, e2)", 2),
    ("inl e1", 1),
    ("inr e1", 1),
];

static FROM_THE_LEFT: LazyLock<[u8; MAX_FIELDS]> = LazyLock::new(|| std::array::from_fn(|position| position as u8));

/// Numbers the forms that a strategy may give an operand to run.
fn row(form: &Form) -> Option<usize> {
    Some(match form {
        Form::Apply => 0,
        Form::Project(Side::First) => 1,
        Form::Project(Side::Second) => 2,
        Form::If => 3,
        Form::Case | Form::Match(_) | Form::Count => 4,
        Form::Unpair => 5,
        Form::Add => 6,
        Form::LetStrict | Form::Then => 7,
        Form::Write(_) => 8,
        Form::Let => 9,
        Form::Pair => 10,
        Form::Inject(Side::First) => 11,
        Form::Inject(Side::Second) => 12,
        _ => return None,
    })
}

impl Strategy {
    pub(crate) fn all() -> impl DoubleEndedIterator<Item = Self> {
        SHIPPED.iter().copied()
    }

    pub(crate) fn named(name: Name) -> Option<Self> {
        SHIPPED.iter().find(|strategy| strategy.name == name).copied()
    }

    /// The positions of the operands that run before the form reduces, in order.
    pub(crate) fn order(&self, form: &Form) -> &[u8] {
        if let Form::Construct(data, index) = form {
            let count = data.constructors[*index as usize].fields.len();
            return &FROM_THE_LEFT[..if self.by_value() { count } else { 0 }];
        }
        row(form).map_or(&[], |row| &self.orders[row].positions[..self.orders[row].len.into()])
    }

    /// How many operands run before this one, if it runs before the form reduces.
    pub(crate) fn turn(&self, form: &Form, position: usize) -> Option<usize> {
        self.order(form).iter().position(|&run| usize::from(run) == position)
    }

    pub(crate) fn runs(&self, form: &Form, position: usize) -> bool {
        self.turn(form, position).is_some()
    }

    /// Whether the term is an evaluation context whose hole is the variable at index 0.
    pub(crate) fn is_context(&self, term: &Term) -> bool {
        let (mut place, is_value) =
            (term, |term: &Term| matches!(term.form(), Form::Unit | Form::Bool(_) | Form::Number(_) | Form::Lambda));
        while *place.form() != Form::Var(0) {
            let mut operands = self.order(place.form()).iter().map(|&position| place.child(position.into()));
            let Some(next) = operands.find(|&operand| !is_value(operand)) else { return false };
            place = next;
        }
        term.uses(0) == 1
    }

    /// Whether only a projection runs a pair, as in Levy's call-by-name.
    pub(crate) fn only_projects(&self) -> bool {
        !self.runs(&Form::Unpair, 0)
    }

    pub(crate) fn by_value(&self) -> bool {
        self.passing == Passing::Value
    }

    pub(crate) fn by_need(&self) -> bool {
        self.passing == Passing::Need
    }
}

impl Strategy {
    pub(crate) fn is_shipped(&self) -> bool {
        self.name == self.root
    }

    /// Whether it runs an operand that its way of passing leaves unrun.
    pub(crate) fn is_stricter(&self) -> bool {
        self.root().orders.iter().zip(&self.orders).any(|(base, own)| base.len < own.len)
    }

    /// By need a binding is written `(\x. e2) e1`, unless an application runs its argument.
    pub(crate) fn binds_by_let(&self) -> bool {
        self.by_need() && self.runs(&Form::Apply, 1)
    }

    pub(crate) fn extended(&self, own: &syntax::Strategy) -> Result<Self, Diagnostic> {
        let extended = Self { name: own.name.name, ..*self }.with_lines(own)?;
        let error = |message: &str, help: &str| Err(Diagnostic::new(own.name.span, message).help(help));
        if extended.is_stricter() && self.only_projects() {
            return error("by projection an operand can be run only by using it", "extend `name`, which can run any");
        }
        if extended.binds_by_let() && extended.runs(&Form::Let, 0) {
            return error(
                "by need, `let` or application must leave its operand unrun, to share it",
                "extend `name`, or `value`",
            );
        }
        Ok(extended)
    }

    /// As a script would declare it.
    pub(crate) fn declaration(&self) -> syntax::Strategy {
        let changed = FORMS.iter().zip(self.orders).zip(self.root().orders).filter(|((_, own), base)| own != base);
        let lines = changed.filter_map(|(((form, _), own), _)| {
            let operands =
                own.positions[..own.len.into()].iter().map(|at| Ident::new(Name::new(&format!("e{}", at + 1))));
            Some((syntax::parse_term(form).ok()?, operands.collect()))
        });
        syntax::Strategy {
            name: Ident::new(self.name),
            base: Some(Ident::new(self.root)),
            passing: None,
            lines: lines.collect(),
        }
    }

    fn root(&self) -> Self {
        Self::named(self.root).unwrap_or(*self)
    }

    fn with_lines(mut self, own: &syntax::Strategy) -> Result<Self, Diagnostic> {
        let mut given = [None; ROWS];
        for (form, operands) in &own.lines {
            let (row, order) = self.line(form, operands)?;
            if let Some(first) = given[row].replace(form.span()) {
                return Err(Diagnostic::new(form.span(), "this form has two lines").related(first, "this is the first"));
            }
            self.orders[row] = order;
        }
        Ok(self)
    }

    fn line(&self, written: &Expr, listed: &[Ident]) -> Result<(usize, Order), Diagnostic> {
        let wrong = || {
            let error = Diagnostic::new(written.span(), "this is not a form with operands that can run");
            error.help("write one form with a name for each operand, as in `e1 e2`, `(e1, e2)` or `inl e`")
        };
        let Outline::Formed(form, _, operands) = outline(written, false)? else { return Err(wrong()) };
        let name = |operand: &&Expr| if let ExprKind::Var(name) = *operand.kind() { Some(name) } else { None };
        let (row, names) = row(&form).zip(operands.iter().map(name).collect::<Option<Vec<_>>>()).ok_or_else(wrong)?;
        let mut positions = Vec::new();
        for &Ident { name, span } in listed {
            let fault = match names.iter().position(|&own| own == name) {
                None => "is not an operand of this form",
                Some(at) if at >= FORMS[row].1 => "is what the form goes on to, so it cannot run first",
                Some(at) if positions.contains(&(at as u8)) => "is listed twice",
                Some(at) => {
                    positions.push(at as u8);
                    continue;
                }
            };
            return Err(Diagnostic::new(span, format!("`{name}` {fault}")));
        }
        if let Some(&missing) = self.order(&form).iter().find(|at| !positions.contains(at)) {
            let message = format!("this leaves out `{}`, which the base strategy runs", names[usize::from(missing)]);
            return Err(
                Diagnostic::new(written.span(), message).help("list all that the base runs, or extend a lazier one")
            );
        }
        Ok((
            row,
            Order {
                positions: [0, 1].map(|at| positions.get(at).copied().unwrap_or_default()),
                len: positions.len() as u8,
            },
        ))
    }
}
