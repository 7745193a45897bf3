package store

// Status says how far the reading of a capture has come.
type Status struct {
	Read, Size int64 // input bytes; Size is zero if unknown
	Live, Done bool
	Packets    int
	Messages   int
	Start, End int64 // the times of the first and the latest packet, in Unix nanoseconds
	Dropped    int   // by the kernel
	// Sessions counts all that were seen, those that were let go included.
	Sessions                           int
	ForgottenRoutes, ForgottenSessions int
	// Contents says what a capture without BGP does have, and Hint how else to find BGP in it.
	Contents, Hint string
	Err            error
}

// Advice says what a capture without BGP has instead, and how else to find BGP in it.
func (s Status) Advice() string {
	if s.Messages > 0 {
		return s.Hint
	}
	if s.Packets == 0 {
		return "no BGP messages: no packets were captured"
	}
	advice := "no BGP messages in " + s.Contents
	if s.Hint != "" {
		advice += "; " + s.Hint
	}
	return advice
}
