//! Expressions on bit vectors. Bit 0 comes first in every list.

use std::ops::{BitAnd, BitOr, BitXor, Not, Range};

use super::Bus;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bitwise {
    And,
    Or,
    Xor,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Expression {
    Constant(Vec<bool>),
    Slice(Bus, Range<usize>),
    Concatenation(Vec<Self>),
    /// A bus of one bit, several times over.
    Repetition(Bus, usize),
    Not(Box<Self>),
    /// Bit by bit, on operands of one width.
    Binary(Bitwise, Box<[Self; 2]>),
    /// A bus of several bits as a number, less one, wrapping round.
    Decrement(Bus),
}

impl Expression {
    /// The lowest `width` bits of `value`, in two's complement.
    pub(crate) fn number(value: i64, width: usize) -> Self {
        Self::Constant(
            (0..width)
                .map(|bit| value >> bit.min(63) & 1 == 1)
                .collect(),
        )
    }

    /// `parts` side by side, with none empty and none nested.
    pub(crate) fn concatenate(parts: impl IntoIterator<Item = Self>) -> Self {
        let mut flat = Vec::new();
        for part in parts {
            match part {
                Self::Concatenation(inner) => flat.extend(inner),
                part if part.width() > 0 => flat.push(part),
                _ => {}
            }
        }
        match flat.len() {
            1 => flat.remove(0),
            _ => Self::Concatenation(flat),
        }
    }

    pub(crate) fn width(&self) -> usize {
        match self {
            Self::Constant(bits) => bits.len(),
            Self::Slice(_, bits) => bits.len(),
            Self::Concatenation(parts) => parts.iter().map(Self::width).sum(),
            Self::Repetition(_, count) => *count,
            Self::Not(operand) => operand.width(),
            Self::Binary(_, operands) => operands[0].width(),
            Self::Decrement(bus) => bus.width,
        }
    }

    /// Some bits of a bus or of a concatenation of buses.
    pub(crate) fn slice(&self, bits: Range<usize>) -> Self {
        assert!(bits.end <= self.width(), "the slice must lie within");
        match self {
            Self::Slice(bus, own) => {
                Self::Slice(*bus, own.start + bits.start..own.start + bits.end)
            }
            Self::Concatenation(parts) => {
                let mut first = 0;
                Self::concatenate(parts.iter().map(|part| {
                    let within = |bit: usize| bit.saturating_sub(first).min(part.width());
                    let piece = part.slice(within(bits.start)..within(bits.end));
                    first += part.width();
                    piece
                }))
            }
            _ => unreachable!("only buses are sliced"),
        }
    }

    pub(crate) fn inverted_if(self, invert: bool) -> Self {
        if invert { !self } else { self }
    }
}

impl Bus {
    pub(crate) fn at(self, bit: usize) -> Expression {
        self.slice(bit..bit + 1)
    }

    pub(crate) fn slice(self, bits: Range<usize>) -> Expression {
        Expression::from(self).slice(bits)
    }

    pub(crate) fn repeat(self, count: usize) -> Expression {
        assert_eq!(self.width, 1, "only a bit is repeated");
        match count {
            1 => self.into(),
            _ => Expression::Repetition(self, count),
        }
    }

    pub(crate) fn decrement(self) -> Expression {
        match self.width {
            1 => !self,
            _ => Expression::Decrement(self),
        }
    }
}

impl From<Bus> for Expression {
    fn from(bus: Bus) -> Self {
        Self::Slice(bus, 0..bus.width)
    }
}

impl From<bool> for Expression {
    fn from(value: bool) -> Self {
        Self::Constant(vec![value])
    }
}

macro_rules! operators {
    ($operand:ty) => {
        operators!($operand, BitAnd::bitand, And);
        operators!($operand, BitOr::bitor, Or);
        operators!($operand, BitXor::bitxor, Xor);

        impl Not for $operand {
            type Output = Expression;

            fn not(self) -> Expression {
                Expression::Not(Box::new(self.into()))
            }
        }
    };
    ($operand:ty, $trait:ident::$method:ident, $operator:ident) => {
        impl<Other: Into<Expression>> $trait<Other> for $operand {
            type Output = Expression;

            fn $method(self, other: Other) -> Expression {
                let operands: [Expression; 2] = [self.into(), other.into()];
                assert_eq!(operands[0].width(), operands[1].width());
                Expression::Binary(Bitwise::$operator, Box::new(operands))
            }
        }
    };
}

operators!(Bus);
operators!(Expression);
