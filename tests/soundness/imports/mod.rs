//! Scripts split over imports.

mod languages;
mod names;

use crate::checker::Checker;
use crate::dice::Dice;

pub fn case(dice: &mut Dice, checker: &mut Checker) {
    if dice.one_in(3) { names::case(dice, checker) } else { languages::case(dice, checker) }
}
