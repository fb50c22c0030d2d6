//! A type in words, such as `list of (int|float)`.

use dvr_runtime::{Tag, TagSet};

use super::{Type, Types};

/// A list may hold itself, so its description has to end somewhere.
const MAX_DEPTH: usize = 3;

impl Types {
    pub fn show(&self, ty: Type) -> String {
        self.alternatives(ty, MAX_DEPTH).join("|")
    }

    /// What a value is that has one of some types.
    pub fn show_either(&self, types: impl Iterator<Item = Type>) -> String {
        let mut words = Vec::new();
        for word in types
            .filter(|ty| !ty.values().is_empty())
            .flat_map(|ty| self.alternatives(ty, MAX_DEPTH))
        {
            if !words.contains(&word) {
                words.push(word);
            }
        }
        match words.iter().any(|word| word == "any") {
            false if words.is_empty() => self.show(Type::default()),
            false => words.join("|"),
            true => TagSet::ANY.to_string(),
        }
    }

    fn alternatives(&self, ty: Type, depth: usize) -> Vec<String> {
        let mut tags = if ty.values().is_empty() { ty.tags } else { ty.values() };
        if tags.is_empty() || TagSet::VALUE.is_within(tags) {
            return vec![tags.to_string()];
        }
        // To a reader, an integer of any size is an int.
        if tags.contains(Tag::Big) {
            tags = tags.without(Tag::Big.into()) | Tag::Int;
        }
        let elements = self.elements(ty);
        let is_told =
            depth > 0 && !elements.values().is_empty() && !TagSet::VALUE.is_within(elements.tags);
        let inner = is_told.then(|| match &self.alternatives(elements, depth - 1)[..] {
            [only] => only.clone(),
            several => format!("({})", several.join("|")),
        });
        let word = |tag: Tag| match (tag, &inner) {
            (Tag::List | Tag::Dict | Tag::Cell, Some(inner)) => {
                format!("{} of {inner}", tag.name())
            }
            _ => tag.name().to_owned(),
        };
        tags.iter().map(word).collect()
    }
}
