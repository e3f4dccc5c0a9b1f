//! Whole-process time and memory of `ecbpv`, beside Maude and plain egg. Run it with `cargo bench`.
//! Words after `--` select the rows whose names contain them.

mod editor;
mod families;
mod maude;
mod plain_egg;
mod programs;

use std::path::Path;
use std::process::{Command, Stdio, exit};
use std::time::{Duration, Instant};
use wait4::Wait4;

const ECBPV: &str = env!("CARGO_BIN_EXE_ecbpv");
const MAUDE: &str = "ulimit -s unlimited; exec maude -no-banner \"$0\"";
const CLAIMED: &str = "all as claimed";
const BASELINE_LIMIT: Duration = Duration::from_secs(10);
/// Each family, its sizes, and the sizes at which the peers are run too.
const WORK: [(&str, &[usize], &[usize]); 16] = [
    ("ssa", &[1_000, 10_000, 100_000], &[]),
    ("lets", &[1_000, 10_000, 100_000], &[]),
    ("under", &[1_000, 10_000, 100_000], &[]),
    ("cancel", &[1_000, 10_000, 100_000], &[]),
    ("mixed", &[1_000, 10_000, 100_000], &[]),
    ("source", &[1_000, 10_000, 100_000], &[]),
    ("assoc", &[40, 10_000, 100_000], &[40, 10_000]),
    ("beta", &[40, 10_000, 100_000], &[40, 10_000]),
    ("needchain", &[40, 10_000, 100_000], &[40, 10_000]),
    ("church", &[500, 1_000, 10_000], &[500]),
    ("branches", &[1_000, 10_000], &[]),
    ("list", &[10_000, 100_000], &[]),
    ("doubling", &[60], &[]),
    ("commute", &[50], &[]),
    ("many", &[1, 1_000, 10_000], &[]),
    ("unknown", &[30], &[]),
];

const PROOFS: [&str; 4] = ["proofs/lists.ecbpv", "proofs/fixed-points.ecbpv", "proofs/lazy-lists.ecbpv", "proofs/"];

/// A command, and something that it must print.
type Job<'a> = (&'a [&'a str], &'a str);

#[derive(Clone)]
struct Measured {
    seconds: f64,
    mebibytes: f64,
    output: String,
}

fn main() {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    match &words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["--measure", command @ ..] => report_usage(command),
        ["--plain-egg", family, size] => run_baseline(family, size.parse().unwrap()),
        filters => table(&|name| filters.is_empty() || filters.iter().any(|filter| name.contains(filter))),
    }
}

fn table(is_wanted: &dyn Fn(&str) -> bool) {
    let folder = tempfile::tempdir().unwrap();
    let file = |name: &str, text: String| {
        std::fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).to_str().unwrap().to_string()
    };
    let has_maude = Command::new("maude").arg("--version").output().is_ok();
    println!(
        "| Work | Time, ms | Peak, MiB | Growth in time, memory | Parsing, typing, search, kernel, ms | Maude | Plain egg |"
    );
    println!("| --- | ---: | ---: | --- | --- | --- | --- |");
    for (family, sizes, peer_sizes) in WORK.into_iter().filter(|(family, ..)| is_wanted(family)) {
        let mut tenth: Option<(usize, Measured)> = None;
        for &size in sizes {
            let script = file("work.ecbpv", families::script(family, size));
            let has_peers = peer_sizes.contains(&size);
            let ours: Job = (&[ECBPV, "check", &script], if family == "unknown" { "1 unknown" } else { CLAIMED });
            let (own, maude) = match maude::input(family, size).filter(|_| has_maude && has_peers) {
                Some(input) => {
                    let command = ["sh", "-c", MAUDE, &file("work.maude", input)];
                    let [own, peer] = medians([ours, (&command, "result Bool: true")]);
                    (own.clone(), Some(beside(&peer, &own)))
                }
                None => (median(ours), None),
            };
            let growth = tenth.filter(|(smaller, _)| smaller * 10 == size).map_or(String::new(), |(_, before)| {
                format!("{:.1}×, {:.1}×", own.seconds / before.seconds, own.mebibytes / before.mebibytes)
            });
            let egg = (has_peers && plain_egg::covers(family)).then(|| baseline(family, size, &own));
            row(
                &format!("`{family}` {size}"),
                &own,
                &[growth, phases(&script), maude.unwrap_or_default(), egg.unwrap_or_default()],
            );
            tenth = Some((size, own));
        }
    }
    for size in [1_000, 10_000, 100_000].into_iter().filter(|_| is_wanted("simplify")) {
        let command = [ECBPV, "simplify", &file("term", nested_cases(size))];
        row(&format!("`simplify` {size}"), &median((&command, "force f")), &Default::default());
    }
    for name in PROOFS.into_iter().filter(|name| is_wanted(name)) {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(name).to_str().unwrap().to_string();
        let own = median((&[ECBPV, "check", &path], CLAIMED));
        row(&format!("`{name}`"), &own, &[String::new(), phases(&path), String::new(), String::new()]);
    }
    if is_wanted("many") {
        let script = file("work.ecbpv", families::script("many", 10_000));
        let [one, two] = ["1", "2"].map(|jobs| [ECBPV, "check", "--jobs", jobs, &script]);
        let [one, two] = medians([(&one, CLAIMED), (&two, CLAIMED)]).map(|run| run.seconds);
        println!("\nOn `many` 10000, 2 jobs are {:.2} times as fast as 1.", one / two);
    }
    if is_wanted("doubling") {
        let [small, large] = [60, 600].map(|size| {
            measure(&[
                ECBPV,
                "check",
                &file("work.ecbpv", families::script("doubling", size)),
                "--certificates",
                folder.path().join("out").to_str().unwrap(),
            ]);
            std::fs::metadata(folder.path().join("out/work.scale.json")).unwrap().len()
        });
        println!("The certificate of `doubling` has {small} bytes at 60 and {large} at 600.");
    }
    if is_wanted("editor") {
        editor::table(ECBPV);
    }
    if is_wanted("machine") {
        let run =
            median((&[ECBPV, "check", &file("work.ecbpv", families::script("machine", 60))], "out of fuel after"));
        let steps: f64 =
            run.output.split("after ").nth(1).and_then(|rest| rest.split(' ').next()).unwrap().parse().unwrap();
        println!("The machine takes {:.0} million steps a second.", steps / run.seconds / 1e6);
    }
}

