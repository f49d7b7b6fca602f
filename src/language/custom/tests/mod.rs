mod helpers;
mod literals;
mod plain;
mod reference;
