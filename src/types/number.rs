//! Ranges of numbers.
//!
//! Integers, floats and fractions are different terms even where they are equal in value,
//! so each range is of one sort. Floats are ordered by a *key*, an integer made of their
//! bits. That keeps `-0.0` and `0.0` apart, and puts the NaN beyond the infinities.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive};

use super::value::Value;
use crate::term::{Sort, Symbol, Table};

/// The text of each fraction and wide integer, as in `-1r3`.
pub type Numerals = Table<str>;

/// A range with at least this many values is never listed to its end.
const ENDLESS: u64 = 1 << 40;

/// The whole floats up to this size are all there.
const WHOLE_FLOATS: f64 = (1u64 << f64::MANTISSA_DIGITS) as f64;

/// A place between the numbers of one sort: just before a value, or just after it.
///
/// Only a fraction has a cut after it. For the other sorts that is the cut before the next.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Cut {
    value: Value,
    after: bool,
}

impl Cut {
    /// Before `0` and before `0.0`.
    pub const ZERO: Cut = Cut::before(Value::Small(0));

    const fn before(value: Value) -> Cut {
        Cut { value, after: false }
    }

    fn new(sort: Sort, value: Value, after: bool) -> Cut {
        match (sort == Sort::Fraction, &value) {
            (true, _) => Cut { after: after && value.is_fraction(), value },
            (false, Value::Large(large)) if !large.is_integer() => {
                Cut::before(Value::new(large.ceil()))
            }
            (false, _) => Cut::before(value.plus(i64::from(after))),
        }
    }

    fn of_float(float: f64, after: bool) -> Cut {
        Cut::new(Sort::Float, Value::Small(key(float.to_bits() as i64)), after)
    }

    /// The float just after a cut between floats.
    fn next_float(&self) -> f64 {
        match self.value {
            Value::Small(small) => f64::from_bits(key(small) as u64),
            _ => f64::NAN,
        }
    }
}

/// Turns the bits of a float into its key, and back.
fn key(bits: i64) -> i64 {
    if bits < 0 {
        bits ^ i64::MAX
    } else {
        bits
    }
}

/// The ways in which two numbers can compare, as a set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Orders(pub u8);

impl Orders {
    pub const LESS: Orders = Orders(1);
    pub const EQUAL: Orders = Orders(2);
    pub const GREATER: Orders = Orders(4);
    /// One of them is a NaN.
    pub const UNORDERED: Orders = Orders(8);

    pub const fn or(self, other: Orders) -> Orders {
        Orders(self.0 | other.0)
    }

    pub const fn meets(self, other: Orders) -> bool {
        self.0 & other.0 != 0
    }

    pub const fn complement(self) -> Orders {
        Orders(!self.0)
    }

    /// The same, with the two numbers swapped.
    pub const fn mirrored(self) -> Orders {
        Orders(self.0 & 0b1010 | (self.0 & 1) << 2 | self.0 >> 2 & 1)
    }
}

/// The numbers of one sort between two cuts. The NaN is a range of its own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Range {
    pub sort: Sort,
    pub low: Cut,
    pub high: Cut,
}

impl Range {
    /// All numbers of a sort, but for the NaN.
    pub fn all(sort: Sort) -> Range {
        let (low, high) = match sort {
            Sort::Float => {
                (Cut::of_float(f64::NEG_INFINITY, false), Cut::of_float(f64::INFINITY, true))
            }
            _ => (Cut::before(Value::Least), Cut::before(Value::Greatest)),
        };
        Range { sort, low, high }
    }

    pub fn nan() -> Range {
        Range::around(Sort::Float, Value::Small(key(f64::NAN.to_bits() as i64)))
    }

    /// The one term `number`.
    #[inline]
    pub fn just(number: Symbol, numerals: &Numerals) -> Range {
        let value = match number.sort {
            Sort::Float => Value::Small(key(number.name as i64)),
            _ => value(number, numerals),
        };
        Range::around(number.sort, value)
    }

    #[inline]
    fn around(sort: Sort, value: Value) -> Range {
        Range { sort, low: Cut::new(sort, value.clone(), false), high: Cut::new(sort, value, true) }
    }

    /// The numbers of `sort` that are `=:=` to `number`, which is no NaN. If there are
    /// none, the empty range is where they would be.
    #[inline]
    pub fn equal_to(sort: Sort, number: Symbol, numerals: &Numerals, rounds: bool) -> Range {
        let float = f64::from_bits(number.name);
        match (sort == Sort::Float, number.sort == Sort::Float) {
            (false, false) => Range::around(sort, value(number, numerals)),
            (false, true) if rounds => Range::rounding_to(sort, float),
            (false, true) => Range::around(sort, Value::of_float(float)),
            (true, true) => Range::floats_equal_to(float),
            (true, false) => {
                let exact = value(number, numerals);
                let nearest = exact.nearest_float();
                let Range { low, high, .. } = Range::floats_equal_to(nearest);
                match if rounds { Ordering::Equal } else { exact.cmp(&Value::of_float(nearest)) } {
                    Ordering::Less => Range { sort, high: low.clone(), low },
                    Ordering::Equal => Range { sort, low, high },
                    Ordering::Greater => Range { sort, low: high.clone(), high },
                }
            }
        }
    }

