package ui

import (
	"encoding/hex"

	"commscope/internal/base/text"
	"commscope/internal/output/report"
)

func (m *inspector) copySelection(asText bool) {
	d := m.messages.detail
	switch it := d.selected(); {
	case it.node == nil && asText:
		m.copy(it.fact.Value, "the value")
	case asText:
		m.copy(it.node.Text(), it.node.Text())
	case it.node == nil:
		m.copy(hex.EncodeToString(d.row.Data), "the message's hex")
	default:
		m.copy(hex.EncodeToString(it.node.Bytes()), text.Count(it.node.Length, "byte")+" as hex")
	}
}

func (m *inspector) copyTree() {
	d := m.messages.detail
	dump := report.Dump{Tree: true, Meanings: m.config.Meanings, Start: m.view.Status.Start}
	m.copy(string(dump.Append(nil, &d.row, &d.tree.Summary)), "the tree")
}

func (m *inspector) copy(text, what string) {
	m.commands = append(m.commands, setClipboard(text))
	m.tell(good, "Copied "+what)
}
