// Package text handles text at the program's edges: it reads files however they
// were saved, keeps untrusted text from acting on a terminal, and words counts.
package text
