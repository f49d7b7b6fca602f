mod registry;
mod robustness;
mod samples;
