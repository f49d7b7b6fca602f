//! Seeded JavaScript in which a few passages are pasted again and again, as they are or edited.

use fastrand::Rng;

use super::source::Source;

/// Lines whose brackets are balanced, so that they can be pasted or dropped anywhere.
type Unit = String;

pub struct Generator {
    random: Rng,
    passages: Vec<Vec<Unit>>,
    /// Stands in more places than are paired with each other.
    boilerplate: Vec<Unit>,
    imports: Vec<Unit>,
    /// The bodies of the functions so far, to copy whole.
    bodies: Vec<Vec<Unit>>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let random = Rng::with_seed(seed);
        let mut this = Self { random, passages: vec![], boilerplate: vec![], imports: vec![], bodies: vec![] };
        this.passages = [6, 9, 12, 16, 20].map(|length| (0..length).map(|_| this.unit()).collect()).into();
        this.boilerplate = (0..7).map(|_| this.simple_statement()).collect();
        this.imports = (0..9).map(|_| this.import()).collect();
        this
    }

    /// Files in the order of their paths.
    pub fn files(&mut self, folder: &str, count: usize) -> Vec<Source> {
        (0..count).map(|number| Source::read(format!("{folder}/f{number:02}.js"), self.file())).collect()
    }

    /// Replaces `$v` with a variable, `$f` with a called name, `$n` with a number and `$s` with a string.
    fn fill(&mut self, pattern: &str) -> String {
        let mut pieces = pattern.split('$');
        let mut text = pieces.next().unwrap().to_owned();
        for piece in pieces {
            let number = self.random.usize(..30);
            text += &match &piece[..1] {
                "v" => format!("v{number}"),
                "f" => format!("call{number}"),
                "n" => number.to_string(),
                _ => format!("\"call{number}\""),
            };
            text += &piece[1..];
        }
        text
    }

    fn one_of(&mut self, patterns: &[&str]) -> String {
        let pattern = patterns[self.random.usize(..patterns.len())];
        self.fill(pattern)
    }

    fn import(&mut self) -> Unit {
        self.one_of(&[
            "import $s ;\n",
            "const $v = require ( $s ) ;\n",
            "const $v = require ( $s ) . $f ( {\n$v ,\n$v ,\n} ) ;\n",
        ])
    }

    fn simple_statement(&mut self) -> Unit {
        self.one_of(&[
            "$v = $f ( $v , $n ) ;\n",
            "let $v = $v . $f ( $s ) + $v ;\n",
            "$v . $f ( $v , $v . $f ( ) ) ; // and why\n",
            "$f ( $v ) ;\n",
            "$v += $n ;\n",
            "$v = $v\n. $f ( $v )\n. $f ( $n ) ;\n",
            "$v = $f ( $v ) &&\n$f ( $v , $s ) ;\n",
            "$f (\n$v . $f ( $v ) ,\n$f ( $v , $v ) ,\n$v\n) ;\n",
            "$f ( $v , $v ) ; $v = $f ( ) ; ",
        ])
    }

    fn some(&mut self, counts: std::ops::Range<usize>, make: fn(&mut Self) -> Unit) -> String {
        (0..self.random.usize(counts)).map(|_| make(self)).collect()
    }

    fn unit(&mut self) -> Unit {
        let pattern = match self.random.usize(..24) {
            0 => "if ( $v == $n ) {\n@}\n",
            1 => "if ( $f ( $v ) ) {\n@} else {\n@}\n",
            2 => "for ( let $v = $n ; $v != $v ; $v += $n ) {\n@}\n",
            3 => "try {\n@}\ncatch ( $v ) {\n@}\n",
            4 => return self.table(),
            _ => return self.simple_statement(),
        };
        let pattern = self.fill(pattern);
        let pieces: Vec<&str> = pattern.split('@').collect();
        let bodies = pieces[1..].iter().map(|piece| self.some(1..4, Self::simple_statement) + piece);
        pieces[0].to_owned() + &bodies.collect::<String>()
    }

    /// Some have too few literals to be noise.
    fn table(&mut self) -> Unit {
        let rows = self.some(2..10, |this| {
            this.one_of(&[
                "$n , $n , $n ,\n",
                "$s , $n ,\n",
                "[ $n , $s ] ,\n",
                "$f ( $s , $n ) ,\n",
                "$n , $f ( $n ) ,\n",
            ])
        });
        self.one_of(&["const $v = [\n@] ;\n", "$v = $f ( {\nItems : [\n@] ,\n} ) ;\n"]).replace('@', &rows)
    }

    fn edited(&mut self, mut units: Vec<Unit>) -> Vec<Unit> {
        for _ in 0..self.random.usize(..5) {
            let at = self.random.usize(..units.len());
            match self.random.usize(..6) {
                0 => units.insert(at, self.unit()),
                1 => units.insert(at, self.some(2..5, Self::simple_statement)),
                2 if units.len() > 1 => drop(units.remove(at)),
                3 => units[at] = self.unit(),
                4 => units[at] = units[at].replacen(" call", " other", 1),
                _ => units[at..].iter_mut().for_each(|unit| *unit = unit.replace("v1", "v4")),
            }
        }
        units
    }

    fn passage(&mut self) -> Vec<Unit> {
        let whole = &self.passages[self.random.usize(..self.passages.len())];
        let passage = whole[self.random.usize(..3)..whole.len() - self.random.usize(..3)].to_vec();
        self.edited(passage)
    }

    fn body(&mut self) -> Vec<Unit> {
        let pasted = match self.random.usize(..10) {
            0 | 1 if !self.bodies.is_empty() => {
                let earlier = self.bodies[self.random.usize(..self.bodies.len())].clone();
                return self.edited(earlier);
            }
            2 => vec![self.passage().concat(); self.random.usize(2..4)],
            3 => vec![self.some(1..3, Self::simple_statement); self.random.usize(8..16)],
            _ => self.passage(),
        };
        [vec![self.some(0..4, Self::unit)], pasted, vec![self.some(0..4, Self::unit)]].concat()
    }

    fn function(&mut self, body: &[Unit]) -> String {
        self.fill("function $f ( $v , $v ) {\n") + &body.concat() + &self.one_of(&["}\n\n", "return $v ;\n}\n"])
    }

    fn file(&mut self) -> String {
        let mut text = self.imports[self.random.usize(..4)..].concat();
        for _ in 0..self.random.usize(1..4) {
            let body = self.body();
            text += &if self.random.usize(..6) == 0 { body.concat() } else { self.function(&body) };
            self.bodies.push(body);
        }
        for _ in 0..self.random.usize(1..4) {
            let body = [self.some(0..3, Self::unit), self.boilerplate.concat(), self.some(0..3, Self::unit)];
            text += &self.function(&body);
        }
        text
    }
}
