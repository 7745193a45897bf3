package capture

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/google/gopacket/pcapgo"
)

func TestWriterRoundTrip(t *testing.T) {
	raw, cooked := saved(t, classic(linkRaw, bgp4, 0, 2)), saved(t, classic(linkSLL2, zeros(21), 1))
	for _, c := range []struct {
		name   string
		inputs []string
		magic  uint32
	}{
		{"out.pcap", []string{raw, raw}, pcapNano},
		{"out.pcapng", []string{raw}, blockSection},
		{"mixed.pcap", []string{raw, cooked}, blockSection},
		{"empty.pcap", []string{saved(t, classic(linkRaw, nil))}, pcapNano},
		{"empty.pcapng", []string{saved(t, classic(linkRaw, nil))}, blockSection},
	} {
		t.Run(c.name, func(t *testing.T) {
			from, path := opened(t, false, c.inputs...), filepath.Join(t.TempDir(), c.name)
			w, err := Create(path, from)
			must(t, err)
			want, _ := readAll(t, from)
			for i := range want {
				must(t, w.Write(&want[i]))
				want[i].Input = 0
				if want[i].Link == linkSLL2 {
					want[i].Interface = 1
				}
			}
			must(t, w.Close())
			if got, damages := readAll(t, opened(t, false, path)); !reflect.DeepEqual(got, want) || damages != nil {
				t.Errorf("got %v, %v", got, damages)
			}
			content, err := os.ReadFile(path)
			must(t, err)
			if c.magic == pcapNano {
				_, err = pcapgo.NewReader(bytes.NewReader(content))
			} else {
				_, err = pcapgo.NewNgReader(bytes.NewReader(content), pcapgo.DefaultNgReaderOptions)
			}
			must(t, err)
		})
	}
}

func TestWriterSparesItsInputs(t *testing.T) {
	content := classic(linkRaw, bgp4, 0)
	path := saved(t, content)
	must(t, os.Link(path, path+".hard"))
	must(t, os.Symlink(path, path+".soft"))
	file, err := os.Open(path)
	must(t, err)
	stdin := os.Stdin
	os.Stdin = file
	defer func() { os.Stdin = stdin; must(t, file.Close()) }()
	for _, input := range []string{path, "-"} {
		from := opened(t, false, input)
		for _, output := range []string{path, path + ".hard", path + ".soft"} {
			if _, err := Create(output, from); err == nil || !strings.Contains(err.Error(), "overwrite") {
				t.Errorf("%s over %s: %v", output, input, err)
			}
		}
	}
	if got, err := os.ReadFile(path); err != nil || !bytes.Equal(got, content) {
		t.Errorf("the input changed: %v", err)
	}
}

func TestOldFileStaysUntilThereIsANewOne(t *testing.T) {
	old, packet := bytes.Repeat([]byte("old"), 1000), &Packet{Time: epoch, Link: linkRaw, Data: bgp4}
	onePacket := pcapFileHeader + pcapRecordHeader + len(bgp4)
	for name, c := range map[string]struct {
		finish func(*Writer) error
		size   int
	}{
		"discarded":             {(*Writer).Discard, len(old)},
		"closed empty":          {(*Writer).Close, pcapFileHeader},
		"written":               {func(w *Writer) error { return errors.Join(w.Write(packet), w.Flush()) }, onePacket},
		"written and discarded": {func(w *Writer) error { return errors.Join(w.Write(packet), w.Discard()) }, onePacket},
	} {
		t.Run(name, func(t *testing.T) {
			path := saved(t, old)
			w, err := Create(path, opened(t, false, saved(t, classic(linkRaw, nil))))
			must(t, err)
			must(t, w.Flush())
			if !bytes.Equal(contentOf(t, path), old) {
				t.Fatal("the file changed before the first packet")
			}
			must(t, c.finish(w))
			got := contentOf(t, path)
			if len(got) != c.size || bytes.Equal(got, old) != (name == "discarded") {
				t.Errorf("got %d bytes, want %d", len(got), c.size)
			}
			must(t, w.Close())
		})
	}
}

func TestDiscardRemovesANewFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "new.pcapng")
	w, err := Create(path, nil)
	must(t, err)
	must(t, errors.Join(w.Flush(), w.Discard(), w.Close()))
	if _, err := os.Stat(path); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("got %v", err)
	}
}

func TestWriterKeepsInterfacesApart(t *testing.T) {
	path := filepath.Join(t.TempDir(), "out.pcapng")
	w, err := Create(path, nil)
	must(t, err)
	for _, iface := range []int{7, 3, 7} {
		must(t, w.Write(&Packet{Time: epoch, Link: linkRaw, Data: bgp4, Interface: iface}))
	}
	must(t, w.Close())
	got, _ := readAll(t, opened(t, false, path))
	if len(got) != 3 || got[0].Interface == got[1].Interface || got[0].Interface != got[2].Interface {
		t.Errorf("got %v", got)
	}
}

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	must(t, err)
	return content
}

func TestWriterReportsFullDisk(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("this system has no /dev/full")
	}
	w, err := Create("/dev/full", nil)
	must(t, err)
	must(t, w.Write(&Packet{Time: epoch, Link: linkRaw, Data: bgp4}))
	for _, err := range []error{w.Flush(), w.Close()} {
		if err == nil || !strings.Contains(err.Error(), "disk is full") {
			t.Error(err)
		}
	}
}
