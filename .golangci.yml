version: "2"

run:
  # Without these tags the long tests would go unlinted.
  build-tags: [cluster, readers, slow, install, hosts]

linters:
  default: standard
  enable:
    - copyloopvar
    - errorlint
    - gochecknoglobals
    - nilerr
    - nolintlint
    - revive
    - unconvert
    - usestdlibvars
    - wastedassign
  settings:
    errcheck:
      # Messages to a terminal or a log: there is nowhere left to report that they failed.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln]
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    generated: strict
    rules:
      - path: _test\.go
        linters: [gochecknoglobals]

formatters:
  enable: [gofmt]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
