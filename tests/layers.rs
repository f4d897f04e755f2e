//! Imports run one way, in the order of the table in docs/architecture.md.

#![cfg(test)]

use std::fs;
use std::path::{Path, PathBuf};

fn sources(path: &Path) -> Vec<PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.into()],
    }
}

#[test]
fn a_module_imports_only_from_those_listed_before_it() {
    let table = include_str!("../docs/architecture.md").split("\n## ").next().unwrap();
    let cells = table.lines().filter_map(|line| line.split('|').nth(1));
    let order: Vec<_> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
    let rank = |name: &str| order.iter().position(|module| *module == name);
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    for file in sources(&root) {
        let relative = file.strip_prefix(&root).unwrap().with_extension("");
        let module = relative.iter().next().unwrap().to_str().unwrap();
        // Tests may use whatever makes their case.
        if ["lib", "main", "testing"].contains(&module)
            || relative.iter().any(|part| part == "tests")
        {
            continue;
        }
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("mod tests {").next().unwrap();
        for path in code.split("crate::").skip(1) {
            let used = path.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            assert!(
                rank(used).is_some() && rank(used) <= rank(module),
                "{} uses {used}",
                file.display()
            );
        }
    }
}
