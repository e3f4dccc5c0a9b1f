//! The shipped laws and derived lemmas that the normaliser calls by name.

use crate::elaborate::shipped;
use crate::kernel::{Law, Term};
use crate::name::Name;
use std::sync::LazyLock;

macro_rules! rules {
    ($($rule:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(in crate::prove) enum Rule { $($rule),* }

        pub(in crate::prove) const NAMES: &[&str] = &[$($name),*];
    };
}

rules! {
    BetaFst "beta_fst" BetaSnd "beta_snd" BetaInl "beta_inl" BetaInr "beta_inr" BetaThunk "beta_thunk"
    BetaProj1 "beta_proj1" BetaProj2 "beta_proj2" BetaFun "beta_fun" BetaTo "beta_to" BetaNeed "beta_need"
    EtaUnit "eta_unit" EtaEmpty "eta_empty" EtaPair "eta_pair" EtaSum "eta_sum" EtaThunk "eta_thunk"
    EtaWith "eta_with" EtaTop "eta_top" EtaFun "eta_fun" EtaTo "eta_to" EtaToUnit "eta_to_unit"
    ToAssoc "to_assoc" ToApply "to_apply" ToProj1 "to_proj1" ToProj2 "to_proj2" ToCase "to_case"
    Split "split" SameValues "same_values" SameArms "same_arms" CaseIdentity "case_identity"
    IfIdentity "if_identity" FromEmpty "from_empty"
    NeedForce "need_force" NeedGc "need_gc" NeedWith "need_with" NeedFun "need_fun" ToNeedSwap "to_need_swap"
    NeedToAssoc "need_to_assoc" NeedAssoc "need_assoc" NeedApply "need_apply" NeedProj1 "need_proj1"
    NeedProj2 "need_proj2" NeedUnit "need_unit" NeedCommute "need_commute" NeedChoose "need_choose"
    NeedPrint "need_print" NeedRead "need_read" NeedWrite "need_write"
    Omega "omega" OmegaApply "omega_apply" OmegaProj1 "omega_proj1" OmegaProj2 "omega_proj2"
    ErrorTo "error_to" ErrorApply "error_apply" ErrorProj1 "error_proj1" ErrorProj2 "error_proj2"
    PrintTo "print_to" PrintApply "print_apply" PrintProj1 "print_proj1" PrintProj2 "print_proj2"
    PrintAsTo "print_as_to" PrintChoose "print_choose"
    ChooseTo "choose_to" ChooseApply "choose_apply" ChooseProj1 "choose_proj1" ChooseProj2 "choose_proj2"
    ChooseIdem "choose_idem" ChooseComm "choose_comm" ChooseAssoc "choose_assoc" ToChoose "to_choose"
    ChooseRotate "choose_rotate"
    ReadTo "read_to" ReadApply "read_apply" ReadProj1 "read_proj1" ReadProj2 "read_proj2" ReadAsTo "read_as_to"
    WriteTo "write_to" WriteApply "write_apply" WriteProj1 "write_proj1" WriteProj2 "write_proj2"
    WriteAsTo "write_as_to" WriteChoose "write_choose" Restore "restore"
    ReadUnused "read_unused" ReadRead "read_read" ReadWrite "read_write" WriteRead "write_read" WriteWrite "write_write"
    ReadReadSwap "read_read_swap" WriteReadSwap "write_read_swap" WriteWriteSwap "write_write_swap"
    ChangestkTo "changestk_to" ChangestkApply "changestk_apply" ChangestkProj1 "changestk_proj1"
    ChangestkProj2 "changestk_proj2" LetstkUnused "letstk_unused" LetstkLetstk "letstk_letstk"
    LetstkChangestk "letstk_changestk" ChangestkLetstk "changestk_letstk" ChangestkChangestk "changestk_changestk"
    Numerals "numerals" AddComm "add_comm" AddAssoc "add_assoc" AddZero "add_zero" AddRotate "add_rotate"
    NameNeed "name_need" NeedValue "need_value" NeedSwap "need_swap" NeedShare "need_share" NeedAlias "need_alias"
    Discard "discard" Copy "copy" SwapPure "swap" SwapChoice "swap'" SwapReaders "swap''"
    KnownResult "known_result" ToDiverge "to_diverge" BeforeError "before_error" RunFirst "run_first"
    NameNeedFailing "name_need'" NeedNever "need_never" SwapStore "swap'''"
    ReadPrint "read_print" WritePrint "write_print" WriteDiverge "write_diverge" WriteError "write_error"
    PrintText "print_text" ToFun "to_fun" ToWith "to_with"
    StackTo "stack_to" StackNeed "stack_need" StackOmega "stack_omega" StackError "stack_error" StackPrint "stack_print"
    StackRead "stack_read" StackWrite "stack_write" StackChoose "stack_choose" StackChangestk "stack_changestk"
    ToLetstk "to_letstk" StackLetstk "stack_letstk" LetstkTail "letstk_tail" LetstkChoose "letstk_choose"
    ChangestkTail "changestk_tail" ChooseAsTo "choose_as_to"
    BetaValue "beta_value" EtaValue "eta_value" OmegaAsTo "omega_as_to" ErrorAsTo "error_as_to"
    Unfold "unfold" Bottom "bottom" Drop "drop" Antisymmetry "antisymmetry" FixedPoint "fixed_point" SameLimit "fixed_point'"
    Reach "reach"
}

/// Something that rewrites: a law of the goal, by its position there, or a derived lemma.
#[derive(Clone, Copy)]
pub(in crate::prove) enum RewriteRule<'a> {
    Law(u32, &'a Law),
    Derived(&'static Derived),
}

pub(in crate::prove) struct Derived {
    pub(in crate::prove) statement: &'static Law,
    /// Each step's last term, and what may justify it.
    pub(in crate::prove) steps: Vec<(Term, Vec<Source>)>,
}

/// A position among the shipped laws or the derived lemmas.
#[derive(Clone, Copy)]
pub(in crate::prove) enum Source {
    Law(usize),
    Derived(usize),
}

pub(in crate::prove) struct Catalogue {
    /// By `Rule`.
    pub(in crate::prove) sources: Vec<Source>,
    pub(in crate::prove) derived: Vec<Derived>,
}

pub(in crate::prove) static CATALOGUE: LazyLock<Catalogue> = LazyLock::new(|| {
    let shipped = shipped();
    let lemma = |name: Name| shipped.derived.iter().position(|(lemma, _)| lemma.name == name).map(Source::Derived);
    let family = |name: Name| {
        let laws = (0..shipped.laws.len()).filter(|&law| shipped.laws[law].family == name);
        laws.map(Source::Law).chain(lemma(name)).collect()
    };
    let named = |name: &&str| {
        let name = Name::new(name);
        let law = shipped.laws.iter().position(|law| law.law.name == name).map(Source::Law);
        law.or_else(|| lemma(name)).expect("each rule is a shipped law or a derived lemma")
    };
    let derived = shipped.derived.iter().map(|(statement, steps)| Derived {
        statement,
        steps: steps.iter().map(|&(term, cited)| (term, family(cited))).collect(),
    });
    Catalogue { sources: NAMES.iter().map(named).collect(), derived: derived.collect() }
});

impl<'a> RewriteRule<'a> {
    pub(in crate::prove) fn statement(self) -> &'a Law {
        match self {
            RewriteRule::Law(_, law) => law,
            RewriteRule::Derived(lemma) => lemma.statement,
        }
    }
}
