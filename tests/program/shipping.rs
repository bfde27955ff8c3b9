//! Which modules ship, by the rules of Maven.
