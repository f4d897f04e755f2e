//! The few Python literals that a NumPy header has. Nothing in one is ever evaluated.

/// A dictionary's items are its keys and values in turn.
pub(super) enum Literal<'a> {
    /// A string without its quotes, a number or a constant.
    Word(&'a [u8]),
    Items(Vec<Self>),
}

const MAX_DEPTH: usize = 8;

impl<'a> Literal<'a> {
    pub fn parse(mut text: &'a [u8]) -> Option<Self> {
        Self::take(&mut text, 0)
    }

    fn take(text: &mut &'a [u8], depth: usize) -> Option<Self> {
        *text = text.trim_ascii_start();
        match *text.first()? {
            b'{' | b'[' | b'(' if depth < MAX_DEPTH => {
                text.split_off_first();
                let mut items = Vec::new();
                loop {
                    let gap = text.iter().take_while(|byte| b" \t\n,:".contains(byte)).count();
                    text.split_off(..gap)?;
                    if b"}])".contains(text.first()?) {
                        text.split_off_first();
                        return Some(Self::Items(items));
                    }
                    items.push(Self::take(text, depth + 1)?);
                }
            }
            quote @ (b'\'' | b'"') => {
                let length = memchr::memchr(quote, &text[1..])?;
                Some(Self::Word(&text.split_off(..length + 2)?[1..=length]))
            }
            first if first.is_ascii_alphanumeric() => {
                let length = text.iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
                text.split_off(..length).map(Self::Word)
            }
            _ => None,
        }
    }

    pub fn get(&self, key: &str) -> Option<&Self> {
        let Self::Items(items) = self else { return None };
        let is_key =
            |[own, _]: &&[Self; 2]| matches!(own, Self::Word(word) if *word == key.as_bytes());
        items.as_chunks().0.iter().find(is_key).map(|[_, value]| value)
    }

    /// A tuple of counts. Python 2 wrote an `L` after each.
    pub fn shape(&self) -> Option<Vec<u64>> {
        let Self::Items(items) = self else { return None };
        let count = |item: &Self| match item {
            Self::Word(word) => str::from_utf8(word).ok()?.trim_end_matches('L').parse().ok(),
            Self::Items(_) => None,
        };
        items.iter().map(count).collect()
    }
}
