package capture

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"time"

	"commscope/internal/base/intake"
)

// A silent pipe may only be slow, and its next packet the earliest. It holds
// the other inputs back for this long.
const (
	firstPacketGrace = time.Second
	nextPacketGrace  = 100 * time.Millisecond
)

// fileSource merges inputs by time.
type fileSource struct {
	files  []*intake.File
	inputs []*input
	ready  []*input // inputs that hold a packet
	unread []*input // inputs that must be read first
	number int
	err    error
}

func (s *fileSource) Next() (*Packet, error) {
	var deadline time.Time
	for s.err == nil {
		if err := s.refill(); err != nil {
			return nil, err
		}
		if len(s.ready) > 0 && !s.awaitsPipe() {
			in := s.ready[len(s.ready)-1]
			s.ready = s.ready[:len(s.ready)-1]
			s.unread = append(s.unread, in)
			s.number++
			in.packet.Number = s.number
			return &in.packet, nil
		}
		if len(s.unread) == 0 {
			return nil, io.EOF
		}
		if deadline.IsZero() {
			deadline = time.Now().Add(idleWait)
		}
		if !intake.Wait(s.awaited(), deadline) {
			return nil, ErrIdle
		}
	}
	return nil, s.err
}

// refill reads a packet from each input that has none.
func (s *fileSource) refill() error {
	for i := 0; i < len(s.unread); {
		in := s.unread[i]
		switch err := in.next(); err {
		case nil:
			in.silentSince = time.Time{}
			s.enqueue(in)
		case io.EOF:
			_ = in.close() // it was only read
		case ErrIdle:
			i++
			continue
		default:
			var damage *Damage
			if errors.As(err, &damage) {
				damage.Frame = s.number + 1
			} else {
				s.err = err
			}
			return err
		}
		s.unread = slices.Delete(s.unread, i, i+1)
	}
	return nil
}

func (s *fileSource) awaitsPipe() (waits bool) {
	for _, in := range s.unread {
		if in.silentSince.IsZero() {
			in.silentSince = time.Now()
		}
		grace := nextPacketGrace
		if in.packets == 0 {
			grace = firstPacketGrace
		}
		waits = waits || time.Since(in.silentSince) < grace
	}
	return waits
}

func (s *fileSource) awaited() []*intake.File {
	files := make([]*intake.File, len(s.unread))
	for i, in := range s.unread {
		files[i] = in.file
	}
	return files
}

func (s *fileSource) Status() (status Status) {
	status.Read, status.Size, status.Live = intake.TotalProgress(s.files)
	return status
}

func (s *fileSource) Close() (err error) {
	s.err = io.EOF
	for _, in := range s.inputs {
		err = errors.Join(err, in.close())
	}
	return err
}

// onlyLink returns the link type if the headers promise that there is one.
func (s *fileSource) onlyLink() (link LinkType, ok bool) {
	for i, in := range s.inputs {
		classic, ok := in.format.(*pcapFormat)
		if !ok || i > 0 && classic.link != link {
			return 0, false
		}
		link = classic.link
	}
	return link, true
}

// enqueue keeps ready sorted with the earliest packet last. Rotated files do
// not overlap, so an input nearly always goes back on the end.
func (s *fileSource) enqueue(in *input) {
	at, _ := slices.BinarySearchFunc(s.ready, in, func(a, b *input) int {
		return cmp.Or(b.packet.Time.Compare(a.packet.Time), b.file.Index-a.file.Index)
	})
	s.ready = slices.Insert(s.ready, at, in)
}
