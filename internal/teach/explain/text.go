package explain

import (
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"commscope/dissect"
)

// A textList is what a text gives when it is read as a list of communities.
type textList struct {
	readings []Reading
	// err is about item, the first that was not understood.
	err  error
	item string
	// certain counts the items that can only mean communities, hexLike the items that resemble hex.
	certain, hexLike int
	decimals, lines  int
	labelled         bool
}

var (
	// listItem finds the values in a line of a router's output.
	listItem = regexp.MustCompile(`\([^()]*\)|(\[[^\]]*\]|[^\s,])+`)
	// bracketed is a list as Junos and GoBGP write it.
	bracketed = regexp.MustCompile(`^\s*(?:members\s+)?\[(.*)\];?\s*$`)
	// rateGloss is how FRR repeats a bandwidth for people.
	rateGloss      = regexp.MustCompile(`(?i)(\bLB:\d+:\d+) \([\d.]+ [KMG]?bps\)`)
	hexLike        = regexp.MustCompile(`^[\[{"'b]*[0\\][xX]|^(?:\w\w[:.-]){3}|^[[:xdigit:]]{2,}:?$|^[[:xdigit:]]*\d[[:xdigit:]]*\w[[:xdigit:]]*$`)
	clockTime      = regexp.MustCompile(`^\d\d:\d\d:\d\d$`)
	communityLabel = regexp.MustCompile(`(?i)community|communities`)
)

func readList(text string) (list textList) {
	if c, err := dissect.ParseCommunity(text); err == nil {
		return textList{readings: []Reading{communityReading(c)}}
	}
	for line := range strings.Lines(text) {
		list.lines++
		// Routers put a label before the values, as in "Extended Community: RT:64496:100".
		if label, values, found := strings.Cut(line, ": "); found && !strings.ContainsAny(label, "0123456789") {
			line = values
			list.labelled = list.labelled || communityLabel.MatchString(label)
		}
		line = rateGloss.ReplaceAllString(bracketed.ReplaceAllString(line, "$1"), "$1")
		list.readItems(listItem.FindAllString(line, -1))
	}
	if list.readings == nil && list.err == nil {
		list.item, list.err = text, fmt.Errorf("%.40q is %w", text, dissect.ErrNoCommunity)
	}
	return list
}

func (list *textList) readItems(items []string) {
	word := "" // as in "set extcommunity rt 64496:1 64496:2", it holds for all values after it
	for i, item := range items {
		if own, _ := dissect.CommunityWord(item); (own == "rt" || own == "ro") && i+1 < len(items) && startsWithDigit(items[i+1]) {
			word = item + ":"
			list.certain++
			continue
		}
		if startsWithDigit(item) && !strings.HasPrefix(item, "0x") {
			item = word + item
		} else {
			word = ""
		}
		if hexLike.MatchString(item) {
			list.hexLike++
		}
		r, err := list.readItem(item)
		if err == nil && len(items) > 1 && r.Kind == Kind(dissect.Standard) && strings.HasPrefix(item, "0x") {
			err = fmt.Errorf("%q may be a word of a dump: give it alone, or as %s", item, r.Community())
		}
		if err != nil {
			if list.err == nil {
				list.item, list.err = item, err
			}
			continue
		}
		list.readings = append(list.readings, r)
		if !hexLike.MatchString(item) && !clockTime.MatchString(item) {
			list.certain++
		}
	}
}

func startsWithDigit(item string) bool { return item != "" && item[0] >= '0' && item[0] <= '9' }

// readItem adds the spellings that would be ambiguous in a filter, where no note can say what was assumed.
func (list *textList) readItem(item string) (Reading, error) {
	word, values, _ := strings.Cut(strings.ToLower(item), ":")
	if form, found := bandwidthForms[word]; found {
		return form.read(item, values)
	}
	if strings.EqualFold(item, "internet") {
		return standardReading(0, "Routers print 0:0 as internet. In a Cisco community list the word matches every route."), nil
	}
	// Short numbers and leading zeros are far more often hex.
	if number, err := strconv.ParseUint(item, 10, 32); err == nil && item[0] != '0' && (number > 0xffff || list.labelled) {
		list.decimals++
		return standardReading(uint32(number), item+" is read as one decimal number, as Cisco IOS prints communities."), nil
	}
	c, err := dissect.ParseCommunity(item)
	if err != nil {
		return Reading{}, err
	}
	return communityReading(c), nil
}

func standardReading(value uint32, note string) Reading {
	r := communityReading(dissect.Community{Kind: dissect.Standard, Bytes: binary.BigEndian.AppendUint32(nil, value)})
	r.Note = note
	return r
}

// A bandwidthForm counts bytes a second, where commscope's own word counts bits.
type bandwidthForm struct{ word, note string }

const bytesNote = "The number given is in bytes a second; commscope writes bits."

var bandwidthForms = map[string]bandwidthForm{
	"lb":                       {"bw-transitive", bytesNote + " FRR's text hides the T bit: this is its default, the transitive type; bw: is the other."},
	"bandwidth":                {"bw-transitive", bytesNote + " The text does not show the T bit: the transitive type is assumed; bw: is the other."},
	"bandwidth-non-transitive": {"bw", bytesNote},
}

func (f bandwidthForm) read(item, values string) (Reading, error) {
	as, rate, _ := strings.Cut(values, ":")
	// An SI prefix is refused: it would suggest bits.
	perSecond, rateErr := strconv.ParseUint(rate, 10, 60)
	c, err := dissect.ParseCommunity(fmt.Sprintf("%s:%s:%d", f.word, as, perSecond*8))
	if rateErr != nil || err != nil {
		return Reading{}, fmt.Errorf("%q needs a two-octet AS and a whole number of bytes a second", item)
	}
	r := communityReading(c)
	r.Note = f.note
	return r, nil
}

// onlyNumbers reports whether nothing but the digits says that the items are decimal.
func (list *textList) onlyNumbers() bool {
	return !list.labelled && list.decimals == len(list.readings)
}

// meantAsText chooses whose error to show when the text is neither communities nor hex.
func (list *textList) meantAsText() bool {
	const shortestRun = 3
	if list.labelled {
		return list.hexLike-list.decimals < shortestRun || list.lines == 1
	}
	return list.hexLike == 0 || list.certain > 0 && list.hexLike < shortestRun
}

// failure names the item that was not understood and the nearest form that is.
func (list *textList) failure() error {
	form := nearestForm(list.item)
	switch {
	case form == "":
		return list.err
	case errors.Is(list.err, dissect.ErrNoCommunity):
		return fmt.Errorf("%q is not a community; the nearest form is %s", list.item, form)
	}
	return fmt.Errorf("%w; the nearest form is %s", list.err, form)
}
