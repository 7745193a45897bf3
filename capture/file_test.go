package capture

import (
	"bytes"
	"compress/gzip"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"

	"commscope/internal/base/intake"
)

func packed(t testing.TB, content []byte, compressor func(io.Writer) (io.WriteCloser, error)) []byte {
	var out bytes.Buffer
	w, err := compressor(&out)
	must(t, err)
	_, err = w.Write(content)
	must(t, errors.Join(err, w.Close()))
	return out.Bytes()
}

func withGzip(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil }
func withZstd(w io.Writer) (io.WriteCloser, error) { return zstd.NewWriter(w) }
func withXZ(check byte) func(io.Writer) (io.WriteCloser, error) {
	return func(w io.Writer) (io.WriteCloser, error) {
		return xz.WriterConfig{CheckSum: check, NoCheckSum: check == xz.None, BlockSize: 50, DictCap: 4096}.NewWriter(w)
	}
}

// formats all hold bgp4 twice, at epoch.
func formats(t testing.TB) map[string][]byte {
	twice := func(b []byte) []byte { return join(b, b) }
	plain, micros, size := classic(linkRaw, bgp4, 0, 0), epoch.UnixMicro(), uint32(len(bgp4))
	timeWords := words(le, uint32(micros>>32), uint32(micros))
	return map[string][]byte{
		"pcap":            plain,
		"big-endian nano": join(pcapHeader(be, pcapNano, 101), twice(record(be, 0, 123456000, bgp4))),
		"FCS bits":        patched(plain, 23, 0x24),
		"modified":        join(pcapHeader(le, pcapModified, 101), twice(join(record(le, 0, 123456, bgp4)[:16], zeros(8), bgp4))),
		"pcapng sections": join(section(le), describe(le, Ethernet), describe(le, linkRaw), block(le, 0xbad, zeros(9)), enhanced(le, 1, micros, bgp4),
			section(be), describe(be, linkRaw), enhanced(be, 0, micros, bgp4)),
		"pcapng clock": join(section(be), describe(be, linkRaw, halves(be, optionResolution, 1), []byte{9, 0, 0, 0}, halves(be, optionOffset, 8), words(be, 0, 100)),
			twice(enhanced(be, 0, epoch.UnixNano()-100e9, bgp4))),
		"pcapng old blocks": join(section(le), describe(le, linkRaw), block(le, blockObsoletePacket, halves(le, 0, 3), timeWords, words(le, size, size), bgp4),
			block(le, blockSimplePacket, words(le, size), bgp4)),
		"gzip members":   join(packed(t, plain[:50], withGzip), packed(t, plain[50:], withGzip)),
		"zstd":           packed(t, plain, withZstd),
		"zstd skippable": join(words(le, 0x184d2a50, 4, 0), packed(t, plain, withZstd)),
		"xz streams":     join(packed(t, plain[:70], withXZ(xz.CRC32)), zeros(8), packed(t, plain[70:], withXZ(xz.SHA256))),
		"xz unchecked":   packed(t, plain, withXZ(xz.None)),
	}
}

func TestFormats(t *testing.T) {
	for name, content := range formats(t) {
		t.Run(name, func(t *testing.T) {
			s := opened(t, false, saved(t, content))
			packets, damages := readAll(t, s)
			want := slices.Repeat([]Packet{{Number: 1, Time: epoch, Link: linkRaw, Data: bgp4, Length: len(bgp4)}}, 2)
			want[1].Number = 2
			if name == "pcapng sections" {
				want[0].Interface = 1
			}
			if !reflect.DeepEqual(packets, want) || damages != nil {
				t.Errorf("got %v, %v", packets, damages)
			}
			if size := int64(len(content)); s.Status() != (Status{Read: size, Size: size}) {
				t.Errorf("got %+v", s.Status())
			}
		})
	}
}

func TestFilesOfOtherTools(t *testing.T) {
	want, _ := readAll(t, opened(t, false, "testdata/link-ethernet.pcap"))
	for _, path := range []string{"testdata/compressed.pcap.bz2", "testdata/compressed.pcap.xz"} {
		if got, damages := readAll(t, opened(t, false, path)); len(got) == 0 || !reflect.DeepEqual(got, want) || damages != nil {
			t.Errorf("%s: %d packets, %v", path, len(got), damages)
		}
	}
}

