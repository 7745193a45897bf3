package dissect

// FixedBytes returns the bytes of a community whose kind can be told from their number.
// It returns nil for a container, which could pass for another kind by its length.
func (c Community) FixedBytes() []byte {
	if c.Kind == Container {
		return nil
	}
	return c.Bytes
}
