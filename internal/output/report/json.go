package report

import (
	"encoding/hex"
	"encoding/json"
	"strconv"
	"time"

	"commscope/dissect"
	"commscope/internal/base/dictionary"
	"commscope/internal/judge/route"
	"commscope/internal/judge/session"
	"commscope/internal/store"
)

// JSON writes messages and findings, one object a line. It appends by hand
// because encoding/json would take most of the time of a large dump.
type JSON struct {
	Tree     bool
	Meanings *dictionary.Dictionary

	// The text of the last time and context, which many messages share.
	time        int64
	timeText    []byte
	context     *session.Context
	contextText []byte
}

func appendString(dst []byte, text string) []byte {
	for i := range len(text) {
		if b := text[i]; b < ' ' || b > '~' || b == '"' || b == '\\' {
			quoted, _ := json.Marshal(text) // a string always marshals
			return append(dst, quoted...)
		}
	}
	return append(append(append(dst, '"'), text...), '"')
}

func appendInt(dst []byte, key string, n int) []byte {
	return strconv.AppendInt(append(dst, key...), int64(n), 10)
}

func appendText(dst []byte, key, text string) []byte { return appendString(append(dst, key...), text) }

func appendOptional(dst []byte, key, text string) []byte {
	if text == "" {
		return dst
	}
	return appendText(dst, key, text)
}

// closeList ends a list whose items each ended in a comma.
func closeList(dst []byte) []byte {
	if dst[len(dst)-1] == ',' {
		dst = dst[:len(dst)-1]
	}
	return append(dst, ']')
}

// Timestamp writes a time as JSON has it.
func Timestamp(nanoseconds int64) string {
	return time.Unix(0, nanoseconds).UTC().Format(time.RFC3339Nano)
}

// AppendMessage appends a message's object. A row that came from no capture has no frames.
func (j *JSON) AppendMessage(dst []byte, row *store.Row, s *dissect.Summary) []byte {
	dst = appendInt(dst, `{"n":`, row.N)
	if len(row.Frames) > 0 {
		dst = j.appendOrigin(dst, row)
	}
	dst = appendText(dst, `,"type":`, s.Type.String())
	dst = appendInt(dst, `,"length":`, len(row.Data))
	if s.Has(dissect.AttrASPath) {
		dst = append(s.Path.AppendTo(append(dst, `,"as_path":"`...)), '"')
	}
	if as, has := route.OTC(s); has {
		dst = strconv.AppendUint(append(dst, `,"otc":`...), uint64(as), 10)
	}
	dst = appendRoutes(append(dst, `,"announced":[`...), s, false)
	dst = appendRoutes(append(dst, `,"withdrawn":[`...), s, true)
	dst = appendFindings(j.appendCommunities(dst, s), row.Findings(s))
	dst = appendExtras(dst, row, s)
	if j.Tree {
		dst = j.appendNodes(append(dst, `,"tree":[`...), row.Tree().Roots)
	}
	return append(dst, "}\n"...)
}

func (j *JSON) appendOrigin(dst []byte, row *store.Row) []byte {
	frame := row.Frame()
	if frame.Time != j.time || j.timeText == nil {
		j.time = frame.Time
		j.timeText = appendText(j.timeText[:0], `,"time":`, Timestamp(frame.Time))
	}
	if c := row.Context; c != j.context {
		text := appendText(j.contextText[:0], `,"src":`, c.Stream.Src.String())
		text = appendText(text, `,"dst":`, c.Stream.Dst.String())
		text = appendText(text, `,"boundary":`, c.Boundary.String())
		text = strconv.AppendBool(append(text, `,"inferred":`...), c.BoundaryFrom == session.Inferred)
		if c.FormatFrom == session.Inferred && c.Boundary != session.Unknown {
			text = appendText(text, `,"inferred_format":`, c.Format())
		}
		text = appendOptional(text, `,"feed":`, c.Stream.Format.String())
		text = appendOptional(text, `,"view":`, ViewName(c.Stream))
		text = appendOptional(text, `,"vrf":`, c.Stream.Instance)
		text = appendOptional(text, `,"src_name":`, c.Stream.Sender.Name)
		text = appendOptional(text, `,"dst_name":`, c.Stream.Receiver.Name)
		j.context, j.contextText = c, text
	}
	dst = appendInt(dst, `,"frame":`, frame.Number)
	dst = append(dst, j.timeText...)
	return append(dst, j.contextText...)
}

func appendRoutes(dst []byte, s *dissect.Summary, withdrawn bool) []byte {
	for _, r := range s.Routes {
		if r.Withdrawn == withdrawn { // a route's text needs no escaping
			dst = append(s.AppendRouteText(append(dst, '"'), r), `",`...)
		}
	}
	return closeList(dst)
}

