version: "2"
linters:
  enable: [depguard, gocritic, misspell, revive, unconvert, unparam, wastedassign]
  settings:
    # Each wing may import only those before it here; docs/design.md has the table. Tests may import any.
    depguard:
      rules:
        base:
          list-mode: lax
          files: ["${base-path}/internal/base/**", "!$test"]
          deny: &project [{pkg: commscope/, desc: imports point up the table in docs/design.md}]
          allow: [commscope/internal/base]
        capture:
          list-mode: lax
          files: ["${base-path}/capture/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/capture]
        reassembly:
          list-mode: lax
          files: ["${base-path}/reassembly/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/capture, commscope/reassembly]
        dissect:
          list-mode: lax
          files: ["${base-path}/dissect/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/dissect]
        feed:
          list-mode: lax
          files: ["${base-path}/internal/feed/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/capture, commscope/reassembly, commscope/dissect, commscope/internal/feed]
        judge:
          list-mode: lax
          files: ["${base-path}/internal/judge/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/capture, commscope/reassembly, commscope/dissect, commscope/internal/feed, commscope/internal/judge]
        store:
          list-mode: lax
          files: ["${base-path}/internal/store/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/capture, commscope/reassembly, commscope/dissect, commscope/internal/feed, commscope/internal/judge, commscope/internal/store]
        query:
          list-mode: lax
          files: ["${base-path}/internal/query/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/capture, commscope/reassembly, commscope/dissect, commscope/internal/feed, commscope/internal/judge, commscope/internal/store, commscope/internal/query]
        pipeline:
          list-mode: lax
          files: ["${base-path}/internal/pipeline/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/capture, commscope/reassembly, commscope/dissect, commscope/internal/feed, commscope/internal/judge, commscope/internal/store, commscope/internal/query, commscope/internal/pipeline]
        output:
          list-mode: lax
          files: ["${base-path}/internal/output/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/capture, commscope/reassembly, commscope/dissect, commscope/internal/feed, commscope/internal/judge, commscope/internal/store, commscope/internal/query, commscope/internal/pipeline, commscope/internal/output]
        teach:
          list-mode: lax
          files: ["${base-path}/internal/teach/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/capture, commscope/reassembly, commscope/dissect, commscope/internal/feed, commscope/internal/judge, commscope/internal/store, commscope/internal/query, commscope/internal/pipeline, commscope/internal/output, commscope/internal/teach]
        ui:
          list-mode: lax
          files: ["${base-path}/ui/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/capture, commscope/reassembly, commscope/dissect, commscope/internal/feed, commscope/internal/judge, commscope/internal/store, commscope/internal/query, commscope/internal/pipeline, commscope/internal/output, commscope/internal/teach, commscope/ui]
        cmd:
          list-mode: lax
          files: ["${base-path}/cmd/**", "!$test"]
          deny: *project
          allow: [commscope/internal/base, commscope/capture, commscope/reassembly, commscope/dissect, commscope/internal/feed, commscope/internal/judge, commscope/internal/store, commscope/internal/query, commscope/internal/pipeline, commscope/internal/output, commscope/internal/teach, commscope/ui, commscope/cmd]
    revive:
      rules:
        - name: exported
        - name: package-comments
        - name: context-as-argument
        - name: error-return
        - name: receiver-naming
        - name: unused-parameter
    gocritic:
      disabled-checks: [appendAssign]
formatters:
  enable: [gofmt]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
