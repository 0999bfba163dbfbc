name: CI

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    # .ci/run installs Debian's packages, and Node 20 is the oldest that sealkit supports.
    container:
      image: node:20-bookworm
      options: --init --shm-size=1g
    timeout-minutes: 90
    env:
      # Lets the package test download the runtime that `deno compile` needs.
      SEALKIT_ONLINE: "1"
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      # The public vectors are kept apart from the project: see docs/development.md.
      - uses: actions/checkout@v4
        with:
          repository: ${{ vars.VECTORS_REPOSITORY }}
          path: shared
          persist-credentials: false
      - run: mv shared ..
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: /usr/local/bin/micromamba
          init-shell: none
      - run: .ci/run
      - run: npm run test:std

  # These have not run yet, so a failure here does not hold up a release.
  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    continue-on-error: true
    timeout-minutes: 30
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: npm ci
      - run: npm start
      - run: npm test

  # Both registries trust this workflow through OIDC, once it is linked in the package's settings.
  # Each is a job of its own, so that one that fails can be run again alone.
  publish:
    if: startsWith(github.ref, 'refs/tags/v')
    needs: test
    runs-on: ubuntu-latest
    permissions:
      contents: read
      id-token: write
    strategy:
      fail-fast: false
      matrix:
        command: [npx deno publish, npm publish --access public]
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 24
      - name: The tag names the version
        run: test "$GITHUB_REF_NAME" = "v$(node -p 'require("./package.json").version')"
      # npm's provenance needs the repository's address in package.json.
      - if: startsWith(matrix.command, 'npm')
        run: npm pkg set repository.type=git repository.url="git+$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git"
      - run: npm ci
      - run: ${{ matrix.command }}
