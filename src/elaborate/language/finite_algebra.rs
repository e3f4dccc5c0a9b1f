//! Finite effect algebras, and the check that a declared one is a pointed preordered monoid.

use super::algebra::{Algebra, Grade, positions};
use crate::kernel::Effects;
use crate::name::Name;
use crate::syntax::{AlgebraItem, Diagnostic, Ident};

/// A set of grades is one machine word.
const MAX_GRADES: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::elaborate) struct Finite {
    names: Vec<Name>,
    unit: usize,
    /// For each grade, the set of those below or equal to it.
    below: Vec<u64>,
    products: Vec<Vec<usize>>,
    /// By position in `Effects::NAMED`.
    operations: [usize; Effects::NAMED.len()],
}

impl Finite {
    /// McDermott and Mycroft's `diveff <= top`.
    pub(in crate::elaborate) fn two_point() -> Self {
        Self {
            names: vec![Name::new("diveff"), Name::new("top")],
            unit: 0,
            below: vec![0b01, 0b11],
            products: vec![vec![0, 1], vec![1, 1]],
            operations: Effects::NAMED.map(|(_, effect)| usize::from(effect != Effects::DIVERGE)),
        }
    }

    pub(in crate::elaborate) fn unit(&self) -> Grade {
        Grade(self.below[self.unit])
    }

    pub(in crate::elaborate) fn top(&self) -> Grade {
        Grade(self.below.iter().fold(0, |all, below| all | below))
    }

    pub(in crate::elaborate) fn then(&self, first: Grade, second: Grade) -> Grade {
        let pairs = self.members(first).flat_map(|first| self.members(second).map(move |second| (first, second)));
        Grade(pairs.fold(0, |all, (first, second)| all | self.below[self.products[first][second]]))
    }

    pub(in crate::elaborate) fn of_operation(&self, position: usize) -> Grade {
        Grade(self.below[self.operations[position]])
    }

    pub(in crate::elaborate) fn named(&self, name: &str) -> Option<Grade> {
        self.names.iter().position(|known| known.as_str() == name).map(|index| Grade(self.below[index]))
    }

    pub(in crate::elaborate) fn names(&self, grade: Grade, only_maximal: bool) -> Vec<&'static str> {
        // Of equivalent grades, the first one stands for all.
        let is_above =
            |more: usize, less: usize| self.is_below(less, more) && (more < less || !self.is_below(more, less));
        let shown = |&less: &usize| !only_maximal || !self.members(grade).any(|more| is_above(more, less));
        self.members(grade).filter(shown).map(|index| self.names[index].as_str()).collect()
    }

    fn members(&self, grade: Grade) -> impl Iterator<Item = usize> + use<> {
        (0..self.names.len()).filter(move |index| grade.0 >> index & 1 == 1)
    }

    fn is_below(&self, less: usize, more: usize) -> bool {
        self.below[more] >> less & 1 == 1
    }

    /// The first law of a pointed preordered monoid that fails, with the grades that break it.
    fn broken_law(&self) -> Option<String> {
        let (all, unit) = (0..self.names.len(), self.unit);
        let name = |index: usize| self.names[index];
        let times = |first: usize, second: usize| self.products[first][second];
        let same = |one: usize, other: usize| self.is_below(one, other) && self.is_below(other, one);
        let equation = |(first, second): (usize, usize)| {
            format!("{} * {} = {}", name(first), name(second), name(times(first, second)))
        };
        for grade in all.clone() {
            if !self.is_below(unit, grade) {
                return Some(format!("it is not pointed: the unit `{}` is not below `{}`", name(unit), name(grade)));
            }
            if let Some(pair) =
                [(unit, grade), (grade, unit)].into_iter().find(|pair| !same(times(pair.0, pair.1), grade))
            {
                return Some(format!("`{}` is not a unit: `{}`", name(unit), equation(pair)));
            }
        }
        let pairs = all.clone().flat_map(|first| all.clone().map(move |second| (first, second)));
        let triples = pairs.flat_map(|(first, second)| all.clone().map(move |third| (first, second, third)));
        let unassociative = triples.clone().find_map(|(first, second, third)| {
            let (left, right) = (times(times(first, second), third), times(first, times(second, third)));
            let [first, second, third] = [first, second, third].map(name);
            (!same(left, right)).then(|| {
                let (left, right) = (name(left), name(right));
                format!("`*` is not associative: `({first} * {second}) * {third} = {left}`, but `{first} * ({second} * {third}) = {right}`")
            })
        });
        unassociative.or_else(|| {
            triples.filter(|&(less, more, _)| self.is_below(less, more)).find_map(|(less, more, other)| {
                let sides = [((less, other), (more, other)), ((other, less), (other, more))];
                let (low, high) =
                    sides.into_iter().find(|(low, high)| !self.is_below(times(low.0, low.1), times(high.0, high.1)))?;
                let (less, more) = (name(less), name(more));
                Some(format!(
                    "`*` is not monotone: `{less} <= {more}`, but `{}` is not below `{}`",
                    equation(low),
                    equation(high)
                ))
            })
        })
    }
}

