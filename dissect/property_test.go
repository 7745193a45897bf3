package dissect_test

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"commscope/dissect"
	"commscope/internal/teach/wire"
)

// samples returns the messages of the other tests, which between them use every format.
func samples() (messages [][]byte) {
	add := func(digits string) { messages = append(messages, unhex(digits)) }
	for _, digits := range []string{everyKind, attributeSet, extendedOpen, message(3, "0301"+everyKind)} {
		add(digits)
	}
	for _, c := range slices.Concat(attributeFaults, headerFaults, oddities, slips, containerFaults, routeFaults, routeAttributeFaults, messageFaults) {
		add(c.message)
	}
	for _, digits := range routeAttributeSamples() {
		add(digits)
	}
	for _, c := range attributeCases {
		add(announce(c.attribute))
	}
	for _, c := range routeCases {
		add(reach(c.family, c.hop, c.route))
		add(unreach(c.family, c.route))
	}
	for _, c := range wideCases {
		add(containers(c.container))
	}
	for _, digits := range slices.Sorted(maps.Keys(capabilityCases)) {
		add(open(digits))
	}
	for _, c := range notificationCases {
		add(message(3, c.body))
	}
	for _, c := range refreshCases {
		add(message(5, c.body))
	}
	for c := range dissect.KnownCommunities() {
		code := [...]string{dissect.Standard: "08", dissect.Extended: "10", dissect.IPv6Specific: "19"}[c.Kind]
		messages = append(messages, wire.RawUpdate(nil, slices.Concat(unhex(mandatory+"c0"+code), []byte{byte(len(c.Bytes))}, c.Bytes), unhex(prefix)))
	}
	return messages
}

func optionsOf(bits uint8) (options dissect.Options) {
	options.TwoOctetAS, options.NoExtendedMessage, options.External = bits&1 != 0, bits&2 != 0, bits&4 != 0
	options.Internal, options.Reencoded = bits&0x24 == 0x20, bits&0x40 != 0
	if bits&8 != 0 {
		options.AddPath = dissect.AllFamilies
	}
	return options
}

func TestScannerOfOneFieldFindsWhatTheTreeHas(t *testing.T) {
	for _, data := range samples() {
		tree := dissect.Dissect(data, dissect.Options{})
		for _, field := range fieldsIn(tree) {
			checkRecording(t, tree, dissect.Options{}, field)
		}
	}
}

func TestInvariantsHoldForDamagedMessages(t *testing.T) {
	all := samples()
	rapid.Check(t, func(t *rapid.T) {
		data := slices.Clone(rapid.SampledFrom(all).Draw(t, "message"))
		for range rapid.IntRange(0, 4).Draw(t, "changes") {
			data[len(data)-1-rapid.IntRange(0, len(data)-1).Draw(t, "from the end")] = rapid.Byte().Draw(t, "byte")
		}
		if len(data) > 19 && rapid.Bool().Draw(t, "cut") {
			data = wire.Message(data[18], data[19:rapid.IntRange(19, len(data)).Draw(t, "length")])
		}
		options := optionsOf(rapid.Uint8().Draw(t, "options"))
		checkMessage(t, data, options)
		checkRecording(t, dissect.Dissect(data, options), options, rapid.SampledFrom(dissect.Fields()).Draw(t, "field"))
	})
}

// sparseBytes are often zero, as reserved bits must be for a type's own text form.
func sparseBytes(n int) *rapid.Generator[[]byte] {
	return rapid.SliceOfN(rapid.OneOf(rapid.Just[byte](0), rapid.Byte()), n, n)
}

