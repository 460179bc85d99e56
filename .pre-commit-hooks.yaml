- id: refute-gate
  name: refute gate
  description: Fail unless every proof obligation has its expected, checked answer. Name the folders in `args`.
  entry: refute gate
  language: python
  pass_filenames: false
  always_run: true
