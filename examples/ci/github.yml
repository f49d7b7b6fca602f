# A GitHub Actions workflow. Save it as .github/workflows/clones.yml, in a repository that has configs/ci.toml as its
# cognate.toml and a committed baseline. Set the variable COGNATE_REPOSITORY to the Git address of Cognate.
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

      - name: Install Cognate
        env:
          REPOSITORY: ${{ vars.COGNATE_REPOSITORY }}
        run: cargo install --locked --git "$REPOSITORY" cognate

      - name: Fail on new clones
        run: cognate run

      # Status 1 is the gate again, which has had its say.
      - name: Write reports
        if: ${{ !cancelled() }}
        run: |
          cognate report --format markdown >>"$GITHUB_STEP_SUMMARY" || [ $? = 1 ]
          cognate report --format sarif -o clones.sarif || [ $? = 1 ]
          cognate report --format html -o clones.html || [ $? = 1 ]

      - uses: github/codeql-action/upload-sarif@v4
        if: ${{ !cancelled() }}
        with:
          sarif_file: clones.sarif

      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: clones
          path: clones.html
