# A file can be wrong because of another, so the whole folder is checked and not only what has changed.
- id: pkiw-lint
  name: pkiw lint
  description: Check certificates, keys and the configs that use them.
  language: node
  entry: pkiw lint .
  args: [--fail-on, warning]
  pass_filenames: false
  always_run: true
- id: pkiw-lint-installed
  name: pkiw lint
  description: The same with the pkiw that is on the PATH.
  language: system
  entry: pkiw lint .
  args: [--fail-on, warning]
  pass_filenames: false
  always_run: true
