//! The tags that operators give.

use dvr_runtime::{Arith, Model, Tag, TagSet};

/// Every tag that an operator can give for operands with these tags.
pub fn arith_result(model: Model, op: Arith, lhs: TagSet, rhs: TagSet) -> TagSet {
    let has = |tags: TagSet, wanted: TagSet| !(tags & wanted).is_empty();
    let either = lhs | rhs;
    match model {
        Model::Whole => TagSet::INTEGER,
        Model::Double => TagSet::MACHINE_NUMBER | (either & Tag::Text.into()),
        Model::Decimal => {
            TagSet::INTEGER | Tag::Decimal | (lhs & TagSet::of(&[Tag::Text, Tag::List]))
        }
        Model::Exact => {
            let mut result = lhs & TagSet::of(&[Tag::Text, Tag::List]);
            if has(lhs, TagSet::NUMBER) && has(rhs, TagSet::NUMBER) {
                let has_integers = has(lhs, TagSet::INTEGER) && has(rhs, TagSet::INTEGER);
                let has_float = !(either & TagSet::NUMBER).is_within(TagSet::INTEGER);
                if (has_integers && op != Arith::Div) || op == Arith::RoundDiv {
                    result |= TagSet::INTEGER;
                }
                if (has_float && op != Arith::RoundDiv) || matches!(op, Arith::Div | Arith::Pow) {
                    result |= Tag::Float;
                }
            }
            result
        }
    }
}
