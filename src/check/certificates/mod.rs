//! Proofs as files.

mod format;
mod lemmas;
mod read;
mod write;

pub(super) use format::Certificate;
pub(crate) use format::MAX_CERTIFICATE_BYTES;
pub(crate) use read::Certificates;
pub(super) use read::{Reading, Tables};
pub(super) use write::write_certificate;
