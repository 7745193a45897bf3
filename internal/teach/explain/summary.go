package explain

import (
	"encoding/json"
	"fmt"
	"strings"

	"commscope/internal/base/text"
)

// summary lists what became of each word of a pasted line, before the values are explained one by one.
func (w *writer) summary(readings []Reading) {
	first := readings[0]
	if first.listed && len(readings) > 1 || first.unknown != nil {
		w.valueList(readings)
	}
	const mostUnknown = 20
	for _, u := range first.unknown[:min(len(first.unknown), mostUnknown)] {
		line := "Not understood: " + u.text
		if reason := u.reason(); reason != "" {
			line += " (" + reason + ")"
		}
		w.paragraph(0, text.Prose(line))
	}
	if more := len(first.unknown) - mostUnknown; more > 0 {
		w.paragraph(0, fmt.Sprintf("Not understood: %d more.", more))
	}
	if first.passed > 0 {
		w.paragraph(0, "Passed over for listing no communities: "+text.Count(first.passed, "line")+".")
	}
}

func (w *writer) valueList(readings []Reading) {
	const widestColumn = 36
	width := 0
	for _, r := range readings {
		if len(r.pasted) <= widestColumn {
			width = max(width, len(r.pasted))
		}
	}
	for _, r := range readings {
		if r.pasted == "" {
			continue
		}
		fmt.Fprintf(&w.Builder, "%-*s  %s", width, r.pasted, r.Community())
		switch {
		case r.alternative:
			w.WriteString("  (possibly, if from " + r.whose + ")")
		case r.assumed:
			w.WriteString("  (see its note)")
		}
		w.WriteString("\n")
	}
}

// remarks are the members that a reading adds to the JSON object of its bytes.
type remarks struct {
	Notification *loggedCodes `json:"notification_logged,omitempty"`
	Pasted       string       `json:"pasted,omitempty"`
	Whose        string       `json:"whose,omitempty"`
	Alternative  bool         `json:"alternative,omitempty"`
	Note         string       `json:"note,omitempty"`
	Unknown      []string     `json:"not_understood,omitempty"`
}

type loggedCodes struct {
	Code    uint8  `json:"code"`
	Subcode uint8  `json:"subcode"`
	Name    string `json:"name"`
}

// appendRemarks reopens the object at the end of out.
func (r Reading) appendRemarks(out []byte) []byte {
	members := remarks{Whose: r.whose, Alternative: r.alternative, Note: r.Note}
	if r.whose != "" {
		members.Pasted = r.pasted
	}
	if r.logged != nil {
		members.Notification = &loggedCodes{r.logged.code, r.logged.subcode, r.logged.name()}
		members.Note = strings.TrimSpace(r.heading + " " + r.Note)
	}
	for _, u := range r.unknown {
		members.Unknown = append(members.Unknown, u.text)
	}
	object, err := json.Marshal(members)
	if err != nil || string(object) == "{}" {
		return out
	}
	out = append(out[:len(out)-len("}\n")], ',')
	return append(append(out, object[1:]...), '\n')
}
