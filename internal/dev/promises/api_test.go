package promises

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var publicPackages = []string{"commscope/capture", "commscope/reassembly", "commscope/dissect", "commscope/ui"}

// growingSets are the constants that stand for all of something, so that their values grow with it.
var growingSets = []string{"AllFamilies", "AllParts", "PartCommunities"}

func TestExportedAPI(t *testing.T) {
	listing, err := goCommand(root, nil, slices.Concat([]string{"list", "-export", "-deps", "-f", "{{.ImportPath}} {{.Export}}"}, publicPackages)...)
	must(t, err)
	exports := map[string]string{}
	for _, line := range lines(listing) {
		path, file, _ := strings.Cut(line, " ")
		exports[path] = file
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })

	var a api
	for _, path := range publicPackages {
		pkg, err := compiled.Import(path)
		must(t, err)
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				a.addObject(pkg.Name()+"."+name, pkg.Scope().Lookup(name))
			}
		}
	}
	holdAll(t, "api", a.items)
}

// api lists what another module can rely on.
type api struct{ items []string }

func (a *api) add(format string, args ...any) {
	a.items = append(a.items, fmt.Sprintf(format, args...))
}

func (a *api) addObject(name string, object types.Object) {
	switch object := object.(type) {
	case *types.Const:
		a.add("%s const %s", name, typeText(object.Type()))
		if !slices.Contains(growingSets, object.Name()) {
			a.add("%s = %s", name, object.Val().ExactString())
		}
	case *types.Var:
		a.add("%s var %s", name, typeText(object.Type()))
	case *types.Func:
		a.add("%s %s", name, typeText(object.Type()))
	case *types.TypeName:
		a.addType(name, object.Type())
	}
}

func (a *api) addType(name string, t types.Type) {
	switch underlying := t.Underlying().(type) {
	case *types.Interface:
		// It is one item, for a new method breaks every type that had the old ones.
		var methods []string
		for method := range underlying.Methods() {
			methods = append(methods, method.Name()+strings.TrimPrefix(typeText(method.Type()), "func"))
		}
		a.add("%s interface { %s }", name, strings.Join(methods, "; "))
		return
	case *types.Struct:
		a.add("%s struct", name)
		a.addFields(name, underlying)
	default:
		a.add("%s type %s", name, typeText(underlying))
	}
	a.addMethods(name, t)
}

func (a *api) addFields(name string, s *types.Struct) {
	exported := false
	for field := range s.Fields() {
		if !field.Exported() {
			continue
		}
		exported = true
		a.add("%s.%s field %s", name, field.Name(), typeText(field.Type()))
		if field.Embedded() {
			a.add("%s.%s embedded", name, field.Name())
		}
		if isInternal(field.Type()) && isBasic(field.Type()) {
			a.addMethods(name+"."+field.Name(), field.Type())
		}
	}
	if exported && types.Comparable(s) {
		a.add("%s comparable", name)
	}
}

// addMethods lists a value's methods under both receivers, so that one may move from the pointer to the value.
func (a *api) addMethods(name string, t types.Type) {
	for receiver, of := range map[string]types.Type{"value": t, "pointer": types.NewPointer(t)} {
		for method := range types.NewMethodSet(of).Methods() {
			if method.Obj().Exported() {
				a.add("%s.%s on %s %s", name, method.Obj().Name(), receiver, typeText(method.Type()))
			}
		}
	}
}

func isInternal(t types.Type) bool {
	named, ok := types.Unalias(t).(*types.Named)
	return ok && named.Obj().Pkg() != nil && strings.HasPrefix(named.Obj().Pkg().Path(), "commscope/internal/")
}

func isBasic(t types.Type) bool {
	_, basic := t.Underlying().(*types.Basic)
	return basic
}

// typeText writes a type without what no caller can depend on: the names of
// parameters, of aliases and of internal types.
func typeText(t types.Type) string {
	if isInternal(t) {
		return "internal"
	}
	switch t := types.Unalias(t).(type) {
	case *types.Pointer:
		return "*" + typeText(t.Elem())
	case *types.Slice:
		return "[]" + typeText(t.Elem())
	case *types.Signature:
		parameters := tupleText(t.Params())
		if t.Variadic() {
			parameters += "..."
		}
		return fmt.Sprintf("func(%s) (%s)", parameters, tupleText(t.Results()))
	case *types.Basic:
		return types.Typ[t.Kind()].Name()
	default:
		return types.TypeString(t, (*types.Package).Name)
	}
}

func tupleText(tuple *types.Tuple) string {
	var texts []string
	for variable := range tuple.Variables() {
		texts = append(texts, typeText(variable.Type()))
	}
	return strings.Join(texts, ", ")
}

// TestProgramOfAnotherModule builds testdata/program as a module of its own, which
// cannot see the internal packages.
func TestProgramOfAnotherModule(t *testing.T) {
	_, err := buildCommand() // leaves every module that is needed in the cache
	must(t, err)
	project, err := filepath.Abs(root)
	must(t, err)
	// With the project's own requirements and sums, nothing has to be looked up.
	module := strings.Replace(readFile(t, filepath.Join(root, "go.mod")), "module commscope", "module example.com/program", 1)
	module += fmt.Sprintf("\nrequire commscope v0.0.0\nreplace commscope => %q\n", project)
	dir := t.TempDir()
	for name, content := range map[string]string{
		"go.mod":  module,
		"go.sum":  readFile(t, filepath.Join(root, "go.sum")),
		"main.go": readFile(t, "testdata/program/main.go"),
	} {
		must(t, os.WriteFile(filepath.Join(dir, name), []byte(content), 0o644))
	}
	input, err := filepath.Abs("testdata/inputs/demo.pcap")
	must(t, err)
	got, err := goCommand(dir, []string{"GOPROXY=off", "GOWORK=off"}, "run", "-buildvcs=false", ".", input, "copy.pcap")
	must(t, err)
	if want := readFile(t, "testdata/program/output.txt"); got != want {
		t.Errorf("the program printed\n%s\nand with the release\n%s", got, want)
	}
}
