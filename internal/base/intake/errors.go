package intake

import (
	"errors"
	"fmt"
	"io"
	"io/fs"

	"commscope/internal/base/text"
)

// StartError explains an error of Peek that came before the file's format was
// known. ErrIdle stays as it is.
func (f *File) StartError(err error) error {
	switch {
	case err == ErrIdle:
		return err
	case err == io.EOF && !f.MidRecord():
		return fmt.Errorf("%s is empty: check that the capture ran, and that tcpdump had -w", f.Name)
	case err == io.EOF || errors.Is(err, io.ErrUnexpectedEOF):
		return fmt.Errorf("%s is too short to be a capture, or cut before its first packet: copy or record it again", f.Name)
	}
	if failure := f.Failure(err); failure != nil {
		return failure
	}
	return fmt.Errorf("%s cannot be unpacked (%s): decompress it with its own tool, or copy it again", f.Name, text.Plain(err.Error()))
}

// Failure explains an error of Peek that is the system's. It returns nil for
// one that is the content's.
func (f *File) Failure(err error) error {
	if _, ok := errors.AsType[*fs.PathError](err); !ok {
		return nil
	}
	return f.systemError(err)
}

func (f *File) systemError(err error) error {
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return Explain(err, "%s does not exist: check the path", f.Name)
	case errors.Is(err, fs.ErrPermission):
		return Explain(err, "no permission to read %s: change its mode or owner, or use sudo", f.Name)
	}
	return Explain(err, "cannot read %s (%s): check the file and open it again", f.Name, Reason(err))
}

// Explain returns an error in words of our own that errors.Is still sees through.
func Explain(cause error, format string, args ...any) error {
	return &explained{cause, fmt.Sprintf(format, args...)}
}

type explained struct {
	cause error
	text  string
}

func (e *explained) Error() string { return e.text }
func (e *explained) Unwrap() error { return e.cause }

// Reason is an error's text without the operation and path, safe to print.
func Reason(err error) string {
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		err = failure.Err
	}
	return text.Plain(err.Error())
}