func appendExtras(dst []byte, row *store.Row, s *dissect.Summary) []byte {
	switch {
	case s.EndOfRIB != 0:
		dst = appendText(dst, `,"end_of_rib":`, s.EndOfRIB.String())
	case s.Type != dissect.TypeUpdate:
		dst = appendOptional(dst, `,"info":`, string(AppendInfo(nil, row, s)))
	}
	if row.Remarks != nil && row.Cause != 0 {
		dst = append(appendInt(dst, `,"related":[`, row.Cause), ']')
	}
	return dst
}

func (j *JSON) appendCommunities(dst []byte, s *dissect.Summary) []byte {
	dst = append(dst, `,"communities":[`...)
	for value := range s.Communities() {
		dst = append(appendInt(j.appendCommunity(dst, value), `,"offset":`, value.Offset), "},"...)
	}
	return closeList(dst)
}

// appendCommunity leaves the object open.
func (j *JSON) appendCommunity(dst []byte, c dissect.Community) []byte {
	dst = append(append(dst, `{"kind":"`...), c.Kind.String()...)
	dst = c.AppendText(append(dst, `","text":"`...))
	dst = hex.AppendEncode(append(dst, `","hex":"`...), c.Bytes)
	dst = append(append(append(dst, `","name":"`...), c.Name()...), '"')
	dst = appendOptional(dst, `,"reading":`, c.Reading())
	if j.Meanings != nil {
		dst = appendOptional(dst, `,"meaning":`, j.Meanings.Meaning(c.FixedBytes()))
	}
	return dst
}

// AppendCommunity appends the object of a community by itself, with its tree.
func (j *JSON) AppendCommunity(dst []byte, c dissect.Community, findings []store.Finding) []byte {
	return j.appendFindingsAndTree(j.appendCommunity(dst, c), findings, c.Tree())
}

// AppendAttributes appends the object of path attributes by themselves.
func (j *JSON) AppendAttributes(dst []byte, tree *dissect.Tree, findings []store.Finding) []byte {
	dst = hex.AppendEncode(append(dst, `{"kind":"attribute","hex":"`...), tree.Message)
	dst = appendText(dst, `","name":`, tree.Roots[0].Label())
	dst = appendText(dst, `,"text":`, tree.Roots[0].Text())
	return j.appendFindingsAndTree(j.appendCommunities(dst, &tree.Summary), findings, tree)
}

func (j *JSON) appendFindingsAndTree(dst []byte, findings []store.Finding, tree *dissect.Tree) []byte {
	dst = appendFindings(dst, findings)
	dst = j.appendNodes(append(dst, `,"tree":[`...), tree.Roots)
	return append(dst, "}\n"...)
}

func appendFindings(dst []byte, findings []store.Finding) []byte {
	dst = append(dst, `,"findings":[`...)
	for _, f := range findings {
		dst = append(appendFindingObject(dst, f), ',')
	}
	return closeList(dst)
}

func (j *JSON) appendNodes(dst []byte, nodes []*dissect.Node) []byte {
	for _, n := range nodes {
		dst = appendText(dst, `{"label":`, n.Label())
		dst = appendText(dst, `,"value":`, NodeText(n, j.Meanings))
		dst = appendText(dst, `,"field":`, n.Field.Names()[0])
		dst = appendInt(appendInt(dst, `,"offset":`, n.Offset), `,"length":`, n.Length)
		if n.Bits > 0 {
			dst = appendInt(appendInt(dst, `,"bit":`, int(n.FirstBit)), `,"bits":`, int(n.Bits))
		}
		if len(n.Children) > 0 {
			dst = j.appendNodes(append(dst, `,"children":[`...), n.Children)
		}
		dst = append(dst, "},"...)
	}
	return closeList(dst)
}

// AppendFindingJSON appends a finding's object as a line.
func AppendFindingJSON(dst []byte, f store.Finding) []byte {
	return append(appendFindingObject(dst, f), '\n')
}

func appendFindingObject(dst []byte, f store.Finding) []byte {
	dst = append(dst, '{')
	if f.N != 0 {
		dst = append(appendInt(dst, `"n":`, f.N), ',')
	}
	dst = appendText(dst, `"code":`, f.Name())
	dst = appendText(dst, `,"severity":`, f.Severity.String())
	dst = appendOptional(dst, `,"action":`, f.Action.String())
	dst = appendInt(appendInt(dst, `,"offset":`, f.Offset), `,"length":`, f.Length)
	dst = appendText(appendText(dst, `,"text":`, f.Text), `,"reference":`, f.Reference)
	dst = appendOptional(dst, `,"cost":`, f.Cost)
	if len(f.Related) > 0 {
		dst = append(dst, `,"related":[`...)
		for _, n := range f.Related {
			dst = append(appendInt(dst, "", n), ',')
		}
		dst = closeList(dst)
	}
	return append(dst, '}')
}
