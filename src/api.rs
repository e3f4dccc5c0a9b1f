//! The library's interface: check a script, read its verdicts, verify certificates.

use crate::check::{self as inner, Certificates, ClaimReport, Input, Settings, Wants};
use crate::syntax::Source;
use std::fmt;
use std::sync::Arc;
use std::time::Duration;

/// How to check a script.
///
/// ```
/// let mut options = ecbpv::Options::default();
/// options.timeout = Some(std::time::Duration::from_secs(60));
/// assert!(ecbpv::check("lemma same : true == true", &options).is_ok());
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The seed of the search for counterexamples.
    pub seed: u64,
    /// The time allowed for each claim, on top of the budgets.
    pub timeout: Option<Duration>,
    /// Whether to keep a certificate for each proved claim.
    pub certificates: bool,
}

/// The verdicts and errors of one script.
///
/// ```
/// let report = ecbpv::check("lemma wrong : true == false", &Default::default());
/// assert_eq!((report.claims().count(), report.errors().count(), report.is_ok()), (1, 0, false));
/// ```
pub struct Report(inner::Report);

/// One claim of a [`Report`].
///
/// ```
/// let report = ecbpv::check("lemma wrong : true == false", &Default::default());
/// let claim = report.claims().next().unwrap();
/// assert_eq!((claim.name(), claim.line()), ("wrong", 1));
/// assert!(claim.counterexample().unwrap().contains("eval left"));
/// ```
#[derive(Clone, Copy)]
pub struct Claim<'a>(&'a ClaimReport);

/// What was found of a claim.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Verdict {
    /// The kernel accepted a certificate.
    Proved,
    /// A counterexample was run on both sides.
    Refuted,
    /// Neither, within the budgets.
    Unknown,
    /// An `axiom` that no test refuted.
    Assumed,
    /// An `eval` that finished.
    Evaluated,
}

/// An error or a warning in a script. It displays as its message.
///
/// ```
/// let report = ecbpv::check("lemma wrong : return x == return ()", &Default::default());
/// let error = report.errors().next().unwrap();
/// assert_eq!((error.line(), error.column(), error.to_string()), (1, 22, "`x` is not bound".to_string()));
/// ```
#[derive(Clone, Copy)]
pub struct Error<'a>(&'a inner::Error);

/// Checks the text of a script. Its imports are looked for from the current folder.
///
/// ```
/// let report = ecbpv::check("lemma unit (M : F bool) : M need x. x == M", &Default::default());
/// assert!(report.is_ok());
/// ```
pub fn check(script: &str, options: &Options) -> Report {
    let wants = Wants { certificates: options.certificates, ..Wants::default() };
    run(script, &Settings { seed: options.seed, timeout: options.timeout, wants, ..Settings::default() })
}

/// Checks a script's lemmas from certificates, with the kernel and no search.
/// A lemma that none of them proves is [`Verdict::Unknown`].
///
/// ```
/// let script = "lemma unit (M : F bool) : M need x. x == M";
/// let mut options = ecbpv::Options::default();
/// options.certificates = true;
/// let report = ecbpv::check(script, &options);
/// let certificates: Vec<&str> = report.certificates().collect();
///
/// assert!(ecbpv::verify(script, &certificates).is_ok());
/// assert!(!ecbpv::verify("lemma unit (M : F bool) : M to x. M == M", &certificates).is_ok());
/// ```
pub fn verify(script: &str, certificates: &[&str]) -> Report {
    let mut read = Certificates::default();
    // A text that is no certificate proves nothing, which the verdicts then show.
    certificates.iter().for_each(|json| _ = read.add(json.as_bytes()));
    run(script, &Settings { verify: Some(Arc::new(read)), ..Settings::default() })
}

fn run(script: &str, settings: &Settings) -> Report {
    Report(inner::run(vec![Input::Text(Source::decode("<script>", script.as_bytes()), None)], settings, &()))
}

impl Report {
    /// The claims, in source order. One that has an error is among [`Report::errors`] instead.
    pub fn claims(&self) -> impl Iterator<Item = Claim<'_>> {
        self.0.claims().map(Claim)
    }

    /// The errors, in source order.
    pub fn errors(&self) -> impl Iterator<Item = Error<'_>> {
        self.0.errors.iter().map(Error)
    }

    /// What is legal and yet may not mean what it seems to, in source order. None changes [`Report::is_ok`].
    ///
    /// ```
    /// let report = ecbpv::check("lemma same (M : F<print> bool) : M == M", &Default::default());
    /// assert!(report.is_ok() && format!("{report:?}").contains("the effect `print` is not in use"));
    /// assert_eq!(report.warnings().map(|warning| warning.column()).collect::<Vec<_>>(), [19]);
    /// ```
    pub fn warnings(&self) -> impl Iterator<Item = Error<'_>> {
        self.0.warnings.iter().map(Error)
    }

    /// All that [`verify`] needs, as JSON texts, if [`Options::certificates`] was set.
    pub fn certificates(&self) -> impl Iterator<Item = &str> {
        self.0.certificates().map(|(_, json)| json)
    }

    /// Whether there is no error and everything is as claimed.
    pub fn is_ok(&self) -> bool {
        self.0.exit_code() == 0
    }
}

impl<'a> Claim<'a> {
    /// Its name, or the whole of a declaration such as `sound need`.
    pub fn name(self) -> &'a str {
        &self.0.name
    }

    /// The line of its name, from 1.
    pub fn line(self) -> usize {
        self.0.line()
    }

    /// What was found.
    pub fn verdict(self) -> Verdict {
        match self.0.verdict {
            inner::Verdict::Proved(_) => Verdict::Proved,
            inner::Verdict::Refuted(_) => Verdict::Refuted,
            inner::Verdict::Unknown(_) => Verdict::Unknown,
            inner::Verdict::Assumed { .. } => Verdict::Assumed,
            inner::Verdict::Evaluated(_) => Verdict::Evaluated,
        }
    }

    /// Whether the verdict is the one that its keyword claims.
    pub fn is_ok(self) -> bool {
        self.0.is_ok()
    }

    /// If it was refuted, a script whose evals `left` and `right` have different outcomes.
    pub fn counterexample(self) -> Option<&'a str> {
        if let inner::Verdict::Refuted(refutation) = &self.0.verdict { Some(&refutation.script) } else { None }
    }
}

impl Error<'_> {
    /// From 1.
    pub fn line(self) -> usize {
        self.0.position().0
    }

    /// From 1, in characters.
    pub fn column(self) -> usize {
        self.0.position().1
    }
}

impl fmt::Display for Error<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.diagnostic.message)
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (claims, errors, warnings) =
            (Vec::from_iter(self.claims()), Vec::from_iter(self.errors()), Vec::from_iter(self.warnings()));
        f.debug_struct("Report").field("claims", &claims).field("errors", &errors).field("warnings", &warnings).finish()
    }
}

impl fmt::Debug for Claim<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Claim")
            .field("name", &self.name())
            .field("line", &self.line())
            .field("verdict", &self.verdict())
            .finish()
    }
}

impl fmt::Debug for Error<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let message = &self.0.diagnostic.message;
        f.debug_struct("Error")
            .field("line", &self.line())
            .field("column", &self.column())
            .field("message", message)
            .finish()
    }
}
