//! Messages on standard input and output. `lsp-server`'s own reader ends at the first one that is not valid JSON.

use crossbeam_channel::{Receiver, unbounded};
use lsp_server::Message;
use serde_json::json;
use std::io::{self, BufRead, Read, Write};

/// The channel closes when the input ends. An error is one of framing, after which nothing more can be read.
pub(super) fn incoming() -> Receiver<io::Result<Message>> {
    let (sender, receiver) = unbounded();
    std::thread::spawn(move || {
        while let Some(frame) = read_frame(&mut io::stdin().lock()).transpose() {
            match frame.map(|bytes| serde_json::from_str(&without_lone_surrogates(bytes))) {
                Ok(Ok(message)) => _ = sender.send(Ok(message)),
                Ok(Err(error)) => refuse(&error),
                Err(error) => _ = sender.send(Err(error)),
            }
        }
    });
    receiver
}

/// If the editor has gone, the end of the input says so next.
pub(super) fn send(message: impl Into<Message>) {
    _ = message.into().write(&mut io::stdout().lock());
}

/// The answer has no id, which `Message` cannot say.
fn refuse(error: &serde_json::Error) {
    let code = if error.is_data() { lsp_server::ErrorCode::InvalidRequest } else { lsp_server::ErrorCode::ParseError };
    let text =
        json!({"jsonrpc": "2.0", "id": null, "error": {"code": code as i32, "message": error.to_string()}}).to_string();
    let mut output = io::stdout().lock();
    _ = write!(output, "Content-Length: {}\r\n\r\n{text}", text.len()).and_then(|()| output.flush());
}

fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let (mut length, mut line) = (None, String::new());
    while line.is_empty() || !line.trim().is_empty() {
        line.clear();
        if input.read_line(&mut line)? == 0 {
            return Ok(None);
        }
        let header = line.split_once(':').filter(|(name, _)| name.eq_ignore_ascii_case("content-length"));
        length = header.and_then(|(_, value)| value.trim().parse().ok()).or(length);
    }
    let (length, mut content) =
        (length.ok_or_else(|| io::Error::other("a message has no Content-Length"))?, Vec::new());
    Ok((input.take(length).read_to_end(&mut content)? as u64 == length).then_some(content))
}

/// Half of a UTF-16 pair, escaped or raw, becomes U+FFFD, which takes one column as it did.
fn without_lone_surrogates(mut bytes: Vec<u8>) -> String {
    let unit = |bytes: &[u8], at: usize| {
        let digits = bytes.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < bytes.len() {
        at += match (&bytes[at..], unit(&bytes, at)) {
            (_, Some(0xD800..0xDC00)) if matches!(unit(&bytes, at + 6), Some(0xDC00..0xE000)) => 12,
            (_, Some(0xD800..0xE000)) => {
                bytes[at..at + 6].copy_from_slice(b"\\uFFFD");
                6
            }
            ([0xED, 0xA0..=0xBF, _, ..], _) => {
                bytes[at..at + 3].copy_from_slice("\u{FFFD}".as_bytes());
                3
            }
            ([b'\\', ..], _) => 2,
            _ => 1,
        };
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_lone_surrogate_is_replaced() {
        let raw = [&br#""\ud835\udc9c \ud835 \\ud835 \udc9c\ud835"#[..], b" \xED\xA0\xB5\""].concat();
        let text: String = serde_json::from_str(&without_lone_surrogates(raw)).unwrap();
        assert_eq!(text, "𝒜 \u{FFFD} \\ud835 \u{FFFD}\u{FFFD} \u{FFFD}");
    }
}
