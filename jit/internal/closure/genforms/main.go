// Genforms writes forms_gen.go for package closure. That file has a form for each
// template, and a fused form for each sequence of templates in sequences.txt.
//
// Given a profile from bench/hotcode on standard input, "genforms choose" prints
// a new sequences.txt, and "genforms score" says how well the present one fits.
package main

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"
)

//go:embed sequences.txt
var sequencesText string

func main() {
	if err := run(strings.Join(os.Args[1:], " "), os.Stdin, os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(command string, in io.Reader, out io.Writer) error {
	templates := allTemplates()
	switch command {
	case "":
		source, err := generate(".")
		if err != nil {
			return err
		}
		return os.WriteFile("forms_gen.go", source, 0o666)
	case "choose":
		programs, err := readProfile(in, templates)
		if err == nil {
			writeChoice(out, choose(programs), templates)
		}
		return err
	case "score":
		programs, err := readProfile(in, templates)
		forms, listErr := listedForms(templates)
		writeScores(out, forms, programs)
		return errors.Join(err, listErr)
	}
	return errors.New("usage: genforms [choose | score]")
}

// listedForms returns the sequences that get a form: each template alone, and those
// of sequences.txt.
func listedForms(templates templateList) (formSet, error) {
	forms := formSet{}
	for i := range templates {
		forms[sequence([]byte{byte(i)})] = true
	}
	for line := range strings.Lines(sequencesText) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		var s []byte
		for _, name := range strings.Fields(line) {
			i := templates.index(name)
			if i < 0 {
				return nil, fmt.Errorf("sequences.txt names an unknown template, %q", name)
			}
			s = append(s, byte(i))
		}
		forms[sequence(s)] = true
	}
	return forms, nil
}
