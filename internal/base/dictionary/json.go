package dictionary

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"

	"commscope/internal/base/text"
)

// containerName ends the top-level key; the module name before it changed between drafts.
const containerName = "bgp-communities"

// A definition has each key in its current spelling and in that of the early drafts.
type definition struct {
	Name           string      `json:"name"`
	Description    string      `json:"description"`
	GlobalAdmin    json.Number `json:"global-admin"`
	OldGlobalAdmin json.Number `json:"globaladmin"`
	Type           json.Number `json:"type"`
	Subtype        json.Number `json:"subtype"`
	ASN            json.Number `json:"asn"`
	ASN4           json.Number `json:"asn4"`
	LocalAdmin     *localPart  `json:"local-admin"`
	OldLocalAdmin  *localPart  `json:"localadmin"`
	LocalData1     *localPart  `json:"local-data-part-1"`
	OldLocalData1  *localPart  `json:"localdatapart1"`
	LocalData2     *localPart  `json:"local-data-part-2"`
	OldLocalData2  *localPart  `json:"localdatapart2"`
}

type localPart struct {
	Format    string            `json:"format"`
	Fields    []fieldDefinition `json:"field"`
	OldFields []fieldDefinition `json:"fields"`
}

type fieldDefinition struct {
	Name        string `json:"name"`
	Length      uint8  `json:"length"`
	Pattern     string `json:"pattern"`
	Description string `json:"description"`
}

func (p *localPart) fields() []fieldDefinition {
	switch {
	case p == nil:
		return nil
	case len(p.Fields) > 0:
		return p.Fields
	}
	return p.OldFields
}

// A jsonReader walks a file token by token so that each definition has a line number.
type jsonReader struct {
	*file
	decoder *json.Decoder
	text    string
	counted int // bytes of text whose lines are in line
	line    int
	rules   map[indexKey][]*rule
}

func (f *file) readJSON(text string) {
	if !json.Valid([]byte(text)) {
		var syntaxErr *json.SyntaxError
		if errors.As(json.Unmarshal([]byte(text), new(json.RawMessage)), &syntaxErr) {
			f.report(1+strings.Count(text[:max(0, syntaxErr.Offset-1)], "\n"), "not valid JSON: "+syntaxErr.Error())
		}
		return
	}
	r := jsonReader{file: f, decoder: json.NewDecoder(strings.NewReader(text)), text: text, line: 1, rules: map[indexKey][]*rule{}}
	found := false
	err := r.members(func(key string) error {
		if !strings.HasSuffix(key, containerName) {
			return r.skip()
		}
		found = true
		return r.members(r.list)
	})
	if err != nil {
		f.report(r.lineAt(r.decoder.InputOffset()), err.Error())
	} else if !found {
		f.report(0, `no "ietf-bgp-communities:bgp-communities" object`)
	}
	for key, rules := range r.rules {
		f.dictionary.json[key] = append(f.dictionary.json[key], rules)
	}
}

func (r *jsonReader) lineAt(offset int64) int {
	r.line += strings.Count(r.text[r.counted:offset], "\n")
	r.counted = int(offset)
	return r.line
}

func (r *jsonReader) skip() error { return r.decoder.Decode(new(json.RawMessage)) }

// each calls item until the object or array that opens here closes.
func (r *jsonReader) each(open json.Delim, item func() error) error {
	if token, err := r.decoder.Token(); err != nil || token != open {
		return fmt.Errorf("expected %q here", open)
	}
	for r.decoder.More() {
		if err := item(); err != nil {
			return err
		}
	}
	_, err := r.decoder.Token()
	return err
}

func (r *jsonReader) members(member func(key string) error) error {
	return r.each('{', func() error {
		token, err := r.decoder.Token()
		key, ok := token.(string)
		if !ok {
			return cmp.Or(err, io.ErrUnexpectedEOF)
		}
		return member(key)
	})
}

func (r *jsonReader) list(kind string) error {
	if kind != "regular" && kind != "extended" && kind != "large" {
		return r.skip()
	}
	return r.each('[', func() error {
		var raw json.RawMessage
		if err := r.decoder.Decode(&raw); err != nil {
			return err
		}
		line := r.lineAt(r.decoder.InputOffset() - int64(len(raw)))
		if err := r.add(kind, raw); err != nil {
			r.report(line, err.Error())
		}
		return nil
	})
}

