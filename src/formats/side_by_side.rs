//! Two blocks side by side on a terminal.
//!
//! Lines are aligned without regard to white space, and the words that differ are marked within changed lines. The
//! gutter says the same without colour, as `diff -y` does. Long lines wrap, so nothing is hidden.

use std::io::Write;

use anstyle::{AnsiColor, Style};
use anyhow::Result;
use similar::{Algorithm, DiffTag, capture_diff_slices};
use unicode_width::UnicodeWidthChar;

use super::screen::{FAINT, NOTICE, PLACE, STRONG};
use super::{Screen, wording};
use crate::escape;
use crate::results::{Clones, Excerpts};

const TAB: usize = 4;
const MARKS: [Style; 2] = [AnsiColor::Red.on_default().bold(), AnsiColor::Green.on_default().bold()];
/// A longer stretch of changed lines is paired off in order, without looking for the best partners.
const MOST_PAIRINGS: usize = 2500;

/// A line of each side, by index.
type Row = [Option<usize>; 2];

pub fn write(clones: &Clones, blocks: [u32; 2], code: &Excerpts, screen: &Screen, out: &mut dyn Write) -> Result<()> {
    for (side, block) in ["<", ">"].into_iter().zip(blocks) {
        let place = screen.paint(PLACE, escape::terminal(&wording::place(clones, block)));
        let label = screen.paint(STRONG, escape::terminal(&clones.block(block).label()));
        writeln!(out, "{}", format!("{side} {place}  {label}").trim_end())?;
        if let Err(reason) = code.text(block) {
            writeln!(out, "  {}", screen.paint(NOTICE, format_args!("Not shown: {reason}.")))?;
        }
    }
    let lines = blocks.map(|block| code.text(block).map(displayed_lines).unwrap_or_default());
    let is_compared = lines.iter().all(|lines| !lines.is_empty());
    let digits =
        blocks.iter().map(|&block| clones.block(block).end_line.max(1).ilog10() as usize + 1).max().unwrap_or(1);
    let room = (screen.columns.saturating_sub(2 * digits + 5) / 2).max(10);
    let left_room = room.min(lines[0].iter().map(|line| line.chars().map(columns).sum()).max().unwrap_or(0).max(10));
    let rooms = [left_room, 2 * room - left_room];

    let words = [0, 1].map(|side| lines[side].iter().map(|line| words(line)).collect::<Vec<_>>());
    for row in align(&words) {
        let sides = [0, 1].map(|side| row[side].map_or(&[][..], |line| &words[side][line]));
        let marks = if is_compared { differences(sides) } else { sides.map(|words| vec![false; words.len()]) };
        let gutter = match row {
            _ if !marks.iter().flatten().any(|&is_marked| is_marked) => " ",
            [Some(_), Some(_)] => "|",
            [Some(_), None] => "<",
            _ => ">",
        };
        let wrapped = [0, 1].map(|side| wrap(sides[side], &marks[side], rooms[side], MARKS[side], screen));
        for piece in 0..wrapped[0].len().max(wrapped[1].len()) {
            let [left, right] = [0, 1].map(|side| {
                let line =
                    row[side].filter(|_| piece == 0).map(|line| clones.block(blocks[side]).start_line as usize + line);
                let number = format!("{:>digits$}", line.map(|line| line.to_string()).unwrap_or_default());
                let (text, used) = wrapped[side].get(piece).map_or(("", 0), |(text, used)| (text, *used));
                format!("{} {text}{}", screen.paint(FAINT, number), " ".repeat(rooms[side].saturating_sub(used)))
            });
            writeln!(out, "{}", format!("{left} {} {right}", screen.paint(NOTICE, gutter)).trim_end())?;
        }
    }
    Ok(())
}

fn columns(c: char) -> usize {
    c.width().unwrap_or(0)
}

/// Escaped, with tabs as spaces, and without the indentation that all lines share.
fn displayed_lines(text: &str) -> Vec<String> {
    let expand = |line: &str| {
        let mut column = 0;
        let widen = |c: char| {
            let (c, times) = if c == '\t' { (' ', TAB - column % TAB) } else { (c, 1) };
            column += times * columns(c);
            std::iter::repeat_n(c, times)
        };
        line.trim_end().chars().flat_map(widen).collect::<String>()
    };
    let lines: Vec<String> = escape::code(text).split('\n').map(expand).collect();
    let indents = lines.iter().filter_map(|line| line.find(|c| c != ' '));
    let shared = indents.min().unwrap_or(0);
    lines.iter().map(|line| line.get(shared..).unwrap_or_default().to_owned()).collect()
}

