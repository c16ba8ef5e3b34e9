//! The shapes of the core's generator. To teach it a new one, add a row.

use bigstep_spec::Feature::*;
use bigstep_spec::Features;

use super::builder::{Build, MOST_SHAPES, Shape};
use super::{arithmetic, binders, calls, closures, coincidence, recursion, scale};

const _: () = assert!(SHAPES.len() <= MOST_SHAPES);

/// A shape that can give any type.
const fn any(needs: &[bigstep_spec::Feature], least_size: usize, weight: usize, build: Build) -> Shape {
    Shape { needs: Features::of(needs), only_int: false, least_size, weight, build }
}

/// A shape that gives an integer.
const fn int(needs: &[bigstep_spec::Feature], least_size: usize, weight: usize, build: Build) -> Shape {
    Shape { only_int: true, ..any(needs, least_size, weight, build) }
}

/// Each row has the features that the shape needs, its least size in nodes, its weight, and its function.
#[rustfmt::skip]
pub(super) const SHAPES: [Shape; 22] = [
    int(&[],         3, 14, arithmetic::operation),
    int(&[],         3,  4, arithmetic::literal_operand),
    int(&[],         3,  3, arithmetic::repetition),
    int(&[],         3,  2, arithmetic::boundary),
    int(&[],         9,  3, coincidence::coincidence),
    int(&[],         5,  3, arithmetic::chain),
    any(&[If],       4,  6, arithmetic::conditional),
    any(&[Seq],      3,  4, binders::sequence),
    any(&[Assign],   2,  7, binders::assignment),
    int(&[Assign],   4,  3, binders::interference),
    any(&[Let],      4, 16, binders::declaration),
    int(&[Let],      7,  2, binders::echo),
    any(&[Fun],      2, 14, calls::call_variable),
    any(&[Fun],      4,  5, calls::call_expression),
    int(&[Fun],      5,  3, calls::call_twice),
    int(&[Let, Fun], 9,  3, closures::change_before_call),
    int(&[Let, Fun], 14, 3, closures::two_closures),
    int(&[Let, Fun], 7, 30, closures::caller_supplies),
    any(&[Fun, If, Sub], 15, 8, recursion::counted),
    any(&[Letrec],   6,  2, recursion::acyclic),
    int(&[],         18, 2, scale::wide),
    int(&[],         14, 2, scale::deep),
];
