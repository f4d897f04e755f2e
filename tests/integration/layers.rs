//! Imports run one way, in the order of the table in docs/architecture.md, and never in a circle.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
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
    let table = include_str!("../../docs/architecture.md").split("\n## ").nth(1).unwrap();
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

/// The segments of a path such as `crate::scene::Scene`.
type Segments = Vec<String>;

/// The paths that one file names outside its tests.
#[derive(Default)]
struct Module {
    file: String,
    paths: Vec<Segments>,
    /// The paths that `use` binds to each name.
    imports: BTreeMap<String, Vec<Segments>>,
}

/// Splits code into words, `::` and single marks, and drops comments and literals.
fn tokens(mut code: &str) -> VecDeque<&str> {
    let mut tokens = VecDeque::new();
    while let Some(first) = code.chars().next() {
        let through = |start: usize, end| start + code[start..].find(end).unwrap() + str::len(end);
        let length = if code.starts_with("//") {
            through(0, "\n")
        } else if code.starts_with("r#\"") {
            through(3, "\"#")
        } else if code.starts_with("r\"") {
            through(2, "\"")
        } else if code.starts_with("'\\") {
            through(3, "'")
        } else if code.starts_with("'\"'") {
            3
        } else if first == '"' {
            let mut end = 1;
            while code.as_bytes()[end] != b'"' {
                end += if code.as_bytes()[end] == b'\\' { 2 } else { 1 };
            }
            end + 1
        } else {
            let word = code.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(code.len());
            let length = if code.starts_with("::") { 2 } else { word.max(first.len_utf8()) };
            if !first.is_whitespace() {
                tokens.push_back(&code[..length]);
            }
            length
        };
        code = &code[length..];
    }
    tokens
}

impl Module {
    fn parse(file: String, code: &str) -> Self {
        let (mut module, mut tokens) = (Self { file, ..Self::default() }, tokens(code));
        while let Some(token) = tokens.pop_front() {
            if token == "use" {
                module.read_use_tree(Vec::new(), &mut tokens);
            } else if tokens.front() == Some(&"::") {
                let mut path = vec![token.to_owned()];
                while tokens.front() == Some(&"::") {
                    path.extend(tokens.drain(..2).skip(1).map(String::from));
                }
                module.paths.push(path);
            }
        }
        module
    }

    fn read_use_tree(&mut self, mut path: Segments, tokens: &mut VecDeque<&str>) {
        loop {
            match tokens.pop_front().unwrap() {
                "{" => {
                    while tokens[0] != "}" {
                        self.read_use_tree(path.clone(), tokens);
                        if tokens[0] == "," {
                            tokens.pop_front();
                        }
                    }
                    tokens.pop_front();
                    return;
                }
                "self" if !path.is_empty() => {}
                segment => path.push(segment.into()),
            }
            if tokens[0] != "::" {
                break;
            }
            tokens.pop_front();
        }
        let name = if tokens[0] == "as" { tokens[1] } else { path.last().unwrap() }.to_owned();
        if tokens[0] == "as" {
            tokens.drain(..2);
        }
        self.imports.entry(name).or_default().push(path.clone());
        self.paths.push(path);
    }
}

/// Reads every file of src/ but the tests, by its module path.
fn modules() -> BTreeMap<Segments, Module> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut modules = BTreeMap::new();
    for file in sources(&root) {
        let relative = file.strip_prefix(&root).unwrap();
        let stem = relative.with_extension("");
        let mut path = Vec::from_iter(stem.iter().map(|part| part.to_str().unwrap().to_owned()));
        if path.iter().any(|part| ["tests", "testing", "fixtures"].contains(&part.as_str())) {
            continue;
        }
        path.pop_if(|last| last == "mod" || last == "lib");
        // The terminal declares these two files under other names, with `#[path]`.
        match path.last_mut() {
            Some(last) if last == "unix" => *last = "platform".into(),
            Some(last) if last == "unix_console" => *last = "console".into(),
            _ => {}
        }
        let text = fs::read_to_string(&file).unwrap();
        let code = text.split("mod tests {").next().unwrap();
        modules.insert(path, Module::parse(relative.display().to_string(), code));
    }
    modules
}

