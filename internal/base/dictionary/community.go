package dictionary

import "commscope/dissect"

// Of returns the meaning of a community, or "".
func (d *Dictionary) Of(c dissect.Community) string {
	if c.Kind == dissect.Container { // it could pass for another kind by its length
		return ""
	}
	return d.Meaning(c.Bytes)
}