func TestPrintedCommunitiesParseBack(t *testing.T) {
	sizes := [...]int{dissect.Standard: 4, dissect.Extended: 8, dissect.IPv6Specific: 20, dissect.Large: 12}
	known := slices.Collect(dissect.KnownCommunities())
	t.Run("any bytes", rapid.MakeCheck(func(t *rapid.T) {
		kind := dissect.CommunityKind(rapid.IntRange(0, len(sizes)-1).Draw(t, "kind"))
		checkCommunity(t, dissect.Community{Kind: kind, Bytes: sparseBytes(sizes[kind]).Draw(t, "bytes")})
	}))
	t.Run("known types", rapid.MakeCheck(func(t *rapid.T) {
		for range 8 {
			c := rapid.SampledFrom(known).Draw(t, "type")
			c.Bytes = slices.Concat(c.Bytes[:2], sparseBytes(len(c.Bytes)-2).Draw(t, "value"))
			checkCommunity(t, c)
		}
	}))
	t.Run("containers", rapid.MakeCheck(func(t *rapid.T) { checkCommunity(t, drawContainer(t)) }))
}

func TestEveryBitOfEveryKnownTypeSurvivesPrinting(t *testing.T) {
	for c := range dissect.KnownCommunities() {
		for bit := 8; bit < len(c.Bytes)*8; bit++ {
			flipped := dissect.Community{Kind: c.Kind, Bytes: slices.Clone(c.Bytes)}
			flipped.Bytes[bit/8] ^= 0x80 >> (bit % 8)
			if back, err := dissect.ParseCommunity(flipped.String()); err != nil || !back.Equal(flipped) {
				t.Errorf("%x prints as %s, which reads as %x (%v)", flipped.Bytes, flipped, back.Bytes, err)
			}
		}
	}
}

func drawContainer(t *rapid.T) dissect.Community {
	tlv := func(kind byte, value []byte) []byte { return slices.Concat([]byte{kind}, wire.U16(len(value)), value) }
	body := sparseBytes(12).Draw(t, "action and ASes")
	for _, list := range rapid.SliceOfNDistinct(rapid.ByteRange(1, 4), 0, 3, rapid.ID).Draw(t, "TLVs") {
		var atoms []byte
		for _, kind := range rapid.SliceOfN(rapid.ByteRange(0, 9), 0, 3).Draw(t, "atoms") {
			value := sparseBytes(4*rapid.IntRange(1, 2).Draw(t, "entries")).Draw(t, "value")
			if kind == 2 || kind == 3 {
				value[0], value = 24, value[:4]
			}
			atoms = append(atoms, tlv(kind, value)...)
		}
		body = append(body, tlv(list, atoms)...)
	}
	header := []byte{0, rapid.SampledFrom([]byte{1, 1, 1, 2}).Draw(t, "type"), rapid.ByteRange(0, 4).Draw(t, "flags"), 0}
	return dissect.Community{Kind: dissect.Container, Bytes: slices.Concat(header, wire.U16(len(body)), body)}
}

func FuzzDissect(f *testing.F) {
	for i, data := range samples() {
		f.Add(data, uint8(0), uint16(i))
	}
	f.Fuzz(func(t *testing.T, data []byte, optionBits uint8, fieldIndex uint16) {
		options := optionsOf(optionBits)
		if len(data) >= 19 && optionBits&0x10 == 0 { // a wrong header would mute most checks
			data = wire.Message(data[18], data[19:])
		}
		checkMessage(t, data, options)
		checkTree(t, dissect.Attributes(data[min(len(data), 23):], options))
		tree := dissect.Dissect(data, options)
		if fields := fieldsIn(tree); len(fields) > 0 {
			checkRecording(t, tree, options, fields[int(fieldIndex)%len(fields)])
		}
	})
}

func FuzzParseCommunity(f *testing.F) {
	for _, text := range slices.Sorted(maps.Values(extendedVectors)) {
		f.Add(text)
	}
	for _, c := range wideCases {
		f.Add(c.text)
	}
	for _, text := range []string{"64496:100", "no-export", "large:1.4:1:2", "(rt, 64496, 100)", "0xffffff01"} {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		c, err := dissect.ParseCommunity(text)
		if err != nil {
			checkText(t, err.Error())
			return
		}
		expect(t, "whole", c.Whole(), true)
		checkCommunity(t, c)
	})
}
