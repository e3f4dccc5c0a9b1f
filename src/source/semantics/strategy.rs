//! Strategies as data, read from `axioms/strategies.txt`.

use crate::name::Name;
use crate::source::language::{Form, MAX_FIELDS, Passing, Term, patterns};
use crate::syntax::Side;
use std::sync::LazyLock;

static SHIPPED: LazyLock<Vec<Strategy>> = LazyLock::new(|| {
    read(include_str!("../../../axioms/strategies.txt")).expect("the shipped strategies are well formed")
});

/// How operands are passed, and which of them run before a form reduces.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Strategy {
    /// The word after `by` in a translation.
    pub(crate) name: Name,
    pub(crate) passing: Passing,
    /// By `row`.
    orders: [Order; ROWS],
}

/// The positions of some operands of one form.
#[derive(Clone, Copy, Debug, Default)]
struct Order {
    positions: [u8; 2],
    len: u8,
}

const ROWS: usize = 13;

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
            // A constructor treats each field as `inl` does its operand.
            let count = data.constructors[*index as usize].fields.len();
            return &FROM_THE_LEFT[..if self.runs(&Form::Inject(Side::First), 0) { count } else { 0 }];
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

fn read(text: &str) -> Option<Vec<Strategy>> {
    let mut strategies: Vec<Strategy> = Vec::new();
    for line in text.lines().map(str::trim).filter(|line| !["", "}"].contains(line) && !line.starts_with("--")) {
        if let ["strategy", name, ref base @ .., "passes", passing, "{"] = line.split(' ').collect::<Vec<_>>()[..] {
            let orders = match base {
                ["extends", base] => strategies.iter().find(|known| known.name.as_str() == *base)?.orders,
                [] => Default::default(),
                _ => return None,
            };
            let ways = [("value", Passing::Value), ("name", Passing::Name), ("need", Passing::Need)];
            let (_, passing) = ways.into_iter().find(|&(word, _)| word == passing)?;
            strategies.push(Strategy { name: Name::new(name), passing, orders });
            continue;
        }
        let (form, operands) = line.strip_suffix(';')?.rsplit_once(" : ")?;
        // The operands declare themselves in the order in which they are written.
        let ((written, [term]), mut order) = (patterns([form]), Order::default());
        for operand in operands.split(", ") {
            let position = written.iter().position(|meta| meta.name.as_str() == operand)?;
            *order.positions.get_mut(usize::from(order.len))? = position as u8;
            order.len += 1;
        }
        strategies.last_mut()?.orders[row(term.form())?] = order;
    }
    Some(strategies)
}
