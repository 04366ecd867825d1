//! Exact values, for the bounds of [ranges](super::number).

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::float::FloatCore;
use num_traits::{One, ToPrimitive};

/// A rational number, or one of the two ends. `Large` is never a number that `Small` can hold.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Value {
    Least,
    Small(i64),
    Large(Arc<BigRational>),
    Greatest,
}

impl Value {
    pub fn new(exact: BigRational) -> Value {
        let small = exact.is_integer().then(|| exact.numer().to_i64()).flatten();
        small.map_or_else(|| Value::Large(Arc::new(exact)), Value::Small)
    }

    /// The value of a float that is no NaN.
    pub fn of_float(float: f64) -> Value {
        let end = if float < 0.0 { Value::Least } else { Value::Greatest };
        BigRational::from_float(float).map_or(end, Value::new)
    }

    /// The number halfway between two floats that are neighbours. An infinity counts as the
    /// power of two that follows the largest float.
    pub fn halfway(neighbours: [f64; 2]) -> Value {
        let parts = neighbours.map(FloatCore::integer_decode);
        let unit = parts[0].1.min(parts[1].1);
        let units = parts
            .map(|(digits, power, sign)| i64::from(sign) * ((digits as i64) << (power - unit)));
        let sum = units[0] + units[1];
        if sum == 0 {
            return Value::Small(0);
        }
        let zeros = sum.trailing_zeros();
        let (odd, power) = (BigInt::from(sum >> zeros), i32::from(unit) + zeros as i32 - 1);
        Value::new(BigRational::new_raw(odd << power.max(0), BigInt::one() << (-power).max(0)))
    }

    pub fn exact(&self) -> Option<BigRational> {
        match self {
            Value::Small(small) => Some(BigInt::from(*small).into()),
            Value::Large(large) => Some((**large).clone()),
            _ => None,
        }
    }

    pub fn is_fraction(&self) -> bool {
        matches!(self, Value::Large(large) if !large.is_integer())
    }

    pub fn plus(&self, step: i64) -> Value {
        match self {
            Value::Small(small) if small.checked_add(step).is_some() => Value::Small(small + step),
            // The sum is in lowest terms as it is, and to find that out can take long.
            _ => self.exact().map(BigRational::into_raw).map_or(self.clone(), |(top, bottom)| {
                Value::new(BigRational::new_raw(top + &bottom * step, bottom))
            }),
        }
    }

    pub fn nearest_float(&self) -> f64 {
        match self {
            Value::Least => f64::NEG_INFINITY,
            Value::Small(small) => *small as f64,
            Value::Large(large) => large.to_f64().expect("a ratio rounds to a float"),
            Value::Greatest => f64::INFINITY,
        }
    }
}

impl Ord for Value {
    #[inline]
    fn cmp(&self, other: &Value) -> Ordering {
        match (self, other) {
            (Value::Small(a), Value::Small(b)) => a.cmp(b),
            _ if self == other => Ordering::Equal,
            (Value::Least, _) | (_, Value::Greatest) => Ordering::Less,
            (Value::Greatest, _) | (_, Value::Least) => Ordering::Greater,
            _ => self.exact().cmp(&other.exact()),
        }
    }
}

impl PartialOrd for Value {
    fn partial_cmp(&self, other: &Value) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn halfway_is_the_exact_mean() {
        let beyond = BigRational::from(BigInt::one() << f64::MAX_EXP);
        let exact = |float: f64| BigRational::from_float(float).unwrap_or(beyond.clone());
        for low in [0.0, 5e-324, f64::MIN_POSITIVE, 0.1, 1.0, 2f64.powi(53), 1e300, f64::MAX] {
            for bits in [low.to_bits().saturating_sub(1), low.to_bits()] {
                let pair = [bits, bits + 1].map(f64::from_bits);
                let mean = (exact(pair[0]) + exact(pair[1])) / BigInt::from(2);
                assert_eq!(Value::halfway(pair), Value::new(mean.clone()));
                assert_eq!(Value::halfway(pair.map(|float| -float)), Value::new(-mean));
            }
        }
        assert_eq!(Value::halfway([0.0, -0.0]), Value::Small(0));
    }
}
