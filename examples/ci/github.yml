# A GitHub Actions workflow. Save it as .github/workflows/clones.yml, and set the variable COGNATE_REPOSITORY to the Git
# address of Cognate.
name: Clones
on:
  pull_request:
  # Code scanning finds a pull request's new alerts by comparing it with a run on the default branch.
  push:
    branches: [main]

permissions:
  actions: read # upload-sarif needs it in a private repository
  contents: read
  security-events: write

jobs:
  clones:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # --since needs the commit that the branch started from

      - name: Install Cognate
        env:
          REPOSITORY: ${{ vars.COGNATE_REPOSITORY }}
        run: cargo install --locked --git "$REPOSITORY" cognate

      - name: Fail on new copies
        if: github.event_name == 'pull_request'
        run: |
          cognate check --since "origin/$GITHUB_BASE_REF" -f markdown >>"$GITHUB_STEP_SUMMARY" || [ $? = 1 ]
          cognate check --since "origin/$GITHUB_BASE_REF" -f github

      - name: Write reports
        if: ${{ !cancelled() }}
        run: |
          cognate check -o clones.sarif
          cognate check -o clones.html

      - uses: github/codeql-action/upload-sarif@v4
        if: ${{ !cancelled() }}
        with:
          sarif_file: clones.sarif

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: clones
          path: clones.html
