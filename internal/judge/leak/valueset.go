package leak

import "commscope/dissect"

// valueSet holds the communities of a sent message, but for the standard ones.
type valueSet map[valueKey]bool

type valueKey struct {
	kind  dissect.CommunityKind
	bytes string
}

func sentValues(s *dissect.Summary) valueSet {
	set := valueSet{}
	for _, list := range s.Lists {
		if list.Kind == dissect.Standard || list.Status&dissect.Nested != 0 {
			continue
		}
		for value := range list.Values(s.Message) {
			set[valueKey{value.Kind, string(value.Bytes)}] = true
		}
	}
	return set
}

func (s valueSet) has(value dissect.Community) bool {
	return s[valueKey{value.Kind, string(value.Bytes)}]
}
