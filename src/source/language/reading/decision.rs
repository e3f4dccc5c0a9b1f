//! Nested patterns as plain `case`s. The first arm that may still fit says which part is run next, so the parts are
//! run in the order in which Haskell runs them, and none is run twice.

use crate::kernel::Effects;
use crate::name::Name;
use crate::source::language::{Binder, DataType, Effectful, Form, Term, Ty};
use crate::stack::deep;
use crate::syntax::{Diagnostic, Side, Span};

/// An arm is copied to each place where it is taken, and the copies can multiply.
const MAX_NODES: usize = 1_000_000;

/// What a pattern asks of one part of the subject.
#[derive(Default)]
pub(super) struct Part {
    /// With its position among the variables of its arm.
    pub(super) variable: Option<(usize, Name)>,
    pub(super) types: Vec<Effectful>,
    pub(super) test: Option<(Head, Vec<Part>)>,
    pub(super) span: Span,
}

#[derive(Clone, PartialEq)]
pub(super) enum Head {
    Unit,
    Pair,
    Bool(bool),
    Inject(Side),
    Zero,
    Successor,
    Constructor(DataType, usize),
}

pub(super) struct Arm {
    pub(super) part: Part,
    pub(super) variables: usize,
    /// Under its variables.
    pub(super) body: Term,
    pub(super) span: Span,
}

/// An arm that may still fit. Each part of the subject is a variable, which goes by its level. The whole is level 0.
#[derive(Clone)]
struct Row<'a> {
    arm: usize,
    /// From the left.
    parts: Vec<(usize, &'a Part)>,
}

struct Tree<'a> {
    arms: &'a [Arm],
    span: Span,
    subject: Span,
    /// What has been found on the way here: a level, its head, and the level of its first field.
    known: Vec<(usize, Head, usize)>,
    is_reached: Vec<bool>,
    room: usize,
}

type Decided = Result<Term, Box<Diagnostic>>;

pub(super) fn decide(subject: Term, arms: &[Arm], span: Span) -> Decided {
    let (room, is_reached) =
        (MAX_NODES + arms.iter().map(|arm| arm.body.size()).sum::<usize>(), vec![false; arms.len()]);
    let mut tree = Tree { arms, span, subject: subject.span(), known: Vec::new(), is_reached, room };
    let rows = arms.iter().enumerate().map(|(arm, own)| Row { arm, parts: vec![(0, &own.part)] });
    let decided = tree.rows(&Vec::from_iter(rows), 1)?;
    if let Some(arm) = tree.is_reached.iter().position(|&is_reached| !is_reached) {
        let error = Diagnostic::new(arms[arm].span, "this arm is never reached");
        return Err(error.help("the arms before it take all that it could; remove it").into());
    }
    Ok(match arms[0].part.test.is_some() && decided.uses(0) == 1 {
        true => decided.substitute(&[subject], 0),
        false => Term::build(span, Form::Let, vec![binder(arms.iter().map(|arm| &arm.part))], [subject, decided]),
    })
}

impl Part {
    pub(super) fn made(head: Head, parts: Vec<Part>, span: Span) -> Self {
        Self { test: Some((head, parts)), span, ..Self::default() }
    }
}

impl Head {
    /// The form that tests for it, and each head that the test may find.
    fn family(&self) -> (Form, Vec<Head>) {
        match self {
            Self::Unit => (Form::LetStrict, vec![Self::Unit]),
            Self::Pair => (Form::Unpair, vec![Self::Pair]),
            Self::Bool(_) => (Form::If, vec![Self::Bool(true), Self::Bool(false)]),
            Self::Inject(_) => (Form::Case, vec![Self::Inject(Side::First), Self::Inject(Side::Second)]),
            Self::Zero | Self::Successor => (Form::Count, vec![Self::Zero, Self::Successor]),
            Self::Constructor(data, _) => (
                Form::Match(data.clone()),
                (0..data.constructors.len()).map(|index| Self::Constructor(data.clone(), index)).collect(),
            ),
        }
    }
}