/// The algebra that `algebra NAME { items }` declares.
pub(in crate::elaborate) fn declare(
    name: Ident,
    items: &[AlgebraItem],
    in_use: Effects,
) -> Result<Algebra, Diagnostic> {
    let fault =
        |message: String| Diagnostic::new(name.span, format!("`{}` is not an effect algebra: {message}", name.name));
    let names = grade_names(items)?;
    let index = |grade: &Ident| {
        names.iter().position(|&known| known == grade.name).ok_or_else(|| {
            let error = Diagnostic::new(grade.span, format!("`{}` is not among the `grades`", grade.name));
            error.suggest(grade.name.as_str(), names.iter().map(|name| name.as_str()))
        })
    };
    let mut below: Vec<u64> = (0..names.len()).map(|grade| 1 << grade).collect();
    let mut given = vec![vec![None; names.len()]; names.len()];
    let (mut unit, mut graded) = (None, [None; Effects::NAMED.len()]);
    for item in items {
        match item {
            AlgebraItem::Grades(_) => {}
            AlgebraItem::Unit(grade) => set_once(&mut unit, index(grade)?, *grade)?,
            AlgebraItem::Order(chain) => {
                for pair in chain.windows(2) {
                    below[index(&pair[1])?] |= 1 << index(&pair[0])?;
                }
            }
            AlgebraItem::Product(first, second, product) => {
                set_once(&mut given[index(first)?][index(second)?], index(product)?, *product)?;
            }
            AlgebraItem::Operations(operations, grade) => {
                for operation in operations {
                    set_once(&mut graded[operation_position(*operation)?], index(grade)?, *operation)?;
                }
            }
        }
    }
    for middle in 0..names.len() {
        for more in 0..names.len() {
            if below[more] >> middle & 1 == 1 {
                below[more] |= below[middle];
            }
        }
    }
    let unit = unit.ok_or_else(|| fault("it has no unit".into()).help("add `unit GRADE`"))?;
    if let Some(position) = positions(in_use.without(Effects::CONTROL)).find(|&position| graded[position].is_none()) {
        let operation = Effects::NAMED[position].0;
        return Err(
            fault(format!("`{operation}` is in use and has no grade")).help(format!("add `{operation} : GRADE`"))
        );
    }
    let mut table =
        Finite { names, unit, below, products: Vec::new(), operations: graded.map(|grade| grade.unwrap_or(unit)) };
    for (first, row) in given.into_iter().enumerate() {
        let row = row.into_iter().enumerate().map(|(second, product)| match product {
            Some(product) => Ok(product),
            None if first == unit || (second != unit && table.is_below(first, second)) => Ok(second),
            None if second == unit || table.is_below(second, first) => Ok(first),
            None => {
                let product = format!("{} * {}", table.names[first], table.names[second]);
                Err(fault(format!("`{product}` is not given, and neither is below the other"))
                    .help(format!("add `{product} = GRADE`")))
            }
        });
        let row = row.collect::<Result<_, _>>()?;
        table.products.push(row);
    }
    table.broken_law().map_or(Ok(Algebra::finite(table, in_use)), |law| Err(fault(law)))
}

fn grade_names(items: &[AlgebraItem]) -> Result<Vec<Name>, Diagnostic> {
    let mut names = Vec::new();
    for grade in items.iter().flat_map(|item| if let AlgebraItem::Grades(grades) = item { &grades[..] } else { &[] }) {
        if names.contains(&grade.name) {
            return Err(Diagnostic::new(grade.span, format!("the grade `{}` is listed twice", grade.name)));
        }
        if names.len() == MAX_GRADES {
            return Err(Diagnostic::new(
                grade.span,
                format!("an algebra has more than {MAX_GRADES} grades, which is the limit"),
            ));
        }
        names.push(grade.name);
    }
    Ok(names)
}

fn operation_position(operation: Ident) -> Result<usize, Diagnostic> {
    let name = operation.name.as_str();
    let effect = Effects::named(if name == "diverge" { "diveff" } else { name });
    if effect == Some(Effects::CONTROL) {
        return Err(Diagnostic::new(
            operation.span,
            "`control` always has the top grade, since a jump may run anything",
        ));
    }
    effect.and_then(|effect| positions(effect).next()).ok_or_else(|| {
        Diagnostic::new(operation.span, format!("there is no operation `{name}`")).suggest(name, Effects::ALL.names())
    })
}

fn set_once(slot: &mut Option<usize>, grade: usize, at: Ident) -> Result<(), Diagnostic> {
    match slot.replace(grade) {
        Some(earlier) if earlier != grade => Err(Diagnostic::new(at.span, "this contradicts an earlier item")),
        _ => Ok(()),
    }
}
