- id: methodc-check
  name: methodc check
  description: Find the mistakes in GC/MS methods.
  entry: methodc check
  language: python
  files: (?i)\.meth$
  require_serial: true # so that a slip in a shared file is shown once
