//! The XML namespaces in a 3MF package, and which of them are read.

/// The starts of the namespaces of the extensions that are read, without their dates.
const EXTENSIONS: [&str; 4] = [
    "http://schemas.microsoft.com/3dmanufacturing/core/",
    "http://schemas.microsoft.com/3dmanufacturing/material/",
    "http://schemas.microsoft.com/3dmanufacturing/production/",
    "http://schemas.microsoft.com/3dmanufacturing/beamlattice/",
];

/// Of these namespaces only a part is read: a mesh before it is displaced, and PrusaSlicer's painted colours.
const PARTLY_READ: [&str; 2] = ["/3dmanufacturing/displacement/", "schemas.slic3r.org/3mf/"];

pub(super) fn is_supported(namespace: &str) -> bool {
    EXTENSIONS.iter().any(|known| namespace.starts_with(known))
}

/// The declarations in force at an element.
#[derive(Default)]
pub(super) struct Namespaces(Vec<Declaration>);

struct Declaration {
    /// The default namespace has an empty prefix.
    prefix: String,
    namespace: String,
    /// The depth of the element that declares it.
    depth: usize,
    is_foreign: bool,
}

impl Namespaces {
    /// Each name is looked up among the declarations, so their number must be bounded.
    pub const MAX_DECLARATIONS: usize = 256;

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn declare(&mut self, prefix: &str, namespace: &str, depth: usize) {
        // A document's own namespace is read, whichever it is.
        let is_own = |own: &Declaration| {
            own.depth == 0 && own.prefix.is_empty() && own.namespace == namespace
        };
        let is_read = (depth == 0 && prefix.is_empty())
            || self.0.iter().any(is_own)
            || namespace.is_empty()
            || namespace.contains("openxmlformats.org/package/")
            || is_supported(namespace)
            || PARTLY_READ.iter().any(|known| namespace.contains(known));
        let (prefix, namespace) = (prefix.into(), namespace.into());
        self.0.push(Declaration { prefix, namespace, depth, is_foreign: !is_read });
    }

    /// Forgets the declarations of elements at this depth and deeper.
    pub fn leave(&mut self, depth: usize) {
        while self.0.pop_if(|declaration| declaration.depth >= depth).is_some() {}
    }

    pub fn of_prefix(&self, prefix: &str) -> Option<&str> {
        Some(&self.find(prefix)?.namespace)
    }

    /// Some writers forget to declare a prefix, so such a one is not foreign.
    pub fn is_foreign(&self, prefix: &str) -> bool {
        self.find(prefix).is_some_and(|declaration| declaration.is_foreign)
    }

    fn find(&self, prefix: &str) -> Option<&Declaration> {
        self.0.iter().rfind(|declaration| declaration.prefix == prefix)
    }
}
