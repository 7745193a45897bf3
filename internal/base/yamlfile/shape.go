package yamlfile

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
	"go.yaml.in/yaml/v3"
)

// check compares a value with the type that it is to fill. name is what to call it.
func (f *File) check(n *yaml.Node, t reflect.Type, name string) error {
	if f.hasOwnTag(n) {
		return f.Mistake(n.Line, "YAML drops a ! at the start of a value; %s", f.quoting(n.Line))
	}
	switch {
	case n.Kind == yaml.AliasNode || isEmpty(n): // an alias is checked where its anchor is
		return nil
	case t.Kind() == reflect.Pointer:
		return f.check(n, t.Elem(), name)
	case t.Kind() == reflect.Slice:
		return f.checkList(n, t, name)
	case t.Kind() == reflect.Map || t.Kind() == reflect.Struct && t != reflect.TypeFor[Text]():
		return f.checkKeys(n, t, name)
	case n.Kind != yaml.ScalarNode && n.Style&yaml.FlowStyle != 0:
		return f.Mistake(n.Line, "%s takes one value, and YAML reads brackets at its start as several; %s", name, f.quoting(n.Line))
	case n.Kind != yaml.ScalarNode:
		return f.Mistake(n.Line, "%s takes one value, not a list or keys; write it after the colon, in single quotes if it has \": \"", name)
	case n.Decode(reflect.New(t).Interface()) != nil:
		return f.Mistake(n.Line, "%s must be %s, not %q", name, describe(t), n.Value)
	}
	return nil
}

// hasOwnTag reports whether a value starts with a ! that the user meant as text. The parser keeps no trace of a lone one.
func (f *File) hasOwnTag(n *yaml.Node) bool {
	if n.Line < 1 || n.Line > len(f.lines) || n.Kind != yaml.ScalarNode {
		return false
	}
	if n.Style&yaml.TaggedStyle != 0 {
		return !slices.Contains([]string{"!!str", "!!int", "!!bool", "!!float", "!!null"}, n.Tag)
	}
	column := 0
	for _, r := range f.lines[n.Line-1] {
		column++
		if column == n.Column {
			return r == '!'
		}
	}
	return false
}

func describe(t reflect.Type) string {
	zero := reflect.Zero(t)
	switch {
	case t.Kind() == reflect.Bool:
		return "true or false"
	case zero.CanUint():
		return fmt.Sprintf("a number from 0 to %d", ^uint64(0)>>(64-t.Bits()))
	case zero.CanInt():
		return "a whole number"
	}
	return "text"
}

func (f *File) checkList(n *yaml.Node, t reflect.Type, name string) error {
	if n.Kind != yaml.SequenceNode {
		return f.Mistake(n.Line, "%s is a list; start each entry with \"- \" on a line of its own", name)
	}
	for _, entry := range n.Content {
		if err := f.check(entry, t.Elem(), "an entry of "+name); err != nil {
			return err
		}
	}
	return nil
}

func (f *File) checkKeys(n *yaml.Node, t reflect.Type, name string) error {
	keys, types := keysOf(t)
	if n.Kind != yaml.MappingNode {
		example := "name"
		if len(keys) > 0 {
			example = keys[0]
		}
		return f.Mistake(n.Line, "%s is made of keys and values; write each as in \"%s: ...\", with a space after the colon", name, example)
	}
	seen := map[string]int{}
	for i := 0; i+1 < len(n.Content); i += 2 {
		key, value := n.Content[i], n.Content[i+1]
		if key.ShortTag() == "!!merge" {
			continue
		}
		if first := seen[key.Value]; first != 0 {
			return f.Mistake(key.Line, "%q is on line %d already; remove one, or start a new entry of a list with \"- \"", key.Value, first)
		}
		seen[key.Value] = key.Line
		valueType := types[key.Value]
		if t.Kind() == reflect.Map {
			valueType = t.Elem()
		}
		if valueType == nil {
			return f.unknownKey(key, keys, name)
		}
		if err := f.check(value, valueType, fmt.Sprintf("%q", key.Value)); err != nil {
			return err
		}
	}
	return nil
}

// keysOf returns the keys of a struct in order, and their types.
func keysOf(t reflect.Type) (keys []string, types map[string]reflect.Type) {
	if t.Kind() != reflect.Struct {
		return nil, nil
	}
	types = map[string]reflect.Type{}
	for _, field := range reflect.VisibleFields(t) {
		key, _, _ := strings.Cut(field.Tag.Get("yaml"), ",")
		if key != "" && key != "-" {
			keys = append(keys, key)
			types[key] = field.Type
		}
	}
	return keys, types
}

func (f *File) unknownKey(key *yaml.Node, keys []string, name string) error {
	if strings.ContainsRune(key.Value, noBreakSpace) {
		return f.Mistake(key.Line, "%s", replaceNoBreakSpaces)
	}
	const longest, mostSlips = 40, 2
	typed := strings.ToLower(key.Value[:min(len(key.Value), longest)])
	best, least := "", min(mostSlips, len(typed)/2)+1
	for _, known := range keys {
		if distance := levenshtein.ComputeDistance(typed, known); distance < least {
			best, least = known, distance
		}
	}
	if best != "" {
		return f.Mistake(key.Line, "%.40q is not a key of %s; did you mean %q?", key.Value, name, best)
	}
	return f.Mistake(key.Line, "%.40q is not a key of %s; check its indentation, or use one of %s", key.Value, name, strings.Join(keys, ", "))
}
