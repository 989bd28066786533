package runner

import (
	"fmt"
	"runtime"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/plain"
	"github.com/rvsim-project/rvsim/internal/regress/suite"
)

// shell is the syntax of a command line.
type shell struct {
	quote func(word string) string
	// pipe returns the prefix that gives a command this text as its input.
	pipe func(text string) string
	// enter is a format that takes a directory, and a command to run there.
	enter string
}

func hostShell() shell {
	if runtime.GOOS == "windows" {
		return cmdShell()
	}
	return shell{quotePOSIX, pipePOSIX, "(cd %s && %s)"}
}

func cmdShell() shell { return shell{quoteCmd, pipeCmd, "cd /d %s && %s"} }

// reproduction returns one line that runs a test again, from the directory of `rvsim test`.
func reproduction(sh shell, rvsim string, t suite.Test) string {
	words := append([]string{rvsim, "run"}, runWords(t)...)
	for i, word := range words {
		words[i] = sh.quote(word)
	}
	line := strings.Join(words, " ")
	if stdin := t.Settings.Stdin; stdin.File != "" {
		line += " < " + sh.quote(stdin.File)
	} else if stdin.Text != "" {
		line = sh.pipe(stdin.Text) + line
	}
	if dir := t.Settings.Dir; dir != "" {
		if strings.HasPrefix(dir, "-") {
			dir = "./" + dir
		}
		line = fmt.Sprintf(sh.enter, sh.quote(dir), line)
	}
	return plain.Line(line)
}

func needsQuotes(word, harmless string) bool {
	return word == "" || strings.ContainsFunc(word, func(r rune) bool {
		return (r < 'a' || r > 'z') && (r < 'A' || r > 'Z') && (r < '0' || r > '9') && !strings.ContainsRune(harmless, r)
	})
}

func quotePOSIX(word string) string {
	switch {
	case !needsQuotes(word, "-_./=:+,@"):
		return word
	case plain.Line(word) != word:
		return "$'" + escapeBytes(word) + "'"
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

func pipePOSIX(text string) string {
	format := strings.ReplaceAll(escapeBytes(text), "%", "%%")
	if format[0] == '-' {
		format = `\055` + format[1:]
	}
	return "printf '" + format + "' | "
}

// escapeBytes escapes text with only the sequences that both printf(1) and $'...'
// understand.
func escapeBytes(text string) string {
	var out strings.Builder
	for _, c := range []byte(text) {
		switch {
		case c == '\n':
			out.WriteString(`\n`)
		case c < ' ' || c > '~' || c == '\\' || c == '\'':
			fmt.Fprintf(&out, `\%03o`, c)
		default:
			out.WriteByte(c)
		}
	}
	return out.String()
}

func quoteCmd(word string) string {
	if !needsQuotes(word, `-_./\=:+@`) {
		return word
	}
	trailing := word[len(strings.TrimRight(word, `\`)):] // These would escape the closing quote.
	return `"` + strings.ReplaceAll(word, `"`, `""`) + trailing + `"`
}

// pipeCmd gives a command its input as exactly as cmd.exe can. The lines end in
// CRLF.
func pipeCmd(text string) string {
	// Both the shell and the one that it starts for the pipe take off a level of carets.
	escape := strings.NewReplacer("^", "^^^^", "&", "^^^&", "|", "^^^|", "<", "^^^<", ">", "^^^>", "(", "^^^(", ")", "^^^)", `"`, `^^^"`)
	lines := strings.Split(escape.Replace(strings.TrimSuffix(text, "\n")), "\n")
	return "(echo:" + strings.Join(lines, "&echo:") + ") | "
}
