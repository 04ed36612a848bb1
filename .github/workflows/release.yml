# For a tag such as v0.2.0, makes a release with the program for three systems, and the extension.
name: release
on:
  push:
    tags: ["v*"]
defaults:
  run:
    shell: bash
jobs:
  program:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - run: rustup update stable
      - run: cargo install --locked --profile dist --path . --root installed
      - run: installed/bin/pka check --no-search theories
      - run: tar -czf "pka-$(rustc --print host-tuple).tar.gz" README.md docs theories -C installed bin
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.os }}
          path: pka-*.tar.gz
  extension:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: npm --prefix editors/vscode run package
      - uses: actions/upload-artifact@v4
        with:
          name: extension
          path: editors/vscode/pka.vsix
  publish:
    needs: [program, extension]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          path: files
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" files/* --repo "$GITHUB_REPOSITORY" --generate-notes
        env:
          GH_TOKEN: ${{ github.token }}
