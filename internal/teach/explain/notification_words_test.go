package explain

import "testing"

func TestCodesInALine(t *testing.T) {
	for line, want := range map[string]errorCodes{
		"Notification received from 192.0.2.2 on Ethernet 1/1 : Cease/administrative reset": {6, 4},
		"Last error: Notification sent 12/20 10:15:32, Hold Timer Expired":                  {4, 0},
		"received notification: Cease, unknown subcode 9":                                   {6, 9},
		"sending notification: code UPDATE subcode MAL_ATTR_LIST":                           {3, 0},
		"neighbor 192.0.2.2 Down - sent: holdtimer expired error":                           {4, 0},
		"peer1: Received: Unknown error 6.10":                                               {6, 10},
		"NOTIFICATION: sent to neighbor 192.0.2.2 3/9 (unsupported optional attribute)":     {3, 9},
	} {
		if got, found := findCodes(line); !found || got != want {
			t.Errorf("%s: got %v, want %v", line, got, want)
		}
	}
}
