//! The definition in `docs/scored.md`, with sets and plain loops. It calls none of the code that judges a pair: it reads the
//! bits of the elements itself, and takes the weights by their names from the text of `weights.rs`.

use std::collections::{BTreeMap, BTreeSet};

use crate::similarity::scored::element::hashes;

const SYNTAX: u32 = 0;
const BRANCH: u32 = 1;
const VARIABLE: u32 = 2;
const VALUE: u32 = 3;
const TEXT: u32 = 4;
const HANDLER: u32 = 5;
const MEMBER: u32 = 6;
const CONSTANT: u32 = 8;
const CALL: u32 = 9;
const CHECK: u32 = 10;
const ITEM: u32 = 12;

/// In percent.
#[derive(Clone, Copy)]
pub struct Limits {
    pub threshold: usize,
    pub floor: usize,
    pub min_score: usize,
}

#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rejection {
    Unlike,
    FewNames,
    OtherData,
    LowScore,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Token {
    class: u32,
    text: u32,
}

impl Token {
    fn is(self, class: u32, spellings: &[&str]) -> bool {
        self.class == class && spellings.iter().any(|spelling| hashes(spelling) == self.text)
    }

    fn is_a_name(self) -> bool {
        self.class >= MEMBER
    }

    fn shape(self) -> Self {
        match self.class {
            VARIABLE => Self { class: VARIABLE, text: 0 },
            VALUE | TEXT => Self { class: VALUE, text: 0 },
            _ => self,
        }
    }

    fn bits(self) -> u32 {
        self.class << 28 | self.text
    }

    fn first_word(self) -> u32 {
        self.text / 128 % 128
    }

    fn last_word(self) -> u32 {
        self.text % 128
    }
}

struct Body {
    name_words: BTreeSet<u32>,
    tokens: Vec<Token>,
}

fn shape(tokens: &[Token]) -> Vec<Token> {
    tokens.iter().map(|token| token.shape()).collect()
}

/// The 16-bit hashes of the runs of `length` values that end at each of them.
fn runs(values: &[u32], length: usize) -> BTreeSet<u64> {
    let bits = 64 / length;
    let hash_up_to = |end: usize| {
        let run = &values[(end + 1).saturating_sub(length)..=end];
        let packed = run
            .iter()
            .fold(0, |packed: u64, value| packed << bits | u64::from(value.wrapping_mul(0x9e37_79b1) >> (32 - bits)));
        (packed << (64 % length)).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 48
    };
    (0..values.len()).map(hash_up_to).collect()
}

impl Body {
    fn new(content: &[u32]) -> Self {
        let name_words = (0..4).map(|word| content[0] >> (7 * word) & 127).filter(|&word| word != 0).collect();
        let token = |element: &u32| Token { class: element >> 28, text: element % (1 << 27) };
        Self { name_words, tokens: content[1..].iter().map(token).collect() }
    }

    fn length(&self) -> usize {
        self.tokens.len() + 1
    }

    fn distinct(&self, classes: &[u32]) -> BTreeSet<Token> {
        self.tokens.iter().copied().filter(|token| classes.contains(&token.class)).collect()
    }

    fn words(&self) -> BTreeSet<u32> {
        let wordy = self.tokens.iter().filter(|token| token.is_a_name() || token.class == VARIABLE);
        wordy.flat_map(|token| [token.first_word(), token.last_word()]).collect()
    }

    fn runs(&self) -> BTreeSet<u64> {
        runs(&self.tokens.iter().map(|token| token.shape().bits()).collect::<Vec<_>>(), 4)
    }

    fn names(&self) -> BTreeSet<Vec<Token>> {
        let mut names = BTreeSet::new();
        for (at, &token) in self.tokens.iter().enumerate() {
            if token.is_a_name() {
                names.insert(vec![token]);
            } else if token.class == VARIABLE && at >= 11 && !self.tokens[at - 11..at].iter().any(|one| one.is_a_name())
            {
                names.insert(shape(&self.tokens[at - 5..at]));
            }
        }
        if names.is_empty() { BTreeSet::from([Vec::new()]) } else { names }
    }

