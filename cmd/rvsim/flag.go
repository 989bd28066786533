package main

import (
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
	"github.com/rvsim-project/rvsim/sim"
)

// flag is one row of the flag table, which drives parsing, help, completion and
// the manual's reference. It is its own pflag.Value.
type flag struct {
	name  string
	short string
	// arg is what the help calls the flag's value. It is empty for a switch.
	arg    string
	help   string
	scope  scope
	syntax syntax
	listed listing
	// set receives the value. A switch that is given without a value receives "true".
	set func(value string) error
	// complete offers values to the shell. If it is nil and arg is "file", the shell
	// offers file names.
	complete cobra.CompletionFunc

	// group is the name of the flag's group. bindFlags fills it in.
	group string
	// value is the last value that was set.
	value string
}

// scope is a name that riscvOVPsim lets users put before a flag's value, or
// after a switch. With one processor it selects nothing.
type scope string

const (
	processorScope scope = sim.CPUName
	platformScope  scope = "riscvOVPsim"
)

// syntax says which words after a flag belong to it.
type syntax uint8

const (
	oneValue      syntax = iota // The flag takes the next word, and its last use wins.
	repeatable                  // The flag takes the next word, and its uses accumulate.
	assignments                 // The flag is set to each name=value word that follows.
	restOfWords                 // The flag takes all remaining words as one value; see splitRest.
	includedWords               // The next word names a file of more words.
)

// listing says where --help shows a flag. --helpall shows them all.
type listing uint8

const (
	inHelp listing = 1 << iota
	inRunHelp
)

func (f *flag) String() string { return f.value }

func (f *flag) Set(value string) error {
	f.value = value
	if f.set == nil {
		return nil
	}
	return f.set(value)
}

// Type returns the type names by which cobra recognises switches and repeatable
// flags.
func (f *flag) Type() string {
	switch {
	case f.arg == "":
		return "bool"
	case f.syntax != oneValue:
		return "stringArray"
	}
	return "string"
}

func (f *flag) takesNumber() bool { return f.arg == "integer" || f.arg == "seconds" }

// bindFlags declares the groups' flags in set.
func bindFlags(set *pflag.FlagSet, groups []group) {
	set.SortFlags = false
	for _, g := range groups {
		for i := range g.flags {
			f := &g.flags[i]
			f.group = g.name
			declared := set.VarPF(f, f.name, f.short, f.help)
			if f.arg == "" {
				f.value, declared.NoOptDefVal = "false", "true"
			}
		}
	}
}

// describe returns a flag's row, or makes one for a flag declared through pflag.
func describe(declared *pflag.Flag) *flag {
	if f, ok := declared.Value.(*flag); ok {
		return f
	}
	arg, help := pflag.UnquoteUsage(declared)
	return &flag{name: declared.Name, short: declared.Shorthand, arg: arg, help: help, listed: inHelp | inRunHelp}
}

// The functions below make the usual kinds of flag.set.

func setString(p *string) func(string) error {
	return func(value string) error {
		*p = value
		return nil
	}
}

func appendString(p *[]string) func(string) error {
	return func(value string) error {
		*p = append(*p, value)
		return nil
	}
}

func setBool(p *bool) func(string) error { return setParsed(p, strconv.ParseBool) }

func setUint(p *uint64) func(string) error { return setParsed(p, usertext.Uint) }

func setParsed[T any](p *T, parse func(string) (T, error)) func(string) error {
	return func(text string) (err error) {
		*p, err = parse(text)
		if err != nil {
			return badValue{err}
		}
		return nil
	}
}

// badValue is an error of flag.set that says only what was expected. The parser
// adds the flag and its value.
type badValue struct{ error }

func completeFrom(choices ...string) cobra.CompletionFunc {
	return cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp)
}
