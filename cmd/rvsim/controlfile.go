package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/spf13/pflag"

	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

// controlFileVariable names a control file to read before the command line.
const controlFileVariable = "IMPERAS_TOOLS"

// These limits apply to the control files of one command. The totals also stop a
// chain of a few files, each of which includes the next many times.
const (
	maxControlDepth = 64
	maxControlFiles = 4096
	maxControlBytes = 4 << 20
)

// includes tracks the control files of one command.
type includes struct {
	// resolve turns a path as written into the path to open. It is nil if paths start
	// at the working directory.
	resolve func(path string) string
	// open lists the files that are being parsed, outermost first.
	open []fs.FileInfo
	// files and bytes are the totals read so far.
	files, bytes int
}

// filesRead is the annotation of --controlfile that lists the control files.
const filesRead = "files read"

// controlFilesOf returns every control file that has set some of the flags.
func controlFilesOf(flags *pflag.FlagSet) []string {
	return flags.Lookup("controlfile").Annotations[filesRead]
}

// include parses the control file at path. An error in reading the file is reported
// at the position of from, the word that names it.
func (p *parser) include(path string, from word) error {
	if p.includes.resolve != nil {
		path = p.includes.resolve(path)
	}
	if err := p.flags.SetAnnotation("controlfile", filesRead, append(controlFilesOf(p.flags), path)); err != nil {
		return err
	}
	text, info, err := p.includes.read(path)
	if err != nil {
		return from.locate(fmt.Errorf("cannot read control file '%s': %w", path, err))
	}
	words, err := splitControlFile(path, text)
	if err != nil {
		return err
	}
	outer := p.includes.open
	p.includes.open = append(p.includes.open, info)
	err = p.parseWords(words)
	p.includes.open = outer
	return err
}

func (in *includes) read(path string) (string, fs.FileInfo, error) {
	file, err := os.Open(path)
	if err != nil {
		return "", nil, fmt.Errorf("%w; check the path, which is relative to the working directory", plain.Cause(err))
	}
	defer file.Close()
	info, err := file.Stat()
	if err != nil {
		return "", nil, plain.Cause(err)
	}
	if err := in.admit(info); err != nil {
		return "", nil, err
	}
	data, err := io.ReadAll(io.LimitReader(file, int64(maxControlBytes-in.bytes+1)))
	if err != nil {
		return "", nil, plain.Cause(err)
	}
	in.bytes += len(data)
	if in.bytes > maxControlBytes {
		return "", nil, fmt.Errorf("control files may total %d MiB at most", maxControlBytes>>20)
	}
	text, err := usertext.Decode(data)
	return text, info, err
}

// admit counts one more file, and checks it against the limits and for a cycle.
func (in *includes) admit(info fs.FileInfo) error {
	in.files++
	switch {
	case slices.ContainsFunc(in.open, func(outer fs.FileInfo) bool { return os.SameFile(outer, info) }):
		return errors.New("it includes itself; remove this --controlfile")
	case len(in.open) == maxControlDepth:
		return fmt.Errorf("control files may nest %d deep at most", maxControlDepth)
	case in.files > maxControlFiles:
		return fmt.Errorf("a command may read %d control files at most", maxControlFiles)
	}
	return nil
}

// strayWord returns the error for a word of a control file that is neither a flag
// nor a flag's value.
func strayWord(text string) error {
	advice := "a control file holds flags and their values, with double quotes around a value that has spaces"
	if first, _ := utf8.DecodeRuneInString(text); first != '-' && unicode.Is(unicode.Dash, first) {
		advice = "it starts with a typographic dash, where a flag has - or --"
	}
	return fmt.Errorf("unexpected word %q; %s", text, advice)
}

func splitControlFile(path, text string) ([]word, error) {
	var words []word
	at := word{file: path}
	for line := range strings.Lines(text) {
		at.line++
		fields, err := usertext.ControlLine.Split(line)
		if err != nil {
			return nil, at.locate(fmt.Errorf("%w on this line", err))
		}
		for _, at.text = range fields {
			if !utf8.ValidString(at.text) {
				return nil, at.locate(fmt.Errorf("%q is in an unknown code page; save the file as UTF-8 or UTF-16", at.text))
			}
			words = append(words, at)
		}
	}
	return words, nil
}