    /// Its runs of six items, if it is a table.
    fn data(&self) -> Option<BTreeSet<u64>> {
        let items: Vec<u32> =
            self.tokens.iter().filter(|token| token.class == ITEM).map(|token| token.bits()).collect();
        let folded: Vec<u32> = items.chunk_by(|a, b| a == b).map(|equal| equal[0] + equal.len() as u32).collect();
        (items.len() >= 16 && items.len() >= self.length() / 4).then(|| runs(&folded, 6))
    }

    fn main_path(&self) -> Vec<Token> {
        let mut path = Vec::new();
        let mut rest = &self.tokens[..];
        while let Some(&token) = rest.first() {
            let mut passed = 1;
            if token.is(HANDLER, &["catch", "except", "rescue", "finally", "ensure"]) {
                let count =
                    |tokens: &[Token], brace: &str| tokens.iter().filter(|one| one.is(SYNTAX, &[brace])).count();
                passed = match rest.iter().take(20).position(|one| one.is(SYNTAX, &["{"])) {
                    None => rest.len().min(20),
                    Some(open) => {
                        let is_balanced = |&end: &usize| count(&rest[open..end], "{") == count(&rest[open..end], "}");
                        (open + 1..rest.len()).find(is_balanced).unwrap_or(rest.len())
                    }
                };
            } else if !token.is(HANDLER, &["try"]) {
                path.push(token.shape());
            }
            rest = &rest[passed..];
        }
        path
    }

    fn statements(&self) -> Vec<Vec<Token>> {
        let goes_on = |before: &Token, token: &Token| {
            let ends_an_operand = [VARIABLE, VALUE, TEXT, MEMBER, CONSTANT, ITEM].contains(&before.class)
                || before.is(SYNTAX, &[")", "]"]);
            let starts_one = token.is_a_name() || token.class == VARIABLE || token.is(SYNTAX, &["this", "self"]);
            !([BRANCH, HANDLER].contains(&token.class)
                || token.is(SYNTAX, &["return"])
                || (ends_an_operand && starts_one))
        };
        let between = self.tokens.split(|token| token.is(SYNTAX, &[";", "{", "}"]));
        between.flat_map(|tokens| tokens.chunk_by(goes_on)).map(shape).collect()
    }

    fn unrelated_calls(&self, other: &Self) -> usize {
        let (own, others) = (self.distinct(&[CALL]), other.distinct(&[CALL]));
        let is_like =
            |one: &Token, two: &Token| one.first_word() == two.first_word() || one.last_word() == two.last_word();
        (&own - &others).iter().filter(|call| !(&others - &own).iter().any(|foreign| is_like(call, foreign))).count()
    }

    fn foreign_strings(&self, other: &Self) -> usize {
        self.tokens.iter().filter(|token| token.class == TEXT && !other.tokens.contains(token)).count()
    }
}

fn common_length<T: PartialEq>(a: &[T], b: &[T]) -> usize {
    let mut table = vec![vec![0; b.len() + 1]; a.len() + 1];
    for (i, x) in a.iter().enumerate() {
        for (j, y) in b.iter().enumerate() {
            table[i + 1][j + 1] = if x == y { table[i][j] + 1 } else { table[i][j + 1].max(table[i + 1][j]) };
        }
    }
    table[a.len()][b.len()]
}

/// In thousandths.
fn share(part: usize, whole: usize) -> i64 {
    (1000 * part / whole.max(1)).min(1000) as i64
}

fn count(number: usize) -> i64 {
    share(number, number + 4)
}

