//! The integer literals in programs of the core. Most are small, and some lie near a power of two at which a
//! machine type overflows. The percentages are tuned.

use bigstep_spec::Int;

use crate::choices::Choices;
use crate::profile::Profile;

/// How one program draws its integers.
pub(super) struct Literals {
    /// The program's large integers are all near 2 to this power, so that they meet each other.
    pub edge: usize,
    /// The width in two's complement that literals have to fit, if there is one.
    integer_bits: Option<u32>,
    /// The percentage of the program's literals that are such large ones.
    edge_percent: usize,
    negative_percent: usize,
}

impl Literals {
    pub fn draw(profile: &Profile, choose: &mut Choices) -> Literals {
        // Most of these are the widths of signed and unsigned integers. Floats are exact up to 24 bits, and
        // doubles up to 53.
        let edge = choose.one_of(&[7, 8, 15, 16, 24, 30, 31, 31, 31, 32, 32, 53, 53, 62, 63, 63, 64, 127]);
        let widest = profile.integer_bits.map_or(usize::MAX, |bits| bits as usize - 1);
        let edge_percent = choose.one_of(&[0, 0, 0, 0, 0, 2, 10, 50]);
        let negative_percent = choose.one_of(&[3, 10, 35]);
        Literals {
            edge: edge.min(widest),
            integer_bits: profile.integer_bits,
            edge_percent,
            negative_percent,
        }
    }

    /// Whether the next integer is to be near the edge.
    pub fn takes_edge(&self, choose: &mut Choices) -> bool {
        self.edge_percent > 0 && choose.percent(self.edge_percent)
    }

    /// The magnitude of a small integer, and whether it is to be negative.
    pub fn small(&self, choose: &mut Choices) -> (u16, bool) {
        let n = match choose.below(16) {
            0 => 1,
            1 => 0,
            2 => choose.between(10, 99),
            3 if choose.percent(30) => choose.between(100, 1100),
            _ => choose.between(1, 9),
        };
        let negative = choose.percent(self.negative_percent);
        (n as u16, negative)
    }

    /// The magnitude of an integer near the edge, and whether it is to be negative.
    pub fn near_edge(&self, choose: &mut Choices) -> (Int, bool) {
        let edge = self.edge;
        let n = match choose.below(10) {
            0 => Int::ONE << (edge - 1),
            // Its square just passes the edge. 1.4143 is a little more than the square root of 2.
            1 if edge % 2 == 1 => ((Int::ONE << (edge / 2)) * 14143u16 + 9999u16) / 10000u16,
            1 => Int::ONE << (edge / 2),
            // A power of ten just below the edge: 2 to the power 10 is a little more than 10 to the power 3.
            2 => Int::from(10).pow(edge * 3 / 10),
            _ => (Int::ONE << edge) + choose.one_of(&[-1, -1, -1, 0, 0, 1, 1, -2]),
        };
        let largest = self.integer_bits.map(|bits| (Int::ONE << (bits as usize - 1)) - 1u8);
        let negative = choose.percent(30);
        (largest.filter(|largest| *largest < n).unwrap_or(n), negative)
    }
}