/// Follows a path that is written in `from`, through re-exports, to the module that defines its
/// item. A path to a module, or into another crate, gives `None`.
fn definer(
    modules: &BTreeMap<Segments, Module>,
    from: &[String],
    path: &[String],
) -> Option<Segments> {
    let mut at = from.to_vec();
    for (index, segment) in path.iter().enumerate() {
        let (child, rest) = ([&at[..], &path[index..=index]].concat(), &path[index + 1..]);
        let import = modules.get(&at)?.imports.get(segment).map(|paths| &paths[0]);
        let is_child = modules.contains_key(&child);
        match (segment.as_str(), import) {
            ("crate", _) => at.clear(),
            ("super", _) => drop(at.pop()),
            ("self", _) => {}
            ("*", _) => return Some(at),
            // A module may re-export a function that has the name of its file.
            _ if is_child && (import.is_none() || !rest.is_empty()) => at = child,
            (_, Some(import)) if import[0] != *segment || is_child && import.len() > 1 => {
                return definer(modules, &at, &[import, rest].concat());
            }
            _ => return (index > 0).then_some(at),
        }
    }
    None
}

/// Returns the shortest circle of imports through each file that is in one.
fn circles(modules: &BTreeMap<Segments, Module>) -> BTreeSet<BTreeSet<&str>> {
    let imported = |(from, module): (&Segments, &Module)| {
        let targets = module.paths.iter().filter_map(|path| definer(modules, from, path));
        (from.clone(), BTreeSet::from_iter(targets.filter(|target| target != from)))
    };
    let graph = BTreeMap::from_iter(modules.iter().map(imported));
    let mut circles = BTreeSet::new();
    for start in graph.keys() {
        let (mut queue, mut seen) = (VecDeque::from([vec![start]]), BTreeSet::new());
        while let Some(route) = queue.pop_front() {
            let targets = &graph[route[route.len() - 1]];
            if targets.contains(start) {
                circles.insert(route.iter().map(|&path| modules[path].file.as_str()).collect());
                break;
            }
            for target in targets {
                if seen.insert(target) {
                    queue.push_back([&route[..], &[target]].concat());
                }
            }
        }
    }
    circles
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    assert_eq!(circles(&modules()), BTreeSet::new());
}

#[test]
fn a_circle_is_found_through_groups_and_re_exports() {
    let files = [
        ("", ""),
        ("a", "pub use self::b::B; use c::C;"),
        ("a/b", "use crate::{d::{self, Other as O}};"),
        ("a/c", "use super::B; // super::Own\n"),
        ("d", "use crate::a; fn f() { a::B::new() }"),
    ];
    let modules = BTreeMap::from(files.map(|(file, code)| {
        (file.split_terminator('/').map(String::from).collect(), Module::parse(file.into(), code))
    }));
    assert_eq!(circles(&modules), BTreeSet::from([BTreeSet::from(["a/b", "d"])]));
}

#[test]
fn only_the_modules_of_the_cli_feature_name_its_crates() {
    let gated = include_str!("../../src/lib.rs").split("#[cfg(feature = \"cli\")]\nmod ").skip(1);
    let gated = Vec::from_iter(gated.map(|rest| rest.split(';').next().unwrap()));
    for (path, module) in modules() {
        if path.first().is_some_and(|top| gated.contains(&top.as_str())) {
            continue;
        }
        for name in module.paths.iter().map(|named| named[0].as_str()) {
            // The widget's events have a feature of their own.
            let is_cli_crate = name.starts_with("clap")
                || name == "notify"
                || name == "crossterm" && path != ["api", "events"];
            assert!(!is_cli_crate, "{} names {name}", module.file);
        }
    }
}
