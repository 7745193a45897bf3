package session

import "maps"

const (
	// sessionSize estimates a session with its OPENs, its contexts and an empty route table.
	sessionSize = 3584
	// fewSessions take too little memory to be worth losing their OPENs for.
	fewSessions = 2048
)

// Size estimates the table's memory in bytes.
func (t *Table) Size() int { return len(t.sessions)*sessionSize + t.faultBytes }

// Len returns how many sessions are held. The caller holds the lock.
func (t *Table) Len() int { return len(t.sessions) }

// Forget drops what came before message n: malformed messages, ended sessions and,
// if there are many, open ones that have been silent since.
func (t *Table) Forget(n int) {
	t.faultBytes = 0
	many := len(t.sessions) > fewSessions
	for connection, s := range t.sessions {
		if s.LastN < n && (many || s.Ending != "") {
			if s.Ending == "" {
				s.lose(t.lastN)
			}
			delete(t.sessions, connection)
			continue
		}
		for side := range s.Sides {
			t.faultBytes += s.Sides[side].forgetFaults(n)
		}
	}
	maps.DeleteFunc(t.current, func(_ peering, s *Session) bool { return s.Ending != "" || t.sessions[s.Connection] != s })
	maps.DeleteFunc(t.heard, func(_ hearing, connection int) bool { return t.sessions[connection] == nil })
	t.stream = nil
}