/// Cuts a line into names, numbers and single other characters.
fn words(mut line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = line.chars().next() {
        let name = line.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(line.len());
        let (word, rest) = line.split_at(name.max(first.len_utf8()));
        words.push(word);
        line = rest;
    }
    words
}

fn without_spaces<'a>(words: &[&'a str]) -> Vec<&'a str> {
    words.iter().copied().filter(|&word| word != " ").collect()
}

fn align(words: &[Vec<Vec<&str>>; 2]) -> Vec<Row> {
    let [left, right] = words.each_ref().map(|lines| lines.iter().map(|line| without_spaces(line)).collect::<Vec<_>>());
    let mut rows = Vec::new();
    for step in capture_diff_slices(Algorithm::Patience, &left, &right) {
        let (tag, old, new) = step.as_tag_tuple();
        if tag == DiffTag::Replace && old.len() != new.len() && old.len() * new.len() <= MOST_PAIRINGS {
            let paired = pair_off(&left[old.clone()], &right[new.clone()]);
            rows.extend(paired.into_iter().map(|[a, b]| [a.map(|a| old.start + a), b.map(|b| new.start + b)]));
        } else {
            rows.extend((0..old.len().max(new.len())).map(|nth| [old.clone().nth(nth), new.clone().nth(nth)]));
        }
    }
    rows
}

/// Pairs changed lines in order so that the pairs have the most words in common.
fn pair_off(left: &[Vec<&str>], right: &[Vec<&str>]) -> Vec<Row> {
    let likeness = |a: &[&str], b: &[&str]| {
        let known: foldhash::HashSet<_> = b.iter().collect();
        1 + 100 * a.iter().filter(|word| known.contains(word)).count() / a.len().max(b.len()).max(1)
    };
    let mut best = vec![vec![0; right.len() + 1]; left.len() + 1];
    for (a, b) in (0..left.len()).rev().flat_map(|a| (0..right.len()).rev().map(move |b| (a, b))) {
        best[a][b] = (best[a + 1][b + 1] + likeness(&left[a], &right[b])).max(best[a + 1][b]).max(best[a][b + 1]);
    }
    let (mut rows, mut a, mut b) = (Vec::new(), 0, 0);
    while a < left.len() || b < right.len() {
        let row = if a < left.len() && best[a][b] == best[a + 1][b] {
            [Some(a), None]
        } else if b < right.len() && best[a][b] == best[a][b + 1] {
            [None, Some(b)]
        } else {
            [Some(a), Some(b)]
        };
        (a, b) = (a + usize::from(row[0].is_some()), b + usize::from(row[1].is_some()));
        rows.push(row);
    }
    rows
}

/// For each word of two lines, whether the other line lacks it.
fn differences(lines: [&[&str]; 2]) -> [Vec<bool>; 2] {
    let [left, right] = lines.map(without_spaces);
    let mut marks = [vec![true; left.len()], vec![true; right.len()]];
    for (tag, old, new) in capture_diff_slices(Algorithm::Myers, &left, &right).iter().map(|step| step.as_tag_tuple()) {
        if tag == DiffTag::Equal {
            marks[0][old].fill(false);
            marks[1][new].fill(false);
        }
    }
    [0, 1].map(|side| {
        let mut marks = marks[side].iter();
        lines[side].iter().map(|&word| word != " " && marks.next() == Some(&true)).collect()
    })
}

/// The painted pieces of a line, each with the columns that it takes.
fn wrap(words: &[&str], marks: &[bool], room: usize, mark: Style, screen: &Screen) -> Vec<(String, usize)> {
    let (mut pieces, mut piece, mut used) = (Vec::new(), String::new(), 0);
    let paint = |text: &str, is_marked: bool| if is_marked { screen.paint(mark, text) } else { text.to_owned() };
    for (word, &is_marked) in words.iter().zip(marks) {
        let width: usize = word.chars().map(columns).sum();
        let mut start = 0;
        for (at, c) in word.char_indices() {
            let needed = if at == 0 && width <= room / 2 { width } else { columns(c) };
            if used + needed > room {
                pieces.push((std::mem::take(&mut piece) + &paint(&word[start..at], is_marked), used));
                (start, used) = (at, 0);
            }
            used += columns(c);
        }
        piece += &paint(&word[start..], is_marked);
    }
    pieces.push((piece, used));
    pieces
}
