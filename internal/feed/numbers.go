package feed

// Numbers hands out the numbers that must not repeat among sources that are
// read together. The zero value is ready, for one goroutine at a time.
type Numbers struct{ streams, connections, hosts, links, records int }

// Stream returns the next Stream.ID.
func (n *Numbers) Stream() int {
	n.streams++
	return n.streams - 1
}

// Connection returns the next Stream.Connection.
func (n *Numbers) Connection() int {
	n.connections++
	return n.connections - 1
}

// Host returns the next Party.Host, which is never zero.
func (n *Numbers) Host() int {
	n.hosts++
	return n.hosts
}

// Link returns the next Stream.Link, which is never zero.
func (n *Numbers) Link() int {
	n.links++
	return n.links
}

// Record returns the next Frame.Number of a feed's record, from 1.
func (n *Numbers) Record() int {
	n.records++
	return n.records
}

// Used reports whether any source has begun a session.
func (n *Numbers) Used() bool { return n.connections > 0 }
