package leak

import (
	"reflect"
	"testing"
)

func TestAStoredVerdictKeepsEveryField(t *testing.T) {
	want := Verdict{
		Code: 1, Offset: 300, Length: 3, Related: []int{4, 5 << 20}, absent: []byte{6},
		route: 7, routes: 800, kind: 2, attribute: 9, lacks: adminDomain, routeServer: true,
		flagsInDoubt: true, rule: 10, doubt: 1100, rewrite: 12, likeliest: 1,
	}
	for field, value := range reflect.ValueOf(want).Fields() {
		if value.IsZero() {
			t.Errorf("give %s a value here, and store it", field.Name)
		}
	}
	var got Verdict
	stored, _ := want.AppendBinary(nil)
	if err := got.UnmarshalBinary(stored); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	if got.UnmarshalBinary(stored[:5]) == nil {
		t.Error("half a verdict is taken")
	}
}