    fn floats_equal_to(float: f64) -> Range {
        let [low, high] = if float == 0.0 { [-0.0, 0.0] } else { [float; 2] };
        Range { sort: Sort::Float, low: Cut::of_float(low, false), high: Cut::of_float(high, true) }
    }

    /// The rational numbers whose nearest float is `float`. A tie goes to the even one.
    fn rounding_to(sort: Sort, float: f64) -> Range {
        let halfway = |step: i64, end: Value| {
            let neighbour = Cut::of_float(float, false).value.plus(step);
            match Cut::before(neighbour).next_float() {
                other if other.is_nan() => end,
                other => Value::halfway([float, other]),
            }
        };
        let odd = float.to_bits() % 2 == 1;
        let low = Cut::new(sort, halfway(-1, Value::Least), odd);
        Range { sort, low, high: Cut::new(sort, halfway(1, Value::Greatest), !odd) }
    }

    pub fn is_nan(&self) -> bool {
        self.sort == Sort::Float && self.low.next_float().is_nan()
    }

    /// How our numbers can compare with those of `equal`, a range of the same sort.
    #[inline]
    pub fn orders(&self, equal: &Range) -> Orders {
        if self.is_nan() {
            return Orders::UNORDERED;
        }
        let when = |holds: bool, order: Orders| Orders(u8::from(holds) * order.0);
        when(self.low < equal.low, Orders::LESS)
            .or(when(self.overlaps(equal), Orders::EQUAL))
            .or(when(self.high > equal.high, Orders::GREATER))
    }

    #[inline]
    pub fn overlaps(&self, other: &Range) -> bool {
        self.sort == other.sort && (&self.low).max(&other.low) < (&self.high).min(&other.high)
    }

    pub fn meet(&self, other: &Range) -> Option<Range> {
        self.overlaps(other).then(|| Range {
            sort: self.sort,
            low: (&self.low).max(&other.low).clone(),
            high: (&self.high).min(&other.high).clone(),
        })
    }

    /// Whether there are numbers on both sides of `cut`.
    pub fn straddles(&self, cut: &Cut) -> bool {
        self.low < *cut && *cut < self.high
    }

    /// The two sides of a cut that we straddle. The one that is nearer to zero is first.
    pub fn split(&self, cut: Cut) -> [Range; 2] {
        let below = Range { high: cut.clone(), ..self.clone() };
        let above = Range { low: cut, ..self.clone() };
        if above.low > Cut::ZERO {
            [below, above]
        } else {
            [above, below]
        }
    }

    /// The cut after the lowest number of a finite range.
    pub fn second(&self) -> Cut {
        Cut::new(self.sort, self.low.value.clone(), true)
    }

    /// How many numbers there are. `u64::MAX` stands for that many and more.
    pub fn size(&self) -> u64 {
        match (self.sort, &self.low.value, &self.high.value) {
            (Sort::Fraction, low, high) if low == high => 1,
            (Sort::Fraction, ..) => u64::MAX,
            (_, low, high) => distance(low, high),
        }
    }

    pub fn is_endless(&self) -> bool {
        self.size() >= ENDLESS
    }

    /// A different number for each `rank` below the size, plain ones first. An endless
    /// range of floats or fractions has others too.
    pub fn nth(&self, rank: u64, numerals: &mut Numerals) -> Symbol {
        match self.sort {
            Sort::Integer => symbol(self.outward(Value::Small(0), rank), numerals),
            Sort::Float => Symbol::float(self.nth_float(rank)),
            _ => symbol(self.nth_fraction(rank), numerals),
        }
    }

    /// Counts up from the integer nearest to `home`, and from the top of the range down.
    fn outward(&self, home: Value, rank: u64) -> Value {
        let home = home.max(self.low.value.clone()).min(self.high.value.plus(-1));
        match rank.checked_sub(distance(&home, &self.high.value)) {
            None => home.plus(rank as i64),
            Some(beyond) => home.plus(-1 - beyond as i64),
        }
    }

    fn nth_float(&self, rank: u64) -> f64 {
        let first = self.low.next_float();
        let last = Cut::before(self.high.value.plus(-1)).next_float();
        // `-0.0` is the one whole float that no integer gives.
        let top = if last.is_sign_negative() { last.floor().min(-1.0) } else { last.floor() };
        let [low, high] = [first.ceil().max(-WHOLE_FLOATS), top.min(WHOLE_FLOATS)];
        let [from, to] = [low as i64, (high as i64).saturating_add(1)];
        let [from, to] = [from, to].map(|end| Cut::before(Value::Small(end)));
        let whole = Range { sort: Sort::Integer, low: from, high: to };
        let home = if self.is_nan() || low > high {
            let middle = first / 2.0 + last / 2.0;
            let rounded = |digits| format!("{middle:.digits$e}").parse().ok();
            (0..17).filter_map(rounded).find(|it| (first..=last).contains(it)).unwrap_or(middle)
        } else if whole.is_endless() {
            return whole.outward(Value::Small(0), rank).nearest_float();
        } else {
            whole.outward(Value::Small(0), 0).nearest_float()
        };
        Cut::before(self.outward(Cut::of_float(home, false).value, rank)).next_float()
    }

