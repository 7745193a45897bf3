package tempfile

import (
	"cmp"
	"crypto/rand"
	"os"
	"path/filepath"

	"golang.org/x/sys/windows"
)

func folders() []string { return []string{cmp.Or(os.Getenv("TMPDIR"), os.TempDir())} }

func create(folder string) (*os.File, error) {
	const flags = os.O_RDWR | os.O_CREATE | os.O_EXCL | windows.O_FILE_FLAG_DELETE_ON_CLOSE
	return os.OpenFile(filepath.Join(folder, "commscope"+rand.Text()), flags, 0o600)
}
