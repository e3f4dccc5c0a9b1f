//! One proved claim in Coq, before the lemmas that it cites have been given their names.

use super::names::{with_binders, wrapped};
use super::statement::Binder;
use super::{Written, outside};
use crate::name::Name;

pub(crate) struct Theorem {
    pub(super) parameters: Vec<Binder>,
    pub(super) givens: Vec<Binder>,
    /// Each instance of a principle, an axiom or a condition that Coq has no proof of. `body` has them by number.
    pub(super) trusts: Vec<(Name, String)>,
    pub(super) conclusion: String,
    /// Definitions. Between `‹` and `›` stands a citation's number: first for its lemma, and then for what that trusts.
    pub(super) body: String,
    pub(super) last_step: String,
    pub(super) citations: Vec<Citation>,
    /// Whether its proof may fail in a language with more theories.
    pub(super) is_particular: bool,
}

pub(super) struct Citation {
    /// The file and the position of the lemma.
    pub(super) place: (usize, usize),
    pub(super) name: Name,
    /// As a statement can show them.
    pub(super) arguments: Written,
}

/// What a later proof must know of a theorem that has been written.
#[derive(Clone)]
pub(crate) struct Cited {
    name: String,
    /// The name of each thing that it trusts, and the principle of which that is an instance.
    trusts: Vec<(String, Name)>,
}

pub(crate) struct Texts {
    pub(crate) cited: Cited,
    /// For the file of statements.
    pub(crate) statement: String,
    /// For the file of proofs.
    pub(crate) proof: String,
}

impl Theorem {
    /// The place and the name of each lemma that it cites, once for each use.
    pub(crate) fn lemmas(&self) -> impl Iterator<Item = ((usize, usize), Name)> {
        self.citations.iter().map(|citation| (citation.place, citation.name))
    }

    pub(crate) fn is_particular(&self) -> bool {
        self.is_particular || !self.trusts.is_empty()
    }

    /// `lemmas` has an entry for each of [`Self::lemmas`]. `proofs` is the module of proofs.
    pub(crate) fn texts(&self, name: &str, proofs: &str, lemmas: &[Cited]) -> Written<Texts> {
        let (mut trusts, mut body) = (self.trusts.clone(), self.body.clone());
        for (number, (citation, lemma)) in self.citations.iter().zip(lemmas).enumerate() {
            let mut handed = String::new();
            for (definition, principle) in &lemma.trusts {
                let Ok(arguments) = &citation.arguments else {
                    return outside(format!("it cites `{}` where what that trusts cannot be stated", citation.name));
                };
                handed += &format!(" {}", trust_name(*principle, trusts.len()));
                trusts.push((*principle, format!("{definition} {arguments}")));
            }
            body = body.replace(&format!("‹{number}›"), &format!("{}'0.proof", lemma.name));
            body = body.replace(&format!("‹{number}…›"), &handed);
        }
        let named =
            |(number, (principle, text)): (usize, &(Name, String))| (trust_name(*principle, number), text.clone());
        let hypotheses = Vec::from_iter(self.givens.iter().cloned().chain(trusts.iter().enumerate().map(named)));
        let parameters = [&[("Γ".to_owned(), "context".to_owned())], &self.parameters[..]].concat();
        let definition = |(number, (principle, _)): (usize, &(Name, String))| {
            (format!("{name}_trusts_{}", trust_name(*principle, number)), *principle)
        };
        let cited = Cited { name: name.into(), trusts: trusts.iter().enumerate().map(definition).collect() };
        let head = with_binders(&format!("Theorem {name}"), &parameters, "");
        let assumed = String::from_iter(hypotheses.iter().map(|(name, ty)| wrapped(4, &format!("({name} : {ty})"))));
        let all = String::from_iter(self.parameters.iter().chain(&hypotheses).map(|(name, _)| format!(" {name}")));
        let statement = format!(
            "{} :\n{}{}",
            (head + &assumed).trim_end(),
            laid_out(&self.conclusion),
            wrapped(0, &format!("Proof. exact ({proofs}.{name}'0.proof Γ{all}). Qed.")),
        );
        let proof = format!(
            "Module {name}'0.\nSection steps'0.\n{}{assumed}.\n{body}{}Proof using All. exact {}. Qed.\nEnd steps'0.\nEnd {name}'0.\n",
            with_binders("Context", &parameters, ""),
            wrapped(0, &format!("Lemma proof : {}.", self.conclusion)),
            self.last_step,
        );
        let trusted = cited.trusts.iter().zip(&trusts);
        let definitions = String::from_iter(trusted.map(|((name, _), (_, text))| {
            with_binders(&format!("Definition {name}"), &parameters, " : Prop :=") + &wrapped(2, &format!("{text}."))
        }));
        Ok(Texts { cited, statement: statement + &definitions, proof: proof + &definitions })
    }
}

impl Cited {
    pub(crate) fn trusts_anything(&self) -> bool {
        !self.trusts.is_empty()
    }
}

pub(super) fn trust_name(principle: Name, number: usize) -> String {
    let name = super::identifier(principle.as_str().trim_end_matches('\''), &mut Default::default());
    format!("{name}'{}", number + 1)
}

/// A conclusion that does not fit on a line has one for each side.
pub(super) fn laid_out(conclusion: &str) -> String {
    let whole = wrapped(2, &format!("{conclusion}."));
    let sign = ["}> == <{", "}> ~= <{", "}> <= <{"].into_iter().find_map(|sign| conclusion.find(sign));
    match sign.filter(|_| whole.lines().count() > 1 && !conclusion.contains('"')).map(|at| conclusion.split_at(at + 2))
    {
        Some((left, right)) => wrapped(2, left) + &wrapped(3, &format!("{}.", right.trim_start())),
        None => whole,
    }
}