    /// Between two neighbouring integers, every number is a fraction.
    fn nth_fraction(&self, rank: u64) -> Value {
        let (low, high) = (&self.low.value, &self.high.value);
        if low == high {
            return low.clone();
        }
        let exact = |value: &Value| value.exact().expect("the value is between two numbers");
        let (from, to) = if *high > Value::Small(0) {
            let from = exact(low.max(&Value::Small(0)));
            let to = Value::new(from.floor() + BigRational::one());
            (from, exact(high.min(&to)))
        } else {
            let from = exact(high);
            let to = Value::new(from.ceil() - BigRational::one());
            (from, exact(low.max(&to)))
        };
        Value::new(&from + (to - &from) / BigInt::from(rank + 2))
    }
}

/// How many integers there are from `low` on and before `high`, or `u64::MAX`.
fn distance(low: &Value, high: &Value) -> u64 {
    match (low, high) {
        (Value::Small(low), Value::Small(high)) => high.abs_diff(*low),
        (Value::Least, _) | (_, Value::Greatest) => u64::MAX,
        _ => (high.exact().zip(low.exact()))
            .and_then(|(high, low)| (high - low).to_u64())
            .unwrap_or(u64::MAX),
    }
}

/// The value of an integer or a fraction.
#[inline]
fn value(number: Symbol, numerals: &Numerals) -> Value {
    if number.is_large() {
        Value::new(parse(&numerals[number.name as usize]).expect("the table has only numerals"))
    } else {
        Value::Small(number.name as i64)
    }
}

fn parse(text: &str) -> Option<BigRational> {
    text.replace('r', "/").parse().ok()
}

fn symbol(value: Value, numerals: &mut Numerals) -> Symbol {
    match value {
        Value::Small(small) => Symbol::integer(small),
        Value::Large(large) => large_symbol(&large.to_string(), numerals),
        _ => unreachable!("the ends are in no range"),
    }
}

/// The symbol of a fraction in lowest terms, or of an integer that is no `i64`.
pub fn large_symbol(text: &str, numerals: &mut Numerals) -> Symbol {
    let text = text.replace('/', "r");
    let sort = if text.contains('r') { Sort::Fraction } else { Sort::Integer };
    Symbol::large(numerals.insert(&text), sort)
}

/// The symbol of the integer or fraction that is written just so, if one is.
pub fn rational_symbol(text: &str, numerals: &mut Numerals) -> Option<Symbol> {
    let exact = parse(text).filter(|exact| exact.to_string().replace('/', "r") == text)?;
    Some(symbol(Value::new(exact), numerals))
}

#[cfg(test)]
mod tests {
    use super::*;

    const WIDE: i64 = (1 << f64::MANTISSA_DIGITS) + 1;

    #[test]
    fn both_zeros_are_equal_to_zero() {
        let zeros = Range::equal_to(Sort::Float, Symbol::integer(0), &Numerals::default(), false);
        let members = [0, 1].map(|rank| zeros.nth(rank, &mut Numerals::default()));
        assert_eq!((zeros.size(), members), (2, [Symbol::float(0.0), Symbol::float(-0.0)]));
    }

    #[test]
    fn a_wide_integer_equals_a_float_only_by_rounding() {
        let size = |rounds| {
            Range::equal_to(Sort::Float, Symbol::integer(WIDE), &Numerals::default(), rounds).size()
        };
        assert_eq!([size(false), size(true)], [0, 1]);
    }

    #[test]
    fn the_nan_is_one_number_and_has_no_order() {
        let nan = Range::nan();
        assert_eq!(
            (nan.size(), nan.nth(0, &mut Numerals::default())),
            (1, Symbol::float(-f64::NAN))
        );
        assert_eq!(nan.orders(&Range::all(Sort::Float)), Orders::UNORDERED);
    }

    #[test]
    fn the_members_of_a_range_differ_and_are_in_it() {
        let mut numerals = Numerals::default();
        let bounds = ["-7", "-1r3", "1", "9223372036854775808"]
            .map(|text| rational_symbol(text, &mut numerals).unwrap());
        for sort in [Sort::Integer, Sort::Float, Sort::Fraction] {
            for pair in bounds.windows(2) {
                let [low, high] =
                    [0, 1].map(|end| Range::equal_to(sort, pair[end], &numerals, false));
                let range = Range { sort, low: low.high, high: high.low };
                let members: Vec<_> =
                    (0..range.size().min(20)).map(|rank| range.nth(rank, &mut numerals)).collect();
                for (index, &member) in members.iter().enumerate() {
                    assert!(range.overlaps(&Range::just(member, &numerals)), "{range:?}");
                    assert!(!members[..index].contains(&member), "{range:?}");
                }
            }
        }
    }
}
