PREFIX ?= /usr/local
# A count, because the fuzzer sometimes reports the end of a set time as a failure.
FUZZTIME ?= 20000x
# The program's version is its commit's, unless this is set.
VERSION ?=
LDFLAGS = -ldflags "-X main.version=$(VERSION) -X 'commscope/internal/base/release.checkedOut=$(shell scripts/commit)'"
LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)
NFPM_VERSION := v2.48.0
NFPM := bin/nfpm-$(NFPM_VERSION)
# NATIVE runs Go for this machine while the build is for another.
NATIVE = GOOS=$(shell go env GOHOSTOS) GOARCH=$(shell go env GOHOSTARCH) CGO_ENABLED=0
CROSS = $(filter-out $(shell go env GOHOSTOS)/$(shell go env GOHOSTARCH),$(shell go env GOOS)/$(shell go env GOARCH))
# Quotes keep the shell from expanding a PREFIX that starts with ~.
HOMED = $(if $(filter ~%,$(firstword $(PREFIX))),$(subst ~,$(HOME),$(PREFIX)),$(PREFIX))
BIN = $(DESTDIR)$(HOMED)/bin
SHARE = $(DESTDIR)$(HOMED)/share

.PHONY: build run test test-386 test-live test-dist fuzz lint bench profile picture generate dist install uninstall clean libpcap

build: libpcap
	go build $(LDFLAGS) -o bin/commscope ./cmd/commscope
	@scripts/pages bin/pages $(if $(CROSS),env $(NATIVE) go run $(LDFLAGS) ./cmd/commscope,bin/commscope)

run: build
	bin/commscope testdata/pcaps/demo.pcap

test: libpcap
	go test ./...

test-386:
	GOARCH=386 CGO_ENABLED=0 go test ./...

# Needs root, iproute2 and the routing daemons. With CGO_ENABLED=0 it tries the static build.
test-live: libpcap
	go test -tags live -count 1 ./internal/dev/livetest

# Needs what test-live does, and bzip2, unzip, rpm and qemu-user.
test-dist: dist
	scripts/check-dist
	scripts/check-install

fuzz: libpcap
	@set -e; grep -rHo --include '*_test.go' '^func Fuzz[A-Za-z]*' . | sed 's|/[^/]*:func | |' | while read -r package target; do \
		echo "$$package $$target"; go test "$$package" -run '^$$' -fuzz "^$$target$$" -fuzztime $(FUZZTIME) -fuzzminimizetime 100x; \
	done

lint: libpcap $(LINT)
	@unformatted=$$(gofmt -l .); [ -z "$$unformatted" ] || { echo "gofmt would change: $$unformatted"; exit 1; }
	go vet -tags live ./...
	CGO_ENABLED=0 go vet ./...
	$(LINT) run --build-tags live ./...

$(LINT):
	GOBIN="$(CURDIR)/bin" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

$(NFPM):
	$(NATIVE) GOBIN="$(CURDIR)/bin" go install github.com/goreleaser/nfpm/v2/cmd/nfpm@$(NFPM_VERSION)
	mv bin/nfpm $@

# Needs tshark; the live figure needs root too.
bench: build
	go run ./internal/dev/bench $(if $(ONLY),-only $(ONLY)) bin/commscope

# Renews the profile that the compiler optimizes for.
profile: libpcap
	go test -trimpath ./internal/dev/workload -run '^$$' -bench . -benchtime 3s -o bin/workload.test -cpuprofile cmd/commscope/default.pgo

# Needs the DejaVu fonts.
picture: build
	go run ./internal/dev/screenshot -o docs/inspector.png -size 124x34 -keys n -- bin/commscope testdata/pcaps/demo.pcap

# Rewrites the demonstration capture, the reference pages and the golden screens.
generate: libpcap
	go run ./internal/dev/demo testdata/pcaps/demo.pcap
	go test ./internal/dev/reference ./ui ./cmd/commscope -update

# TARGETS makes fewer, as in TARGETS=linux_arm64.
dist: $(NFPM)
	rm -rf dist
	$(NATIVE) go run $(LDFLAGS) ./internal/dev/dist -nfpm $(NFPM) -version "$(VERSION)" $(TARGETS)

# Root often has no Go, so "sudo make install" takes what "make" built.
install: $(if $(shell command -v go),build)
	install -d "$(BIN)" "$(SHARE)/man/man1" "$(SHARE)/bash-completion/completions" "$(SHARE)/zsh/site-functions" "$(SHARE)/fish/vendor_completions.d"
	install -m 755 bin/commscope "$(BIN)/commscope"
	install -m 644 bin/pages/commscope.1 "$(SHARE)/man/man1/commscope.1"
	install -m 644 bin/pages/commscope.bash "$(SHARE)/bash-completion/completions/commscope"
	install -m 644 bin/pages/_commscope "$(SHARE)/zsh/site-functions/_commscope"
	install -m 644 bin/pages/commscope.fish "$(SHARE)/fish/vendor_completions.d/commscope.fish"

uninstall:
	rm -f "$(BIN)/commscope" "$(SHARE)/man/man1/commscope.1" "$(SHARE)/bash-completion/completions/commscope" \
		"$(SHARE)/zsh/site-functions/_commscope" "$(SHARE)/fish/vendor_completions.d/commscope.fish"

clean:
	rm -rf bin dist

libpcap:
	@scripts/need-libpcap
