// Package report puts rows, findings and counts into text and JSON.
package report
