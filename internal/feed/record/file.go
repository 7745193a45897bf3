// Package record holds what MRT and BMP have in common: a file of records, the
// sessions that they tell of, and the BGP messages inside them.
package record

import (
	"errors"
	"fmt"
	"io"
	"iter"
	"time"

	"commscope/internal/base/finding"
	"commscope/internal/base/intake"
	"commscope/internal/base/text"
	"commscope/internal/feed"
)

const (
	// IdleWait is how long a source waits for a pipe before it gives feed.ErrIdle.
	IdleWait = 25 * time.Millisecond
	// lookAhead is how much of a file's start a Decoder may study.
	lookAhead = 32 << 10
)

// A Decoder knows one format. Its arguments are valid during the call.
type Decoder interface {
	// Start shows the first bytes of a file, before any record is taken from them.
	Start(ahead []byte)
	// HeaderSize is how many bytes Size needs.
	HeaderSize() int
	// Size returns the size of the record with that header, or why no record has it.
	Size(header []byte) (int, error)
	// Time returns a record's time in Unix nanoseconds. It is called once for each, before Decode.
	Time(record []byte) int64
	// Crossing returns the ASes between which a record shows routes being announced, or zeros.
	Crossing(record []byte) (sender, receiver uint32)
	// Decode gives h a record's messages. If there are too many for one call, it
	// returns false and is called again.
	Decode(h feed.Handler, record []byte, at feed.Frame) (done bool)
	// End comes last. whole is false if the rest of the feed was lost.
	End(h feed.Handler, whole bool, at feed.Frame)
	// Contents says what the records so far were.
	Contents() string
	// OneSided is as in feed.Status, for this file alone.
	OneSided() bool
	// Memory estimates the bytes held.
	Memory() int
}

// All yields the whole records at the start of data.
func All(data []byte, d Decoder) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for len(data) >= d.HeaderSize() {
			size, err := d.Size(data)
			if err != nil || size > len(data) || !yield(data[:size]) {
				return
			}
			data = data[size:]
		}
	}
}

// A Copy keeps the bytes of a feed as they came.
type Copy interface {
	io.Writer
	Flush() error
}

// A File is the feed.Source of a file or pipe of records.
type File struct {
	// Copy, if it is set before the first Read, gets all the input.
	Copy Copy

	in      *intake.File
	decoder Decoder
	numbers *feed.Numbers
	status  feed.Status
	stage   fileStage
	offset  int64

	// record is the next one, or nil; at is where it is, once it has been begun.
	record []byte
	at     feed.Frame
	// trouble is what stands in place of the next record.
	trouble error
}

type fileStage uint8

const (
	unstarted fileStage = iota
	decoding
	// copying is what is left to do after damage.
	copying
	finished
)

// NewFile returns the source of the records in a file, which the caller closes.
func NewFile(in *intake.File, decoder Decoder, numbers *feed.Numbers) *File {
	return &File{in: in, decoder: decoder, numbers: numbers}
}

// Upcoming returns the time of the next record. After an error, Step says what follows from it.
func (f *File) Upcoming() (int64, error) {
	if f.record == nil && f.trouble == nil && f.stage < copying {
		f.trouble = f.fetch()
	}
	switch {
	case f.trouble == feed.ErrIdle:
		f.trouble = nil
		return 0, feed.ErrIdle
	case f.record == nil:
		return 0, errNoRecord
	}
	return f.at.Time, nil
}

var errNoRecord = errors.New("no record follows")

// Crossing is the Decoder's, for the record that Upcoming found.
func (f *File) Crossing() (sender, receiver uint32) { return f.decoder.Crossing(f.record) }

func (f *File) fetch() error {
	header, err := f.in.Peek(f.decoder.HeaderSize())
	if err != nil {
		return err
	}
	size, err := f.decoder.Size(header)
	if err != nil {
		return err
	}
	if f.stage == unstarted {
		_, _ = f.in.Peek(lookAhead) // less will do, and a failure comes again
	}
	f.record, err = f.in.Peek(size)
	if err != nil {
		return err
	}
	if f.stage == unstarted {
		ahead := f.in.Held()
		f.decoder.Start(ahead[:min(len(ahead), lookAhead)])
		f.stage = decoding
	}
	f.at = feed.Frame{Time: f.decoder.Time(f.record)}
	return nil
}

