package pipeline

import "commscope/internal/feed"

// sessionCount counts every session once, however many have been let go since.
type sessionCount struct {
	total int
	// seen has a bit for each connection, in blocks of 64. Connections that never give a message take no room.
	seen   map[int]uint64
	latest *feed.Stream
}

func (c *sessionCount) see(stream *feed.Stream) {
	if stream != c.latest {
		c.add(stream)
	}
}

func (c *sessionCount) add(stream *feed.Stream) {
	c.latest = stream
	block, bit := stream.Connection/64, uint64(1)<<(stream.Connection%64)
	if stream.Resumed || c.seen[block]&bit != 0 {
		return
	}
	if c.seen == nil {
		c.seen = map[int]uint64{}
	}
	c.seen[block] |= bit
	c.total++
}
