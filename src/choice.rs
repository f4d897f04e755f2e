//! Enums whose values a user picks by name: in a flag, in a scene file or with a key.

use strum::{EnumMessage, VariantArray};

/// An enum has this trait once it derives strum's `VariantArray`, `IntoStaticStr` and
/// `EnumMessage`.
pub(crate) trait Choice: Copy + PartialEq + 'static {
    /// Every value, in the order of declaration.
    const ALL: &'static [Self];

    /// The value as a user spells it.
    fn name(self) -> &'static str;

    /// The variant's doc comment, which is its line in `--help`.
    fn help(self) -> Option<&'static str>;

    /// The value with this name, in any letter case.
    fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|value| value.name().eq_ignore_ascii_case(name))
    }
}

impl<T> Choice for T
where
    T: VariantArray + EnumMessage + Into<&'static str> + Copy + PartialEq,
{
    const ALL: &'static [Self] = T::VARIANTS;

    fn name(self) -> &'static str {
        self.into()
    }

    fn help(self) -> Option<&'static str> {
        self.get_documentation()
    }
}
