// Genforms writes jit's forms_gen.go: a closure for each kind of instruction,
// and a fused one for each sequence in sequences.txt.
//
// Given a profile from bench/hotcode on standard input, "genforms choose" prints
// a new sequences.txt, and "genforms score" how well the present one fits.
package main

import (
	_ "embed"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"slices"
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
	kinds := allKinds()
	switch command {
	case "":
		source, err := generate()
		if err != nil {
			return err
		}
		return os.WriteFile("forms_gen.go", source, 0o666)
	case "choose":
		programs, err := readProfile(in, kinds)
		if err == nil {
			writeChoice(out, choose(programs), kinds)
		}
		return err
	case "score":
		programs, err := readProfile(in, kinds)
		forms, listErr := listedForms(kinds)
		writeScores(out, forms, programs)
		return errors.Join(err, listErr)
	}
	return errors.New("usage: genforms [choose | score]")
}

// listedForms returns every single kind, and the sequences of sequences.txt.
func listedForms(kinds kindList) (formSet, error) {
	forms := formSet{}
	for i := range kinds {
		forms[string([]byte{byte(i)})] = true
	}
	for line := range strings.Lines(sequencesText) {
		if strings.HasPrefix(line, "#") {
			continue
		}
		var s []byte
		for _, name := range strings.Fields(line) {
			i := slices.IndexFunc(kinds, func(k *kind) bool { return k.name == name })
			if i < 0 {
				return nil, fmt.Errorf("sequences.txt names an unknown kind, %q", name)
			}
			s = append(s, byte(i))
		}
		forms[string(s)] = true
	}
	return forms, nil
}
