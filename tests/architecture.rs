//! The shape of the source that docs/architecture.md promises.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

type Module = Vec<String>;

fn modules(folder: &Path, prefix: &[String], found: &mut BTreeMap<Module, String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap().to_string();
        let module = if stem == "mod" { prefix.to_vec() } else { [prefix, &[stem]].concat() };
        if path.is_dir() {
            modules(&path, &module, found);
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.insert(module, std::fs::read_to_string(path).unwrap());
        }
    }
}

/// The files that each file of a room imports from, outside its tests.
fn imports(room: &str) -> BTreeMap<Module, BTreeSet<Module>> {
    let mut files = BTreeMap::new();
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(room), &[room.to_string()], &mut files);
    let target = |from: &Module, line: &str| {
        let path = line.split_once("use ").filter(|(before, _)| before.is_empty() || before.starts_with("pub"))?.1;
        let mut module = from.clone();
        for part in path.split("::").map(|part| part.trim_end_matches(';')) {
            match part {
                "crate" => module.clear(),
                "super" => _ = module.pop(),
                _ if files.contains_key(&[&module[..], &[part.to_string()]].concat()) => module.push(part.into()),
                _ => break,
            }
        }
        (files.contains_key(&module) && module != *from).then_some(module)
    };
    let of_file = |(module, text): (&Module, &String)| {
        (module.clone(), text.lines().filter_map(|line| target(module, line)).collect())
    };
    files.iter().filter(|(module, _)| !module.last().unwrap().ends_with("tests")).map(of_file).collect()
}

#[test]
fn no_files_of_check_import_each_other_in_a_circle() {
    let mut left = imports("check");
    assert!(left[&vec!["check".to_string(), "run".to_string()]].contains(&vec!["check".into(), "library".into()]));
    while let Some(leaf) = left.keys().find(|&file| left[file].iter().all(|other| !left.contains_key(other))).cloned() {
        left.remove(&leaf);
    }
    assert!(left.is_empty(), "these are in a circle, or import from one: {:#?}", left.keys());
}