func TestSimplePacketsAloneAreAtTheUnixEpoch(t *testing.T) {
	file := join(section(le), describe(le, linkRaw), block(le, blockSimplePacket, words(le, uint32(len(bgp4))), bgp4))
	packets, _ := readAll(t, opened(t, false, saved(t, file)))
	if len(packets) != 1 || packets[0].Time.UnixNano() != 0 {
		t.Errorf("got %+v", packets)
	}
}

func TestDamagedFiles(t *testing.T) {
	one, packet := classic(linkRaw, bgp4, 0), enhanced(le, 0, 0, bgp4)
	ng := join(section(le), describe(le, linkRaw), packet)
	gz, xzFile := packed(t, one, withGzip), packed(t, one, withXZ(xz.CRC64))
	greedy := []byte{2, 0, 0x21, 1, 40, 0, 0, 0}
	reserved := patched(xzFile[12:20], 1, 4)
	for name, c := range map[string]struct {
		content []byte
		kind    DamageKind
		packets int
	}{
		"cut header":        {join(one, zeros(3)), Truncated, 1},
		"cut packet":        {join(one, record(le, 0, 0, bgp4)[:30]), Truncated, 1},
		"zeros":             {join(one, zeros(4096)), Corrupt, 1},
		"wild length":       {join(one, words(le, 1, 1, 1<<31, 1<<31)), Corrupt, 1},
		"oversized":         {join(one, record(le, 0, 0, zeros(maxPacket+1)), record(le, 0, 0, zeros(maxPacket+1)), one[24:]), Limit, 2},
		"cut block":         {join(ng, packet[:40]), Truncated, 1},
		"wild block":        {join(ng, patched(packet, 7, 0x7f)), Corrupt, 1},
		"lengths differ":    {join(ng, patched(packet, len(packet)-4, 0)), Corrupt, 1},
		"unknown interface": {join(ng, enhanced(le, 1, 0, bgp4)), Corrupt, 1},
		"packet past block": {join(ng, patched(packet, 20, 200)), Corrupt, 1},
		"future version":    {join(ng, patched(section(le), 12, 2)), Unsupported, 1},
		"cut gzip":          {gz[:len(gz)-3], Truncated, 1},
		"gzip checksum":     {patched(gz, len(gz)-8, 1, 2, 3), Corrupt, 1},
		"cut xz":            {xzFile[:len(xzFile)-3], Truncated, 1},
		"xz stream header":  {join(xzFile, patched(xzFile, 7, xz.None)), Corrupt, 1},
		"xz footer":         {patched(xzFile, len(xzFile)-1, 0), Corrupt, 1},
		"xz reserved flag":  {join(xzFile, xzFile[:12], reserved, words(le, crc32.ChecksumIEEE(reserved)), xzFile[24:]), Corrupt, 1},
		"xz dictionary":     {join(xzFile, xzFile[:12], greedy, words(le, crc32.ChecksumIEEE(greedy))), Limit, 1},
		"zstd window":       {join(packed(t, one, withZstd), words(le, 0xfd2fb528), []byte{0, 20 << 3, 1, 0, 0}), Limit, 1},
	} {
		t.Run(name, func(t *testing.T) {
			// The second file goes on regardless.
			packets, damages := readAll(t, opened(t, false, saved(t, c.content), saved(t, classic(linkRaw, bgp4, 9))))
			if len(packets) != c.packets+1 || len(damages) != 1 || damages[0].Kind != c.kind || damages[0].Frame != 2 {
				t.Errorf("got %d packets and %+v", len(packets), damages)
			}
		})
	}
}

