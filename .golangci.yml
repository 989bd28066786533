version: "2"
linters:
  default: standard
  enable: [errorlint, exhaustive, gocritic, misspell, nilerr, revive, unconvert, unparam, usestdlibvars]
  settings:
    # A switch must list every value of its type, even if it has a default. So a new
    # operation cannot run as another. The types left out do not choose what an
    # instruction does, and most switches on them pick out a few values.
    exhaustive:
      check: [switch]
      default-signifies-exhaustive: false
      ignore-types:
        - '^(debug/elf|reflect)\.'
        - '/isa\.(Reg|Remark|Denial)$'
        - '/(hart\.Cause|mmu\.Access|sim\.Reason|trace\.Level|results\.Status|semihost\.errno)$'
  exclusions:
    presets: [std-error-handling]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
