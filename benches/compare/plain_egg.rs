//! The baseline: the laws as plain egg rules, with named variables and substitution as rules of its own.
//! Every binder has its own name, and only a binder that would capture blocks a substitution.

use egg::{Analysis, DidMerge, EGraph, Id, RecExpr, Rewrite, Runner, Subst, Symbol, define_language, rewrite};
use std::collections::BTreeSet;
use std::time::Duration;

define_language! {
    enum Term {
        "var" = Var(Id),
        "ret" = Return(Id),
        "thunk" = Thunk(Id),
        "force" = Force(Id),
        "app" = Apply([Id; 2]),
        "lam" = Lambda([Id; 2]),
        // A name, what it is bound to, and its scope.
        "to" = To([Id; 3]),
        "need" = Need([Id; 3]),
        "let" = Let([Id; 3]),
        Name(Symbol),
    }
}

/// The names that are free in every term of a class.
#[derive(Default)]
struct Free;

impl Analysis<Term> for Free {
    type Data = BTreeSet<Id>;

    fn make(graph: &mut EGraph<Term, Self>, node: &Term, _: Id) -> Self::Data {
        let without = |scope: &Id, name: &Id| &graph[*scope].data - &BTreeSet::from([*name]);
        match node {
            Term::Var(name) => BTreeSet::from([*name]),
            Term::Lambda([name, scope]) => without(scope, name),
            Term::To([name, bound, scope]) | Term::Need([name, bound, scope]) | Term::Let([name, bound, scope]) => {
                &without(scope, name) | &graph[*bound].data
            }
            _ => egg::Language::children(node).iter().flat_map(|&child| graph[child].data.iter().copied()).collect(),
        }
    }

    fn merge(&mut self, into: &mut Self::Data, from: Self::Data) -> DidMerge {
        let before = into.len();
        into.retain(|name| from.contains(name));
        DidMerge(into.len() != before, into.len() != from.len())
    }
}

fn fresh(name: &str, term: &str) -> impl Fn(&mut EGraph<Term, Free>, Id, &Subst) -> bool + use<> {
    let (name, term) = (name.parse().unwrap(), term.parse().unwrap());
    move |graph, _, subst| !graph[subst[term]].data.contains(&subst[name])
}

fn rules() -> Vec<Rewrite<Term, Free>> {
    vec![
        rewrite!("beta_thunk"; "(force (thunk ?m))" => "?m"),
        rewrite!("beta_fun"; "(app (lam ?x ?m) ?v)" => "(let ?x ?v ?m)"),
        rewrite!("beta_to"; "(to ?x (ret ?v) ?n)" => "(let ?x ?v ?n)"),
        rewrite!("eta_to"; "(to ?x ?m (ret (var ?x)))" => "?m"),
        rewrite!("to_assoc"; "(to ?y (to ?x ?m ?n) ?p)" => "(to ?x ?m (to ?y ?n ?p))" if fresh("?x", "?p")),
        rewrite!("need_unit"; "(need ?x ?m (var ?x))" => "?m"),
        rewrite!("need_force"; "(need ?x ?m (to ?y (var ?x) ?n))" => "(to ?y ?m (let ?x (ret (var ?y)) ?n))"),
        rewrite!("need_gc"; "(need ?x ?m ?n)" => "?n" if fresh("?x", "?n")),
        rewrite!("let_unused"; "(let ?x ?v ?m)" => "?m" if fresh("?x", "?m")),
        rewrite!("let_var"; "(let ?x ?v (var ?x))" => "?v"),
        rewrite!("let_ret"; "(let ?x ?v (ret ?w))" => "(ret (let ?x ?v ?w))"),
        rewrite!("let_thunk"; "(let ?x ?v (thunk ?m))" => "(thunk (let ?x ?v ?m))"),
        rewrite!("let_force"; "(let ?x ?v (force ?w))" => "(force (let ?x ?v ?w))"),
        rewrite!("let_app"; "(let ?x ?v (app ?m ?w))" => "(app (let ?x ?v ?m) (let ?x ?v ?w))"),
        rewrite!("let_lam"; "(let ?x ?v (lam ?y ?m))" => "(lam ?y (let ?x ?v ?m))" if fresh("?y", "?v")),
        rewrite!("let_to"; "(let ?x ?v (to ?y ?m ?n))" => "(to ?y (let ?x ?v ?m) (let ?x ?v ?n))" if fresh("?y", "?v")),
    ]
}

/// The two sides, named so that no renaming is needed for them to meet.
fn sides(family: &str, size: usize) -> Option<[String; 2]> {
    let call = |at: usize| if at == 0 { "(app (force f) a)".into() } else { format!("(app (force f) (var x{at}))") };
    let right_nested = |open: &dyn Fn(usize) -> String, last: &str| {
        (1..size).map(open).collect::<String>() + last + &")".repeat(size - 1)
    };
    let calls = right_nested(&|at| format!("(to x{at} {} ", call(at - 1)), &call(size - 1));
    let content = |at: usize| if at == 0 { call(0) } else { format!("(to x{at} (var c{at}) {})", call(at)) };
    Some(match family {
        "assoc" => {
            let opens: String = (1..size).rev().map(|at| format!("(to x{at} ")).collect();
            [opens + &call(0) + &(1..size).map(|at| format!(" {})", call(at))).collect::<String>(), calls]
        }
        "beta" => {
            let rest = right_nested(
                &|at| format!("(to x{at} (ret (var x{})) ", at - 1),
                &format!("(ret (var x{}))", size - 1),
            );
            [format!("(to x0 (ret a) {rest})"), "(ret a)".into()]
        }
        "needchain" => {
            let last = format!("(need c{size} {} (var c{size}))", content(size - 1));
            [right_nested(&|at| format!("(need c{at} {} ", content(at - 1)), &last), calls]
        }
        _ => return None,
    })
}

pub fn covers(family: &str) -> bool {
    sides(family, 2).is_some()
}

/// Whether the two sides come to be in one class.
pub fn proves(family: &str, size: usize) -> bool {
    let [left, right] = sides(family, size).unwrap().map(|side| side.parse::<RecExpr<Term>>().unwrap());
    let are_joined =
        |runner: &Runner<Term, Free>| runner.egraph.find(runner.roots[0]) == runner.egraph.find(runner.roots[1]);
    let runner =
        Runner::default().with_expr(&left).with_expr(&right).with_iter_limit(usize::MAX).with_node_limit(usize::MAX);
    let runner = runner
        .with_time_limit(Duration::from_secs(3_600))
        .with_hook(move |runner| if are_joined(runner) { Err("proved".into()) } else { Ok(()) });
    are_joined(&runner.run(&rules()))
}
