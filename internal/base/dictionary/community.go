package dictionary

// A Value is a community, such as a dissect.Community.
type Value interface {
	// FixedBytes returns what Meaning takes.
	FixedBytes() []byte
}

// Of returns the meaning of a community, or "". Passing a Value allocates, so
// code that runs for every message calls Meaning.
func (d *Dictionary) Of(c Value) string { return d.Meaning(c.FixedBytes()) }
