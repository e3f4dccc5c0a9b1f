//! The same problems for Maude. It takes seconds just to read a deep term, so a lazy operator builds the repetition.

const LAWS: &str = include_str!("ecbpv.maude");

#[derive(Default)]
struct Problem {
    builders: Vec<String>,
}

impl Problem {
    /// `context`, which mentions `Hole`, wrapped `count` times around `core`.
    fn nest(&mut self, count: usize, context: &str, core: &str) -> String {
        let name = format!("nest{}", self.builders.len());
        self.builders.push(format!(
            "op {name} : Nat Term -> Term [strat (1 0)] .\neq {name}(0, Hole) = Hole .\neq {name}(s N, Hole) = {name}(N, {context}) .\n"
        ));
        format!("{name}({count}, {core})")
    }

    fn calls(&mut self, count: usize) -> String {
        format!("to({FIRST}, {})", self.nest(count - 2, &format!("to({NEXT}, Hole)"), NEXT))
    }

    fn church(&mut self, size: usize) -> String {
        let variable = |index: usize| format!("ret(v({index}))");
        let lambda = |body: &str| format!("ret(thunk(lam({body})))");
        let apply = |function: &str, argument: &str| format!("to({function}, to({argument}, app(force(v(1)), v(0))))");
        let step = apply(&variable(1), &apply(&apply(&variable(3), &variable(3)), &variable(2)));
        let numeral = self.nest(size, &apply(&lambda(&lambda(&lambda(&step))), "Hole"), &lambda(&lambda(&variable(0))));
        apply(&apply(&numeral, "ret(f)"), "ret(a)")
    }
}

const FIRST: &str = "app(force(f), a)";
const NEXT: &str = "app(force(f), v(0))";

/// Input that makes Maude print `true`, for the families that its laws cover.
pub fn input(family: &str, size: usize) -> Option<String> {
    let mut problem = Problem::default();
    let left = match family {
        "assoc" => problem.nest(size - 1, &format!("to(Hole, {NEXT})"), FIRST),
        "beta" => format!("to(ret(a), {})", problem.nest(size - 1, "to(ret(v(0)), Hole)", "ret(v(0))")),
        "needchain" => {
            format!("need({FIRST}, {})", problem.nest(size - 1, &format!("need(to(v(0), {NEXT}), Hole)"), "v(0)"))
        }
        "church" => problem.church(size),
        _ => return None,
    };
    let right = if family == "beta" { "ret(a)".into() } else { problem.calls(size) };
    let builders = problem.builders.concat();
    Some(format!(
        "{LAWS}\nfmod PROBLEM is\nincluding ECBPV .\nvar N : Nat . var Hole : Term .\n{builders}endfm\n\
         set show command off .\nreduce {left} == {right} .\nquit\n"
    ))
}
