//! Expressions in Verilog and VHDL.
//!
//! In VHDL a bit and a vector of one bit differ in type. So anything one bit wide is spelt as a
//! bit, in both languages, and all the rest as a vector.

use crate::emit::Format;
use crate::rtl::{Bitwise, Bus, Expression};

/// The widest literal, since very wide ones break some tools.
const LITERAL_BITS: usize = 256;
/// A longer concatenation goes on lines of its own, of about this length.
const LINE: usize = 72;

#[derive(Clone, Copy)]
pub(super) struct Syntax(pub(super) Format);

impl Syntax {
    fn either<T>(self, verilog: T, vhdl: T) -> T {
        if self.0 == Format::Vhdl {
            vhdl
        } else {
            verilog
        }
    }

    /// What a declaration says of a bus's width.
    pub(super) fn kind(self, bus: &Bus) -> String {
        let top = bus.width - 1;
        match bus.is_vector {
            true => self.either(
                format!("[{top}:0] "),
                format!("std_logic_vector({top} downto 0)"),
            ),
            false => self.either("", "std_logic").to_owned(),
        }
    }

    /// The left side of an assignment.
    pub(super) fn target(self, bus: &Bus) -> String {
        self.expression(&(*bus).into())
    }

    /// The right side of an assignment.
    pub(super) fn value(self, value: &Expression) -> String {
        match value {
            Expression::Constant(bits) if bits.len() > 1 && !bits.contains(&true) => {
                self.either(format!("{}'d0", bits.len()), "(others => '0')".to_owned())
            }
            _ => self.expression(value),
        }
    }

    pub(super) fn condition(self, condition: &Expression) -> String {
        match (self.0, condition) {
            (Format::Vhdl, Expression::Not(bit)) => format!("{} = '0'", self.operand(bit)),
            (Format::Vhdl, _) => format!("{} = '1'", self.operand(condition)),
            _ => self.expression(condition),
        }
    }

    /// `bits` as a vector, even if there is only one.
    pub(super) fn vector(self, bits: &[bool]) -> String {
        self.concatenation(self.literals(bits))
    }

    fn expression(self, expression: &Expression) -> String {
        match expression {
            Expression::Constant(bits) => match *bits.as_slice() {
                [bit] => {
                    let digit = u8::from(bit);
                    self.either(format!("1'b{digit}"), format!("'{digit}'"))
                }
                _ => self.vector(bits),
            },
            Expression::Slice(bus, bits) => {
                let (name, low, high) = (bus.name, bits.start, bits.end - 1);
                match bits.len() {
                    1 if bus.is_vector => {
                        self.either(format!("{name}[{low}]"), format!("{name}({low})"))
                    }
                    width if width == bus.width => name.to_owned(),
                    _ => self.either(
                        format!("{name}[{high}:{low}]"),
                        format!("{name}({high} downto {low})"),
                    ),
                }
            }
            Expression::Concatenation(parts) => {
                let part = |part| self.either(self.expression(part), self.operand(part));
                self.concatenation(parts.iter().rev().map(part).collect())
            }
            Expression::Repetition(Bus { name, .. }, count) => self.either(
                format!("{{{count}{{{name}}}}}"),
                format!("std_logic_vector'(1 to {count} => {name})"),
            ),
            Expression::Not(operand) => {
                format!("{}{}", self.either("~", "not "), self.operand(operand))
            }
            Expression::Binary(operator, operands) => {
                let sign = match operator {
                    Bitwise::And => self.either("&", "and"),
                    Bitwise::Or => self.either("|", "or"),
                    Bitwise::Xor => self.either("^", "xor"),
                };
                let [a, b] = operands.each_ref().map(|operand| match operand {
                    Expression::Binary(inner, _) if inner == operator => self.expression(operand),
                    _ => self.operand(operand),
                });
                format!("{a} {sign} {b}")
            }
            Expression::Decrement(Bus { name, width, .. }) => self.either(
                format!("{name} - {width}'d1"),
                format!("std_logic_vector(unsigned({name}) - 1)"),
            ),
        }
    }

    /// In brackets, unless it could not be misread without them.
    fn operand(self, operand: &Expression) -> String {
        let is_compound = match operand {
            Expression::Binary(..) | Expression::Decrement(_) => true,
            Expression::Concatenation(_) => self.0 == Format::Vhdl,
            _ => false,
        };
        match is_compound {
            true => format!("({})", self.expression(operand)),
            false => self.expression(operand),
        }
    }

    /// Literals that together spell `bits`, the highest first. VHDL-93 takes whole hex digits only.
    fn literals(self, bits: &[bool]) -> Vec<String> {
        let digits = |bits: &[bool], size: usize| -> String {
            let value = |bits: &[bool]| (bits.iter()).rfold(0, |sum, &bit| 2 * sum + u8::from(bit));
            (bits.chunks(size).rev())
                .map(|it| format!("{:x}", value(it)))
                .collect()
        };
        let in_hex = match bits.len() {
            ..16 => 0,
            length => self.either(length, length / 4 * 4),
        };
        let (low, high) = bits.split_at(in_hex);
        let mut literals = Vec::new();
        if !high.is_empty() {
            let (width, digits) = (high.len(), digits(high, 1));
            literals.push(self.either(format!("{width}'b{digits}"), format!("\"{digits}\"")));
        }
        for piece in low.chunks(LITERAL_BITS).rev() {
            let (width, digits) = (piece.len(), digits(piece, 4));
            literals.push(self.either(format!("{width}'h{digits}"), format!("X\"{digits}\"")));
        }
        literals
    }

    /// `parts` side by side, the highest first.
    fn concatenation(self, mut parts: Vec<String>) -> String {
        if parts.len() == 1 {
            return parts.remove(0);
        }
        let separator = self.either(",", " &");
        let mut lines: Vec<String> = Vec::new();
        for part in parts {
            match lines.last_mut() {
                Some(line) if line.len() + part.len() <= LINE => {
                    *line = format!("{line}{separator} {part}");
                }
                _ => lines.push(part),
            }
        }
        let indent = self.either("      ", "          ");
        let text = lines.join(&format!("{separator}\n{indent}"));
        match (self.0, lines.len()) {
            (Format::Vhdl, _) => text,
            (_, 1) => format!("{{{text}}}"),
            _ => format!("{{\n{indent}{text}\n    }}"),
        }
    }

    /// The lines of a comment, without its mark.
    pub(super) fn comment(self, text: &str) -> Vec<String> {
        crate::emit::header::wrapped(String::new(), text)
    }
}
