//! `cognate check`, on synthetic code.

mod changes;
mod families;
mod roles;