// Read implements feed.Source.
func (f *File) Read(h feed.Handler) error {
	err := f.Step(h)
	if err == feed.ErrIdle && intake.Wait([]*intake.File{f.in}, time.Now().Add(IdleWait)) {
		return nil
	}
	return err
}

// Step is Read without the wait.
func (f *File) Step(h feed.Handler) error {
	if _, err := f.Upcoming(); err == feed.ErrIdle {
		return err
	}
	switch {
	case f.record != nil:
		return f.decode(h)
	case f.stage == finished:
		return io.EOF
	case f.stage == copying:
		return f.copyRest()
	}
	return f.end(h)
}

func (f *File) decode(h feed.Handler) error {
	if f.at.Number == 0 {
		f.at.Number = f.numbers.Record()
		if f.status.Frames == 0 {
			f.status.Start = f.at.Time
		}
		f.status.Frames++
		f.status.End = max(f.status.End, f.at.Time)
	}
	if !f.decoder.Decode(h, f.record, f.at) {
		return nil
	}
	record := f.record
	f.record = nil
	return f.consume(record)
}

// consume passes over the input's next bytes.
func (f *File) consume(data []byte) (err error) {
	if f.Copy != nil {
		_, err = f.Copy.Write(data)
	}
	f.in.Skip(int64(len(data)))
	f.offset += int64(len(data))
	return err
}

// end deals with the trouble that has taken the next record's place.
func (f *File) end(h feed.Handler) error {
	trouble := f.trouble
	f.trouble = nil
	whole := trouble == io.EOF && !f.in.MidRecord()
	if failure := f.in.Failure(trouble); failure != nil && f.status.Frames == 0 {
		return failure
	}
	if !whole {
		h.Notice(f.damage(trouble))
	}
	if trouble == io.EOF && f.in.Resume() {
		f.offset = 0
		return nil
	}
	f.decoder.End(h, whole, f.at)
	f.stage = copying
	return f.copyRest()
}

func (f *File) damage(trouble error) feed.Notice {
	notice := feed.Notice{Code: finding.Damaged, At: f.at}
	before := text.Count(f.status.Frames, "whole record")
	if trouble == io.EOF || errors.Is(trouble, io.ErrUnexpectedEOF) {
		notice.Code = finding.Truncated
		notice.Text = fmt.Sprintf("%s is cut short after %s", f.in.Name, before)
		return notice
	}
	if errors.Is(trouble, intake.ErrWindow) {
		notice.Code = finding.Limit
	}
	notice.Text = fmt.Sprintf("%s cannot be read after %s, at byte %d: %s", f.in.Name, before, f.offset, intake.Reason(trouble))
	return notice
}

// copyRest keeps what cannot be decoded, a piece at a time.
func (f *File) copyRest() error {
	if f.Copy != nil {
		_, err := f.in.Peek(1)
		if err == nil {
			return f.consume(f.in.Held())
		}
		if err == feed.ErrIdle {
			return err
		}
	}
	f.stage = finished
	_ = f.in.Close() // it was only read
	return io.EOF
}

// Drain implements feed.Source.
func (f *File) Drain(time.Time) (unread int, err error) {
	const mostBytes = 256 << 20 // a pipe may never fall idle
	for start := f.offset; err == nil && f.offset-start < mostBytes; unread++ {
		if _, none := f.Upcoming(); none != nil {
			break
		}
		err = f.consume(f.record)
		f.record = nil
	}
	return unread, err
}

// Finish tells what was only counted, for a live source that is stopped before its end.
func (f *File) Finish(h feed.Handler) {
	if f.stage == decoding {
		f.decoder.End(h, true, f.at)
		f.stage = copying
	}
}

// Flush implements feed.Source.
func (f *File) Flush() error {
	if f.Copy == nil {
		return nil
	}
	return f.Copy.Flush()
}

// Status implements feed.Source.
func (f *File) Status() feed.Status {
	status := f.status
	status.Read, status.Size = f.in.Progress()
	status.Live = f.in.Live
	status.Memory = f.decoder.Memory() + len(f.record)
	status.OneSided = f.decoder.OneSided()
	if !f.numbers.Used() {
		status.Contents = f.decoder.Contents()
	}
	return status
}
