package session

// Len returns how many sessions the table holds. The caller has its lock.
func (t *Table) Len() int { return len(t.sessions) }
