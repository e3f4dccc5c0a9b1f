//! The case at which an induction stuck, and the statements that the search made up, as a script would have them.

use crate::check::decide::claim::{ElaboratedClaim, type_declaration, written_relation};

use crate::check::verdict::Unknown;
use crate::elaborate::{Annotations, Options, Surface, surface_binder};
use crate::kernel::{Law, Meta, MetaKind, MetaRange, Op, Term};
use crate::name::Name;
use crate::prove::{StuckCase, subterms};
use crate::refute::Effort;
use crate::syntax::{self, Binder, Claim, Decl, DeclKind, Expr, Ident, Keyword, Reason, Span, Step};

const WIDTH: usize = 90;

pub(in crate::check::decide) struct NormalForms {
    pub(in crate::check::decide) sides: [Expr; 2],
    pub(in crate::check::decide) cut_short: bool,
    pub(in crate::check::decide) lemma: Option<String>,
}

impl ElaboratedClaim<'_> {
    /// Notes the case and its hypotheses in `unknown`, and gives its sides.
    pub(in crate::check::decide) fn stuck_case(
        &mut self,
        case: &StuckCase,
        wants_lemma: bool,
        unknown: &mut Unknown,
    ) -> NormalForms {
        let name = Name::new(&format!("{}_stuck", self.written.name.name));
        let mut lemmas = case.lemmas.iter().filter(|_| wants_lemma);
        let lemma =
            lemmas.find_map(|lemma| Some(self.stated(lemma, name)).filter(|claim| self.survives_quickly(claim)));
        let mut surface = self.surface(case.variables, Annotations::Omitted);
        let text =
            |term: Term| syntax::print_expr(&self.surface(case.variables, Annotations::Omitted).expr(term), usize::MAX);
        unknown.case =
            case.measure.map(|(name, value)| format!("by induction on `{name}`, where it is `{}`", text(value)));
        let hypothesis = |given: &Law| {
            let names: Vec<&str> = given.variables.iter().map(|meta| self.store.meta(meta).name.as_str()).collect();
            let range = if names.is_empty() { String::new() } else { format!(", for all {}", names.join(", ")) };
            let sides = |law: &Law| format!("{} {} {}", text(law.left), law.relation.sign(), text(law.right));
            let conditions: String = given.premises.iter().map(|own| format!(", if {}", sides(own))).collect();
            format!("{}: {}{range}{conditions}", given.name, sides(given))
        };
        unknown.hypotheses = case.hypotheses.iter().map(hypothesis).collect();
        let lemma = lemma.map(|claim| {
            let types = self.undeclared_types().into_iter().map(type_declaration);
            let declarations = types.chain([Decl { span: Span::default(), kind: DeclKind::Claim(claim) }]);
            declarations.map(|decl| syntax::print_decl(&decl, WIDTH) + "\n").collect()
        });
        NormalForms { sides: case.sides.map(|side| surface.expr(side)), cut_short: surface.cut_short, lemma }
    }

    /// Whether it is a claim that a quick search does not refute.
    fn survives_quickly(&mut self, lemma: &Claim) -> bool {
        let (view, types) = (self.declaration.view(), self.undeclared_types());
        let stated = view.claim(&mut self.store, lemma, Options { types: &types, ..Options::default() });
        stated.is_ok_and(|stated| self.find(stated.law, stated.grades.as_deref(), None, Effort::QUICK).is_err())
    }

    /// Whether a side adds anything but a numeral above 0, which needs no law.
    pub(in crate::check::decide) fn has_open_sum(&self, case: &StuckCase) -> bool {
        let is_open = |&term: &Term| {
            self.store.op(term) == Op::Add
                && self.store.number(self.store.children(term)[1]).is_none_or(|number| number.bits() == 0)
        };
        subterms(&self.store, &case.sides).iter().any(is_open)
    }

    /// The law as a lemma with one bare step.
    pub(in crate::check::decide) fn stated(&self, law: &Law, name: Name) -> Claim {
        let (binders, first, term) = self.statement_parts(law, law.variables);
        let steps = vec![Step { relation: written_relation(law.relation), term, reason: Reason::Bare }];
        Claim {
            keyword: Keyword::Lemma,
            synonym: None,
            name: Ident::new(name),
            translation: None,
            binders,
            first,
            steps,
        }
    }

    fn statement_parts(&self, law: &Law, outer: MetaRange) -> (Vec<Binder>, Expr, Expr) {
        let hypothesis = |given: &Law| {
            let (binders, left, right) = self.statement_parts(given, outer);
            Binder::Given {
                name: Ident::new(given.name),
                binders,
                left,
                relation: written_relation(given.relation),
                right,
            }
        };
        let variables = law.variables.iter().map(|meta| self.binder(self.store.meta(meta)));
        let mut surface = self.surface(outer, Annotations::Complete);
        (
            variables.chain(law.premises.iter().map(hypothesis)).collect(),
            surface.expr(law.left),
            surface.typed_expr(law.right),
        )
    }

    pub(in crate::check::decide) fn binder(&self, meta: &Meta) -> Binder {
        let holes: Vec<Name> = (1..=meta.holes.len())
            .filter(|_| meta.kind != MetaKind::Stack)
            .map(|number| Name::new(&format!("x{number}")))
            .collect();
        surface_binder(&self.store, &self.declaration.view().language().algebra, meta, &holes)
    }

    pub(in crate::check::decide) fn surface(&self, variables: MetaRange, annotations: Annotations) -> Surface<'_> {
        Surface::new(&self.store, &self.declaration.view().language().algebra, variables, annotations)
    }
}