/// A term for `simplify`, whose every `case` tests the one inside it.
fn nested_cases(count: usize) -> String {
    format!(
        "(f : U (bool -> F bool)) (b c : bool) : force f ({}b{})",
        "if (".repeat(count),
        ") then c else b".repeat(count)
    )
}

fn row(name: &str, own: &Measured, others: &[String; 4]) {
    println!("| {name} | {:.0} | {:.0} | {} |", own.seconds * 1e3, own.mebibytes, others.join(" | "));
}

fn beside(peer: &Measured, own: &Measured) -> String {
    format!("{:.0} ms, {:.0} MiB: {:.2}× ours", peer.seconds * 1e3, peer.mebibytes, peer.seconds / own.seconds)
}

fn baseline(family: &str, size: usize, own: &Measured) -> String {
    let run = measure(&[std::env::current_exe().unwrap().to_str().unwrap(), "--plain-egg", family, &size.to_string()]);
    if run.output == "proved\n" { beside(&run, own) } else { run.output.trim().to_string() }
}

/// egg looks at its own limits only between rules, so this process ends itself.
fn run_baseline(family: &str, size: usize) {
    let (family, (sender, receiver)) = (family.to_string(), std::sync::mpsc::channel());
    std::thread::Builder::new()
        .stack_size(1 << 30)
        .spawn(move || sender.send(plain_egg::proves(&family, size)))
        .unwrap();
    match receiver.recv_timeout(BASELINE_LIMIT) {
        Ok(proved) => println!("{}", if proved { "proved" } else { "saturated without a proof" }),
        Err(_) => println!("no proof in {} s", BASELINE_LIMIT.as_secs()),
    }
    exit(0)
}

/// The median of three runs for each phase, on one job.
fn phases(script: &str) -> String {
    let reports: [serde_json::Value; 3] = std::array::from_fn(|_| {
        let run = measure(&[ECBPV, "check", script, "--timings", "--jobs", "1", "--format", "json"]);
        serde_json::from_str(&run.output).unwrap()
    });
    let middle = |phase: &str| {
        let mut times = reports.each_ref().map(|report| report["timings"][phase].as_f64().unwrap());
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    };
    ["parsing", "typing", "search", "kernel"].map(|phase| format!("{:.0}", middle(phase) * 1e3)).join(", ")
}

fn median(job: Job) -> Measured {
    let [run] = medians([job]);
    run
}

/// Each job's run of median time, out of more runs the shorter they are.
/// The jobs take turns, so that a change in the machine's load falls on them alike.
fn medians<const N: usize>(jobs: [Job; N]) -> [Measured; N] {
    let round = || {
        jobs.map(|(command, expected)| {
            let run = measure(command);
            assert!(run.output.contains(expected), "{command:?} printed {}", run.output);
            run
        })
    };
    let count = match round().iter().map(|run| run.seconds).fold(0.0, f64::max) {
        ..0.2 => 61,
        ..2.0 => 9,
        _ => 3,
    };
    let mut rounds: Vec<[Measured; N]> = (0..count).map(|_| round()).collect();
    std::array::from_fn(|job| {
        rounds.sort_by(|one, other| one[job].seconds.total_cmp(&other[job].seconds));
        rounds[count / 2][job].clone()
    })
}

/// A child's peak memory starts from its parent's, so each run has a new, small parent.
fn measure(command: &[&str]) -> Measured {
    let output = Command::new(std::env::current_exe().unwrap()).arg("--measure").args(command).output().unwrap();
    let usage: Vec<f64> =
        String::from_utf8_lossy(&output.stderr).split_whitespace().map(|number| number.parse().unwrap()).collect();
    Measured {
        seconds: usage[0],
        mebibytes: usage[1] / f64::from(1 << 20),
        output: String::from_utf8_lossy(&output.stdout).into(),
    }
}

fn report_usage(command: &[&str]) {
    let started = Instant::now();
    let usage = Command::new(command[0])
        .args(&command[1..])
        .stdin(Stdio::null())
        .stderr(Stdio::null())
        .spawn()
        .and_then(|child| child.wait4());
    eprintln!("{} {}", started.elapsed().as_secs_f64(), usage.unwrap().rusage.maxrss);
}
