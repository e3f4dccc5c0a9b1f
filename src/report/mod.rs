//! Verdicts and errors as text for people and for programs. Nothing here decides anything.

mod coq;
mod counterexample;
mod errors;
mod github;
mod html;
mod human;
mod json;
mod junit;
mod latex;
mod parts;
mod source;
mod text;
mod trace;

pub(crate) use coq::coq_project;
pub(crate) use errors::{error_text, warning_text};
pub(crate) use github::{error_message, github, job_summary};
pub(crate) use html::page;
pub(crate) use human::{HumanOptions, headline, human, outcome_line, plain_details, proof_text};
pub(crate) use json::json;
pub(crate) use junit::junit;
pub(crate) use latex::{Excerpt, Image, latex, latex_denotations, latex_listing, latex_translations};
pub(crate) use source::{side_by_side, step_text};
pub(crate) use text::WIDTH;
pub(crate) use trace::state_text;
