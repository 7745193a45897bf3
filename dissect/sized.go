package dissect

// sized is the format of a TLV's value that only some sizes fit. It returns where
// it stopped, or reads nothing and returns false. A pointer to the cursor would
// escape, and cost the scan an allocation for each TLV.
type sized func(c cursor) (end int, ok bool)

// runOf starts a run of fields.
func runOf(f *Field, size int) fixed { return fixed{}.then(f, size) }

// oneOf reads the run that fills the value.
func oneOf(runs ...fixed) sized {
	return func(c cursor) (int, bool) {
		for i := range runs {
			if runs[i].size == c.left() {
				c.all(&runs[i])
				return c.pos, true
			}
		}
		return 0, false
	}
}

// single reads a value of one field, which may have any of the sizes.
func single(f *Field, sizes ...int) sized {
	var runs []fixed
	for _, size := range sizes {
		runs = append(runs, runOf(f, size))
	}
	return oneOf(runs...)
}

// either reads the first of the formats that fits.
func either(formats ...sized) sized {
	return func(c cursor) (int, bool) {
		for _, read := range formats {
			if c.try(read) {
				return c.pos, true
			}
		}
		return 0, false
	}
}

// listOf reads a head, which may be empty, and then any number of entries.
func listOf(head, entry fixed) sized {
	return func(c cursor) (int, bool) {
		if c.left() < head.size || (c.left()-head.size)%entry.size != 0 {
			return 0, false
		}
		c.all(&head)
		for c.more() {
			c.all(&entry)
		}
		return c.pos, true
	}
}

// startingWith reads a head, and leaves what follows to the caller.
func startingWith(head fixed) sized {
	return func(c cursor) (int, bool) {
		if c.left() < head.size {
			return 0, false
		}
		c.all(&head)
		return c.pos, true
	}
}

// endingWith reads a head, which may be empty, and one field of any size.
func endingWith(head fixed, tail *Field) sized {
	readHead := startingWith(head)
	return func(c cursor) (int, bool) {
		if !c.try(readHead) {
			return 0, false
		}
		c.rest(tail)
		return c.pos, true
	}
}

// try reads the value if it fits the format, which may be nil.
func (c *cursor) try(read sized) bool {
	if read == nil {
		return false
	}
	end, ok := read(*c)
	if ok {
		c.pos = end
	}
	return ok
}

// readSized shows the value as bytes if it does not fit the format.
func (c *cursor) readSized(read sized) {
	if !c.try(read) {
		c.rest(rawValue)
	}
}