func TestOpenErrors(t *testing.T) {
	for want, path := range map[string]string{
		`no\x1bne does not exist`: filepath.Join(t.TempDir(), "no\x1bne"),
		"is a directory":          t.TempDir(),
		"is empty":                saved(t, nil),
		"too short":               saved(t, classic(linkRaw, nil)[:10]),
		`starts with "\x1b[2J"`:   saved(t, []byte("\x1b[2J and more")),
		"cannot be unpacked":      saved(t, []byte("\x1f\x8b but not gzip")),
	} {
		if _, err := OpenFiles([]string{path}, false); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestMergeIsByTimeAndStable(t *testing.T) {
	var paths []string
	for name, seconds := range [][]uint32{{2, 3, 3, 7}, {1, 3, 8}, {}, {0, 3}} {
		paths = append(paths, saved(t, classic(linkRaw, []byte{'a' + byte(name)}, seconds...)))
	}
	packets, _ := readAll(t, opened(t, false, paths...))
	got := ""
	for i, p := range packets {
		got += string(p.Data)
		if p.Number != i+1 || p.Input != int(p.Data[0]-'a') {
			t.Errorf("packet %d is %+v", i+1, p)
		}
	}
	if got != "dbaaabdab" {
		t.Error(got)
	}
}

func TestNoAllocationPerPacket(t *testing.T) {
	other := record(le, 0, 0, ipv4(protoTCP, tcp(1, 2, zeros(900))))
	s := opened(t, false, saved(t, join(classic(linkRaw, nil), bytes.Repeat(join(record(le, 0, 0, bgp4), other), 3000))))
	d := NewDecoder(nil)
	allocations := testing.AllocsPerRun(1, func() {
		for range 3000 {
			p, err := s.Next()
			if err != nil {
				t.Fatal(err)
			}
			if _, damage := d.Decode(p); damage != nil {
				t.Fatal(damage)
			}
		}
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkReadAndDecode(b *testing.B) {
	packet := record(le, 0, 0, ether(typeIPv4, ipv4(protoTCP, tcp(1, 179, zeros(1448)))))
	content := join(classic(Ethernet, nil), bytes.Repeat(packet, 20000))
	b.SetBytes(int64(len(content)))
	b.ReportAllocs()
	for b.Loop() {
		decodeFile(b, content)
	}
}

// decodeFile reads from memory, which makes fuzzing many times faster.
func decodeFile(t testing.TB, content []byte) {
	const enough = 1 << 20 // packets of a decompression bomb
	s, err := OpenReaders(intake.FromReader("input", bytes.NewReader(content), false))
	if err != nil {
		requirePlain(t, err)
		return
	}
	defer func() { must(t, s.Close()) }()
	d := NewDecoder(nil)
	for range enough {
		p, err := s.Next()
		if err != nil {
			requirePlain(t, err)
			if damage := (*Damage)(nil); errors.As(err, &damage) {
				continue
			}
			break
		}
		if segment, _ := d.Decode(p); segment != nil && (segment.Missing < 0 || !segment.Src.IsValid()) {
			t.Fatalf("bad segment %+v", segment)
		}
	}
	if d.Contents() == "" {
		t.Fatal("no contents")
	}
}

func requirePlain(t testing.TB, err error) {
	if strings.ContainsAny(err.Error(), "\x1b\n") {
		t.Fatalf("unsafe error %q", err)
	}
}

func TestOpenReaders(t *testing.T) {
	sniffed := intake.FromReader("sniffed", bytes.NewReader(packed(t, classic(linkRaw, bgp4, 1), withGzip)), false)
	if start, err := sniffed.Peek(12); err != nil || !intake.IsCapture(start) {
		t.Fatalf("got %x, %v", start, err)
	}
	s, err := OpenReaders(sniffed, bytes.NewReader(classic(linkRaw, bgp6, 2)))
	must(t, err)
	packets, damages := readAll(t, s)
	if len(packets) != 2 || packets[1].Input != 1 || !bytes.Equal(packets[0].Data, bgp4) || damages != nil {
		t.Errorf("got %v, %v", packets, damages)
	}
	must(t, s.Close())
}

func TestForeignInputIsHandedOver(t *testing.T) {
	for _, live := range []bool{false, true} {
		other, calls := intake.FromReader("other", strings.NewReader("no capture"), live), 0
		other.Foreign = func(*intake.File) { calls++ }
		s, err := OpenReaders(other, bytes.NewReader(classic(linkRaw, bgp4, 0)))
		must(t, err)
		packets, damages := readAll(t, s)
		must(t, s.Close())
		if string(other.Held()) != "no capture" || calls != 1 || len(packets) != 1 || damages != nil {
			t.Errorf("got %q in %d calls, %v, %v", other.Held(), calls, packets, damages)
		}
		must(t, other.Close())
	}
}

func FuzzFile(f *testing.F) {
	for _, content := range formats(f) {
		f.Add(content)
	}
	for _, framing := range framings() {
		f.Add(classic(framing.link, framing.data, 0))
	}
	whole := tcp(1, 179, zeros(30))
	f.Add(join(classic(linkRaw, fragment4(1, 24, false, whole[24:]), 0), record(le, 0, 0, fragment4(1, 0, true, whole[:24]))))
	f.Add(join(classic(linkRaw, fragment6(1, 0, true, whole[:32]), 0), record(le, 0, 0, fragment6(1, 24, false, whole[24:]))))
	bzip2, err := os.ReadFile("testdata/compressed.pcap.bz2")
	must(f, err)
	f.Add(bzip2)
	f.Fuzz(func(t *testing.T, content []byte) { decodeFile(t, content) })
}
