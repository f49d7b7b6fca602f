# A clone has two sides, so every hook reads all tracked files and not only the changed ones. Cognate asks Git for
# them itself: pre-commit would split a long list of names over several runs, which could not see each other's files.
- id: cognate-check
  name: no new copied code
  description: Fails if what is staged adds a copy. Builds Cognate on first use.
  language: rust
  entry: cognate check --staged
  pass_filenames: false

- id: cognate-check-installed
  name: no new copied code
  description: The same, with the cognate that is on PATH.
  language: system
  entry: cognate check --staged
  pass_filenames: false

- id: cognate
  name: no new code clones
  description: Fails on clones that cognate-baseline.json does not hold. Builds Cognate on first use.
  language: rust
  entry: cognate run . --tracked
  args: [--baseline, cognate-baseline.json]
  pass_filenames: false

- id: cognate-installed
  name: no new code clones
  description: The same, with the cognate that is on PATH.
  language: system
  entry: cognate run . --tracked
  args: [--baseline, cognate-baseline.json]
  pass_filenames: false