fn features(a: &Body, b: &Body) -> BTreeMap<&'static str, i64> {
    let of_smaller = |a: &BTreeSet<u32>, b: &BTreeSet<u32>| share((a & b).len(), a.len().min(b.len()));
    let shared = |classes: &[u32]| (&a.distinct(classes) & &b.distinct(classes)).len();
    let unshared = |class: u32| (&a.distinct(&[class]) ^ &b.distinct(&[class])).len();
    let of_larger =
        |classes: &[u32]| share(shared(classes), a.distinct(classes).len().max(b.distinct(classes).len()) + 1);
    let (main_a, main_b) = (a.main_path(), b.main_path());
    let main_common = 1 + common_length(&main_a, &main_b);
    let (lines_a, lines_b) = (a.statements(), b.statements());
    let runs = (&a.runs() & &b.runs()).len();
    let fewer_calls = a.distinct(&[CALL]).len().min(b.distinct(&[CALL]).len());
    BTreeMap::from([
        ("main_of_longer", share(main_common, 1 + main_a.len().max(main_b.len()))),
        ("main_of_shorter", share(main_common, 1 + main_a.len().min(main_b.len()))),
        ("aligned_statements", share(common_length(&lines_a, &lines_b), lines_a.len().max(lines_b.len()))),
        ("shared_runs", share(runs, runs + 50)),
        ("variety", share(a.runs().len() + b.runs().len(), a.length() + b.length())),
        ("name_words", of_smaller(&a.name_words, &b.name_words)),
        ("words_of_smaller", of_smaller(&a.words(), &b.words())),
        ("work", of_larger(&[MEMBER, CONSTANT, CALL])),
        ("calls", of_larger(&[CALL])),
        ("shared_handlers", count(shared(&[HANDLER]))),
        ("shared_strings", count(shared(&[TEXT]))),
        ("swapped_calls", share(a.unrelated_calls(b).min(b.unrelated_calls(a)), fewer_calls)),
        ("other_checks", count(unshared(CHECK))),
        ("other_branches", count(unshared(BRANCH))),
        ("foreign_strings", share(4 * (a.foreign_strings(b) + b.foreign_strings(a)), a.length() + b.length())),
    ])
}

fn score(a: &Body, b: &Body) -> u8 {
    let features = features(a, b);
    let mut odds = 0;
    for line in include_str!("../weights.rs").lines() {
        if let Some((weight, name)) = line.trim().split_once(", // ") {
            odds += weight.parse::<i64>().unwrap() * features[name];
        } else if let Some(bias) = line.strip_prefix("pub const BIAS: i32 = ") {
            odds += 1000 * bias.trim_end_matches(';').parse::<i64>().unwrap();
        }
    }
    // The logistic function is taken at each half up to 5, in tenths of a percent, and joined by straight lines.
    let at = |halves: i64| (1000.0 / (1.0 + (-(halves.min(10) as f64) / 2.0).exp())).round() as i64;
    let (halves, rest) = (odds.abs() / 50_000, odds.abs() % 50_000);
    let chance = at(halves) + (at(halves + 1) - at(halves)) * rest / 50_000;
    (if odds < 0 { 1000 - chance } else { chance } / 10) as u8
}

/// Gives the common length and the score of two contents that are clones.
pub fn judge(a: &[u32], b: &[u32], limits: Limits) -> Result<(usize, u8), Rejection> {
    let (a, b) = (Body::new(a), Body::new(b));
    let common = 1 + common_length(&shape(&a.tokens), &shape(&b.tokens));
    let longer = a.length().max(b.length());
    if common == longer {
        return Ok((common, 100));
    }
    if 100 * common < limits.threshold * longer {
        return Err(Rejection::Unlike);
    }
    let (names_a, names_b) = (a.names(), b.names());
    if 100 * (&names_a & &names_b).len() < limits.floor * names_a.len().max(names_b.len()) {
        return Err(Rejection::FewNames);
    }
    if a.data().zip(b.data()).is_some_and(|(a, b)| 3 * (&a & &b).len() < a.len().max(b.len())) {
        return Err(Rejection::OtherData);
    }
    let score = score(&a, &b);
    if usize::from(score) < limits.min_score { Err(Rejection::LowScore) } else { Ok((common, score)) }
}
