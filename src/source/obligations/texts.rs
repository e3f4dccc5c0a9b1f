//! The equations that `sound` and `adequate` rest on, each with a name, in the notation of `semantics::rules`.

use super::schema::for_each_cell;

use crate::source::semantics::{BODY, Calculus, DEMAND, DEREFERENCE, Entry, LIFT, OPERATIONS, Strategy};

/// An evaluation context that runs `d` first. A frame must pass it, which is Lemma 4 for one frame.
const STRICT: &str = "d to y. «e y»";

/// `J` gives an expression all uses of `k`, and `I` those of `j`. A program has one `callcc` at its head.
const JUMPS: [Entry; 3] = [
    ("callcc_unused", "callcc k. e ~> e"),
    ("callcc_throw", "callcc k. throw k e[J] ~> callcc k. e[J]"),
    ("callcc_callcc", "callcc k. callcc j. e[J, I] ~> callcc k. e[J, J]"),
];

/// What a program may end with or start with. One that is only a result has one type, and the others have any.
const OBSERVATIONS: [Entry; 15] = [
    ("result_unit", "()"),
    ("result_true", "true"),
    ("result_false", "false"),
    ("result_numeral", "n"),
    ("performs_diverge", "diverge"),
    ("performs_error", "error E"),
    ("performs_print", r#"print "l". e"#),
    ("performs_choose", "choose {e1 | e2}"),
    ("performs_read_unit", "read c_unit as x. e[x]"),
    ("performs_read_bool", "read c_bool as x. e[x]"),
    ("performs_read_nat", "read c_nat as x. e[x]"),
    ("performs_write_unit", "c_unit := (). e"),
    ("performs_write_true", "c_bool := true. e"),
    ("performs_write_false", "c_bool := false. e"),
    ("performs_write_numeral", "c_nat := n. e"),
];

/// Those of `sound`.
pub(super) fn steps(strategy: Strategy, calculus: &Calculus) -> Vec<(String, String)> {
    let all = reductions(strategy, calculus)
        .into_iter()
        .chain(movements(strategy, calculus))
        .chain(jumps(strategy, calculus));
    all.flat_map(|(name, text)| for_each_value(strategy, calculus, name, text)).collect()
}

/// Those that `adequate` adds. By need a result may stand inside bindings.
pub(super) fn observations(strategy: Strategy) -> Vec<(&'static str, String)> {
    let own = OBSERVATIONS.into_iter().map(|(name, text)| (name, format!("{text} ~> {text}")));
    own.chain(strategy.by_need().then(|| ("drops_binding", r"(\x. e) d ~> e".into()))).collect()
}

/// A `callcc` leaves a frame by adding it to each `throw`, and a `throw` drops the frame.
fn jumps(strategy: Strategy, calculus: &Calculus) -> Vec<(String, String)> {
    if strategy.by_need() {
        return Vec::new();
    }
    let mut equations: Vec<(String, String)> = JUMPS.map(|(name, text)| (name.into(), text.into())).into();
    for (name, frame) in calculus.frames.iter().flat_map(|(name, text)| for_each_cell(name, text, "c")) {
        let plug = |filler: &str| format!("({})", frame.replace('□', &format!("({filler})")));
        let moved = plug(&format!(r"e[\t. throw k {}]", plug("t")));
        equations.push((format!("callcc_out_of_{name}"), format!("{} ~> callcc k. {moved}", plug("callcc k. e[J]"))));
        let [inside, outside] =
            [plug("throw k e[J]"), "throw k e[J]".into()].map(|own| format!("callcc k. d[J, {own}]"));
        equations.push((format!("throw_out_of_{name}"), format!("{inside} ~> {outside}")));
    }
    for (name, text) in OPERATIONS.into_iter().flat_map(|(name, text)| for_each_cell(name, text, "d")) {
        equations.push((format!("{name}_out_of_callcc"), movement("callcc k. □", &text, Some("J"))));
    }
    let spelt = |text: String| text.replace('J', r"\t. throw k t").replace('I', r"\t. throw j t");
    equations.into_iter().map(|(name, text)| (name, spelt(text))).collect()
}

fn reductions(strategy: Strategy, calculus: &Calculus) -> Vec<(String, String)> {
    let mut rules = calculus.rules.clone();
    if strategy.by_need() {
        rules.push((DEREFERENCE.0.to_owned(), DEREFERENCE.1.to_owned()));
    }
    if strategy.binds_by_let() {
        rules.retain(|(name, _)| name != "let");
        rules.push(("beta".into(), r"(\x. e[x]) w ~> let x = w in e[x]".into()));
    }
    // A rule about `return w` holds of each form of value, if that behaves as a `return` does.
    if strategy.is_stricter() {
        rules.push(("value".into(), "◇ to y. e[y] ~> e[◇]".into()));
    }
    // By value the rules are stated for variables. These carry them over to each form of value.
    if strategy.by_value() {
        for (binding, context) in
            [("beta", r"(\x. e[x]) ◇"), ("let", "let x = ◇ in e[x]"), ("let_strict", "let! x = ◇ in e[x]")]
        {
            let rule = |(form, value): &(String, String)| {
                (format!("{binding}_{form}"), format!("{context} ~> e[◇]").replace('◇', &format!("({value})")))
            };
            rules.extend(calculus.values.iter().map(rule));
        }
    }
    rules
}

/// `F[op. e] ~> op. F[e]`, and the same for a context that runs first and, by need, for an answer's binding.
fn movements(strategy: Strategy, calculus: &Calculus) -> Vec<(String, String)> {
    let by_need = [BODY, DEMAND].into_iter().filter(|_| strategy.by_need());
    let mut equations = Vec::new();
    for (name, frame) in calculus
        .frames
        .iter()
        .map(|(name, text)| (&**name, &**text))
        .chain(by_need)
        .flat_map(|(name, text)| for_each_cell(name, text, "c"))
    {
        let mut movers = vec![(format!("frame_{name}"), STRICT.to_owned())];
        if strategy.by_need() && name != BODY.0 {
            movers.push((format!("{}_out_of_{name}", LIFT.0), LIFT.1.to_owned()));
        }
        for (operation, text) in OPERATIONS {
            let others = for_each_cell(operation, text, "d");
            // An operation may also be on the very cell that the frame is about to write.
            let own = for_each_cell(operation, text, "c")
                .into_iter()
                .filter(|(_, own)| frame.split_once(" := □").is_some_and(|(cell, _)| own.contains(cell)));
            let own = own.map(|(operation, text)| (format!("{operation}_same"), text));
            movers.extend(
                others.into_iter().chain(own).map(|(operation, text)| (format!("{operation}_out_of_{name}"), text)),
            );
        }
        equations.extend(
            movers.into_iter().map(|(rule, mover)| (rule, movement(&frame, &mover, (name == BODY.0).then_some("x")))),
        );
    }
    equations
}

/// The continuations of `mover` may mention what the frame binds.
fn movement(frame: &str, mover: &str, bound: Option<&str>) -> String {
    let plug = |filler: &str| frame.replace('□', &format!("({filler})"));
    let (mut inside, mut outside) = (String::new(), String::new());
    for (position, part) in mover.split(['«', '»']).enumerate() {
        if position % 2 == 0 {
            inside += part;
            outside += part;
            continue;
        }
        let words: Vec<&str> = part.split(' ').chain(bound).collect();
        let continuation =
            if words.len() == 1 { part.to_owned() } else { format!("{}[{}]", words[0], words[1..].join(", ")) };
        inside += &continuation;
        outside += &plug(&continuation);
    }
    format!("{} ~> {outside}", plug(&inside))
}

/// By value a variable stands for any value. Otherwise each form of value is a case, if it has the right type.
fn for_each_value(strategy: Strategy, calculus: &Calculus, name: String, text: String) -> Vec<(String, String)> {
    if strategy.by_value() || !text.contains('◇') {
        return vec![(name, text.replace('◇', "v0"))];
    }
    calculus
        .values
        .iter()
        .map(|(form, value)| (format!("{name}_{form}"), text.replace('◇', &format!("({value})"))))
        .collect()
}
