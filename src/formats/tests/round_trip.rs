//! Seeded functions, written in every form and read back.

use fastrand::Rng;

use super::read;
use crate::boolean::{Anf, TruthTable, set_bits};

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

fn values(table: &TruthTable) -> impl DoubleEndedIterator<Item = bool> {
    (0..1u64 << table.variables()).map(|index| table.get(index))
}

/// Names whose natural order is their order here.
fn names(n: usize, rng: &mut Rng) -> Vec<String> {
    let style = rng.usize(..8);
    let name = |i: usize| match style {
        0 => format!("x{i}"),
        1 => format!("X_{{{}}}", i + 1),
        2 => char::from(b'a' + i as u8).to_string(),
        3 => format!("s[{}]", 7 * i + 2),
        4 => format!("x{}", 40 + 31 * i),
        5 => format!("$.{}", i + 1),
        6 => format!("z_{i}"),
        _ => format!("{}{}", ["b", "s"][2 * i / n], 3 * i),
    };
    (0..n).map(name).collect()
}

fn number(table: &TruthTable, rng: &mut Rng) -> String {
    let (hex, width) = (table.to_hex(), 1u64 << table.variables());
    let bits: String = values(table)
        .rev()
        .map(|bit| if bit { '1' } else { '0' })
        .collect();
    let (start, end) = hex.split_at(hex.len() / 2);
    match rng.usize(..8) {
        0 => format!("0x{hex}"),
        1 => format!("{width}'h{}", hex.to_uppercase()),
        2 => format!("localparam [{}:0] F = {width}'b{bits};", width - 1),
        3 => format!("x\"{hex}\""),
        4 => format!("16#{hex}#"),
        5 => format!("0b{bits}"),
        6 => format!(
            "f({}) = 0x{:0>1}",
            names(table.variables(), rng).join(", "),
            hex.trim_start_matches('0')
        ),
        _ => format!("\"0x{start}\"\n\"{end}\""),
    }
}

const VALUE_WORDS: [[&str; 2]; 5] = [
    ["0", "1"],
    ["False", "True"],
    ["0.", "1."],
    ["0E+00", "1E+00"],
    ["+1", "-1"],
];

fn list(table: &TruthTable, rng: &mut Rng) -> String {
    let words = pick(rng, &VALUE_WORDS);
    let words: Vec<&str> = values(table).map(|bit| words[usize::from(bit)]).collect();
    let (opening, closing) = pick(
        rng,
        &[
            ("[", "]"),
            ("array([", "], dtype=int8)"),
            ("t <- c(", ")"),
            ("int t[] = {", "};"),
        ],
    );
    let wrapped = |width, separator: &str| {
        words
            .chunks(width)
            .map(|line| line.join(separator))
            .collect::<Vec<_>>()
    };
    match rng.usize(..4) {
        0 => words.join(pick(rng, &[" ", ",", ";", "\t", "\n"])),
        1 => format!("{opening}{}{closing}", words.join(", ")),
        2 => format!(
            "{opening}{}{closing}",
            wrapped(rng.usize(9..30), ", ").join(",\n  ")
        ),
        _ => {
            let lines = wrapped(37, " ").into_iter().zip((1..).step_by(37));
            lines
                .map(|(line, first)| format!("{:>5} {line}\n", format!("[{first}]")))
                .collect()
        }
    }
}

fn rows(table: &TruthTable, rng: &mut Rng) -> String {
    let n = table.variables();
    let style = rng.usize(..8);
    let separator = pick(rng, &[",", ";", "\t", " ", " | ", ", "]);
    let has_header = style == 0 || style == 1;
    let mut columns: Vec<usize> = (0..n).rev().collect();
    if has_header {
        rng.shuffle(&mut columns);
    }
    let words = pick(rng, &VALUE_WORDS);
    let row = |index: u64| {
        let bits: Vec<&str> = columns
            .iter()
            .map(|column| ["0", "1"][(index >> column & 1) as usize])
            .collect();
        let value = words[usize::from(table.get(index))];
        match style {
            0 | 2 => format!("{}{separator}{value}", bits.join(separator)),
            1 => format!("| {} | {value} |", bits.join(" | ")),
            3 => format!("([{}], {value})", bits.join(", ")),
            4 => format!("f({}) = {value}", bits.join(",")),
            5 => format!("{}{separator}{value}", bits.concat()),
            6 => format!("{index}{separator}{value}"),
            _ => format!("{index:#x} -> {value}"),
        }
    };
    let mut lines: Vec<String> = (0..1 << n).map(row).collect();
    if rng.bool() {
        rng.shuffle(&mut lines);
    }
    let stem = pick(rng, &["x", "in", "a_"]);
    let headings: Vec<String> = columns
        .iter()
        .map(|column| format!("{stem}{column}"))
        .collect();
    let header = match style {
        0 => format!("{}{separator}f\n", headings.join(separator)),
        1 => format!(
            "| {} | f |\n{}|\n",
            headings.join(" | "),
            "|---".repeat(n + 1)
        ),
        _ => String::new(),
    };
    header + &lines.join("\n")
}