impl<'a> Tree<'a> {
    /// `depth` is how many levels there are.
    fn rows(&mut self, rows: &[Row<'a>], depth: usize) -> Decided {
        let Some(first) = rows.first() else {
            let example = self.example(0, false);
            let error = Diagnostic::new(self.subject, format!("this `case` has no arm for `{example}`"));
            return Err(error.help(format!("add `| {example}. …`, or end with `| _. …`")).into());
        };
        let Some((level, head)) =
            first.parts.iter().find_map(|&(level, part)| Some((level, self.open_test(level, part)?)))
        else {
            return self.leaf(first, depth);
        };
        let ((form, heads), mut binders) = (head.family(), Vec::new());
        let tests = rows.iter().flat_map(|row| &row.parts).filter(|(own, _)| *own == level);
        if let Some((_, odd)) =
            tests.into_iter().find(|(_, part)| part.test.as_ref().is_some_and(|(own, _)| !heads.contains(own)))
        {
            return Err(Diagnostic::new(
                odd.span,
                "this pattern has another type than the one that an earlier arm has here",
            )
            .into());
        }
        let mut children = vec![Term::build(self.subject, Form::Var(depth - 1 - level), Vec::new(), [])];
        for head in heads {
            let count = form.binds(children.len()).len();
            let rows: Vec<Row> = rows.iter().filter_map(|row| row.given(level, &head, depth)).collect();
            self.spend(rows.iter().map(|row| row.parts.len()).sum())?;
            let at =
                |field: usize| rows.iter().flat_map(|row| &row.parts).filter(move |(own, _)| *own == depth + field);
            binders.extend((0..count).map(|field| binder(at(field).map(|&(_, part)| part))));
            self.known.push((level, head, depth));
            children.push(deep(|| self.rows(&rows, depth + count))?);
            self.known.pop();
        }
        if form == Form::LetStrict {
            binders[0].ty = Some(Ty::Unit.with(Effects::NONE));
        }
        Ok(Term::build(self.span, form, binders, children))
    }

    fn open_test(&self, level: usize, part: &'a Part) -> Option<&'a Head> {
        part.test.as_ref().filter(|_| self.known.iter().all(|(own, ..)| *own != level)).map(|(head, _)| head)
    }

    fn leaf(&mut self, row: &Row, depth: usize) -> Decided {
        let (arm, variable) = (&self.arms[row.arm], |level: usize| Form::Var(depth - 1 - level).leaf());
        self.spend(arm.body.size())?;
        self.is_reached[row.arm] = true;
        let mut meanings = vec![Form::Unit.leaf(); arm.variables];
        for &(level, part) in &row.parts {
            part.variable.inspect(|&(position, _)| meanings[position] = variable(level));
        }
        let typed = row.parts.iter().flat_map(|&(level, part)| part.types.iter().map(move |ty| (level, ty)));
        Ok(typed.fold(arm.body.substitute(&meanings, depth), |body, (level, ty)| {
            let checked = Term::build(arm.span, variable(level).form().clone(), Vec::new(), []);
            Term::build(
                arm.span,
                Form::Let,
                vec![Binder { name: None, ty: Some(ty.clone()) }],
                [checked, body.shift(1)],
            )
        }))
    }

    fn spend(&mut self, nodes: usize) -> Result<(), Box<Diagnostic>> {
        let error = || {
            Diagnostic::new(self.subject, "these patterns overlap in more ways than the limit").help("split the `case`")
        };
        self.room = self.room.checked_sub(nodes + 1).ok_or_else(error)?;
        Ok(())
    }

    /// A pattern for the part at `level`, as far as it is known.
    fn example(&self, level: usize, is_field: bool) -> String {
        let found =
            |level: usize| self.known.iter().find(|(own, ..)| *own == level).map(|(_, head, first)| (head, *first));
        let Some((head, first)) = found(level) else { return "_".into() };
        let field = |at: usize, is_field| deep(|| self.example(first + at, is_field));
        let text = match head {
            Head::Unit => return "()".into(),
            Head::Pair => return format!("({}, {})", field(0, false), field(1, false)),
            Head::Bool(truth) => truth.to_string(),
            Head::Inject(side) => format!("{} {}", ["inl", "inr"][*side as usize], field(0, true)),
            Head::Zero | Head::Successor => {
                let (mut count, mut rest) = (0, level);
                while let Some((Head::Successor, less)) = found(rest) {
                    (count, rest) = (count + 1, less);
                }
                if found(rest).is_some() { count.to_string() } else { format!("_ + {count}") }
            }
            Head::Constructor(data, index) => {
                let own = &data.constructors[*index];
                (0..own.fields.len()).fold(own.name.to_string(), |text, at| text + " " + &field(at, true))
            }
        };
        if is_field && text.contains(' ') { format!("({text})") } else { text }
    }
}

impl Row<'_> {
    /// The row once the part at `level` is known to have this head, with its fields from the level `first` on.
    fn given(&self, level: usize, head: &Head, first: usize) -> Option<Self> {
        let mut parts = Vec::new();
        for &(own, part) in &self.parts {
            parts.push((own, part));
            if let Some((wanted, fields)) = part.test.as_ref().filter(|_| own == level) {
                (wanted == head).then_some(())?;
                parts.extend((first..).zip(fields));
            }
        }
        parts.retain(|&(own, part)| own != level || part.variable.is_some() || !part.types.is_empty());
        Some(Self { arm: self.arm, parts })
    }
}

/// It has the first name that a pattern gives this part.
fn binder<'a>(mut parts: impl Iterator<Item = &'a Part>) -> Binder {
    Binder { name: parts.find_map(|part| part.variable).map(|(_, name)| name), ty: None }
}