// maxDefinitionSize bounds what one definition can expand to when decoded.
const maxDefinitionSize = 256 << 10

func (r *jsonReader) add(kind string, raw json.RawMessage) error {
	if len(raw) > maxDefinitionSize {
		return errors.New("the definition is longer than 256 KiB")
	}
	var d definition
	if err := json.Unmarshal(raw, &d); err != nil {
		var typeErr *json.UnmarshalTypeError
		if errors.As(err, &typeErr) {
			return fmt.Errorf("%s cannot be %s", cmp.Or(typeErr.Field, "a definition"), typeErr.Value)
		}
		return err
	}
	if strings.TrimSpace(d.Name+d.Description) == "" {
		return errors.New("the definition has no name or description")
	}
	s, err := d.shape(kind)
	if err != nil {
		return err
	}
	parts := []part{span{s.administrator, s.administrator}}
	for _, local := range s.locals {
		p, err := r.newFieldList(local, s.localBits)
		if err != nil {
			return err
		}
		parts = append(parts, p)
	}
	added, err := r.newRule(parts, d.phrases(s.locals))
	if err != nil {
		return err
	}
	key := keyOf(s.family, byAdministrator, s.administrator)
	r.rules[key] = append(r.rules[key], added)
	return nil
}

// A shape is what the three kinds of definition have in common.
type shape struct {
	family        family
	administrator uint32
	locals        []*localPart
	localBits     int
}

func (d definition) shape(kind string) (s shape, err error) {
	number := func(key string, value json.Number, largest uint32) uint32 {
		n, problem := parseNumber(value.String(), largest)
		if problem != nil && err == nil {
			err = fmt.Errorf("%q must be a number from 0 to %d", key, largest)
		}
		return n
	}
	global := cmp.Or(d.GlobalAdmin, d.OldGlobalAdmin)
	locals := []*localPart{cmp.Or(d.LocalAdmin, d.OldLocalAdmin)}
	switch kind {
	case "regular":
		s = shape{standard, number("global-admin", global, math.MaxUint16), locals, 16}
	case "large":
		locals = []*localPart{cmp.Or(d.LocalData1, d.OldLocalData1), cmp.Or(d.LocalData2, d.OldLocalData2)}
		s = shape{large, number("global-admin", global, math.MaxUint32), locals, 32}
	default:
		typ := uint8(number("type", d.Type, math.MaxUint8))
		fam := extended(typ, uint8(number("subtype", d.Subtype, math.MaxUint8)))
		switch typ &^ nonTransitive {
		case twoOctetAS:
			s = shape{fam, number("asn", d.ASN, math.MaxUint16), locals, 32}
		case fourOctetAS:
			s = shape{fam, number("asn4", d.ASN4, math.MaxUint32), locals, 16}
		default:
			err = errors.New(`"type" must be 0, 2, 64 or 66`)
		}
	}
	return s, err
}

func (l *loader) newFieldList(local *localPart, bits int) (part, error) {
	list := fieldList{bits: bits}
	if local == nil {
		return list, nil
	}
	list.binary = local.Format == "binary"
	if !list.binary && local.Format != "" && local.Format != "decimal" {
		return nil, fmt.Errorf(`format %.40q is neither "decimal" nor "binary"`, local.Format)
	}
	if len(local.fields()) > bits {
		return nil, fmt.Errorf("more fields than the %d bits can hold", bits)
	}
	for _, defined := range local.fields() {
		f, err := l.newField(int(defined.Length), defined.Pattern)
		if err != nil {
			return nil, fmt.Errorf("field %.40q: %w", defined.Name, err)
		}
		list.fields = append(list.fields, f)
	}
	return list, nil
}

// phrases gives "description (field=meaning, ...)". A meaning of "*" stands for the field's value.
func (d definition) phrases(locals []*localPart) []phrase {
	var phrases []phrase
	title := cmp.Or(text.Prose(d.Description), text.Prose(d.Name))
	words := title
	separator := " ("
	end := ""
	for i, local := range locals {
		for index, f := range local.fields() {
			meaning := text.Prose(f.Description)
			if meaning == "" || meaning == title {
				continue
			}
			words += separator + text.Prose(f.Name) + "="
			separator, end = ", ", ")"
			if meaning == "*" {
				phrases = append(phrases, phrase{words, capture{true, i + 1, index}})
				words = ""
			} else {
				words += meaning
			}
		}
	}
	return append(phrases, phrase{text: words + end})
}
