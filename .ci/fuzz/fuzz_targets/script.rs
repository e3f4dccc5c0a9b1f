//! Any text is parsed and elaborated without a panic. With no certificates, nothing is proved.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    // An import would read whatever file the input happens to name.
    if !text.contains("import") {
        let report = ecbpv::verify(&text, &[]);
        assert!(report.errors().all(|error| error.line() > 0 && error.column() > 0));
        assert!(report.claims().all(|claim| claim.verdict() != ecbpv::Verdict::Proved));
    }
});