/// A term that is 0 mentions every variable, unless they are declared.
fn with_variables(
    expression: String,
    names: &[String],
    [sum, product]: [&str; 2],
    rng: &mut Rng,
) -> String {
    match rng.bool() {
        true => format!("f({}) = {expression}", names.join(", ")),
        false => {
            let all = names.join(product);
            format!("{expression}{sum}{all}{sum}{all}")
        }
    }
}

fn polynomial(table: &TruthTable, rng: &mut Rng) -> String {
    let names = names(table.variables(), rng);
    let sum = pick(
        rng,
        &[" + ", "+", " ⊕ ", " ^ ", " XOR ", " \\oplus ", " +\n"],
    );
    let product = pick(rng, &["*", "", " ", " & ", "·", " and ", " \\cdot ", "\\,"]);
    let term = |mask: u64| match mask {
        0 => "1".to_owned(),
        _ => set_bits(mask)
            .map(|i| &names[i][..])
            .collect::<Vec<_>>()
            .join(product),
    };
    let mut terms: Vec<String> = Anf::from_table(table).monomials().map(term).collect();
    terms.push("0".to_owned());
    rng.shuffle(&mut terms);
    with_variables(terms.join(sum), &names, [sum, product], rng)
}

/// The function's Shannon expansion.
fn expression(table: &TruthTable, rng: &mut Rng) -> String {
    fn expand(values: &[bool], names: &[String], style: usize) -> String {
        let Some((x, lower)) = names.split_last() else {
            return [["0", "1"], ["False", "True"]][style % 2][usize::from(values[0])].to_owned();
        };
        let (zero, one) = values.split_at(values.len() / 2);
        let [zero, one] = [zero, one].map(|half| expand(half, lower, style));
        match style {
            0 => format!("({x} ? {one} : {zero})"),
            1 => format!("ITE({x}, {one}, {zero})"),
            2 => format!("({x} & {one} | ~{x} & {zero})"),
            3 => format!("((not {x} or {one}) and ({x} or {zero}))"),
            4 => format!("[{x}'.({zero}) ∨ {x}.({one})]"),
            5 => format!("Or(And({x}, {one}), Nor({x}, Not({zero})))"),
            _ => format!("\\left(\\overline{{{x}}} \\land {zero} \\lor {x} \\land {one}\\right)"),
        }
    }
    let names = names(table.variables(), rng);
    let expression = expand(&values(table).collect::<Vec<_>>(), &names, rng.usize(..7));
    with_variables(expression, &names, [" xor ", " and "], rng)
}

/// The sum of the minterms, in ASCII AIGER.
fn circuit(table: &TruthTable, _: &mut Rng) -> String {
    let n = table.variables() as u64;
    let mut gates = Vec::new();
    let mut and = |a: u64, b: u64| {
        let output = 2 * (n + 1 + gates.len() as u64);
        gates.push(format!("{output} {a} {b}\n"));
        output
    };
    let mut none = 1;
    for point in (0..1 << n).filter(|&point| table.get(point)) {
        let minterm = (0..n).fold(1, |product, i| {
            and(product, 2 * (i + 1) + (!point >> i & 1))
        });
        none = and(none, minterm ^ 1);
    }
    let inputs: String = (1..=n).map(|i| format!("{}\n", 2 * i)).collect();
    let (count, gates) = (gates.len() as u64, gates.concat());
    format!(
        "aag {} {n} 0 1 {count}\n{inputs}{}\n{gates}",
        n + count,
        none ^ 1
    )
}

#[test]
fn seeded_functions_read_back_from_every_form() {
    let mut rng = Rng::with_seed(14);
    let writers: [fn(&TruthTable, &mut Rng) -> String; 6] =
        [number, list, rows, polynomial, expression, circuit];
    for round in 0..1500 {
        let n = if round % 300 == 0 {
            11
        } else {
            rng.usize(3..7)
        };
        let mut table = TruthTable::random(n, &mut rng);
        // Sparse functions look most like other forms.
        for _ in 0..pick(&mut rng, &[0, 0, 1, 3]) {
            table = table.times(&TruthTable::random(n, &mut rng));
        }
        for (form, write) in writers.into_iter().enumerate() {
            let title = if form < 5 {
                pick(&mut rng, &["", "", "Best of 200 runs\n"])
            } else {
                ""
            };
            let text = format!("{title}{}", write(&table, &mut rng));
            let functions = read(&text).unwrap_or_else(|error| panic!("{text}\n{error}"));
            let tables: Vec<_> = functions.iter().map(|function| &function.table).collect();
            assert_eq!(tables, [&table], "{text}");
        }
    }
}
