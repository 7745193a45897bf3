PREFIX ?= /usr/local
# A count, because the fuzzer sometimes reports the end of a set time as a failure.
FUZZTIME ?= 20000x
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null)
LINT_VERSION := v2.15.0
LINT := bin/golangci-lint-$(LINT_VERSION)
SHARE := $(DESTDIR)$(PREFIX)/share

.PHONY: build run test test-live fuzz lint bench profile picture generate install uninstall clean libpcap

build: libpcap
	go build -ldflags '-X main.version=$(VERSION)' -o bin/commscope ./cmd/commscope

run: build
	bin/commscope testdata/pcaps/demo.pcap

test: libpcap
	go test ./...

# Needs root, iproute2, BIRD and GoBGP.
test-live: libpcap
	go test -tags live -count 1 ./internal/dev/livetest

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
	GOBIN=$(CURDIR)/bin go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)
	mv bin/golangci-lint $@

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

# Root often has no Go, so "sudo make install" takes what "make" built.
install: $(if $(shell command -v go),build)
	install -d $(DESTDIR)$(PREFIX)/bin $(SHARE)/man/man1 $(SHARE)/bash-completion/completions $(SHARE)/zsh/site-functions $(SHARE)/fish/vendor_completions.d
	install -m 755 bin/commscope $(DESTDIR)$(PREFIX)/bin/commscope
	bin/commscope man >$(SHARE)/man/man1/commscope.1
	bin/commscope completion bash >$(SHARE)/bash-completion/completions/commscope
	bin/commscope completion zsh >$(SHARE)/zsh/site-functions/_commscope
	bin/commscope completion fish >$(SHARE)/fish/vendor_completions.d/commscope.fish

uninstall:
	rm -f $(DESTDIR)$(PREFIX)/bin/commscope $(SHARE)/man/man1/commscope.1 $(SHARE)/bash-completion/completions/commscope \
		$(SHARE)/zsh/site-functions/_commscope $(SHARE)/fish/vendor_completions.d/commscope.fish

clean:
	rm -rf bin

libpcap:
	@scripts/need-libpcap
