//! True claims of any size. Each family stands for a kind of term.

use crate::programs;

const HEAD: &str = "use diverge, print, choose\ntype A\n";
const CALLS: &str = "(f : U (A -> F A)) (a : A)";

pub fn script(family: &str, size: usize) -> String {
    let claims = match family {
        "assoc" => claim(CALLS, &nested_calls(size), &calls(size)),
        "under" => {
            let [left, right] = [nested_calls(size), calls(size)].map(|body| format!("\\f : U (A -> F A). {body}"));
            claim("(a : A)", &left, &right)
        }
        "ssa" => programs::ssa(size),
        "lets" => programs::lets(size),
        "cancel" => programs::cancel(size),
        "mixed" => programs::mixed(size),
        "source" => programs::source(size),
        "beta" => claim(CALLS, &format!("return a{}", " to x. return x".repeat(size)), "return a"),
        "church" => claim(CALLS, &church(size), &calls(size)),
        "needchain" => claim(
            CALLS,
            &format!("force f a need x. {}x", "(x to y. force f y) need x. ".repeat(size - 1)),
            &calls(size),
        ),
        "branches" => branches(size),
        "doubling" => doubling(size),
        "commute" => commute(size),
        "many" => (0..size).map(small_lemma).collect(),
        "unknown" => unknown(size),
        "list" => list(size),
        "draft" => return draft(size),
        "machine" => endless(size),
        _ => panic!("there is no family {family}"),
    };
    format!("{HEAD}{claims}")
}

/// A file in progress: small lemmas, inductions, uses of a definition, and a tenth that stay unknown.
fn draft(claims: usize) -> String {
    let one = |number: usize| match number % 20 {
        _ if number == 150 => small_lemma(number).replace("\"150\"", "\"edited\""),
        0 | 1 => unknown(22 + number / 20 % 6).replace("lemma scale", &format!("lemma l{number}")) + "\n",
        2 => format!(
            "lemma l{number} (xs ys : List A) : length[append[reverse[xs], ys]] + {number} == length[xs] + length[ys] + {number}\n"
        ),
        3 => format!("lemma l{number} (M : F A) : noisy[M] need x. x to a. x == noisy[M]\n"),
        _ => small_lemma(number),
    };
    let head = HEAD.replace("\ntype", ", nat\nimport std\ntype") + "def noisy[M : F A] : F A = print \"shared\". M\n";
    head + &(0..claims).map(one).collect::<String>()
}

/// A list that is written out, copied by a program, and compared with itself.
fn list(length: usize) -> String {
    let written = String::from_iter((0..length).map(|item| format!("cons {item} ("))) + "nil" + &")".repeat(length);
    format!(
        "data List A = nil | cons A (List A)
         def rec copy[xs : List nat] : List nat = case xs of {{nil. nil | cons x r. cons x copy[r]}}
         def rec last[xs : List nat, n : nat] : nat = case xs of {{nil. n | cons x r. last[r, x]}}
         def all : List nat = {written}
         eval run : return last[copy[all], 0]
         lemma scale : copy[all] == all"
    )
}

pub fn claim(binders: &str, left: &str, right: &str) -> String {
    format!("lemma scale {binders} :\n  {left}\n  ==\n  {right}\n")
}

fn calls(count: usize) -> String {
    format!("force f a{}", " to x. force f x".repeat(count - 1))
}

fn nested_calls(count: usize) -> String {
    "(".repeat(count - 1) + "force f a" + &" to x. force f x)".repeat(count - 1)
}

/// The call-by-value translation of `succ (… (succ zero)) f a`.
fn church(size: usize) -> String {
    let apply = |function: &str, argument: &str| format!("({function} to g. {argument} to v. force g v)");
    let lambda = |name: &str, body: &str| format!("(return thunk \\{name}. {body})");
    let zero = lambda("s", &lambda("z", "return z"));
    let step = apply("return s", &apply(&apply("return n", "return s"), "return z"));
    let successor = lambda("n", &lambda("s", &lambda("z", &step)));
    let numeral = format!("({successor} to g. ").repeat(size) + &zero + &" to v. force g v)".repeat(size);
    apply(&apply(&numeral, "return f"), "return a")
}

/// Tests in a row: exponentially many paths, unless the code after each test is shared.
fn branches(size: usize) -> String {
    let left = "force g to b. (if b then force p else force q) to _. ".repeat(size);
    let right = "force g to b. (if (if b then false else true) then force q else force p) to _. ".repeat(size);
    claim("(g : U F bool) (p q : U F unit)", &(left + "return ()"), &(right + "return ()"))
}

/// Definitions that are each twice the one before.
fn doubling(size: usize) -> String {
    let mut text =
        "def l0 : U F bool = thunk (return true to x. return x)\ndef r0 : U F bool = thunk (return true)\n".to_string();
    for (level, side) in (0..size).flat_map(|level| [(level, 'l'), (level, 'r')]) {
        text += &format!(
            "def {side}{} : U F bool = thunk (choose {{force {side}{level} | print \"a\". force {side}{level}}})\n",
            level + 1
        );
    }
    text + &claim("", &format!("l{size}"), &format!("r{size}"))
}

/// Computations that can only diverge, in the opposite order.
fn commute(size: usize) -> String {
    let each = |item: &dyn Fn(usize) -> String| (0..size).map(item).collect::<Vec<String>>();
    let binds = each(&|at| format!("m{at} to x{at}. "));
    let reversed: String = binds.iter().rev().cloned().collect();
    let result = format!("return ({})", each(&|at| format!("x{at}")).join(", "));
    let binders = format!("({} : F<diveff> A)", each(&|at| format!("m{at}")).join(" "));
    claim(&binders, &(binds.concat() + &result), &(reversed + &result)).replace("==", "~=")
}

fn small_lemma(number: usize) -> String {
    format!(
        "lemma l{number} (M : F A) (N[a : A] : F A) :\n  M need x. (print \"{number}\". x to a. N[a]) need y. y to b. x \
         == print \"{number}\". M to a. N[a] to b. return a\n"
    )
}

/// A permutation under associativity and commutativity, which fills the e-graph and has no counterexample.
fn unknown(size: usize) -> String {
    let nested = |step: usize| {
        (0..size).map(|at| format!("a{}", at * step % size)).reduce(|rest, name| format!("f[{name}, {rest}]")).unwrap()
    };
    let names: String = (0..size).map(|at| format!("a{at} ")).collect();
    let given = "(given c (x y : A) : f[x, y] == f[y, x]) (given s (x y z : A) : f[f[x, y], z] == f[x, f[y, z]])";
    claim(&format!("(f[x : A, y : A] : A) ({names}: A) {given}"), &nested(1), &nested(7))
}

/// A program that makes and runs need cells until its fuel runs out.
fn endless(size: usize) -> String {
    let level =
        |at: usize| format!("def t{} : U F bool = thunk (force t{at} need x. x to a. force t{at} to b. x)\n", at + 1);
    format!(
        "def t0 : U F bool = thunk return true\n{}eval run : force t{size}\n",
        (0..size).map(level).collect::<String>()
    )
}
