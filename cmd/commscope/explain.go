package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"commscope/internal/base/text"
	"commscope/internal/teach/explain"
)

func newExplain() *cobra.Command {
	var asJSON bool
	var dictionaries []string
	kind := explain.Any
	cmd := &cobra.Command{
		Use:   "explain VALUE...",
		Short: "Explain a community, or hex of a value, an attribute or a message",
		Long: `Explain takes a community in any text form and gives its bytes, or bytes and gives their meaning.
Hex may come from Wireshark, tcpdump, xxd or a router's log. - reads standard input.`,
		Example: `  commscope explain rt:64496:100 NO_EXPORT
  commscope explain 40 04 fb f0 4c ee 6b 28
  commscope explain '(64496, 1, 2)'
  commscope explain - < from-the-log.txt`,
		RunE: func(_ *cobra.Command, values []string) error {
			readings, err := readValues(values, kind)
			if err != nil {
				return err
			}
			meanings, _, err := loadMeanings(dictionaries)
			if err != nil {
				return err
			}
			if asJSON {
				_, err = os.Stdout.Write(explain.JSON(readings, meanings))
			} else {
				_, err = io.WriteString(os.Stdout, explain.Text(readings, meanings, stdoutLook()))
			}
			return err
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON object for each value")
	cmd.Flags().Var(parsed{"KIND", func(text string) error {
		i := slices.Index(explain.Kinds, strings.ToLower(text))
		if i < 0 {
			return errors.New("use " + strings.Join(explain.Kinds, ", "))
		}
		kind = explain.Kind(i)
		return nil
	}}, "kind", "read hex as "+strings.Join(explain.Kinds, ", "))
	complete(cmd, "kind", func() []string { return explain.Kinds })
	registerDictionary(cmd, &dictionaries)
	return cmd
}

func readValues(values []string, kind explain.Kind) ([]explain.Reading, error) {
	if len(values) == 0 {
		return nil, errors.New("explain needs a value, as in: commscope explain rt:64496:100; - reads standard input")
	}
	if i := slices.Index(values, "-"); i >= 0 {
		if isTerminal(os.Stdin) {
			warn("paste the text, then press Ctrl-D")
		}
		const largestPaste = 1 << 20
		text, err := text.Read(os.Stdin, largestPaste)
		if err != nil {
			return nil, fmt.Errorf("standard input: %w", err)
		}
		values[i] = text
	}
	return explain.ReadAll(values, kind)
}
