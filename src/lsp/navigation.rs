//! Hover, go to definition, and completion.

use super::places;
use super::requests::{Answer, Question};
use crate::check::{Offer, OfferKind};
use lsp_types::CompletionItemKind;
use serde_json::{Value, json};

pub(super) fn hover(question: &Question) -> Answer {
    let (index, Some(offset)) = question.cursor()? else { return Ok(Value::Null) };
    let words = index.words_at(offset).filter(|(_, words)| !words.is_empty()).map(|(span, words)| {
        let value: String = words.iter().map(|sentence| format!("- {sentence}\n")).collect();
        (span, json!({"kind": "markdown", "value": value}))
    });
    let shown = words.or_else(|| index.description_at(offset).map(|(span, text)| (span, code(&text))));
    Ok(json!(
        shown.map(|(span, contents)| json!({"contents": contents, "range": places::range(&index.script.source, span)}))
    ))
}

pub(super) fn definition(question: &Question) -> Answer {
    let (index, Some(offset)) = question.cursor()? else { return Ok(Value::Null) };
    Ok(json!(index.occurrence_at(offset).and_then(|occurrence| {
        let (source, span) = index.place(occurrence)?;
        if index.is_built_in(occurrence.home) {
            question.workspace.location_in_copy(&source, span)
        } else {
            question.workspace.location(&source, span)
        }
    })))
}

pub(super) fn completion(question: &Question) -> Answer {
    let (index, Some(offset)) = question.cursor()? else { return Ok(Value::Null) };
    let item = |(rank, Offer { label, kind, statement }): (usize, Offer)| {
        let kind = match kind {
            OfferKind::Variable => CompletionItemKind::VARIABLE,
            OfferKind::Definition => CompletionItemKind::FUNCTION,
            OfferKind::Constructor => CompletionItemKind::CONSTRUCTOR,
            OfferKind::Type => CompletionItemKind::CLASS,
            OfferKind::Law => CompletionItemKind::REFERENCE,
            OfferKind::Theory => CompletionItemKind::MODULE,
            OfferKind::Keyword => CompletionItemKind::KEYWORD,
        };
        let mut item = json!({"label": label, "kind": kind, "sortText": format!("{rank:06}")});
        statement.inspect(|statement| item["documentation"] = code(statement));
        item
    };
    Ok(json!(index.offers_at(offset).map(|offers| Vec::from_iter(offers.into_iter().enumerate().map(item)))))
}

/// Markdown, with a fence that nothing in the text can close.
fn code(text: &str) -> Value {
    let longest_run = text.split(|letter| letter != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    json!({"kind": "markdown", "value": format!("{fence}ecbpv\n{text}\n{fence}")})
}
